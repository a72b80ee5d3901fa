//! The words of `sysutils` that turn a number into its text, or the reverse.

use super::real_text::{self, rounded};
use super::{Context, field, format, numbers, strings};
use crate::Stop;
use crate::stop::Trap;
use crate::value::Value;
use base::source::names::quoted;
use base::words::library::SysUtils;

pub(super) fn call(word: SysUtils, arguments: &[Value], context: &Context) -> Result<Value, Stop> {
    const FLOAT_DIGITS: i64 = 15;
    let memory = &*context.memory;
    let text = || memory.text(&arguments[0]);
    let int = |position: usize| arguments[position].int();
    let not_a = |what: &str, text: &[u8]| {
        let text = context.console.outside(text);
        let message = format!("{} is not {what}", quoted(&String::from_utf8_lossy(&text)));
        Trap("bad-number", 106).stop(message)
    };
    let general = |value, digits| real_text::general(rounded(value, digits), digits);
    let shown = match word {
        SysUtils::StrToInt => {
            let text = text()?;
            return integer(text).ok_or_else(|| not_a("an integer", text));
        }
        SysUtils::StrToIntDef => return Ok(integer(text()?).unwrap_or(Value::Int(int(1)?))),
        SysUtils::TryStrToInt => return Ok(Value::Bool(integer(text()?).is_some())),
        SysUtils::StrToFloat => {
            let text = text()?;
            return real(text).ok_or_else(|| not_a("a real", text));
        }
        SysUtils::Format => {
            return format::fill(text()?, arguments[1].list()?, memory).map(Value::Text);
        }
        SysUtils::IntToHex => {
            let digits = format!("{:X}", arguments[0].ordinal()? as u64);
            return field::padded(digits.as_bytes(), int(1)?, b'0', memory).map(Value::Text);
        }
        SysUtils::IntToStr | SysUtils::UnsignedToStr => arguments[0].ordinal()?.to_string(),
        SysUtils::FloatToStr => general(arguments[0].real()?, FLOAT_DIGITS),
        SysUtils::FloatToStrF => {
            let (value, decimals) = (arguments[0].real()?, int(3)?);
            let digits = if int(2)? < 0 { FLOAT_DIGITS } else { int(2)? };
            match int(1)? {
                0 => general(value, digits),
                1 => real_text::exponential(rounded(value, digits), decimals),
                2 => real_text::fixed(value, decimals),
                _ => real_text::grouped(real_text::fixed(value, decimals)),
            }
        }
    };
    Ok(Value::Text(shown.into_bytes()))
}

/// Free Pascal reads 64 bits, and keeps 32 of them.
fn integer(text: &[u8]) -> Option<Value> {
    let number = numbers::integer(text).ok()?;
    Some(Value::Int((number as i32).into()))
}

fn real(text: &[u8]) -> Option<Value> {
    let number = numbers::real(strings::trim(text)).ok()?;
    number.is_finite().then_some(Value::Real(number))
}
