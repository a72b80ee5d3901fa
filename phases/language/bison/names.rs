//! The one name that a quoted symbol gives its token.

use crate::c::{CONTROL_LETTERS, unescape};

/// What bison calls the token of one character: `'+'`, `'\n'`.
pub fn character_token(character: char) -> String {
    let code = character as usize;
    match character {
        '\x07'..='\r' => format!("'\\{}'", &CONTROL_LETTERS[code - 7..][..1]),
        '\\' | '\'' => format!("'\\{character}'"),
        _ if character.is_control() => format!("'\\{code:03o}'"),
        _ => format!("'{character}'"),
    }
}

/// The character of a literal such as `'+'`, `'\n'` or `'\x2b'`.
pub fn character_of(literal: &str) -> Option<char> {
    let inside = literal.strip_prefix('\'')?.strip_suffix('\'')?;
    let Some(escape) = inside.strip_prefix('\\') else {
        return inside.parse().ok();
    };
    let code = match escape.strip_prefix(['x', 'u', 'U']) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => u32::from_str_radix(escape, 8),
    };
    let letter = unescape(escape).filter(|&(_, length)| length == escape.len());
    (code.ok().and_then(char::from_u32)).or(letter.map(|(meant, _)| meant))
}

/// A literal, or a block, without its first and last character.
pub(super) fn inside(literal: &str) -> &str {
    &literal[1..literal.len() - 1]
}

/// The text of a literal that is meant for people.
pub(super) fn prose(literal: &str) -> String {
    inside(literal).replace("\\\"", "\"").replace("\\'", "'")
}
