//! The RPN words, their stack effects and types, and the verifier that holds code to them.
//!
//! An RPN file goes in; a [`Verified`] program or its faults come out. `rpn-phase` uses the
//! verifier as its type checker, and `exec-phase` runs nothing that has not passed it.

mod effects;
pub mod index;
pub mod joins;
pub mod library;
mod literal;
pub mod postfix;
mod program;
pub mod routines;
mod rules;
mod set;
mod shapes;
mod stacks;
pub mod text;
mod types;
mod verified;
mod verify;

use std::cmp::Ordering;

use crate::source::names::named_enum;

pub use index::{Address, ConstantId, NameId, RoutineId, TypeId, VariableId};
pub use library::Builtin;
pub use literal::Literal;
pub use program::{Atom, Fault, Program};
pub use routines::{Routine, Variable};
pub use set::Set;
pub use shapes::{Ordinal, Shape, Signature, Types};
pub use stacks::{Entry, Stack};
pub use types::Type;
pub use verified::Verified;
pub use verify::{survey, verify};

named_enum! {
    /// An operator of the RPN. `course-notes/words.md` is their manual.
    pub enum Word as "word" {
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        Power = "^",
        Quotient = "div",
        Remainder = "mod",
        WrappingAdd = "wrap+",
        WrappingSubtract = "wrap-",
        WrappingMultiply = "wrap*",
        Negate = "u-",
        Identity = "u+",

        And = "and",
        Or = "or",
        Xor = "xor",
        Not = "not",
        ShiftLeft = "shl",
        ShiftRight = "shr",

        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Equal = "==",
        NotEqual = "!=",

        Int = "int",
        Real = "real",
        Bool = "bool",
        Text = "string",
        Ord = "ord",
        Successor = "succ",
        Predecessor = "pred",
        Cast = "cast",
        Check = "check",

        Concat = "concat",
        ConcatShort = "concat.short",
        Length = "length",
        In = "in",
        SetAdd = "set.add",
        SetRange = "set.range",
        List = "list",
        ListAdd = "list.add",
        Array = "array",
        Open = "open",

        Element = "[]",
        Field = ".",
        Target = "^.",
        AddressOf = "@",
        New = "new",
        Dispose = "dispose",

        Store = "=",
        Duplicate = "dup",
        Drop = "drop",
        Read = "read",
        Write = "write",
        Print = "print",
        JumpIfFalse = "JF",
        Jump = "Jump",
        Call = "call",
        Return = "return",
        Halt = "halt",
    }
}

/// What a word takes one of its operands as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Value,
    /// A place to store into, which is not read.
    Place,
    /// A place whose address is kept.
    Reference,
    /// An array, a record or a string, of which a part is meant.
    Container,
    Label,
    /// A type, a field or a routine.
    Name,
}

impl Word {
    /// The word's operands, deepest first. Below that of `call` lie its arguments.
    pub fn operands(self) -> &'static [Role] {
        use Role::{Container, Label, Name, Place, Reference, Value};
        use Word::*;
        match self {
            List | Return => &[],
            Negate | Identity | Not | Real | Ord | Successor | Predecessor | Length => &[Value],
            Int | Bool | Text | Duplicate => &[Value],
            Target | Dispose | Drop | Write | Print | Call | Halt => &[Value],
            Cast | Check | Array | Open => &[Value, Name],
            SetRange => &[Value, Value, Value],
            Element => &[Container, Value],
            Field => &[Container, Name],
            AddressOf => &[Reference],
            New => &[Name],
            Store => &[Place, Value],
            Read => &[Place],
            JumpIfFalse => &[Value, Label],
            Jump => &[Label],
            _ => &[Value, Value],
        }
    }

    /// Whether the word always leaves a value. What `call` leaves depends on its routine.
    pub fn has_result(self) -> bool {
        use Word::*;
        !matches!(
            self,
            Store | Drop | Read | Write | Print | Dispose | Call | Return | Halt
        ) && !self.is_jump()
    }

    /// Whether a comparison holds for operands in this order.
    #[inline]
    pub fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            _ => order.is_ne(),
        }
    }

    pub fn is_jump(self) -> bool {
        self.operands().contains(&Role::Label)
    }

    pub fn is_comparison(self) -> bool {
        (Self::Less..=Self::NotEqual).contains(&self)
    }

    /// Whether the next item can follow this one in a run.
    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jump | Self::Return)
    }

    /// Whether the word means anything only with tables of types or routines.
    pub fn needs_tables(self) -> bool {
        self.operands().contains(&Role::Name)
            || matches!(self, Self::Call | Self::Return | Self::List | Self::Dispose)
    }

    /// The word as a program spells it, for messages: `-` for `u-`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate | Self::WrappingSubtract => "-",
            Self::Identity | Self::WrappingAdd => "+",
            Self::WrappingMultiply => "*",
            Self::Element => "[",
            Self::Target => "^",
            _ => self.name(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_word() {
        let manual = include_str!("../../../course-notes/words.md");
        let rows = manual
            .lines()
            .filter_map(|line| line.split(" | ").next()?.strip_prefix("| "));
        let listed: Vec<&str> = rows.flat_map(|cell| cell.split('`')).collect();
        for word in Word::NAMES {
            assert!(listed.contains(word), "words.md lacks `{word}`");
        }
    }
}
