//! The types of values, and the type that each word makes of its operands' types.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use super::Word;
use crate::source::names::{choices, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Int,
    Real,
    Bool,
    /// Any value. Its type is checked when the program runs.
    Any,
    /// An int by the static rules, which may turn out real: `7 / 2`.
    Number,
    Label,
    /// What a faulty item leaves. It fits everywhere, so that one fault is reported once.
    Unknown,
}

impl Type {
    /// The types that a table can name.
    const DECLARABLE: [Self; 4] = [Self::Int, Self::Real, Self::Bool, Self::Any];

    pub fn name(self) -> &'static str {
        match self {
            Self::Int | Self::Number => "int",
            Self::Real => "real",
            Self::Bool => "bool",
            Self::Any => "any",
            Self::Label => "label",
            Self::Unknown => "unknown",
        }
    }

    /// The type of what `word` leaves, given its operands' types. The error is a message.
    pub fn of(word: Word, operands: &[Self]) -> Result<Self, String> {
        use Word::*;
        let has = |kind| operands.contains(&kind);
        let are_numbers = operands.iter().all(|kind| kind.may_be_number());
        let refuse = |wanted: &str| {
            let found = operands.iter().filter(|&&kind| kind != Self::Unknown);
            let found: Vec<&str> = found.map(|kind| kind.name()).collect();
            Err(format!(
                "`{}` needs {wanted}, found {}",
                word.symbol(),
                found.join(" and ")
            ))
        };
        match word {
            Negate | Identity if are_numbers => Ok(operands[0]),
            Negate | Identity => refuse("a number"),
            Add | Subtract | Multiply | Divide | Power if are_numbers => {
                let widest = [Self::Unknown, Self::Any, Self::Real, Self::Number];
                let of_ints = if matches!(word, Divide | Power) {
                    Self::Number
                } else {
                    Self::Int
                };
                Ok(widest
                    .into_iter()
                    .find(|&kind| has(kind))
                    .unwrap_or(of_ints))
            }
            Add | Subtract | Multiply | Divide | Power => refuse("two numbers"),
            Less | LessOrEqual | Greater | GreaterOrEqual if are_numbers => Ok(Self::Bool),
            Less | LessOrEqual | Greater | GreaterOrEqual => refuse("two numbers"),
            Equal | NotEqual
                if are_numbers || operands.iter().all(|&kind| Self::Bool.accepts(kind)) =>
            {
                Ok(Self::Bool)
            }
            Equal | NotEqual => refuse("two numbers or two bools"),
            Store | Read | Write | JumpIfFalse | Jump => Ok(Self::Unknown),
        }
    }

    /// Whether a value of type `value` may be stored in a variable of this type.
    pub fn accepts(self, value: Self) -> bool {
        match (self, value) {
            (Self::Any | Self::Unknown, _) | (_, Self::Any | Self::Unknown) => true,
            (Self::Real, Self::Int | Self::Number) | (Self::Int, Self::Number) => true,
            _ => self == value,
        }
    }

    /// The type of a value that has one of two types, by the way that the program came.
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Int, Self::Number) | (Self::Number, Self::Int) => Self::Number,
            _ => Self::Any,
        }
    }

    fn may_be_number(self) -> bool {
        Self::Real.accepts(self)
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
