//! The value of a constant, or of a word of input, read from its spelling.

use std::sync::Arc;

use num_bigint::BigInt;

use super::{Set, Type, text};
use crate::files::RpnFile;
use crate::files::rpn::MachineSettings;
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
    Symbol(Vec<u8>),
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

    /// A constant of `file`. The error is a message.
    pub fn of_file(spelling: &str, kind: Type, file: &RpnFile) -> Result<Self, String> {
        Self::parse_in(spelling, kind, &file.settings, file.string_encoding())
    }

    /// Any constant, where `settings` may give numbers another minus sign, and bools other words.
    pub fn parse_in(
        spelling: &str,
        kind: Type,
        settings: &MachineSettings,
        encoding: Encoding,
    ) -> Result<Self, String> {
        if let Some(truth) = Self::own_bool(spelling, kind, settings) {
            return Ok(truth);
        }
        let usual = settings.numbers.with_usual_minus(spelling);
        let text = Self::type_of(&usual).map_or(spelling, |_| &usual);
        Self::constant(text, kind, settings, encoding).map_err(about(spelling))
    }

    /// A word of a program's input, as a number or a bool of type `kind`. The error is a message.
    pub fn of_input(word: &str, kind: Type, settings: &MachineSettings) -> Result<Self, String> {
        if let Some(truth) = Self::own_bool(word, kind, settings) {
            return Ok(truth);
        }
        Self::scalar(&settings.numbers.with_usual_minus(word), kind, settings).map_err(about(word))
    }

    /// A language may spell `true` as `1`, which is still a number wherever it can be one.
    fn own_bool(text: &str, kind: Type, settings: &MachineSettings) -> Option<Self> {
        let truth = settings.own_bool(text)?;
        let can_be_bool = kind == Type::Bool || kind == Type::Any && Self::type_of(text).is_none();
        can_be_bool.then_some(Self::Bool(truth))
    }

    /// Reads `text` as a number or a bool of type `kind`. The error is a message.
    pub fn parse(text: &str, kind: Type) -> Result<Self, String> {
        Self::of_input(text, kind, &MachineSettings::default())
    }

    fn constant(
        spelling: &str,
        kind: Type,
        settings: &MachineSettings,
        encoding: Encoding,
    ) -> Result<Self, String> {
        use Type::*;
        let literal = match (kind, text::string(spelling, encoding)) {
            (Any | Char, Some((bytes, ""))) if bytes.len() == 1 => Some(Self::Char(bytes[0])),
            (Any | Text, Some((bytes, ""))) => Some(Self::Text(bytes)),
            (Any | Pointer | Routine | Array, _) if spelling == "nil" => Some(Self::Nil),
            (Any | Symbol, _) if spelling.starts_with(':') => {
                text::symbol(spelling, encoding).map(Self::Symbol)
            }
            (Any | Set, _) if spelling.starts_with('[') => {
                text::set(spelling, encoding).map(Self::Set)
            }
            (Any | Int | BigInt | Real | Bool, _) => return Self::scalar(spelling, kind, settings),
            (Unsigned, _) => spelling.parse().ok().map(Self::Unsigned),
            _ => None,
        };
        literal.ok_or_else(|| format!("not a constant of type {kind}"))
    }

    fn scalar(text: &str, kind: Type, settings: &MachineSettings) -> Result<Self, String> {
        let is_negative = text.starts_with('-');
        let [yes, no] = [true, false].map(|truth| settings.bool_word(truth));
        let past_ints = |size, limit| format!("too {size} for an int, whose limit is {limit}");
        match (kind, Self::type_of(text)) {
            (Type::Any, Some(spelled)) => Self::scalar(text, spelled, settings),
            (Type::Int, Some(Type::Int)) => match text.parse() {
                Ok(int) => Ok(Self::Int(int)),
                Err(_) if is_negative => Err(past_ints("small", i64::MIN)),
                Err(_) => Err(past_ints("large", i64::MAX)),
            },
            (Type::BigInt, Some(Type::Int)) => {
                let digits = text.trim_start_matches(['+', '-', '0']);
                if digits.len() > limits::BIGINT_DIGITS {
                    return Err(format!(
                        "over the limit of {} digits",
                        limits::BIGINT_DIGITS
                    ));
                }
                let size = decimal(digits.as_bytes());
                Ok(Self::Big(Arc::new(if is_negative { -size } else { size })))
            }
            (Type::Real, Some(Type::Int | Type::Real)) => match text.parse::<f64>() {
                Ok(real) if real.is_finite() => Ok(Self::Real(real.to_bits())),
                _ => Err("too large for a real".into()),
            },
            (Type::Bool, Some(Type::Bool)) => Ok(Self::Bool(text == "true")),
            (Type::Int | Type::BigInt, _) => Err("not an int".into()),
            (Type::Real, _) => Err("not a real".into()),
            (Type::Bool, _) => Err(format!("not `{yes}` or `{no}`")),
            _ => Err(format!("not a number, `{yes}` or `{no}`")),
        }
    }

    /// A number of operands.
    pub(super) fn as_count(&self) -> Option<usize> {
        let count = match self {
            Self::Int(int) => i32::try_from(*int).ok(),
            Self::Big(big) => i32::try_from(&**big).ok(),
            _ => None,
        };
        count?.try_into().ok()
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
            Self::Symbol(_) => Type::Symbol,
            Self::Set(_) => Type::Set,
            Self::Nil => Type::Pointer,
        }
    }
}

/// Makes a message of what is wrong with a spelling, as its author wrote it.
fn about(spelling: &str) -> impl Fn(String) -> String {
    move |flaw| format!("{} is {flaw}", quoted(spelling))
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
