//! The characters that an escape or a class of a flex pattern stands for.

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};

use crate::c;

/// `[…]` or `[^…]`
pub(super) struct WrittenClass {
    pub listed: ClassUnicode,
    pub is_negated: bool,
}

impl WrittenClass {
    pub fn members(&self) -> ClassUnicode {
        let mut members = self.listed.clone();
        if self.is_negated {
            members.negate();
        }
        members
    }
}

/// The character that `text` stands for after a backslash, and how many bytes say so.
pub(super) fn unescape(text: &str) -> Option<(char, usize)> {
    match text.as_bytes() {
        [b'x', next @ ..] if !next.first().is_some_and(u8::is_ascii_hexdigit) => Some(('\0', 1)),
        // Flex keeps the low eight bits.
        [b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => Some((
            char::from(u16::from_str_radix(&text[..3], 8).ok()? as u8),
            3,
        )),
        _ => c::unescape(text),
    }
}

/// The range that one also stands for where case is ignored. Both its ends must be letters.
pub(super) fn other_case((low, high): (char, char)) -> Option<(char, char)> {
    let turn = |letter: char| match letter {
        'a'..='z' => Some(letter.to_ascii_uppercase()),
        'A'..='Z' => Some(letter.to_ascii_lowercase()),
        _ => None,
    };
    turn(low).zip(turn(high)).filter(|(low, high)| low <= high)
}

pub(super) fn class_of(set: ClassUnicode, is_of_bytes: bool) -> Hir {
    if !is_of_bytes {
        return Hir::class(Class::Unicode(set));
    }
    let ranges = set.iter().filter_map(|range| {
        let end = u8::try_from(range.end()).unwrap_or(u8::MAX);
        Some(ClassBytesRange::new(range.start().try_into().ok()?, end))
    });
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}

/// The ranges of `[:name:]`.
pub(super) fn posix_class(
    name: &str,
    ignores_case: bool,
) -> Result<Vec<ClassUnicodeRange>, String> {
    let name = match name.to_lowercase().as_str() {
        "lower" | "upper" if ignores_case => "alpha",
        "^lower" | "^upper" if ignores_case => return Ok(Vec::new()),
        _ => name,
    };
    let class = regex_syntax::parse(&format!("[[:{}:]]", name.to_lowercase())).map(Hir::into_kind);
    let known = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";
    let is_named = |known: &str| known.eq_ignore_ascii_case(name.trim_start_matches('^'));
    match class {
        Ok(HirKind::Class(Class::Unicode(class))) if known.split(' ').any(is_named) => {
            Ok(class.ranges().to_vec())
        }
        _ => Err(format!("`[:{name}:]` is not a class of characters")),
    }
}
