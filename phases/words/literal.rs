//! The spelling of a constant or a word of input goes in; its value comes out.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use super::{Set, Type, text};
use crate::source::Encoding;
use crate::source::names::quoted;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Int(i64),
    /// The bits of a double, so that constants can be compared and hashed.
    Real(u64),
    Bool(bool),
    Unsigned(u64),
    Char(u8),
    Text(Vec<u8>),
    Set(Set),
    Nil,
}

impl Literal {
    /// The type that `text` is spelled as, whether or not its value is in range.
    pub fn type_of(text: &str) -> Option<Type> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if matches!(text, "true" | "false") {
            Some(Type::Bool)
        } else if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            None
        } else if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            Some(Type::Int)
        } else {
            unsigned.parse::<f64>().is_ok().then_some(Type::Real)
        }
    }

    /// As [`parse`](Self::parse), for any constant of an RPN file whose strings have `encoding`.
    pub fn parse_in(spelling: &str, kind: Type, encoding: Encoding) -> Result<Self, String> {
        let literal = match (kind, text::string(spelling, encoding)) {
            (Type::Any | Type::Char, Some((bytes, ""))) if bytes.len() == 1 => {
                Some(Self::Char(bytes[0]))
            }
            (Type::Any | Type::Text, Some((bytes, ""))) => Some(Self::Text(bytes)),
            (Type::Any | Type::Pointer | Type::Routine | Type::Array, _) if spelling == "nil" => {
                Some(Self::Nil)
            }
            (Type::Any | Type::Set, _) if spelling.starts_with('[') => {
                text::set(spelling, encoding).map(Self::Set)
            }
            (Type::Any | Type::Int | Type::Real | Type::Bool, _) => {
                return Self::parse(spelling, kind);
            }
            (Type::Unsigned, _) => spelling.parse().ok().map(Self::Unsigned),
            _ => None,
        };
        literal.ok_or_else(|| format!("{} is not a constant of type {kind}", quoted(spelling)))
    }

    /// Reads `text` as a value of type `kind`. The error is a message.
    pub fn parse(text: &str, kind: Type) -> Result<Self, String> {
        let misspelled = |wanted: &str| format!("{} is not {wanted}", quoted(text));
        match (kind, Self::type_of(text)) {
            (Type::Any, Some(spelled)) => Self::parse(text, spelled),
            (Type::Int, Some(Type::Int)) => {
                text.parse()
                    .map(Self::Int)
                    .map_err(|error| match error.kind() {
                        PosOverflow => format!(
                            "{} is too large for an int, whose limit is {}",
                            quoted(text),
                            i64::MAX
                        ),
                        NegOverflow => format!(
                            "{} is too small for an int, whose limit is {}",
                            quoted(text),
                            i64::MIN
                        ),
                        _ => misspelled("an int"),
                    })
            }
            (Type::Real, Some(Type::Int | Type::Real)) => match text.parse::<f64>() {
                Ok(real) if real.is_finite() => Ok(Self::Real(real.to_bits())),
                _ => Err(format!("{} is too large for a real", quoted(text))),
            },
            (Type::Bool, Some(Type::Bool)) => Ok(Self::Bool(text == "true")),
            (Type::Int, _) => Err(misspelled("an int")),
            (Type::Real, _) => Err(misspelled("a real")),
            (Type::Bool, _) => Err(misspelled("`true` or `false`")),
            _ => Err(misspelled("a number, `true` or `false`")),
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Real(_) => Type::Real,
            Self::Bool(_) => Type::Bool,
            Self::Unsigned(_) => Type::Unsigned,
            Self::Char(_) => Type::Char,
            Self::Text(_) => Type::Text,
            Self::Set(_) => Type::Set,
            Self::Nil => Type::Pointer,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_are_spelled_as_the_specification_says() {
        for text in ["5", "5.", ".5", "-.5e1", "+1E-3"] {
            assert!(Literal::parse(text, Type::Real).is_ok(), "{text}");
        }
        for text in [
            "", ".", "-", "inf", "NaN", "1e", "1e999", "--1", "1,5", "0x10",
        ] {
            assert!(Literal::parse(text, Type::Real).is_err(), "{text}");
        }
    }
}
