//! The values of numbers and strings, as Pascal spells them.

use crate::model::{Expression, TypeId};
use base::files::Token;
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding};
use rpn::reading::{Read, misspelt};

/// The constant that a token is, if it is one. A string of one byte is a char.
pub(super) fn constant(token: &Token, encoding: Encoding) -> Read<Option<Expression>> {
    let span = token.span();
    Ok(Some(match token.kind() {
        "IntNum" if let Some(value) = integer(token)? => Expression::integer(value, span),
        "IntNum" | "RealNum" => Expression::real_literal(real(token)?, span),
        "StringConst" => match string(token, encoding)?[..] {
            [byte] => Expression::ordinal(byte, TypeId::CHAR, span),
            ref bytes => Expression::string(bytes, span),
        },
        "Nil" => Expression::nil(span),
        _ => return Ok(None),
    }))
}

/// `12`, `$FF`, `%101`, `&17`. Decimal digits beyond `qword` are no integer, but a real.
pub(super) fn integer(token: &Token) -> Read<Option<i128>> {
    let (digits, radix) = digits(&token.text).ok_or_else(|| misspelt(token, "an integer"))?;
    match u64::from_str_radix(digits, radix) {
        Ok(value) if radix == 10 => Ok(Some(value.into())),
        // The other bases give the bits of an `int64`.
        Ok(bits) => Ok(Some(bits.cast_signed().into())),
        Err(_) if radix == 10 => Ok(None),
        Err(_) => Err(too_large(token, "64 bits")),
    }
}

/// `1.5`, `25E-2`
fn real(token: &Token) -> Read<f64> {
    let is_numeral = token.text.starts_with(|first: char| first.is_ascii_digit());
    match token.text.parse::<f64>() {
        Ok(value) if is_numeral && value.is_finite() => Ok(value),
        Ok(_) if is_numeral => Err(too_large(token, "a real")),
        _ => Err(misspelt(token, "a real")),
    }
}

/// `'it''s'#13^J`
fn string(token: &Token, encoding: Encoding) -> Read<Vec<u8>> {
    let malformed = || misspelt(token, "a string");
    let mut bytes = Vec::new();
    let mut rest = token.text.as_str();
    loop {
        if let Some(inside) = rest.strip_prefix('\'') {
            let (text, after) = inside.split_once('\'').ok_or_else(malformed)?;
            let encoded = encoding.encode(text);
            bytes.extend(&*encoded.ok_or_else(|| misspelt(token, &encoding.to_string()))?);
            if after.starts_with('\'') {
                bytes.push(b'\'');
            }
            rest = after;
        } else if let [b'^', letter @ b'?'..=b'z', ..] = rest.as_bytes() {
            bytes.push(letter.to_ascii_uppercase() ^ 64);
            rest = &rest[2..];
        } else {
            let code = rest.strip_prefix('#').ok_or_else(malformed)?;
            let (code, after) = code.split_at(code.find(['#', '\'', '^']).unwrap_or(code.len()));
            let (digits, radix) = digits(code).ok_or_else(malformed)?;
            bytes.push(u8::from_str_radix(digits, radix).map_err(|_| {
                Diagnostic::unsupported("wide characters")
                    .at(token.span())
                    .hint("a char's code is at most `#255`")
            })?);
            rest = after;
        }
        if rest.is_empty() {
            return Ok(bytes);
        }
    }
}

/// The digits of a numeral, and their radix.
fn digits(text: &str) -> Option<(&str, u32)> {
    let mut prefixes = [('$', 16), ('&', 8), ('%', 2)].into_iter();
    let prefixed = prefixes.find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((text, 10));
    let is_numeral = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    is_numeral.then_some((digits, radix))
}

fn too_large(token: &Token, room: &str) -> Diagnostic {
    let message = format!("{} is too large for {room}", quoted(&token.text));
    Diagnostic::new("bad-constant", message).at(token.span())
}
