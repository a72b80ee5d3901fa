//! `format`: a pattern and a list of values go in; the pattern comes out with its fields filled.

use super::real_text::{self, Significant};
use super::{Context, strings};
use crate::Stop;
use crate::value::Value;
use base::source::names::{counted, quoted};

pub(super) fn fill(pattern: &[u8], values: &[Value], context: &Context) -> Result<Vec<u8>, Stop> {
    let mut reader = Reader {
        rest: pattern,
        values,
        next: 0,
    };
    let mut result = Vec::new();
    while let Some(byte) = reader.byte() {
        if byte != b'%' {
            result.push(byte);
        } else if let Some(field) = reader.field()? {
            let shown = match field.letter {
                b'%' => vec![b'%'],
                _ => field.show(reader.value()?, context)?,
            };
            result.extend(field.aligned(shown, context)?);
            context.memory.expect_room(result.len())?;
        }
    }
    Ok(result)
}

/// `%[index:][-][width][.precision]letter`
struct Field {
    is_left_aligned: bool,
    width: i64,
    precision: Option<i64>,
    /// In lower case.
    letter: u8,
}

impl Field {
    fn show(&self, value: &Value, context: &Context) -> Result<Vec<u8>, Stop> {
        const ALL_DIGITS: i64 = 17;
        let digits = |digits: String| {
            let least = self.precision.unwrap_or(0);
            padded(digits.as_bytes(), least, b'0', context)
        };
        let significant = |real| Significant::exactly(real, self.precision.unwrap_or(ALL_DIGITS));
        let fixed = |real| real_text::exactly_fixed(real, self.precision.unwrap_or(2));
        Ok(match (self.letter, value) {
            (b'd', &Value::Int(int @ ..0)) => {
                [vec![b'-'], digits(int.unsigned_abs().to_string())?].concat()
            }
            (b'd' | b'u', &Value::Int(int)) => digits(bits(int).to_string())?,
            (b'd' | b'u', Value::Unsigned(int)) => digits(int.to_string())?,
            (b'x', &Value::Int(int)) => digits(format!("{:X}", bits(int)))?,
            (b'x', Value::Unsigned(int)) => digits(format!("{int:X}"))?,
            (b'f', &Value::Real(real)) => fixed(real).into(),
            (b'n', &Value::Real(real)) => real_text::grouped(fixed(real)).into(),
            (b'e', &Value::Real(real)) => significant(real).exponential(3).into(),
            (b'g', &Value::Real(real)) => significant(real).general().into(),
            (b's', Value::Char(_) | Value::Text(_) | Value::Place(..)) => {
                let text = context.memory.text(value, context.types)?;
                let most = self.precision.and_then(|most| most.try_into().ok());
                text[..most.unwrap_or(usize::MAX).min(text.len())].to_vec()
            }
            _ => return Err(self.refusal(value)),
        })
    }

    fn aligned(&self, shown: Vec<u8>, context: &Context) -> Result<Vec<u8>, Stop> {
        if self.is_left_aligned {
            let width = self.width.max(shown.len() as i64);
            return strings::resized(shown, width, b' ', context.memory);
        }
        padded(&shown, self.width, b' ', context)
    }

    fn refusal(&self, value: &Value) -> Stop {
        let field = quoted(&format!("%{}", self.letter.escape_ascii()));
        let wanted = match self.letter {
            b'd' | b'u' | b'x' => "an integer",
            b'f' | b'n' | b'e' | b'g' => "a real",
            b's' => "a string",
            _ => return fault(format!("`format` has no field {field}; write `%%` for `%`")),
        };
        let found = value.kind();
        fault(format!(
            "{field} needs {wanted}, found a value of type {found}"
        ))
    }
}

/// Without a sign. The stack does not say how wide an integer was, and most have 32 bits.
fn bits(int: i64) -> u64 {
    i32::try_from(int).map_or(int as u64, |narrow| (narrow as u32).into())
}

/// Filled on the left, to at least this width.
pub(super) fn padded(
    text: &[u8],
    width: i64,
    filler: u8,
    context: &Context,
) -> Result<Vec<u8>, Stop> {
    let missing = width.saturating_sub(text.len() as i64);
    let mut result = strings::resized(Vec::new(), missing, filler, context.memory)?;
    result.extend_from_slice(text);
    Ok(result)
}

struct Reader<'a> {
    rest: &'a [u8],
    values: &'a [Value],
    /// The index of the next value.
    next: usize,
}

impl<'a> Reader<'a> {
    /// What follows a `%`. Nothing, if the pattern ends first.
    fn field(&mut self) -> Result<Option<Field>, Stop> {
        let mut width = self.number()?;
        if self.accept(b':') {
            self.next = width.unwrap_or(0).try_into().unwrap_or(usize::MAX);
            width = self.number()?;
        }
        let has_minus = width.is_none() && self.accept(b'-');
        if has_minus {
            width = self.number()?;
        }
        let mut precision = None;
        if self.accept(b'.') {
            precision = self.number()?.or(Some(0));
        }
        let width = width.unwrap_or(0);
        Ok(self.byte().map(|letter| Field {
            is_left_aligned: has_minus || width < 0,
            width: width.saturating_abs(),
            precision,
            letter: letter.to_ascii_lowercase(),
        }))
    }

    /// Digits, or a `*` for the next value.
    fn number(&mut self) -> Result<Option<i64>, Stop> {
        if self.accept(b'*') {
            return self.value()?.int().map(Some);
        }
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            let tens = number.unwrap_or(0_i64).saturating_mul(10);
            number = Some(tens.saturating_add((digit - b'0').into()));
            self.rest = rest;
        }
        Ok(number)
    }

    fn value(&mut self) -> Result<&'a Value, Stop> {
        let value = self.values.get(self.next).ok_or_else(|| {
            let given = counted(self.values.len(), "value");
            fault(format!(
                "`format` was given {given}, and its pattern needs more"
            ))
        })?;
        self.next += 1;
        Ok(value)
    }

    fn accept(&mut self, byte: u8) -> bool {
        self.rest.first() == Some(&byte) && self.byte().is_some()
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }
}

fn fault(message: String) -> Stop {
    Stop::numbered(106, "bad-format", message)
}
