//! What the verifier has learned of a program: the stack at each item, and what becomes of each
//! entry. The lowering and the marking read it.

use super::stacks::Stacks;
use super::{Address, Entry, Program, Role, Stack};

/// A program that cannot misuse the stack, with what the verifier learned of it.
pub struct Verified<'a> {
    pub program: Program<'a>,
    pub stacks: Stacks,
    /// The stack before each item, and at the end.
    pub(super) before: Vec<Option<Stack>>,
    /// The stack after each item.
    pub(super) after: Vec<Stack>,
    pub(super) uses: Vec<Option<Use>>,
    /// Each jump word with its target, in address order.
    pub jumps: Vec<(Address, Address)>,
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

    /// The `count` entries that the item at `address` takes, deepest first.
    pub fn operands(&self, address: Address, count: usize) -> Vec<Entry> {
        let mut operands: Vec<Entry> = self
            .stacks
            .entries(self.before(address))
            .take(count)
            .collect();
        operands.reverse();
        operands
    }
}
