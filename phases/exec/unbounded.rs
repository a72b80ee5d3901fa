//! What the words mean on integers of any size. One that fits in 64 bits is a plain int again.

use std::borrow::Cow;
use std::f64::consts::LOG2_10;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::memory::Memory;
use super::value::Value;
use super::{Stop, arithmetic};
use base::files::rpn::{Division, MachineSettings};
use base::source::limits;
use base::words::Word;

const MOST_BITS: u64 = (limits::BIGINT_DIGITS as f64 * LOG2_10) as u64 + 1;

pub(super) fn unary(
    word: Word,
    operand: &Value,
    settings: &MachineSettings,
) -> Result<Value, Stop> {
    match (word, as_big(operand)) {
        (Word::Negate, Some(number)) => Ok((-&*number).into()),
        (Word::Not, Some(number)) => Ok((!&*number).into()),
        _ => arithmetic::unary(word, operand, settings),
    }
}

pub(super) fn binary(
    word: Word,
    left: &Value,
    right: &Value,
    settings: &MachineSettings,
    memory: &Memory,
) -> Result<Value, Stop> {
    let of_reals = || arithmetic::of_reals(word, left.real()?, right.real()?, settings);
    let division = settings.division;
    let (Some(left_big), Some(right_big)) = (as_big(left), as_big(right)) else {
        return arithmetic::binary(word, left, right, settings);
    };
    let (left, right) = (&*left_big, &*right_big);
    // A result that could be far too large is refused before it is computed.
    let expect_bits = |bits: u64| match bits {
        ..=MOST_BITS => memory.expect_room((bits / 8) as usize),
        _ => Err(too_long()),
    };
    let count = || right.to_u64().unwrap_or(u64::MAX);
    let result = match word {
        Word::Add | Word::WrappingAdd => left + right,
        Word::Subtract | Word::WrappingSubtract => left - right,
        Word::Multiply | Word::WrappingMultiply => {
            expect_bits((left.bits() + right.bits()).saturating_sub(1))?;
            left * right
        }
        Word::Divide | Word::Quotient | Word::Remainder if right.is_zero() => {
            return Err(arithmetic::division_by_zero());
        }
        Word::Divide if division == Division::Real => return of_reals(),
        Word::Divide if division == Division::Exact && !left.is_multiple_of(right) => {
            return of_reals();
        }
        Word::Divide | Word::Quotient if division == Division::Floor => left.div_floor(right),
        Word::Divide | Word::Quotient => left / right,
        Word::Remainder if division == Division::Floor => left.mod_floor(right),
        Word::Remainder => left % right,
        Word::Power if left.bits() == 1 => left.pow(right.is_odd().into()),
        Word::Power if right.is_negative() => return of_reals(),
        Word::Power => {
            expect_bits(left.bits().saturating_sub(1).saturating_mul(count()))?;
            left.pow(count().try_into().unwrap_or(u32::MAX))
        }
        Word::And => left & right,
        Word::Or => left | right,
        Word::Xor => left ^ right,
        Word::ShiftLeft | Word::ShiftRight if right.is_negative() => {
            let message = "a shift by a negative number of bits";
            return Err(Stop::fault("out-of-range", message));
        }
        Word::ShiftLeft => {
            expect_bits(left.bits().saturating_add(count()))?;
            left << count()
        }
        Word::ShiftRight => left >> count().min(left.bits()),
        _ => return Ok(Value::Bool(word.holds_for(left.cmp(right)))),
    };
    expect_bits(result.bits()).map(|()| result.into())
}

fn as_big(value: &Value) -> Option<Cow<'_, BigInt>> {
    match value {
        &Value::Int(int) => Some(Cow::Owned(int.into())),
        &Value::Unsigned(int) => Some(Cow::Owned(int.into())),
        Value::Big(big) => Some(Cow::Borrowed(big)),
        _ => None,
    }
}

fn too_long() -> Stop {
    limits::exceeded("this number", limits::BIGINT_DIGITS, "digits").into()
}
