//! What the words that compute mean: values go in, a value or a fault comes out.

use std::cmp::Ordering;

use super::Stop;
use super::value::Value;
use crate::words::{Type, Word};

pub(super) fn apply(word: Word, operands: &[Value]) -> Result<Value, Stop> {
    // The verifier could not know the types of some values, so its rule is applied again.
    let kinds: Vec<Type> = operands.iter().map(Value::kind).collect();
    Type::of(word, &kinds).map_err(|message| Stop::fault("type-mismatch", message))?;
    match (word, operands) {
        (Word::Negate, &[Value::Int(int)]) => int
            .checked_neg()
            .map(Value::Int)
            .ok_or_else(|| overflow(format!("-({int})"))),
        (Word::Negate, &[Value::Real(real)]) => Ok(Value::Real(-real)),
        (_, &[Value::Int(left), Value::Int(right)]) => of_ints(word, left, right),
        (_, &[Value::Bool(left), Value::Bool(right)]) => Ok(compared(word, left.cmp(&right))),
        (_, [left, right]) => of_reals(
            word,
            left.as_real().unwrap_or_default(),
            right.as_real().unwrap_or_default(),
        ),
        _ => Ok(operands[0].clone()),
    }
}

fn of_ints(word: Word, left: i64, right: i64) -> Result<Value, Stop> {
    let result = match word {
        Word::Add => left.checked_add(right),
        Word::Subtract => left.checked_sub(right),
        Word::Multiply => left.checked_mul(right),
        Word::Divide if right != 0 && left.wrapping_rem(right) == 0 => left.checked_div(right),
        Word::Power if right >= 0 || matches!(left, 1 | -1) => whole_power(left, right),
        Word::Divide | Word::Power => return of_reals(word, left as f64, right as f64),
        _ => return Ok(compared(word, left.cmp(&right))),
    };
    result
        .map(Value::Int)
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

fn of_reals(word: Word, left: f64, right: f64) -> Result<Value, Stop> {
    let result = match word {
        Word::Divide if right == 0.0 => {
            return Err(Stop::fault("division-by-zero", "division by zero"));
        }
        Word::Power if left == 0.0 && right < 0.0 => {
            return Err(Stop::fault("division-by-zero", "zero to a negative power"));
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
    let operation = || format!("{} {word} {}", Value::Real(left), Value::Real(right));
    if result.is_nan() {
        Err(Stop::fault(
            "not-a-number",
            format!("`{}` is not a real number", operation()),
        ))
    } else if result.is_infinite() {
        Err(Stop::fault(
            "overflow",
            format!("overflow: `{}` is too large for a real", operation()),
        ))
    } else {
        Ok(Value::Real(result))
    }
}

fn compared(word: Word, order: Ordering) -> Value {
    Value::Bool(match word {
        Word::Less => order.is_lt(),
        Word::LessOrEqual => order.is_le(),
        Word::Greater => order.is_gt(),
        Word::GreaterOrEqual => order.is_ge(),
        Word::Equal => order.is_eq(),
        _ => order.is_ne(),
    })
}

fn overflow(operation: String) -> Stop {
    Stop::fault(
        "overflow",
        format!("overflow: `{operation}` does not fit in a 64-bit int"),
    )
}
