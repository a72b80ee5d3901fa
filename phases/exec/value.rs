//! A value with its type, and how it is printed.

use std::fmt;

use crate::words::{Literal, Type};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Value {
    #[default]
    Unassigned,
    Int(i64),
    Real(f64),
    Bool(bool),
}

impl Value {
    /// The value that a register's bits stand for, if values of type `kind` are held as bits.
    pub fn from_bits(bits: u64, kind: Type) -> Option<Self> {
        match kind {
            Type::Int => Some(Self::Int(bits as i64)),
            Type::Real => Some(Self::Real(f64::from_bits(bits))),
            Type::Bool => Some(Self::Bool(bits != 0)),
            _ => None,
        }
    }

    /// The bits of this value as one of type `kind`, if it can be one.
    pub fn to_bits(&self, kind: Type) -> Option<u64> {
        match (self, kind) {
            (&Self::Int(int), Type::Int) => Some(int as u64),
            (&Self::Bool(truth), Type::Bool) => Some(truth.into()),
            (_, Type::Real) => self.as_real().map(f64::to_bits),
            _ => None,
        }
    }

    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Int(int) => Some(int as f64),
            Self::Real(real) => Some(real),
            _ => None,
        }
    }

    pub fn is_true(&self) -> bool {
        *self == Self::Bool(true) || self.as_real().is_some_and(|number| number != 0.0)
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Unassigned => Type::Any,
            Self::Int(_) => Type::Int,
            Self::Real(_) => Type::Real,
            Self::Bool(_) => Type::Bool,
        }
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match *literal {
            Literal::Int(int) => Self::Int(int),
            Literal::Real(bits) => Self::Real(f64::from_bits(bits)),
            Literal::Bool(truth) => Self::Bool(truth),
            _ => Self::Unassigned,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Unassigned => formatter.write_str("?"),
            Self::Int(int) => int.fmt(formatter),
            Self::Real(0.0) => formatter.write_str("0"),
            Self::Real(real) => formatter.write_str(&significant(real, 15)),
            Self::Bool(truth) => truth.fmt(formatter),
        }
    }
}

/// C's `%.{digits}g`, but with `E` and an unpadded exponent.
fn significant(real: f64, digits: usize) -> String {
    fn trimmed(number: &str) -> &str {
        if number.contains('.') {
            number.trim_end_matches('0').trim_end_matches('.')
        } else {
            number
        }
    }
    let scientific = format!("{real:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..digits as i32).contains(&exponent) {
        trimmed(&format!(
            "{real:.*}",
            (digits as i32 - 1 - exponent) as usize
        ))
        .to_owned()
    } else {
        format!("{}E{exponent:+}", trimmed(mantissa))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rounded_value_decides_the_form_of_a_real() {
        let shown = |real| Value::Real(real).to_string();
        assert_eq!(shown(999_999_999_999_999.9), "1E+15");
        assert_eq!(shown(100_000_000_000_000.0), "100000000000000");
        assert_eq!(shown(0.000_099_999_999_999_999_99), "0.0001");
        assert_eq!(shown(-0.000_015), "-1.5E-5");
        assert_eq!(shown(-0.0), "0");
    }
}
