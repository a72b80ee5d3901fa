//! The spelling of a constant or a word of input goes in; its value comes out.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};
use std::sync::Arc;

use num_bigint::BigInt;

use super::{Set, Type, text};
use crate::files::RpnFile;
use crate::source::names::quoted;
use crate::source::{Encoding, limits};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(i64),
    /// The bits of a double, so that constants can be compared and hashed.
    Real(u64),
    Bool(bool),
    Unsigned(u64),
    Big(Arc<BigInt>),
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

    /// A constant of `file`, whose settings may give numbers another minus sign.
    pub fn of_file(spelling: &str, kind: Type, file: &RpnFile) -> Result<Self, String> {
        let usual = file.settings.numbers.with_usual_minus(spelling);
        let is_number = Self::type_of(&usual).is_some();
        Self::parse_in(
            if is_number { &usual } else { spelling },
            kind,
            file.string_encoding(),
        )
        .map_err(|message| message.replace(&quoted(&usual), &quoted(spelling)))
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
            (Type::Any | Type::Int | Type::BigInt | Type::Real | Type::Bool, _) => {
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
            (Type::BigInt, Some(Type::Int)) => {
                let digits = text.trim_start_matches(['+', '-', '0']);
                if digits.len() > limits::BIGINT_DIGITS {
                    let most = limits::BIGINT_DIGITS;
                    return Err(format!(
                        "{} is over the limit of {most} digits",
                        quoted(text)
                    ));
                }
                let size = decimal(digits.as_bytes());
                Ok(Self::Big(Arc::new(if text.starts_with('-') {
                    -size
                } else {
                    size
                })))
            }
            (Type::Real, Some(Type::Int | Type::Real)) => match text.parse::<f64>() {
                Ok(real) if real.is_finite() => Ok(Self::Real(real.to_bits())),
                _ => Err(format!("{} is too large for a real", quoted(text))),
            },
            (Type::Bool, Some(Type::Bool)) => Ok(Self::Bool(text == "true")),
            (Type::Int | Type::BigInt, _) => Err(misspelled("an int")),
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
            Self::Big(_) => Type::BigInt,
            Self::Char(_) => Type::Char,
            Self::Text(_) => Type::Text,
            Self::Set(_) => Type::Set,
            Self::Nil => Type::Pointer,
        }
    }
}

/// The value of decimal digits. Halving them keeps a long number from taking quadratic time.
fn decimal(digits: &[u8]) -> BigInt {
    if digits.len() <= u64::MAX.ilog10() as usize {
        let append = |number: u64, digit: &u8| number * 10 + u64::from(digit - b'0');
        return digits.iter().fold(0, append).into();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    decimal(high) * BigInt::from(10).pow(low.len() as u32) + decimal(low)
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
