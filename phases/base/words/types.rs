//! The types of values on the stack, and the type that each computing word makes of them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use super::Word;
use crate::source::names::{choices, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Every signed integer, and a member of an enumeration.
    Int,
    Unsigned,
    /// An integer of any size.
    BigInt,
    Real,
    Bool,
    Char,
    /// A string of bytes.
    Text,
    Set,
    List,
    Pointer,
    File,
    Routine,
    /// A dynamic or an open array.
    Array,
    /// A static array or a record, which the stack holds by its address.
    Structure,
    /// A number, a bool, a char or a string. Which, is checked when the program runs.
    Any,
    /// An int by the static rules, which may turn out real: `7 / 2`.
    Number,
    Label,
    /// A type, a field or a routine.
    Name,
    /// What a faulty item leaves. It fits everywhere, so that one fault is reported once.
    Unknown,
}

impl Type {
    /// The types that a table can name without declaring them.
    pub const DECLARABLE: [Self; 11] = [
        Self::Int,
        Self::Real,
        Self::Bool,
        Self::Any,
        Self::Unsigned,
        Self::Char,
        Self::Text,
        Self::Pointer,
        Self::Set,
        Self::File,
        Self::BigInt,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Int | Self::Number => "int",
            Self::Unsigned => "unsigned",
            Self::BigInt => "bigint",
            Self::Real => "real",
            Self::Bool => "bool",
            Self::Char => "char",
            Self::Text => "string",
            Self::Set => "set",
            Self::List => "list",
            Self::Pointer => "pointer",
            Self::File => "text",
            Self::Routine => "routine",
            Self::Array => "array",
            Self::Structure => "structure",
            Self::Any => "any",
            Self::Label => "label",
            Self::Name => "name",
            Self::Unknown => "unknown",
        }
    }

    /// The type of what a computing word leaves, given its operands'. The error is a message.
    pub fn of(word: Word, operands: &[Self]) -> Result<Self, String> {
        let all = |wanted: Self| operands.iter().all(|&kind| wanted.accepts(kind));
        let is_unbounded = operands.contains(&Self::BigInt);
        let widest = |otherwise| {
            let order = [
                Self::Unknown,
                Self::Any,
                Self::Real,
                Self::Number,
                Self::BigInt,
                Self::Unsigned,
            ];
            order
                .into_iter()
                .find(|kind| operands.contains(kind))
                .unwrap_or(otherwise)
        };
        let whole = || match widest(Self::Int) {
            Self::Number if is_unbounded => Self::BigInt,
            Self::Number => Self::Int,
            kind => kind,
        };
        let are_ordinals = |from: usize| operands[from..].iter().all(|kind| kind.may_be_ordinal());
        let are_sets = operands.iter().all(|&kind| kind == Self::Set);
        let are_handles = operands
            .iter()
            .all(|kind| matches!(kind, Self::Pointer | Self::Routine | Self::Array));
        use Word::*;
        let wanted = match word {
            Negate | Identity if operands == [Self::Unsigned] => {
                return Ok(if word == Negate {
                    Self::Int
                } else {
                    Self::Unsigned
                });
            }
            Negate | Identity if all(Self::Real) => return Ok(operands[0]),
            Real if all(Self::Real) => return Ok(Self::Real),
            Negate | Identity | Real => "a number",
            Int if operands == [Self::BigInt] => return Ok(Self::BigInt),
            Int if all(Self::Real) || all(Self::Bool) => return Ok(Self::Int),
            Bool if all(Self::Real) || all(Self::Bool) => return Ok(Self::Bool),
            Int | Bool => "a bool or a number",
            Text if all(Self::Any) => return Ok(Self::Text),
            Text => "a number, a bool or a string",

            Add | Subtract | Multiply | Xor if are_sets => return Ok(Self::Set),
            Add | Subtract | Multiply if all(Self::Real) => return Ok(widest(Self::Int)),
            Add if all(Self::Text) => return Ok(Self::Text),
            Divide | Power if all(Self::Real) && widest(Self::Int) == Self::BigInt => {
                return Ok(Self::Any);
            }
            Divide | Power if all(Self::Real) && widest(Self::Int) == Self::Unsigned => {
                return Ok(Self::Real);
            }
            Divide | Power if all(Self::Real) => return Ok(widest(Self::Number)),
            Add | Subtract | Multiply | Divide | Power => "two numbers",

            ShiftLeft | ShiftRight if all(Self::Int) && operands[0] == Self::Int => {
                return Ok(Self::Int);
            }
            Quotient | Remainder | WrappingAdd | WrappingSubtract | WrappingMultiply
            | ShiftLeft | ShiftRight | And | Or | Xor | Not
                if all(Self::Int) =>
            {
                return Ok(whole());
            }
            And | Or | Xor | Not if all(Self::Bool) => return Ok(Self::Bool),
            Quotient | Remainder | WrappingAdd | WrappingSubtract | WrappingMultiply
            | ShiftLeft | ShiftRight => "two ints",
            And | Or | Xor => "two bools or two ints",
            Not => "a bool or an int",

            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual
                if all(Self::Real) || all(Self::Text) =>
            {
                return Ok(Self::Bool);
            }
            LessOrEqual | GreaterOrEqual | Equal | NotEqual if are_sets => return Ok(Self::Bool),
            Equal | NotEqual if all(Self::Bool) || are_handles => return Ok(Self::Bool),
            Less | LessOrEqual | Greater | GreaterOrEqual => "two numbers",
            Equal | NotEqual => "two numbers or two bools",

            Ord if are_ordinals(0) => return Ok(Self::Int),
            Successor | Predecessor if are_ordinals(0) => return Ok(operands[0]),
            Ord | Successor | Predecessor => "an ordinal",

            Concat | ConcatShort if all(Self::Text) => return Ok(Self::Text),
            Concat | ConcatShort => "two strings",
            Length if all(Self::Text) || operands == [Self::Array] => return Ok(Self::Int),
            Length => "a string, or a dynamic or open array",
            In if operands[0].may_be_ordinal() && Self::Set.accepts(operands[1]) => {
                return Ok(Self::Bool);
            }
            In => "an ordinal and a set",
            SetAdd | SetRange if Self::Set.accepts(operands[0]) && are_ordinals(1) => {
                return Ok(Self::Set);
            }
            SetAdd | SetRange => "a set and ordinals",
            List => return Ok(Self::List),
            ListAdd if operands[0] == Self::List && operands[1] != Self::List => {
                return Ok(Self::List);
            }
            ListAdd => "a list and a value",

            Halt if !all(Self::Int) => "an int",
            Dispose if !all(Self::Pointer) => "a pointer",
            Write | Print if !all(Self::Any) => "a number, a bool or a string",
            JumpIfFalse if !Self::Real.accepts(operands[0]) && operands[0] != Self::Bool => {
                "a bool or a number"
            }
            _ => return Ok(Self::Unknown),
        };
        Err(Self::mismatch(word, wanted, operands))
    }

    pub(super) fn mismatch(word: Word, wanted: &str, operands: &[Self]) -> String {
        let found = operands
            .iter()
            .filter(|kind| !matches!(kind, Self::Unknown | Self::Label));
        let found: Vec<&str> = found.map(|kind| kind.name()).collect();
        format!(
            "`{}` needs {wanted}, found {}",
            word.symbol(),
            found.join(" and ")
        )
    }

    /// Whether a value of type `value` may be stored in a variable of this type.
    pub fn accepts(self, value: Self) -> bool {
        match (self, value) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Any, other) | (other, Self::Any) => other.is_plain(),
            (
                Self::Real | Self::Int | Self::Unsigned | Self::BigInt,
                Self::Int | Self::Unsigned | Self::BigInt | Self::Number,
            ) => true,
            // The pointer is `nil`.
            (Self::Text, Self::Char)
            | (Self::Routine | Self::Array, Self::Pointer)
            | (Self::Pointer, Self::Routine) => true,
            _ => self == value,
        }
    }

    /// The type of a value that has one of two types, by the way that the program came.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::Unknown, _) | (_, Self::Unknown) => Some(Self::Unknown),
            (Self::Int, Self::Number) | (Self::Number, Self::Int) => Some(Self::Number),
            (Self::Int, Self::BigInt) | (Self::BigInt, Self::Int) => Some(Self::BigInt),
            _ => (self.is_plain() && other.is_plain()).then_some(Self::Any),
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Unsigned | Self::BigInt)
    }

    /// Whether a variable of this type has no fixed size, and so no address.
    pub fn is_unsized(self) -> bool {
        matches!(self, Self::Any | Self::BigInt)
    }

    pub fn may_be_ordinal(self) -> bool {
        Self::Int.accepts(self) || matches!(self, Self::Bool | Self::Char)
    }

    /// Whether a variable of type `any` can hold such a value.
    fn is_plain(self) -> bool {
        use Type::*;
        matches!(
            self,
            Int | Unsigned | BigInt | Real | Bool | Char | Text | Any | Number
        )
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Type {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::DECLARABLE
            .into_iter()
            .find(|kind| kind.name() == name)
            .ok_or_else(|| {
                let known = Self::DECLARABLE.map(Self::name);
                format!("unknown type {}; {}", quoted(name), choices(name, &known))
            })
    }
}

impl<'de> Deserialize<'de> for Type {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}
