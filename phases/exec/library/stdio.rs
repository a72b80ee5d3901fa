//! `stdio.sprintf`, which fills the fields of a pattern as C's `printf` does.

use super::field::{Field, accept, number, padded};
use crate::Stop;
use crate::memory::Memory;
use crate::numerals::{self, Scientific};
use crate::value::Value;
use base::source::names::{counted, quoted};
use base::words::library::Stdio;

/// No double has a digit other than zero beyond this many decimals.
const EXACT_DECIMALS: i64 = 1074;

pub(super) fn call(word: Stdio, arguments: &[Value], memory: &Memory) -> Result<Value, Stop> {
    let Stdio::Sprintf = word;
    let (mut rest, values) = (memory.text(&arguments[0])?, arguments[1].list()?);
    let (mut unused, mut result) = (values.iter(), Vec::new());
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'%' || accept(&mut rest, b"%").is_some() {
            result.push(byte);
            continue;
        }
        let flags = Vec::from_iter(std::iter::from_fn(|| accept(&mut rest, b"-+ 0")));
        let field = read_field(&mut rest, &flags)?;
        let value = unused.next().ok_or_else(|| {
            let given = counted(values.len(), "value");
            fault(format!("the format has more fields than its {given}"))
        })?;
        result.extend(field.aligned(show(&field, &flags, value, memory)?, memory)?);
        memory.expect_room(result.len())?;
    }
    Ok(Value::Text(result))
}

/// `[width][.precision][l]letter`, after a `%` and its flags.
fn read_field(rest: &mut &[u8], flags: &[u8]) -> Result<Field, Stop> {
    let width = number(rest).unwrap_or(0);
    let precision = accept(rest, b".").map(|_| number(rest).unwrap_or(0));
    while accept(rest, b"l").is_some() {}
    let Some(letter) = accept(rest, b"dicsfeg") else {
        let found = rest.get(..1).unwrap_or_default().escape_ascii();
        let found = quoted(&format!("%{found}"));
        let message = format!("the format has {found}, which is none of `%d %i %c %s %f %e %g %%`");
        return Err(fault(message));
    };
    Ok(Field {
        is_left_aligned: flags.contains(&b'-'),
        width,
        precision,
        letter,
    })
}

fn show(field: &Field, flags: &[u8], value: &Value, memory: &Memory) -> Result<Vec<u8>, Stop> {
    let (is_negative, digits, takes_zeros) = match (field.letter, value, value.as_ordinal()) {
        (b'c', _, Some(code)) => return Ok(vec![code as u8]),
        (b's', Value::Char(_) | Value::Text(_) | Value::Place(..), _) => {
            return field.string(value, memory);
        }
        (b'd' | b'i', _, Some(int)) => {
            // The precision is the least number of digits, and zero needs none.
            let (digits, least) = (int.unsigned_abs().to_string(), field.precision.unwrap_or(1));
            let digits = padded(
                digits.trim_start_matches('0').as_bytes(),
                least,
                b'0',
                memory,
            )?;
            (int < 0, digits, field.precision.is_none())
        }
        (b'f' | b'e' | b'g', &Value::Real(real), _) if !real.is_finite() => {
            (real < 0.0, numerals::not_finite(real.abs()).into(), false)
        }
        (b'f' | b'e' | b'g', &Value::Real(real), _) => {
            let digits = magnitude(field, real.abs(), memory)?;
            (real.is_sign_negative(), digits, true)
        }
        _ => return Err(fault(field.refusal(value))),
    };
    let plus = b"+ ".iter().find(|sign| flags.contains(sign)).copied();
    let sign = if is_negative { Some(b'-') } else { plus };
    let has_zeros = takes_zeros && flags.contains(&b'0') && !field.is_left_aligned;
    let width = if has_zeros { field.width } else { 0 } - i64::from(sign.is_some());
    Ok([sign.as_slice(), &padded(&digits, width, b'0', memory)?].concat())
}

fn magnitude(field: &Field, real: f64, memory: &Memory) -> Result<Vec<u8>, Stop> {
    let precision = field.precision.unwrap_or(6);
    let decimals = precision.min(EXACT_DECIMALS) as usize;
    let (digits, exponent) = match field.letter {
        b'g' => numerals::general(real, decimals.max(1)),
        b'e' => {
            let Scientific { mantissa, exponent } = Scientific::of(real, decimals);
            (mantissa, Some(exponent))
        }
        _ => (format!("{real:.decimals$}"), None),
    };
    let zeros = match field.letter {
        b'g' => Vec::new(),
        _ => padded(b"", precision - decimals as i64, b'0', memory)?,
    };
    let exponent = exponent.map_or(String::new(), |power| format!("e{power:+03}"));
    Ok([digits.as_bytes(), &zeros, exponent.as_bytes()].concat())
}

fn fault(message: String) -> Stop {
    Stop::fault("bad-format", message)
}
