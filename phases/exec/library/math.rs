//! The library's functions of numbers. Where IEEE gives an infinity or a NaN, these give a fault,
//! unless the setting `ieee_reals` allows it.

use crate::Stop;
use crate::arithmetic::{division_by_zero, whole_power};
use crate::stop::{self, Trap};
use crate::value::Value;
use base::words::Type;
use base::words::library::Math;

pub(super) fn call(word: Math, arguments: &[Value], is_ieee: bool) -> Result<Value, Stop> {
    // A function of one number ignores the second.
    let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
    if word == Math::Modulo && last.real()? == 0.0 && !is_ieee {
        return Err(division_by_zero());
    }
    let outcome = match takes_ints(word) {
        true => of_ints(word, first.int()?, last.int()?),
        false => of_reals(word, first.real()?, last.real()?, is_ieee),
    };
    match outcome.map_err(|failure| failure.of(word, arguments))? {
        Number::Int(int) => Ok(Value::Int(int)),
        Number::Real(real) => Ok(Value::Real(real)),
    }
}

/// As [`call`], on registers that hold ints or reals. No result means a fault.
#[inline]
pub fn on_bits(word: Math, bits: [u64; 2], kinds: [Type; 2]) -> Option<u64> {
    let real = |rank: usize| match kinds[rank] {
        Type::Real => f64::from_bits(bits[rank]),
        _ => bits[rank] as i64 as f64,
    };
    let outcome = match takes_ints(word) {
        true => of_ints(word, bits[0] as i64, bits[1] as i64),
        false => of_reals(word, real(0), real(1), false),
    };
    match outcome.ok()? {
        Number::Int(int) => Some(int as u64),
        Number::Real(real) => Some(real.to_bits()),
    }
}

enum Number {
    Int(i64),
    Real(f64),
}

fn takes_ints(word: Math) -> bool {
    use Math::{Abs, Max, Min, Raise, Sqr, WrappingSqr};
    matches!(word, Abs | Sqr | WrappingSqr | Min | Max | Raise)
}

#[inline]
fn of_ints(word: Math, m: i64, n: i64) -> Result<Number, Failure> {
    Ok(Number::Int(match word {
        Math::Abs => m.wrapping_abs(),
        Math::Sqr => m.checked_mul(m).ok_or(Failure::IntegerOverflow)?,
        Math::WrappingSqr => m.wrapping_mul(m),
        Math::Min => m.min(n),
        Math::Max => m.max(n),
        _ => raised(m, n)?,
    }))
}

fn of_reals(word: Math, x: f64, y: f64, is_ieee: bool) -> Result<Number, Failure> {
    let result = match word {
        Math::Trunc => return whole(x.trunc()).map(Number::Int),
        Math::Round => return whole(x.round_ties_even()).map(Number::Int),
        // Free Pascal's give an `integer`, unchecked.
        Math::Floor => return whole(x.floor()).map(|n| Number::Int((n as i32).into())),
        Math::Ceil => return whole(x.ceil()).map(|n| Number::Int((n as i32).into())),
        Math::Sign => return Ok(Number::Int(i64::from(x > 0.0) - i64::from(x < 0.0))),

        Math::Ln | Math::Log10 | Math::Log2 | Math::Cot | Math::Cotan if x == 0.0 && !is_ieee => {
            return Err(Failure::Pole);
        }
        Math::Power | Math::RaiseReal | Math::IntPower if x == 0.0 && y < 0.0 && !is_ieee => {
            return Err(Failure::Pole);
        }
        Math::LogN if (x == 0.0 || x == 1.0 || y == 0.0) && !is_ieee => return Err(Failure::Pole),

        Math::Abs | Math::AbsReal => x.abs(),
        Math::Sqr | Math::WrappingSqr | Math::SqrReal => x * x,
        Math::Min | Math::MinReal => x.min(y),
        Math::Max | Math::MaxReal => x.max(y),
        Math::Raise | Math::RaiseReal | Math::Power | Math::IntPower => x.powf(y),
        Math::Sqrt => x.sqrt(),
        Math::Whole => x.trunc(),
        Math::Frac => x.fract(),
        Math::RoundTo => {
            let unit = 10_f64.powf(y);
            whole((x / unit).round_ties_even())? as f64 * unit
        }
        Math::Modulo => match x % y {
            0.0 => 0_f64.copysign(y),
            rest if (rest < 0.0) != (y < 0.0) => rest + y,
            rest => rest,
        },
        Math::Exp => x.exp(),
        Math::Ln => x.ln(),
        Math::Log10 => x.log10(),
        Math::Log2 => x.log2(),
        Math::LogN => logarithm(x, y),
        Math::Sin => x.sin(),
        Math::Cos => x.cos(),
        Math::Tan => x.tan(),
        Math::Cot | Math::Cotan => x.tan().recip(),
        Math::ArcSin => x.asin(),
        Math::ArcCos => x.acos(),
        Math::ArcTan => x.atan(),
        Math::ArcTan2 => x.atan2(y),
        Math::Sinh => x.sinh(),
        Math::Cosh => x.cosh(),
        Math::Tanh => x.tanh(),
        Math::Hypot => x.hypot(y),
        Math::DegToRad => x.to_radians(),
        Math::RadToDeg => x.to_degrees(),
    };
    match result {
        _ if result.is_finite() || is_ieee => Ok(Number::Real(result)),
        _ if result.is_nan() => Err(Failure::Undefined),
        _ => Err(Failure::RealOverflow),
    }
}

/// Exact for a whole power of the base, which the quotient of two rounded logarithms may miss.
fn logarithm(base: f64, x: f64) -> f64 {
    let quotient = x.ln() / base.ln();
    let nearest = quotient.round();
    if base > 0.0 && base.powf(nearest) == x {
        nearest
    } else {
        quotient
    }
}

/// Free Pascal rounds the real power, so a negative exponent mostly gives 0.
fn raised(base: i64, exponent: i64) -> Result<i64, Failure> {
    match (base, exponent) {
        (0, ..0) => Err(Failure::Pole),
        (..=-2 | 2.., ..0) => Ok(0),
        _ => whole_power(base, exponent).ok_or(Failure::NotAnInteger),
    }
}

fn whole(rounded: f64) -> Result<i64, Failure> {
    const BEYOND: f64 = -(i64::MIN as f64);
    let fits = (-BEYOND..BEYOND).contains(&rounded);
    fits.then_some(rounded as i64).ok_or(Failure::NotAnInteger)
}

enum Failure {
    IntegerOverflow,
    RealOverflow,
    /// A rounded real is beyond 64 bits.
    NotAnInteger,
    Undefined,
    Pole,
}

impl Failure {
    /// The fault, with the call as a program would write it.
    fn of(self, word: Math, arguments: &[Value]) -> Stop {
        let (trap, what) = match self {
            Self::IntegerOverflow => (stop::INT_OVERFLOW, "does not fit in a 64-bit int"),
            Self::NotAnInteger => (Trap("overflow", 207), "does not fit in a 64-bit int"),
            Self::RealOverflow => (stop::REAL_OVERFLOW, "is too large for a real"),
            Self::Undefined => (stop::NOT_A_NUMBER, "is not a real number"),
            Self::Pole => (stop::POLE, "has no finite value"),
        };
        let arguments: Vec<String> = arguments.iter().map(Value::to_string).collect();
        let call = match word.name().split('.').nth(1).unwrap_or_default() {
            "**" => arguments.join(" ** "),
            name => format!("{name}({})", arguments.join(", ")),
        };
        trap.stop(format!("`{call}` {what}"))
    }
}
