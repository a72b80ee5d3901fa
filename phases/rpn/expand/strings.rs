//! Reads the value of a string's token: its bytes, without the quotes and the escapes.

use std::str::Chars;

use base::source::names::quoted;
use language::{Escape, Settings};

/// The error is a message.
pub(super) fn unquoted(literal: &str, settings: &Settings) -> Result<Vec<u8>, String> {
    let mut characters = literal.chars();
    let (opening, quote) = (characters.next(), characters.next_back());
    let is_mark = |end: &char| !end.is_alphanumeric();
    let Some(quote) = opening.filter(is_mark).and(quote.filter(is_mark)) else {
        return Ok(literal.into());
    };
    let mut value = Vec::new();
    while let Some(mut character) = characters.next() {
        let rest = characters.as_str();
        if character == quote {
            characters = rest.strip_prefix(quote).unwrap_or(rest).chars();
        } else if character == '\\' && !settings.raw_strings {
            if let Some((byte, rest)) = settings.escapes.iter().find_map(|&it| further(it, rest)) {
                value.extend(byte);
                characters = rest.chars();
                continue;
            }
            character = usual(&mut characters, quote)?;
        }
        value.extend(character.encode_utf8(&mut [0; 4]).bytes());
    }
    Ok(value)
}

/// Reads what follows a backslash, as every language has it.
fn usual(characters: &mut Chars, quote: char) -> Result<char, String> {
    match characters.next() {
        Some('0')
            if !characters
                .as_str()
                .starts_with(|it: char| it.is_ascii_digit()) =>
        {
            Ok('\0')
        }
        Some(mark) if mark.is_ascii_punctuation() || mark == quote => Ok(mark),
        other => (other.and_then(language::control_character).map(char::from)).ok_or_else(|| {
            let escape = quoted(&String::from_iter(['\\'].into_iter().chain(other)));
            format!(r"unknown escape {escape}; a backslash is written `\\`")
        }),
    }
}

/// The byte, if any, of such an escape at the start of `text`, and the text after it.
fn further(escape: Escape, text: &str) -> Option<(Option<u8>, &str)> {
    match escape {
        Escape::Decimal => {
            let (digits, rest) = text.split_at_checked(3)?;
            let code = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
            Some((Some(code), rest))
        }
        Escape::Control => match text.as_bytes() {
            [b'^', letter @ b'?'..=b'_', ..] => Some((Some(letter ^ b'@'), &text[2..])),
            _ => None,
        },
        Escape::Gap => {
            let rest = text.strip_prefix(char::is_whitespace)?.trim_start();
            Some((None, rest.strip_prefix('\\')?))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_loses_its_quotes_and_escapes() {
        let mut settings = Settings::default();
        assert_eq!(unquoted(r#""a\n\"b\\""#, &settings).unwrap(), b"a\n\"b\\");
        assert_eq!(unquoted("«так»", &settings).unwrap(), "так".as_bytes());
        assert_eq!(unquoted("''", &settings).unwrap(), b"");
        assert!(unquoted(r#""\q""#, &settings).is_err());
        assert!(unquoted(r#""\065""#, &settings).is_err());
        settings.escapes = vec![Escape::Decimal, Escape::Control, Escape::Gap];
        assert_eq!(
            unquoted("'\\0651\\255\\^A\\ \n\\b'", &settings).unwrap(),
            b"A1\xff\x01b"
        );
        assert!(unquoted(r"'\256'", &settings).is_err());
        settings.raw_strings = true;
        assert_eq!(unquoted(r"'it''s\n'", &settings).unwrap(), br"it's\n");
    }
}
