//! Decodes numbers and quoted texts, and writes them as the constants table spells them.

use std::num::IntErrorKind;
use std::ops::RangeInclusive;

use base::files::{Node, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Position};
use base::words::{Type, text::spell};
use rpn::reading::{Read, misspelt, token};

use super::Translator;

impl Translator {
    pub(super) fn literal(&mut self, node: &Node, at: Position) {
        match token(node).and_then(decode) {
            Ok((spelling, kind)) => self.code.typed_constant(&spelling, kind.name(), at),
            Err(fault) => self.faults.push(fault),
        }
    }

    pub(super) fn nil(&mut self, at: Position) {
        self.code.typed_constant("nil", Type::Any.name(), at);
    }

    pub(super) fn count(&mut self, count: usize, at: Position) {
        let spelling = count.to_string();
        self.code.typed_constant(&spelling, Type::Int.name(), at);
    }
}

/// The key of a member, without its quotes.
pub(super) fn key(node: &Node) -> Read<String> {
    let token = token(node)?;
    if token.kind() == "Name" {
        return Ok(token.text.to_string());
    }
    String::from_utf8(quoted_bytes(token)?).map_err(|_| misspelt(token, "a key"))
}

fn decode(token: &Token) -> Read<(String, Type)> {
    Ok(match token.kind() {
        "Nil" => ("nil".into(), Type::Any),
        "True" => ("true".into(), Type::Bool),
        "False" => ("false".into(), Type::Bool),
        "Int" => (int(token)?.to_string(), Type::Int),
        "Float" => (format!("{:?}", float(token)?), Type::Real),
        "String" | "Format" => (spell(&quoted_bytes(token)?, Encoding::UTF_8), Type::Text),
        "NewLine" => (spell(b"\n", Encoding::UTF_8), Type::Char),
        "Character" => match quoted_bytes(token)?[..] {
            [byte] => (spell(&[byte], Encoding::UTF_8), Type::Char),
            _ => return Err(misspelt(token, "a Character")),
        },
        _ => return Err(misspelt(token, "a literal")),
    })
}

fn int(token: &Token) -> Read<i64> {
    let text = token.text.replace('_', "").to_ascii_lowercase();
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (text.as_str(), 10),
    };
    match u64::from_str_radix(digits, radix) {
        Ok(bits) => Ok(bits.cast_signed()),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            let message = format!("{} does not fit in 64 bits", quoted(&token.text));
            Err(Diagnostic::new("bad-constant", message).at(token.span()))
        }
        Err(_) => Err(misspelt(token, "an Int")),
    }
}

fn float(token: &Token) -> Read<f64> {
    let text = token.text.replace('_', "");
    let starts_well = text.starts_with(|first: char| first.is_ascii_digit());
    let value = text.parse().ok().filter(|_| starts_well);
    value.ok_or_else(|| misspelt(token, "a Float"))
}

/// What stands between a token's quotes, with its escapes replaced.
fn quoted_bytes(token: &Token) -> Read<Vec<u8>> {
    let text = token.text.strip_prefix('$').unwrap_or(&token.text);
    let inner = ['"', '\'', '`']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    (inner.and_then(unescape)).ok_or_else(|| misspelt(token, "a quoted text with known escapes"))
}

fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.bytes());
        text = append_escape(escape, &mut bytes)?;
    }
    bytes.extend(text.bytes());
    Some(bytes)
}

/// Decodes the escape that `text` holds after its backslash, and gives what follows it.
fn append_escape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let (letter, after) = text.split_at_checked(1)?;
    let (byte, rest) = match letter.chars().next()? {
        'u' | 'U' => {
            let count = if letter == "u" { 4 } else { 8 };
            let (code, rest) = number(after, 16, count..=count)?;
            bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
            return Some(rest);
        }
        'x' => number(after, 16, 1..=2)?,
        '0'..='7' => number(text, 8, 1..=3)?,
        itself @ ('\\' | '"' | '\'' | '?') => (itself.into(), after),
        other => (language::control_character(other)?.into(), after),
    };
    bytes.push(byte.try_into().ok()?);
    Some(rest)
}

/// The number that `text` starts with, in so many `digits`, and what follows it.
fn number(text: &str, radix: u32, digits: RangeInclusive<usize>) -> Option<(u32, &str)> {
    let start = text.chars().take(*digits.end());
    let count = start.take_while(|digit| digit.is_digit(radix)).count();
    let value = u32::from_str_radix(&text[..count], radix).ok()?;
    digits.contains(&count).then_some((value, &text[count..]))
}
