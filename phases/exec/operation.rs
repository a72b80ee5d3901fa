//! The lowered form of a program: operations on numbered slots, with no operand stack.

use super::layout::{Layout, Slot};
use base::words::{Address, Builtin, RoutineId, Type, TypeId, VariableId, Word};

pub(super) struct Lowered {
    pub operations: Vec<Operation>,
    pub layout: Layout,
    /// For each address that is jumped to, its first operation.
    pub starts: Vec<u32>,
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
    /// A word that no typed instruction may stand for: its operands' types are known only as it
    /// runs, or a setting changes its meaning. `JF` gives the truth of a condition.
    Generic {
        word: Word,
        is_unbounded: bool,
    },
    Builtin(Builtin),
    /// Checks and converts a value on its way into a variable of this type.
    Convert(TypeId),
    /// Gives a copy of an array or a record that no variable holds.
    OwnCopy(TypeId),
    /// Gives the next word of the input.
    Read(Type),

    /// Gives an address plus this many bytes.
    Offset(u32),
    /// Gives the address of an element of an array or a string.
    Element,
    /// Gives the value that lies this many bytes after an address.
    Load(TypeId, u32),
    Store(TypeId, u32),
    /// `s s x concat =`, without copying `s`.
    Append,
    /// Gives the value of a slot of an enclosing routine.
    Fetch(Outer),
    Deposit(Outer),
    /// The slot is the variable's [mark](Layout::marks).
    CheckAssigned(VariableId, Outer),
    MarkAssigned(Outer),

    /// Gives a routine as a value.
    Close(Callee),
    /// The callee's frame starts at the slot of this number, where its arguments lie.
    Call(Callee, u32),
    CallValue(u32),
    /// Gives a new frame its memory.
    Enter(RoutineId),
    /// Frees that memory.
    Leave(RoutineId),
    Return,
    /// Ends the calls above the frame that is so many static links away, and jumps to its label.
    Unwind(u32, Address),
    /// The fault of a `return` that has no result to give.
    MissResult,

    /// Gives the address of a new cell, which holds the operand if there is one.
    NewCell(TypeId),
    /// Gives the `any` in the variable's cell, which must be set.
    LoadCell(VariableId),
    /// Gives a function value. The operands are the addresses of its cells, and then its name.
    NewFunction(RoutineId),
    Apply(Application),

    /// Shows the item to the tracer, with the place that it changed.
    Observe,
    End,
}

/// A routine whose parent's frame is `hops` static links away.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Callee {
    pub routine: RoutineId,
    pub hops: u32,
}

/// A call of the function value in the slot of this number. The callee's frame starts there.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Application {
    pub function: u32,
    /// How many arguments follow it. With `None`, they are the parts of the value that does.
    pub count: Option<u32>,
    /// The callee's frame takes the place of the caller's instead.
    pub is_tail: bool,
}

/// A slot of the frame that is `hops` static links away.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Outer {
    pub owner: RoutineId,
    pub hops: u32,
    pub slot: Slot,
}

/// What becomes of an action's value.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Dropped,
    Kept(Slot),
    /// The `=` at the address stores it in the variable's slot.
    Assigned(VariableId, Slot, Address),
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
