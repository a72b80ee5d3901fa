//! Decodes numbers and quoted texts, and writes them as the constants table spells them.

use std::num::IntErrorKind;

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

    pub(super) fn boolean(&mut self, truth: bool, at: Position) {
        let spelling = truth.to_string();
        self.code.typed_constant(&spelling, Type::Bool.name(), at);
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

fn unescape(text: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text.bytes());
    while let Some(byte) = rest.next() {
        bytes.push(if byte == b'\\' {
            escaped(rest.next()?)?
        } else {
            byte
        });
    }
    Some(bytes)
}

fn escaped(letter: u8) -> Option<u8> {
    match letter {
        b'0' => Some(0),
        b'\\' | b'"' | b'\'' => Some(letter),
        _ => language::control_character(letter.into()),
    }
}
