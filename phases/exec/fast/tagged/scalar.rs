//! The usual case of each word on small values. No result means that the machine must decide.

use std::cmp::Ordering;

use crate::arithmetic::whole_power;
use base::files::rpn::{Division, MachineSettings, Truth};
use base::words::{Type, Word};

#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Int(i64),
    Real(f64),
    Bool(bool),
}

use Scalar::{Bool, Int, Real};

#[inline]
pub(super) fn unary(word: Word, operand: Scalar, settings: &MachineSettings) -> Option<Scalar> {
    Some(match (word, operand) {
        (Word::Store, _) | (Word::Int, Int(_)) | (Word::Real, Real(_)) => operand,
        (Word::Negate, Int(int)) => Int(int.checked_neg()?),
        (Word::Negate, Real(real)) => Real(-real),
        (Word::Not, Bool(truth)) => Bool(!truth),
        (Word::Real, Int(int)) => Real(int as f64),
        (Word::Int, Bool(truth)) => Int(truth.into()),
        (Word::Bool | Word::JumpIfFalse, _) => Bool(operand.truth(settings.truth)?),
        _ => return None,
    })
}

#[inline]
pub(super) fn binary(
    word: Word,
    left: Scalar,
    right: Scalar,
    settings: &MachineSettings,
) -> Option<Scalar> {
    let (left, right) = match (left, right) {
        (Int(left), Int(right)) => return of_ints(word, left, right, settings.division),
        (Bool(left), Bool(right)) => return of_bools(word, left, right).map(Bool),
        (Real(left), Real(right)) => (left, right),
        (Int(left), Real(right)) if !settings.strict_numbers => (left as f64, right),
        (Real(left), Int(right)) if !settings.strict_numbers => (left, right as f64),
        _ => return None,
    };
    of_reals(word, left, right)
}

#[inline]
fn of_ints(word: Word, left: i64, right: i64, division: Division) -> Option<Scalar> {
    // Division rounds towards zero, which is one too high if it leaves a rest of the other sign.
    let is_too_high = |rest: i64| (rest ^ right) < 0 && rest != 0 && division == Division::Floor;
    Some(Int(match word {
        Word::Add => left.checked_add(right)?,
        Word::Subtract => left.checked_sub(right)?,
        Word::Multiply => left.checked_mul(right)?,
        Word::Power => whole_power(left, right)?,
        Word::Remainder => match left.checked_rem(right)? {
            rest if is_too_high(rest) => {
                std::hint::cold_path();
                rest + right
            }
            rest => rest,
        },
        Word::Divide | Word::Quotient => {
            let (quotient, rest) = (left.checked_div(right)?, left % right);
            let is_real = division == Division::Real || division == Division::Exact && rest != 0;
            if word == Word::Divide && is_real {
                return of_reals(word, left as f64, right as f64);
            }
            quotient - i64::from(is_too_high(rest))
        }
        _ => return comparison(word, left.cmp(&right)),
    }))
}

#[inline]
fn of_reals(word: Word, left: f64, right: f64) -> Option<Scalar> {
    let result = match word {
        Word::Add => left + right,
        Word::Subtract => left - right,
        Word::Multiply => left * right,
        Word::Divide => left / right,
        Word::Power => left.powf(right),
        _ => return comparison(word, left.partial_cmp(&right)?),
    };
    result.is_finite().then_some(Real(result))
}

fn of_bools(word: Word, left: bool, right: bool) -> Option<bool> {
    match word {
        Word::And => Some(left & right),
        Word::Or => Some(left | right),
        Word::Xor | Word::NotEqual => Some(left != right),
        Word::Equal => Some(left == right),
        _ => None,
    }
}

#[inline]
fn comparison(word: Word, order: Ordering) -> Option<Scalar> {
    word.is_comparison().then(|| Bool(word.holds_for(order)))
}

impl Scalar {
    #[inline]
    pub fn truth(self, truth: Truth) -> Option<bool> {
        match self {
            Bool(holds) => Some(holds),
            _ if truth == Truth::Bool => None,
            _ if truth.takes_any_value() => Some(true),
            Int(int) => Some(int > 0 || int < 0 && truth == Truth::Nonzero),
            Real(real) => Some(real > 0.0 || real != 0.0 && truth == Truth::Nonzero),
        }
    }

    /// What a register of the type `kind` holds after this is stored in it.
    #[inline]
    pub fn to_bits(self, kind: Type, settings: &MachineSettings) -> Option<u64> {
        match (self, kind) {
            (Int(int), Type::Int) => Some(int as u64),
            (Real(real), Type::Real) => Some(real.to_bits()),
            (Bool(truth), Type::Bool) => Some(truth.into()),
            (Bool(truth), Type::Int) if settings.bools_are_ints => Some(truth.into()),
            (Int(int), Type::Real) if !settings.strict_numbers => Some((int as f64).to_bits()),
            _ => None,
        }
    }
}
