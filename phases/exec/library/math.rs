//! The library's functions of numbers: numbers go in, a number or a numbered fault comes out.

use crate::exec::Stop;
use crate::exec::arithmetic::whole_power;
use crate::exec::value::Value;
use crate::words::library::Math;

pub(super) fn call(word: Math, arguments: &[Value]) -> Result<Value, Stop> {
    let outcome = match (word, arguments) {
        (Math::Abs, [n]) => Ok(Value::Int(n.int()?.wrapping_abs())),
        (Math::Sqr, [n]) => integer(n.int()?.checked_pow(2), Failure::IntegerOverflow),
        (Math::WrappingSqr, [n]) => Ok(Value::Int(n.int()?.wrapping_pow(2))),
        (Math::Min, [m, n]) => Ok(Value::Int(m.int()?.min(n.int()?))),
        (Math::Max, [m, n]) => Ok(Value::Int(m.int()?.max(n.int()?))),
        (Math::Raise, [m, n]) => raised(m.int()?, n.int()?),
        // A function of one real ignores the second.
        _ => of_reals(
            word,
            arguments[0].real()?,
            arguments[arguments.len() - 1].real()?,
        ),
    };
    outcome.map_err(|failure| failure.of(word, arguments))
}

fn of_reals(word: Math, x: f64, y: f64) -> Result<Value, Failure> {
    let result = match word {
        Math::Trunc => return whole(x.trunc()).map(Value::Int),
        Math::Round => return whole(x.round_ties_even()).map(Value::Int),
        // Free Pascal's give an `integer`, unchecked.
        Math::Floor => return whole(x.floor()).map(|n| Value::Int((n as i32).into())),
        Math::Ceil => return whole(x.ceil()).map(|n| Value::Int((n as i32).into())),
        Math::Sign => return Ok(Value::Int(i64::from(x > 0.0) - i64::from(x < 0.0))),

        Math::Ln | Math::Log10 | Math::Log2 | Math::Cot | Math::Cotan if x == 0.0 => {
            return Err(Failure::Pole);
        }
        Math::Power | Math::RaiseReal | Math::IntPower if x == 0.0 && y < 0.0 => {
            return Err(Failure::Pole);
        }
        Math::LogN if x == 0.0 || x == 1.0 || y == 0.0 => return Err(Failure::Pole),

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
        _ if result.is_finite() => Ok(Value::Real(result)),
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
fn raised(base: i64, exponent: i64) -> Result<Value, Failure> {
    match (base, exponent) {
        (0, ..0) => Err(Failure::Pole),
        (..=-2 | 2.., ..0) => Ok(Value::Int(0)),
        _ => integer(whole_power(base, exponent), Failure::NotAnInteger),
    }
}

fn whole(rounded: f64) -> Result<i64, Failure> {
    const BEYOND: f64 = -(i64::MIN as f64);
    let fits = (-BEYOND..BEYOND).contains(&rounded);
    fits.then_some(rounded as i64).ok_or(Failure::NotAnInteger)
}

fn integer(result: Option<i64>, failure: Failure) -> Result<Value, Failure> {
    result.map(Value::Int).ok_or(failure)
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
        let (number, code, what) = match self {
            Self::IntegerOverflow => (215, "overflow", "does not fit in a 64-bit int"),
            Self::NotAnInteger => (207, "overflow", "does not fit in a 64-bit int"),
            Self::RealOverflow => (205, "overflow", "is too large for a real"),
            Self::Undefined => (207, "not-a-number", "is not a real number"),
            Self::Pole => (208, "division-by-zero", "has no finite value"),
        };
        let arguments: Vec<String> = arguments.iter().map(Value::to_string).collect();
        let call = match word.name().split('.').nth(1).unwrap_or_default() {
            "**" => arguments.join(" ** "),
            name => format!("{name}({})", arguments.join(", ")),
        };
        Stop::numbered(number, code, format!("`{call}` {what}"))
    }
}
