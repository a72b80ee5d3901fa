//! What the patterns of `format` and `sprintf` have in common: a `%` field, and padding.

use super::strings::resized;
use crate::Stop;
use crate::memory::Memory;
use crate::value::Value;

pub(super) struct Field {
    pub is_left_aligned: bool,
    pub width: i64,
    pub precision: Option<i64>,
    pub letter: u8,
}

impl Field {
    /// `%s`, whose precision is the most bytes.
    pub fn string(&self, value: &Value, memory: &Memory) -> Result<Vec<u8>, Stop> {
        let text = memory.text(value)?;
        let most = self.precision.and_then(|most| most.try_into().ok());
        Ok(text[..most.unwrap_or(usize::MAX).min(text.len())].to_vec())
    }

    pub fn aligned(&self, shown: Vec<u8>, memory: &Memory) -> Result<Vec<u8>, Stop> {
        let width = self.width.max(shown.len() as i64);
        match self.is_left_aligned {
            true => resized(shown, width, b' ', memory),
            false => padded(&shown, width, b' ', memory),
        }
    }

    /// The message for a value of the wrong type.
    pub fn refusal(&self, value: &Value) -> String {
        let wanted = match self.letter {
            b's' => "a string",
            b'f' | b'n' | b'e' | b'g' => "a real",
            _ => "an integer",
        };
        let (letter, found) = (self.letter as char, value.kind());
        format!("`%{letter}` needs {wanted}, found a value of type {found}")
    }
}

/// Filled on the left, to at least this width.
pub(super) fn padded(text: &[u8], width: i64, with: u8, memory: &Memory) -> Result<Vec<u8>, Stop> {
    let missing = width.saturating_sub(text.len() as i64);
    let mut result = resized(Vec::new(), missing, with, memory)?;
    result.extend_from_slice(text);
    Ok(result)
}

/// Takes the digits that come next, if any do.
pub(super) fn number(rest: &mut &[u8]) -> Option<i64> {
    let digits = std::iter::from_fn(|| accept(rest, b"0123456789"));
    let values = digits.map(|digit| i64::from(digit - b'0'));
    values.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

/// Takes the next byte, if it is one of these.
pub(super) fn accept(rest: &mut &[u8], bytes: &[u8]) -> Option<u8> {
    rest.first().filter(|byte| bytes.contains(byte))?;
    rest.split_off_first().copied()
}
