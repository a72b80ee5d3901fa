//! The RPN words, their stack effects and types, and the verifier that holds code to them.
//!
//! An RPN file goes in; a [`Verified`] program or its faults come out. `rpn-phase` uses the
//! verifier as its type checker, and `exec-phase` runs nothing that has not passed it.

mod literal;
pub(crate) mod postfix;
mod program;
mod stacks;
mod types;
mod verify;

use crate::source::names::named_enum;

pub(crate) use literal::Literal;
pub(crate) use program::{Address, Atom, ConstantId, Fault, VariableId};
pub(crate) use stacks::{Entry, Stack};
pub(crate) use types::Type;
pub(crate) use verify::{Verified, verify};

named_enum! {
    /// An operator of the RPN. `course-notes/words.md` is their manual.
    pub(crate) enum Word as "word" {
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        Power = "^",
        Negate = "u-",
        Identity = "u+",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Equal = "==",
        NotEqual = "!=",
        Store = "=",
        Read = "read",
        Write = "write",
        JumpIfFalse = "JF",
        Jump = "Jump",
    }
}

/// What a word takes one of its operands as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Value,
    /// A variable to store into, which is not read.
    Place,
    Label,
}

impl Word {
    /// The word's operands, deepest first.
    pub fn operands(self) -> &'static [Role] {
        use Role::{Label, Place, Value};
        match self {
            Self::Negate | Self::Identity | Self::Write => &[Value],
            Self::Store => &[Place, Value],
            Self::Read => &[Place],
            Self::JumpIfFalse => &[Value, Label],
            Self::Jump => &[Label],
            _ => &[Value, Value],
        }
    }

    pub fn has_result(self) -> bool {
        !matches!(self, Self::Store | Self::Read | Self::Write) && !self.is_jump()
    }

    pub fn is_jump(self) -> bool {
        self.operands().contains(&Role::Label)
    }

    /// The word as a program spells it, for messages: `-` for `u-`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Identity => "+",
            _ => self.name(),
        }
    }
}
