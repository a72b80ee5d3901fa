//! A quoted symbol goes in; the one name of its token comes out.

/// The escapes of C, each with the character that it stands for.
const ESCAPES: [(char, char); 9] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('v', '\x0b'),
    ('\\', '\\'),
    ('\'', '\''),
];

/// What bison calls the token of one character: `'+'`, `'\n'`.
pub fn character_token(character: char) -> String {
    match ESCAPES.iter().find(|&&(_, meant)| meant == character) {
        Some((letter, _)) => format!("'\\{letter}'"),
        None if character.is_control() => format!("'\\{:03o}'", u32::from(character)),
        None => format!("'{character}'"),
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
    code.ok().and_then(char::from_u32).or_else(|| {
        let letter = escape.parse().ok()?;
        let known = ESCAPES.iter().find(|&&(known, _)| known == letter);
        Some(known.map_or(letter, |&(_, meant)| meant))
    })
}

/// A literal, or a block, without its first and last character.
pub(super) fn inside(literal: &str) -> &str {
    &literal[1..literal.len() - 1]
}

/// The text of a literal that is meant for people.
pub(super) fn prose(literal: &str) -> String {
    inside(literal).replace("\\\"", "\"").replace("\\'", "'")
}
