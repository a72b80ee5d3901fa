//! The conversions of `sysutils`: a number goes in and its text comes out, or the reverse.

use super::real_text::{self, Significant};
use super::{Context, format, numbers, strings};
use crate::Stop;
use crate::value::Value;
use base::source::names::quoted;
use base::words::library::SysUtils;

pub(super) fn call(word: SysUtils, arguments: &[Value], context: &Context) -> Result<Value, Stop> {
    const FLOAT_DIGITS: i64 = 15;
    let text = || context.memory.text(&arguments[0], context.types);
    let int = |position: usize| arguments[position].int();
    let not_a = |what: &str, text: &[u8]| {
        let text = context.console.outside(text);
        let message = format!("{} is not {what}", quoted(&String::from_utf8_lossy(&text)));
        Stop::numbered(106, "bad-number", message)
    };
    let shown = match word {
        SysUtils::StrToInt => {
            let text = text()?;
            return integer(&text).ok_or_else(|| not_a("an integer", &text));
        }
        SysUtils::StrToIntDef => return Ok(integer(&text()?).unwrap_or(Value::Int(int(1)?))),
        SysUtils::TryStrToInt => return Ok(Value::Bool(integer(&text()?).is_some())),
        SysUtils::StrToFloat => {
            let text = text()?;
            return real(&text).ok_or_else(|| not_a("a real", &text));
        }
        SysUtils::Format => {
            let Value::List(values) = &arguments[1] else {
                return Err(arguments[1].mismatch("list"));
            };
            return format::fill(&text()?, values, context).map(Value::Text);
        }
        SysUtils::IntToHex => {
            let digits = format!("{:X}", arguments[0].ordinal()? as u64);
            return format::padded(digits.as_bytes(), int(1)?, b'0', context).map(Value::Text);
        }
        SysUtils::IntToStr | SysUtils::UnsignedToStr => arguments[0].ordinal()?.to_string(),
        SysUtils::FloatToStr => Significant::of(arguments[0].real()?, FLOAT_DIGITS).general(),
        SysUtils::FloatToStrF => {
            let (value, decimals) = (arguments[0].real()?, int(3)?);
            let digits = if int(2)? < 0 { FLOAT_DIGITS } else { int(2)? };
            match int(1)? {
                0 => Significant::of(value, digits).general(),
                1 => Significant::of(value, digits).exponential(decimals),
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
