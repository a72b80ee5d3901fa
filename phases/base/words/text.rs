//! The spelling of chars, strings and sets in RPN: `'it''s'#10`, `['a'..'z',13]`.

use super::Set;
use crate::source::Encoding;

/// The constant that stands for these bytes.
pub fn spell(bytes: &[u8], encoding: Encoding) -> String {
    let characters = characters(bytes, encoding.of_strings());
    let runs = characters.chunk_by(|one, next| one.is_ok() && next.is_ok());
    let spelled = String::from_iter(runs.map(|run| match run {
        [Err(byte)] => format!("#{byte}"),
        _ => format!(
            "'{}'",
            String::from_iter(run.iter().flatten()).replace('\'', "''")
        ),
    }));
    if bytes.is_empty() {
        "''".into()
    } else {
        spelled
    }
}

/// Each printable character, or else its byte.
fn characters(mut bytes: &[u8], encoding: Encoding) -> Vec<Result<char, u8>> {
    let mut found = Vec::new();
    while let Some(&byte) = bytes.first() {
        let mut prefixes = (1..=bytes.len().min(4)).map(|length| &bytes[..length]);
        let spelled =
            prefixes.find_map(|prefix| Some((printable(prefix, encoding)?, prefix.len())));
        found.push(spelled.map(|(character, _)| character).ok_or(byte));
        bytes = &bytes[spelled.map_or(1, |(_, length)| length)..];
    }
    found
}

/// The one character that would be read back as exactly these bytes.
fn printable(bytes: &[u8], encoding: Encoding) -> Option<char> {
    let text = (encoding.codec()).decode_without_bom_handling_and_without_replacement(bytes)?;
    let character: char = text.parse().ok()?;
    (!character.is_control() && *encoding.encode(&text)? == *bytes).then_some(character)
}

/// The bytes of the string that `text` starts with, and the rest of the text.
pub fn string(mut text: &str, encoding: Encoding) -> Option<(Vec<u8>, &str)> {
    let (mut bytes, length) = (Vec::new(), text.len());
    loop {
        if let Some(rest) = text.strip_prefix('\'') {
            let (quoted, rest) = rest.split_once('\'')?;
            bytes.extend(encoding.encode(quoted)?.iter());
            bytes.extend(rest.starts_with('\'').then_some(b'\''));
            text = rest;
        } else if let Some(rest) = text.strip_prefix('#') {
            let (byte, rest) = number(rest)?;
            bytes.push(byte);
            text = rest;
        } else {
            return (text.len() < length).then_some((bytes, text));
        }
    }
}

pub(super) fn set(text: &str, encoding: Encoding) -> Option<Set> {
    let member = |text| match string(text, encoding) {
        Some((bytes, rest)) => (bytes.len() == 1).then(|| (bytes[0], rest)),
        None => number(text),
    };
    let (mut set, mut text) = (Set::default(), text.strip_prefix('[')?.strip_suffix(']')?);
    while !text.is_empty() {
        let (low, rest) = member(text.trim_start())?;
        let (high, rest) = rest.strip_prefix("..").map_or(Some((low, rest)), member)?;
        (low..=high).for_each(|member| set.insert(member));
        text = if rest.is_empty() {
            rest
        } else {
            rest.strip_prefix(',')?
        };
    }
    Some(set)
}

fn number(text: &str) -> Option<(u8, &str)> {
    let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// The name of the symbol `:pair` or `:'odd name'`.
pub fn symbol(spelling: &str, encoding: Encoding) -> Option<Vec<u8>> {
    let name = spelling.strip_prefix(':')?;
    match string(name, encoding) {
        Some((bytes, "")) if !name.is_empty() => Some(bytes),
        _ => is_bare(name.as_bytes()).then(|| name.into()),
    }
}

pub fn spell_symbol(name: &[u8], encoding: Encoding) -> String {
    match is_bare(name) {
        true => format!(":{}", String::from_utf8_lossy(name)),
        false => format!(":{}", spell(name, encoding)),
    }
}

/// Whether a symbol's name needs no quotes.
fn is_bare(name: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    !name.is_empty() && name.iter().all(is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_string_is_read_back_from_its_spelling() {
        let all: Vec<u8> = (0..=255).collect();
        for label in ["utf-8", "utf-16", "cp1251", "cp866", "cp1253", "sjis"] {
            let encoding = Encoding::from_label(label).unwrap();
            for bytes in [&all[..], b"", b"'", b"''\n'", "п'ять".as_bytes()] {
                assert_eq!(
                    string(&spell(bytes, encoding), encoding),
                    Some((bytes.to_vec(), ""))
                );
            }
        }
        assert_eq!(spell(b"it's\n", Encoding::UTF_8), "'it''s'#10");
    }

    #[test]
    fn a_set_takes_numbers_chars_and_ranges() {
        let found = set("[1,','..'.',#255]", Encoding::UTF_8).unwrap();
        assert_eq!(found.spell(|member| member.to_string()), "[1,44..46,255]");
        assert_eq!(set("[256]", Encoding::UTF_8), None);
    }
}
