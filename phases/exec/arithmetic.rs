//! What the words mean on numbers, bools and other ordinals.

use std::cmp::Ordering;

use num_integer::Integer;

use super::Stop;
use super::compute::compared;
use super::convert::out_of_range;
use super::value::Value;
use base::files::rpn::Division;
use base::words::{Type, Word};

pub(super) fn unary(word: Word, operand: &Value) -> Result<Value, Stop> {
    match (word, operand) {
        (Word::Negate, &Value::Real(real)) => Ok(Value::Real(-real)),
        (Word::Negate, _) => {
            whole(-operand.ordinal()?, Type::Int).ok_or_else(|| overflow(format!("-({operand})")))
        }
        (Word::Not, &Value::Bool(truth)) => Ok(Value::Bool(!truth)),
        (Word::Not, _) => Ok(wrapped(!operand.ordinal()?, operand.kind())),
        (Word::Real, _) => operand.real().map(Value::Real),
        (Word::Ord, _) | (Word::Int, Value::Bool(_) | Value::Unsigned(_)) => {
            Ok(wrapped(operand.ordinal()?, Type::Int))
        }
        (Word::Successor | Word::Predecessor, _) => {
            let number = operand.ordinal()?;
            let next = if word == Word::Successor {
                number + 1
            } else {
                number - 1
            };
            whole(next, operand.kind()).ok_or_else(|| {
                out_of_range(format!("the {} {number} has no `{word}`", operand.kind()))
            })
        }
        _ => Ok(operand.clone()),
    }
}

pub(super) fn binary(
    word: Word,
    left: &Value,
    right: &Value,
    division: Division,
) -> Result<Value, Stop> {
    let (Some(first), Some(second)) = (left.as_ordinal(), right.as_ordinal()) else {
        return of_reals(word, left.real()?, right.real()?);
    };
    let is_shift = matches!(word, Word::ShiftLeft | Word::ShiftRight);
    let kind = if right.kind() == Type::Unsigned && !is_shift {
        Type::Unsigned
    } else {
        left.kind()
    };
    of_ordinals(word, first, second, kind, division)
}

/// Computes in 128 bits, which hold both signed and unsigned operands.
fn of_ordinals(
    word: Word,
    left: i128,
    right: i128,
    kind: Type,
    division: Division,
) -> Result<Value, Stop> {
    let wraps = |bits| Ok(wrapped(bits, kind));
    let rounds = matches!(division, Division::Floor | Division::Truncate);
    let meant = if word == Word::Divide && rounds {
        Word::Quotient
    } else {
        word
    };
    let result = match meant {
        Word::Add => Some(left + right),
        Word::Subtract => Some(left - right),
        Word::Multiply => left.checked_mul(right),
        Word::Quotient | Word::Remainder if right == 0 => {
            return Err(division_by_zero());
        }
        Word::Quotient if division == Division::Floor => Some(Integer::div_floor(&left, &right)),
        Word::Remainder if division == Division::Floor => Some(left.mod_floor(&right)),
        Word::Divide if division == Division::Real => {
            return of_reals(word, left as f64, right as f64);
        }
        Word::Quotient => Some(left / right),
        Word::Remainder => Some(left % right),
        Word::Divide if kind == Type::Int && right != 0 && left % right == 0 => Some(left / right),
        Word::Power if kind == Type::Int && (right >= 0 || left.abs() == 1) => {
            whole_power(left as i64, right as i64).map(i128::from)
        }
        Word::Divide | Word::Power => return of_reals(word, left as f64, right as f64),
        Word::WrappingAdd => return wraps(left + right),
        Word::WrappingSubtract => return wraps(left - right),
        Word::WrappingMultiply => return wraps(left.wrapping_mul(right)),
        Word::And => return wraps(left & right),
        Word::Or => return wraps(left | right),
        Word::Xor => return wraps(left ^ right),
        Word::ShiftLeft => return wraps((left as u64).wrapping_shl(right as u32).into()),
        Word::ShiftRight => return wraps((left as u64).wrapping_shr(right as u32).into()),
        _ => return Ok(compared(word, left.cmp(&right))),
    };
    result
        .and_then(|number| whole(number, kind))
        .ok_or_else(|| overflow(format!("{left} {word} {right}")))
}

/// `base ^ exponent`, if that is an int.
#[inline]
pub(super) fn whole_power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        1 => Some(1),
        -1 => Some(1 - 2 * (exponent & 1)),
        0 if exponent > 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

pub(super) fn of_reals(word: Word, left: f64, right: f64) -> Result<Value, Stop> {
    let result = match word {
        Word::Divide if right == 0.0 => {
            return Err(Stop::numbered(
                if left == 0.0 { 207 } else { 208 },
                "division-by-zero",
                "division by zero",
            ));
        }
        Word::Power if left == 0.0 && right < 0.0 => {
            return Err(Stop::numbered(
                208,
                "division-by-zero",
                "zero to a negative power",
            ));
        }
        Word::Add => left + right,
        Word::Subtract => left - right,
        Word::Multiply => left * right,
        Word::Divide => left / right,
        Word::Power => left.powf(right),
        _ => {
            return Ok(compared(
                word,
                left.partial_cmp(&right).unwrap_or(Ordering::Equal),
            ));
        }
    };
    finite(result, || {
        format!("{} {word} {}", Value::Real(left), Value::Real(right))
    })
}

/// A real result, unless it is infinite or no number. `operation` spells what gave it.
pub(super) fn finite(result: f64, operation: impl Fn() -> String) -> Result<Value, Stop> {
    if result.is_nan() {
        Err(Stop::numbered(
            207,
            "not-a-number",
            format!("`{}` is not a real number", operation()),
        ))
    } else if result.is_infinite() {
        Err(Stop::numbered(
            205,
            "overflow",
            format!("overflow: `{}` is too large for a real", operation()),
        ))
    } else {
        Ok(Value::Real(result))
    }
}

fn wrapped(bits: i128, kind: Type) -> Value {
    Value::from_bits(bits as u64, kind, None)
}

/// `number` as a value of this kind, if it is one.
fn whole(number: i128, kind: Type) -> Option<Value> {
    Some(wrapped(number, kind)).filter(|value| value.as_ordinal() == Some(number))
}

pub(super) fn division_by_zero() -> Stop {
    Stop::numbered(200, "division-by-zero", "division by zero")
}

pub(super) fn overflow(operation: String) -> Stop {
    Stop::numbered(
        215,
        "overflow",
        format!("overflow: `{operation}` does not fit in a 64-bit int"),
    )
}
