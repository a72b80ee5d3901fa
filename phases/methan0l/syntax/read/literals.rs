//! The text of a literal's token goes in, its value comes out.

use std::num::IntErrorKind;

use super::super::{Form, Literal};
use super::{Read, Reader, misspelt};
use base::files::Token;
use base::source::Diagnostic;
use base::source::names::quoted;

impl Reader<'_> {
    pub(super) fn literal(&mut self, token: &Token) -> Read<Form> {
        Ok(Form::Literal(match token.kind() {
            "Nil" => Literal::Nil,
            "True" => Literal::Boolean(true),
            "False" => Literal::Boolean(false),
            "NewLine" => Literal::Character(b'\n'),
            "Int" => return self.int(token),
            "Float" => Literal::Float(float(token)?),
            "String" => Literal::String(quoted_bytes(token)?),
            "Character" => match quoted_bytes(token)?[..] {
                [byte] => Literal::Character(byte),
                _ => return Err(misspelt(token, "a Character")),
            },
            _ => return Err(misspelt(token, "a literal")),
        }))
    }

    fn int(&mut self, token: &Token) -> Read<Form> {
        let text = token.text.replace('_', "").to_ascii_lowercase();
        let (digits, radix) = match text.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (text.as_str(), 10),
        };
        match u64::from_str_radix(digits, radix) {
            Ok(bits) => Ok(Form::Literal(Literal::Int(bits.cast_signed()))),
            Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
                let message = format!("{} does not fit in 64 bits", quoted(&token.text));
                Ok(self.fault(Diagnostic::new("bad-constant", message).at(token.span())))
            }
            Err(_) => Err(misspelt(token, "an Int")),
        }
    }
}

fn float(token: &Token) -> Read<f64> {
    let text = token.text.replace('_', "");
    let starts_well = text.starts_with(|first: char| first.is_ascii_digit());
    let value = text.parse().ok().filter(|_| starts_well);
    value.ok_or_else(|| misspelt(token, "a Float"))
}

/// What stands between a token's quotes, with its escapes replaced.
pub(super) fn quoted_bytes(token: &Token) -> Read<Vec<u8>> {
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
    Some(match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0C,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0B,
        b'0' => 0,
        b'\\' | b'"' | b'\'' => letter,
        _ => return None,
    })
}
