//! The lowered form of a program: operations on numbered slots, with no operand stack.

use crate::words::{Address, ConstantId, Entry, Type, VariableId, Verified, Word};

pub(super) struct Lowered {
    pub operations: Vec<Operation>,
    pub layout: Layout,
}

/// What one RPN word does, or several that were fused.
#[derive(Clone)]
pub(super) struct Operation {
    pub action: Action,
    pub operands: Vec<Slot>,
    pub outcome: Outcome,
    /// The item that a fault of the action is blamed on.
    pub address: Address,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    /// Gives its operand, or `true` if it has none.
    Copy,
    Word(Word),
    /// Gives the next word of the input.
    Read(VariableId),
    CheckAssigned(VariableId),
    MarkAssigned(VariableId),
    /// Shows the item to the tracer, with the variable that it changed.
    Observe(Option<VariableId>),
    End,
}

/// What becomes of an action's value.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Dropped,
    Kept(Slot),
    /// The `=` at the address stores it.
    Assigned(VariableId, Address),
    /// The edge is taken if the value's truth is `when`.
    Tested {
        when: bool,
        edge: Edge,
    },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    /// An address while the code is being lowered, and then the number of an operation.
    pub target: u32,
    /// How far back the jump goes, in RPN items. Steps are counted by adding these up.
    pub steps: i32,
}

impl Edge {
    pub fn new(jump: Address, target: Address) -> Self {
        Self {
            target: target.0,
            steps: jump.0 as i32 + 1 - target.0 as i32,
        }
    }
}

/// A numbered place for a value. An int, a real or a bool is held as bare bits in the register
/// of that number, and a value of any other type in the box of that number.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub index: u32,
    pub kind: Type,
}

impl Slot {
    pub fn is_boxed(self) -> bool {
        !matches!(self.kind, Type::Int | Type::Real | Type::Bool)
    }
}

/// The order of the slots: one for each level of the operand stack, the variables, the constants.
pub(super) struct Layout {
    pub variables: Vec<Slot>,
    pub constants: Vec<Slot>,
    pub slots: usize,
}

impl Layout {
    pub fn new(verified: &Verified) -> Self {
        let program = &verified.program;
        let heights = (0..program.code.len())
            .map(|address| verified.stacks.height(verified.after(address.into())));
        let mut slots = heights.max().unwrap_or(0);
        let mut allocate = |kind| {
            slots += 1;
            Slot {
                index: slots as u32 - 1,
                kind,
            }
        };
        Self {
            variables: program
                .variables
                .iter()
                .map(|variable| allocate(program.types.kind(variable.of)))
                .collect(),
            constants: program
                .constants
                .iter()
                .map(|constant| allocate(constant.0.kind()))
                .collect(),
            slots,
        }
    }

    pub fn variable(&self, variable: VariableId) -> Slot {
        self.variables[variable.index()]
    }

    pub fn constant(&self, constant: ConstantId) -> Slot {
        self.constants[constant.index()]
    }
}

impl From<Entry> for Slot {
    fn from(entry: Entry) -> Self {
        Self {
            index: entry.depth,
            kind: entry.kind,
        }
    }
}
