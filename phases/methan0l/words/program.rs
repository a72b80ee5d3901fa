//! A verified program: one [`Action`] for each item, with its names, counts and labels folded in.
//!
//! The stack holds only values. On every path it never underflows, jumps stay in their routine,
//! frames and handlers are closed only where one is open, and no routine runs off its end.

use std::ops::Range;

use smol_str::SmolStr;

use super::{Binary, Unary};
use base::source::Position;
use base::words::{Address, ConstantId, Literal, NameId, RoutineId};

/// It borrows nothing, since a function outlives the file that defined it.
#[derive(Debug, Default)]
pub struct Program {
    /// One for each item.
    pub code: Vec<Action>,
    /// One for each item.
    pub positions: Vec<Position>,
    /// For each item, how many values its routine has on the stack before it.
    pub heights: Vec<u32>,
    /// The main code comes first.
    pub routines: Vec<Routine>,
    /// Of variables, members and classes, each once.
    pub names: Vec<SmolStr>,
    /// Nil, ints, reals, bools, chars and strings. Each push of the last makes a new String.
    pub constants: Vec<Literal>,
    /// How many values [`Action::Keep`] may set. They start as nil.
    pub kept: usize,
}

/// A body. The action that names it says in which frame it runs.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// For call stacks. Several routines may share it.
    pub name: SmolStr,
    pub code: Range<usize>,
    /// Without the hidden `this` of a class's method.
    pub parameters: Vec<Parameter>,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: NameId,
    /// Runs in the caller's frame, as by [`Action::Evaluate`].
    pub default: Option<RoutineId>,
}

/// Where a value is kept. Its *parts* are values on the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// `x`. Reading one that holds an Expression evaluates it.
    Variable(NameId),
    /// `#x`
    Outer(NameId),
    /// `var: x`, which is created even by a read.
    Local(NameId),
    /// `o.x`, with the part `o`.
    Field(NameId),
    /// `o[i]`, with the parts `o i`.
    Element,
    /// `o[]`, with the part `o`.
    Appended,
    /// `g(...)`, with the arguments as parts. To read it is to call it.
    Call { name: NameId, arguments: u32 },
    /// `o.m(...)`, with `o` and the arguments as parts. To read it is to call it. The indexes
    /// `remove[]`, `slice[]` and the like, `format` and `super` come as such methods.
    Method { name: NameId, arguments: u32 },
    /// Any other value, which is its one part. Storing there has no effect.
    Temporary,
}

impl Place {
    pub fn parts(self) -> u32 {
        match self {
            Self::Variable(_) | Self::Outer(_) | Self::Local(_) => 0,
            Self::Field(_) | Self::Appended | Self::Temporary => 1,
            Self::Element => 2,
            Self::Call { arguments, .. } => arguments,
            Self::Method { arguments, .. } => arguments + 1,
        }
    }
}

/// What an assignment leaves on the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leaves {
    Nothing,
    Value,
    /// The place's parts, for another assignment: `(x = a) += 1`. The place is a variable, a
    /// field or an element.
    Parts,
}

/// How far a search for a name sees past a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strength {
    Strong,
    Weak,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub name: NameId,
    pub is_interface: bool,
    pub base: Option<NameId>,
    pub interfaces: Vec<NameId>,
    pub members: Vec<NameId>,
}

/// What the machine does for an item. Most are the [`Word`](super::Word) of the same name, whose
/// row has their effect on the stack.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Action {
    /// The item is folded into a later word, or is never reached.
    #[default]
    Nothing,
    Push(ConstantId),
    Duplicate,
    Drop,

    /// Takes the place's parts. Calls by name and method calls are reads too.
    Read(Place),
    Store(Place, Leaves),
    StoreConverted(Place, Leaves),
    /// `+=` and its kin. On an object the value is that of its method, and nothing is stored.
    Update(Place, Binary, Leaves),
    /// `++` (`by` is 1) or `--` (-1). It leaves a value or nothing.
    Step {
        place: Place,
        by: i8,
        is_postfix: bool,
        leaves: Leaves,
    },
    Delete(NameId),
    Global(NameId),
    Type(NameId),

    Unary(Unary),
    Binary(Binary),
    /// Its type is an id, or a value that stands for its own.
    Is,
    To,
    Require,
    Range,
    List(u32),
    Set(u32),
    /// Of so many pairs.
    Map(u32),

    Print,
    Write,
    Input,

    Jump(Address),
    JumpIfFalse(Address),
    /// Replaces the left operand of `&&` or `||` by its truth, and jumps if that is this one, which
    /// decides the result. An object that overloads the operator stays as it is.
    ShortCircuit(bool, Address),
    Enter,
    Leave,
    /// Drops so many values, block frames and handlers, then jumps.
    Break {
        target: Address,
        values: u32,
        frames: u32,
        handlers: u32,
    },
    Iterate,
    /// Binds the next element to `name` in the top frame (as an alias, over a List), or else jumps.
    Next {
        name: NameId,
        end: Address,
    },
    /// A throw removes the handler, restores the stack and the frames as they are here, pushes what
    /// was thrown and jumps.
    Try(Address),
    EndTry,
    Throw,
    /// Ends the routine, with whatever values, frames and handlers it has open.
    Return,

    Function(RoutineId, Strength),
    Unit(RoutineId, Strength),
    Box(RoutineId),
    /// The routine has no frame of its own. `measure_time` is passed one too.
    Expression(RoutineId),
    Evaluate(RoutineId),
    Run,
    Apply(u32),

    /// Takes one value for each member, as `Object` does.
    Class(Box<Class>),
    Object(Box<[NameId]>),
    New {
        class: NameId,
        arguments: u32,
    },
    Static {
        class: NameId,
        name: NameId,
        arguments: u32,
    },

    /// Runs the routine in a strong frame from which no other frame can be seen.
    Prepare(RoutineId),
    Keep(u32),
    Kept(u32),
}
