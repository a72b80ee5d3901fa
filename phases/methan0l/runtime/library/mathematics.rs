//! The global functions on numbers.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::optional;
use crate::runtime::{Machine, Native, Outcome, Unwind, Value, convert, operators, text};
use base::source::names::quoted;

/// Declares a function of one number that yields a Float.
macro_rules! on_float {
    ($name:literal, $function:expr) => {
        Native::new($name, 1, |machine, arguments| {
            Ok(Value::Float($function(convert::float(
                machine,
                arguments[0],
            )?)))
        })
    };
}

pub(super) const FUNCTIONS: &[Native] = &[
    on_float!("sqrt", f64::sqrt),
    on_float!("exp", f64::exp),
    on_float!("log", f64::ln),
    on_float!("log10", f64::log10),
    on_float!("sin", f64::sin),
    on_float!("cos", f64::cos),
    on_float!("tan", f64::tan),
    on_float!("asin", f64::asin),
    on_float!("acos", f64::acos),
    on_float!("atan", f64::atan),
    on_float!("floor", f64::floor),
    on_float!("ceil", f64::ceil),
    on_float!("rad", f64::to_radians),
    on_float!("deg", f64::to_degrees),
    Native::new("atan2", 2, |machine, arguments| {
        on_two(machine, arguments, f64::atan2)
    }),
    Native::new("logn", 2, |machine, arguments| {
        on_two(machine, arguments, logarithm)
    }),
    Native::new("round", 2, |machine, arguments| {
        on_two(machine, arguments, round_up)
    }),
    Native::new("pow", 2, power),
    Native::new("abs", 1, absolute),
    Native::new("min", 2, |machine, arguments| {
        choose(machine, arguments, Ordering::Less)
    }),
    Native::new("max", 2, |machine, arguments| {
        choose(machine, arguments, Ordering::Greater)
    }),
    Native::new("to_base", 2, to_base),
];

/// There are ten digits and 26 letters.
const BASES: RangeInclusive<i64> = 2..=36;

fn on_two(machine: &Machine, arguments: &[Value], function: fn(f64, f64) -> f64) -> Outcome {
    let first = convert::float(machine, arguments[0])?;
    Ok(function(first, convert::float(machine, arguments[1])?).into())
}

fn logarithm(base: f64, number: f64) -> f64 {
    number.log(base)
}

fn round_up(number: f64, decimals: f64) -> f64 {
    let scale = 10_f64.powf(decimals);
    (number * scale).ceil() / scale
}

/// A power of Ints is exact, and wraps as a product does.
fn power(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (Some(base), Some(exponent)) = (arguments[0].as_int(), arguments[1].as_int()) else {
        return on_two(machine, arguments, f64::powf);
    };
    Ok(Value::Int(match (base, u64::try_from(exponent)) {
        (_, Ok(exponent)) => {
            let (high, low) = ((exponent >> 32) as u32, exponent as u32);
            // An exponent may be too wide for `wrapping_pow`.
            let lifted = base.wrapping_pow(1 << 16).wrapping_pow(1 << 16);
            base.wrapping_pow(low)
                .wrapping_mul(lifted.wrapping_pow(high))
        }
        (0, _) => return Err(Unwind::error("division by zero: 0 has no negative power")),
        (-1, _) if exponent % 2 != 0 => -1,
        (-1 | 1, _) => 1,
        _ => 0,
    }))
}

fn absolute(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(match arguments[0] {
        Value::Int(number) => number.wrapping_abs().into(),
        Value::Float(number) => number.abs().into(),
        unsigned => convert::int(machine, unsigned).map(|_| unsigned)?,
    })
}

/// The first argument, unless the second stands in `order` to it.
fn choose(machine: &Machine, arguments: &[Value], order: Ordering) -> Outcome {
    let is_second = operators::compare(machine, arguments[1], arguments[0])? == Some(order);
    Ok(arguments[usize::from(is_second)])
}

fn to_base(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let target = base(machine, arguments[1])?;
    let source = base(machine, optional(arguments, 2, Value::Int(10)))?;
    let text = text::text(machine, arguments[0])?;
    let text = String::from_utf8_lossy(&text);
    let number = i128::from_str_radix(&text, source).map_err(|_| {
        let text = quoted(&text);
        Unwind::error(format!("cannot read {text} as an Int in base {source}"))
    })?;
    let digits = BigInt::from(number).to_str_radix(target);
    Ok(machine.heap.new_string(digits.to_ascii_uppercase()))
}

fn base(machine: &Machine, value: Value) -> Outcome<u32> {
    match convert::int(machine, value)? {
        base if BASES.contains(&base) => Ok(base as u32),
        base => Err(Unwind::error(format!(
            "expected a base from 2 to 36, found {base}"
        ))),
    }
}
