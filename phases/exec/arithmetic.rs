//! What the words mean on numbers, bools and other ordinals.

use std::fmt::Display;

use num_integer::Integer;

use super::Stop;
use super::numerals::with_own_minus;
use super::stop::{self, DIVISION_BY_ZERO, POLE, Trap};
use super::value::Value;
use base::files::rpn::{Division, MachineSettings};
use base::words::{Type, Word};

pub(super) fn unary(
    word: Word,
    operand: &Value,
    settings: &MachineSettings,
) -> Result<Value, Stop> {
    let kind = operand.kind();
    match (word, operand) {
        (Word::Negate, &Value::Real(real)) => Ok(Value::Real(-real)),
        (Word::Negate, _) => whole(-operand.ordinal()?, Type::Int)
            .ok_or_else(|| overflow(with_own_minus(format!("-({operand})"), &settings.numbers))),
        (Word::Not, &Value::Bool(truth)) => Ok(Value::Bool(!truth)),
        (Word::Not, _) => Ok(wrapped(!operand.ordinal()?, kind)),
        (Word::Real, _) => operand.real().map(Value::Real),
        (Word::Ord, _) | (Word::Int, Value::Bool(_) | Value::Unsigned(_)) => {
            Ok(wrapped(operand.ordinal()?, Type::Int))
        }
        (Word::Successor | Word::Predecessor, _) => {
            let number = operand.ordinal()?;
            let step = if word == Word::Successor { 1 } else { -1 };
            let refuse = || stop::OUT_OF_RANGE.stop(format!("the {kind} {number} has no `{word}`"));
            whole(number + step, kind).ok_or_else(refuse)
        }
        _ => Ok(operand.clone()),
    }
}

pub(super) fn binary(
    word: Word,
    left: &Value,
    right: &Value,
    settings: &MachineSettings,
) -> Result<Value, Stop> {
    let as_reals = || of_reals(word, left.real()?, right.real()?, settings);
    let division = settings.division;
    let is_shift = matches!(word, Word::ShiftLeft | Word::ShiftRight);
    let kind = match right.kind() {
        Type::Unsigned if !is_shift => Type::Unsigned,
        _ => left.kind(),
    };
    // 128 bits hold both signed and unsigned operands.
    let (Some(left), Some(right)) = (left.as_ordinal(), right.as_ordinal()) else {
        return as_reals();
    };
    let wraps = |bits| Ok(wrapped(bits, kind));
    let meant = match (word, division) {
        (Word::Divide, Division::Floor | Division::Truncate) => Word::Quotient,
        (Word::Divide, Division::Real) => return as_reals(),
        _ => word,
    };
    let result = match meant {
        Word::Add => Some(left + right),
        Word::Subtract => Some(left - right),
        Word::Multiply => left.checked_mul(right),
        Word::Quotient | Word::Remainder if right == 0 => return Err(division_by_zero()),
        Word::Quotient if division == Division::Floor => Some(Integer::div_floor(&left, &right)),
        Word::Remainder if division == Division::Floor => Some(left.mod_floor(&right)),
        Word::Quotient => Some(left / right),
        Word::Remainder => Some(left % right),
        Word::Divide if kind == Type::Int && right != 0 && left % right == 0 => Some(left / right),
        Word::Power if kind == Type::Int && (right >= 0 || left.abs() == 1) => {
            whole_power(left as i64, right as i64).map(i128::from)
        }
        Word::Divide | Word::Power => return as_reals(),
        Word::WrappingAdd => return wraps(left + right),
        Word::WrappingSubtract => return wraps(left - right),
        Word::WrappingMultiply => return wraps(left.wrapping_mul(right)),
        Word::And => return wraps(left & right),
        Word::Or => return wraps(left | right),
        Word::Xor => return wraps(left ^ right),
        Word::ShiftLeft => return wraps((left as u64).wrapping_shl(right as u32).into()),
        Word::ShiftRight => return wraps((left as u64).wrapping_shr(right as u32).into()),
        _ => return Ok(Value::Bool(word.holds_for(left.cmp(&right)))),
    };
    let result = result.and_then(|number| whole(number, kind));
    result.ok_or_else(|| overflow(spelled(left, word, right, settings)))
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

pub(super) fn of_reals(
    word: Word,
    left: f64,
    right: f64,
    settings: &MachineSettings,
) -> Result<Value, Stop> {
    let result = match word {
        Word::Divide if right == 0.0 && !settings.ieee_reals => {
            let number = if left == 0.0 { 207 } else { 208 };
            return Err(Trap("division-by-zero", number).stop("division by zero"));
        }
        Word::Power if left == 0.0 && right < 0.0 && !settings.ieee_reals => {
            return Err(POLE.stop("zero to a negative power"));
        }
        Word::Add => left + right,
        Word::Subtract => left - right,
        Word::Multiply => left * right,
        Word::Divide => left / right,
        Word::Power => left.powf(right),
        _ => {
            // NaN is in no order with anything, and differs from itself.
            let order = left.partial_cmp(&right);
            let holds = order.map_or(word == Word::NotEqual, |order| word.holds_for(order));
            return Ok(Value::Bool(holds));
        }
    };
    if result.is_finite() || settings.ieee_reals {
        return Ok(Value::Real(result));
    }
    let operation = format!(
        "`{}`",
        spelled(Value::Real(left), word, Value::Real(right), settings)
    );
    Err(match result.is_nan() {
        true => stop::NOT_A_NUMBER.stop(format!("{operation} is not a real number")),
        false => stop::REAL_OVERFLOW.stop(format!("overflow: {operation} is too large for a real")),
    })
}

/// An operation as the language would write it.
fn spelled<T: Display>(left: T, word: Word, right: T, settings: &MachineSettings) -> String {
    let [left, right] = [left, right].map(|it| with_own_minus(it.to_string(), &settings.numbers));
    format!("{left} {word} {right}")
}

fn wrapped(bits: i128, kind: Type) -> Value {
    Value::from_bits(bits as u64, kind, None)
}

/// `number` as a value of this kind, if it is one.
fn whole(number: i128, kind: Type) -> Option<Value> {
    Some(wrapped(number, kind)).filter(|value| value.as_ordinal() == Some(number))
}

pub(super) fn division_by_zero() -> Stop {
    DIVISION_BY_ZERO.stop("division by zero")
}

pub(super) fn overflow(operation: String) -> Stop {
    let message = format!("overflow: `{operation}` does not fit in a 64-bit int");
    stop::INT_OVERFLOW.stop(message)
}
