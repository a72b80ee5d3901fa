//! The library's functions of numbers.

use crate::exec::Stop;
use crate::exec::arithmetic::finite;
use crate::exec::value::Value;
use crate::words::library::Math;

pub(super) fn call(word: Math, arguments: &[Value]) -> Result<Value, Stop> {
    match word {
        Math::Sqrt => finite(arguments[0].real()?.sqrt(), || {
            format!("sqrt({})", arguments[0])
        }),
        _ => Err(Stop::fault("unknown-word", word.name())),
    }
}
