//! `sysutils.format`, which fills the fields of a pattern as Free Pascal does.

use super::field::{self, Field, accept, padded};
use super::real_text;
use crate::Stop;
use crate::memory::Memory;
use crate::stop::Trap;
use crate::value::Value;
use base::source::names::{counted, quoted};

const BAD_FORMAT: Trap = Trap("bad-format", 106);

pub(super) fn fill(pattern: &[u8], values: &[Value], memory: &Memory) -> Result<Vec<u8>, Stop> {
    let mut reader = Reader {
        rest: pattern,
        values,
        next: 0,
    };
    let mut result = Vec::new();
    while let Some(&byte) = reader.rest.split_off_first() {
        if byte != b'%' {
            result.push(byte);
        } else if let Some(field) = reader.field()? {
            let shown = match field.letter {
                b'%' => vec![b'%'],
                _ => show(&field, reader.value()?, memory)?,
            };
            result.extend(field.aligned(shown, memory)?);
            memory.expect_room(result.len())?;
        }
    }
    Ok(result)
}

fn show(field: &Field, value: &Value, memory: &Memory) -> Result<Vec<u8>, Stop> {
    const ALL_DIGITS: i64 = 17;
    let precision = |usual| field.precision.unwrap_or(usual);
    let digits = |digits: String| padded(digits.as_bytes(), precision(0), b'0', memory);
    let rounded = |real| real_text::exactly_rounded(real, precision(ALL_DIGITS));
    let fixed = |real| real_text::exactly_fixed(real, precision(2));
    Ok(match (field.letter, value) {
        (b'd', &Value::Int(int @ ..0)) => {
            [vec![b'-'], digits(int.unsigned_abs().to_string())?].concat()
        }
        (b'd' | b'u', &Value::Int(int)) => digits(bits(int).to_string())?,
        (b'd' | b'u', Value::Unsigned(int)) => digits(int.to_string())?,
        (b'x', &Value::Int(int)) => digits(format!("{:X}", bits(int)))?,
        (b'x', Value::Unsigned(int)) => digits(format!("{int:X}"))?,
        (b'f', &Value::Real(real)) => fixed(real).into(),
        (b'n', &Value::Real(real)) => real_text::grouped(fixed(real)).into(),
        (b'e', &Value::Real(real)) => real_text::exponential(rounded(real), 3).into(),
        (b'g', &Value::Real(real)) => {
            real_text::general(rounded(real), precision(ALL_DIGITS)).into()
        }
        (b's', Value::Char(_) | Value::Text(_) | Value::Place(..)) => {
            field.string(value, memory)?
        }
        (letter, _) if b"duxfnegs".contains(&letter) => {
            return Err(BAD_FORMAT.stop(field.refusal(value)));
        }
        (letter, _) => {
            let field = quoted(&format!("%{}", letter.escape_ascii()));
            let message = format!("`format` has no field {field}; write `%%` for `%`");
            return Err(BAD_FORMAT.stop(message));
        }
    })
}

/// Without a sign. The stack does not say how wide an integer was, and most have 32 bits.
fn bits(int: i64) -> u64 {
    i32::try_from(int).map_or(int as u64, |narrow| (narrow as u32).into())
}

struct Reader<'a> {
    rest: &'a [u8],
    values: &'a [Value],
    /// The index of the next value.
    next: usize,
}

impl<'a> Reader<'a> {
    /// `[index:][-][width][.precision]letter`, after a `%`. Nothing, if the pattern ends first.
    fn field(&mut self) -> Result<Option<Field>, Stop> {
        let mut width = self.number()?;
        if accept(&mut self.rest, b":").is_some() {
            self.next = width.unwrap_or(0).try_into().unwrap_or(usize::MAX);
            width = self.number()?;
        }
        let has_minus = width.is_none() && accept(&mut self.rest, b"-").is_some();
        let width = if has_minus { self.number()? } else { width }.unwrap_or(0);
        let precision = match accept(&mut self.rest, b".") {
            Some(_) => self.number()?.or(Some(0)),
            None => None,
        };
        Ok(self.rest.split_off_first().map(|letter| Field {
            is_left_aligned: has_minus || width < 0,
            width: width.saturating_abs(),
            precision,
            letter: letter.to_ascii_lowercase(),
        }))
    }

    /// Digits, or a `*` for the next value.
    fn number(&mut self) -> Result<Option<i64>, Stop> {
        match accept(&mut self.rest, b"*") {
            Some(_) => self.value()?.int().map(Some),
            None => Ok(field::number(&mut self.rest)),
        }
    }

    fn value(&mut self) -> Result<&'a Value, Stop> {
        let Some(value) = self.values.get(self.next) else {
            let given = counted(self.values.len(), "value");
            let message = format!("`format` was given {given}, and its pattern needs more");
            return Err(BAD_FORMAT.stop(message));
        };
        self.next += 1;
        Ok(value)
    }
}
