//! What the verifier has learned of a program: the stack at each item, and what becomes of each
//! entry. The machine's code is made from it.

use super::{Address, Program, Role, Stack, Stacks, Type, TypeId};

/// A program that cannot misuse the stack, with what the verifier learned of it.
pub struct Verified<'a> {
    pub program: Program<'a>,
    pub stacks: Stacks<Entry>,
    /// The stack before each item, and at the end.
    pub(super) before: Vec<Option<Stack>>,
    /// The stack after each item.
    pub(super) after: Vec<Stack>,
    pub(super) uses: Vec<Option<Use>>,
    /// Whether a run can come to each item, and to the end.
    pub is_reachable: Vec<bool>,
    /// Each jump word with its target, in address order.
    pub jumps: Vec<(Address, Address)>,
}

/// What is known of one entry of the stack before the code runs.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: Type,
    /// The type that the tables give it, where that says more than `kind`.
    pub declared: Option<TypeId>,
    /// It is a variable or a part of one, and so can be stored into.
    pub is_place: bool,
    /// The item that pushed it.
    pub origin: Address,
    /// Entries below this one.
    pub depth: u32,
    /// It is one of several values, by the way that the program came; `origin` is of one.
    pub is_joined: bool,
}

impl Entry {
    /// A value. It gets its origin and depth when it is pushed.
    pub(super) fn new(kind: Type, declared: Option<TypeId>) -> Self {
        Self {
            kind,
            declared,
            is_place: false,
            origin: Address::default(),
            depth: 0,
            is_joined: false,
        }
    }

    pub(super) fn placed(self, is_place: bool) -> Self {
        Self { is_place, ..self }
    }

    /// What a faulty item leaves.
    pub(super) fn of_fault() -> Self {
        Self::new(Type::Unknown, None).placed(true)
    }

    pub(super) fn is_value(&self) -> bool {
        !matches!(self.kind, Type::Label | Type::Name)
    }
}

/// What becomes of the entry that an item pushes.
#[derive(Clone, Copy)]
pub struct Use {
    pub role: Role,
    /// The last item that takes it.
    pub by: Address,
}

impl<'a> Verified<'a> {
    /// Knows nothing yet.
    pub(super) fn blank(program: Program<'a>) -> Self {
        let length = program.code.len();
        Self {
            is_reachable: program.reachable(),
            program,
            stacks: Stacks::default(),
            before: vec![None; length + 1],
            after: vec![Stack::default(); length],
            uses: vec![None; length],
            jumps: Vec::new(),
        }
    }

    pub fn before(&self, address: Address) -> Stack {
        self.before[address.index()].unwrap_or_default()
    }

    pub fn after(&self, address: Address) -> Stack {
        self.after[address.index()]
    }

    /// How the entry pushed at `address` is taken. One that only dead code leaves has no use.
    pub fn use_of(&self, address: Address) -> Use {
        self.uses[address.index()].unwrap_or(Use {
            role: Role::Value,
            by: address,
        })
    }

    /// All that the item at `address` has taken, deepest first, if it has pushed one result.
    pub fn all_operands(&self, address: Address) -> Vec<Entry> {
        let heights = [self.before(address), self.after(address)];
        let [before, after] = heights.map(|stack| self.stacks.height(stack));
        self.operands(address, before + 1 - after)
    }

    /// The `count` entries that the item at `address` takes, deepest first.
    pub fn operands(&self, address: Address, count: usize) -> Vec<Entry> {
        let mut operands = Vec::from_iter(self.stacks.entries(self.before(address)).take(count));
        operands.reverse();
        operands
    }
}
