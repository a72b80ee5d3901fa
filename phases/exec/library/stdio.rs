//! `stdio.sprintf`: a pattern and a list of values go in; out comes what C's `printf` would print.

use super::{Context, format, strings};
use crate::Stop;
use crate::value::Value;
use base::source::names::{counted, quoted};
use base::words::library::Stdio;

/// No double has a digit other than zero beyond this many decimals.
const EXACT_DECIMALS: i64 = 1074;

pub(super) fn call(word: Stdio, arguments: &[Value], context: &Context) -> Result<Value, Stop> {
    let Stdio::Sprintf = word;
    let pattern = context.memory.text(&arguments[0], context.types)?;
    let Value::List(values) = &arguments[1] else {
        return Err(arguments[1].mismatch("list"));
    };
    let (mut rest, mut unused, mut result) = (&pattern[..], values.iter(), Vec::new());
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'%' || accept(&mut rest, b"%").is_some() {
            result.push(byte);
            continue;
        }
        let field = Field::read(&mut rest)?;
        let value = unused.next().ok_or_else(|| {
            let given = counted(values.len(), "value");
            fault(format!("the format has more fields than its {given}"))
        })?;
        result.extend(field.show(value, context)?);
        context.memory.expect_room(result.len())?;
    }
    Ok(Value::Text(result))
}

/// `%[flags][width][.precision][l]letter`
struct Field {
    flags: Vec<u8>,
    width: i64,
    precision: Option<i64>,
    letter: u8,
}

impl Field {
    fn read(rest: &mut &[u8]) -> Result<Self, Stop> {
        let flags = std::iter::from_fn(|| accept(rest, b"-+ 0")).collect();
        let width = number(rest);
        let precision = accept(rest, b".").map(|_| number(rest));
        while accept(rest, b"l").is_some() {}
        let letter = accept(rest, b"dicsfeg").ok_or_else(|| {
            let found = rest.get(..1).unwrap_or_default().escape_ascii();
            let found = quoted(&format!("%{found}"));
            fault(format!(
                "the format has {found}, which is none of `%d %i %c %s %f %e %g %%`"
            ))
        })?;
        Ok(Self {
            flags,
            width,
            precision,
            letter,
        })
    }

    fn show(&self, value: &Value, context: &Context) -> Result<Vec<u8>, Stop> {
        let (sign, mut body) = match (self.letter, value, value.as_ordinal()) {
            (b'd' | b'i', _, Some(int)) => (self.sign(int < 0), self.integer(int, context)?),
            (b'c', _, Some(code)) => ("", vec![code as u8]),
            (b'f' | b'e' | b'g', &Value::Real(real), _) => (
                self.sign(real.is_sign_negative()),
                self.real(real.abs(), context)?,
            ),
            (b's', Value::Char(_) | Value::Text(_) | Value::Place(..), _) => {
                let text = context.memory.text(value, context.types)?;
                let most = self.precision.and_then(|most| most.try_into().ok());
                let length = most.unwrap_or(usize::MAX).min(text.len());
                ("", text[..length].to_vec())
            }
            _ => return Err(self.refusal(value)),
        };
        let has_zeros = match self.letter {
            b'd' | b'i' => self.precision.is_none(),
            letter => b"feg".contains(&letter),
        };
        if has_zeros && self.has(b'0') && !self.has(b'-') {
            body = format::padded(&body, self.width - sign.len() as i64, b'0', context)?;
        }
        let shown = [sign.as_bytes(), &body].concat();
        if self.has(b'-') {
            let width = self.width.max(shown.len() as i64);
            return strings::resized(shown, width, b' ', context.memory);
        }
        format::padded(&shown, self.width, b' ', context)
    }

    /// The precision is the least number of digits, and zero needs none.
    fn integer(&self, int: i128, context: &Context) -> Result<Vec<u8>, Stop> {
        let digits = int.unsigned_abs().to_string();
        let digits = digits.trim_start_matches('0').as_bytes();
        format::padded(digits, self.precision.unwrap_or(1), b'0', context)
    }

    fn real(&self, real: f64, context: &Context) -> Result<Vec<u8>, Stop> {
        let precision = self.precision.unwrap_or(6);
        let decimals = precision.min(EXACT_DECIMALS) as usize;
        let (digits, exponent) = match self.letter {
            b'f' => (format!("{real:.decimals$}"), None),
            b'e' => scientific(real, decimals),
            _ => general(real, decimals.max(1)),
        };
        let zeros = match self.letter {
            b'g' => 0,
            _ => precision - decimals as i64,
        };
        let zeros = format::padded(b"", zeros, b'0', context)?;
        let exponent = exponent.map_or(String::new(), |power| format!("e{power:+03}"));
        Ok([digits.as_bytes(), &zeros, exponent.as_bytes()].concat())
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        match is_negative {
            true => "-",
            false if self.has(b'+') => "+",
            false if self.has(b' ') => " ",
            false => "",
        }
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn refusal(&self, value: &Value) -> Stop {
        let wanted = match self.letter {
            b'd' | b'i' | b'c' => "an integer",
            b's' => "a string",
            _ => "a real",
        };
        let (letter, found) = (self.letter as char, value.kind());
        fault(format!(
            "`%{letter}` needs {wanted}, found a value of type {found}"
        ))
    }
}

/// The digits with one before the point, and the power of ten.
fn scientific(real: f64, decimals: usize) -> (String, Option<i64>) {
    let shown = format!("{real:.decimals$e}");
    let (digits, power) = shown.split_once('e').unwrap_or((&shown, ""));
    (digits.to_owned(), power.parse().ok())
}

/// `%g`: without an exponent if it is small, and without zeros at the end of a fraction.
fn general(real: f64, significant: usize) -> (String, Option<i64>) {
    let (mut digits, mut exponent) = scientific(real, significant - 1);
    if let Some(power) = exponent.take_if(|power| (-4..significant as i64).contains(power)) {
        let decimals = (significant as i64 - 1 - power) as usize;
        digits = format!("{real:.decimals$}");
    }
    if digits.contains('.') {
        digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len());
    }
    (digits, exponent)
}

fn number(rest: &mut &[u8]) -> i64 {
    let digits = std::iter::from_fn(|| accept(rest, b"0123456789"));
    digits.fold(0, |number: i64, digit| {
        number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    })
}

/// Takes the next byte, if it is one of these.
fn accept(rest: &mut &[u8], bytes: &[u8]) -> Option<u8> {
    rest.first().filter(|byte| bytes.contains(byte))?;
    rest.split_off_first().copied()
}

fn fault(message: String) -> Stop {
    Stop::fault("bad-format", message)
}
