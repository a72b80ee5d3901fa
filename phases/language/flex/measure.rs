//! Where a pattern or a name ends in a line of a flex file.

use crate::c;

/// The length of the name of a definition, if `text` starts with one.
pub(super) fn name_length(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return 0;
    }
    text.find(|next: char| !next.is_alphanumeric() && !"_-".contains(next))
        .unwrap_or(text.len())
}

/// A pattern ends at the first blank outside quotes, classes and `(?x:…)`.
pub(super) fn pattern_length(text: &str) -> usize {
    let (mut index, mut free_depth) = (0, 0);
    while let Some(first) = text[index..].chars().next() {
        let rest = &text[index..];
        let opens_free = || {
            rest.strip_prefix("(?")
                .is_some_and(|flags| flags.trim_start_matches(['i', 's']).starts_with('x'))
        };
        if let Some(length) = comment_length(rest, free_depth > 0) {
            index += length;
            continue;
        }
        match first {
            ' ' | '\t' | '\n' if free_depth == 0 => break,
            '(' if free_depth > 0 || opens_free() => free_depth += 1,
            ')' if free_depth > 0 => free_depth -= 1,
            _ => {}
        }
        index += match first {
            '"' => c::literal_length(rest),
            '[' => class_length(rest),
            '\\' => rest.ceil_char_boundary(2),
            _ => first.len_utf8(),
        };
    }
    index
}

/// The length of a `(?#…)` that starts `text`, or in `(?x:…)` also of a `/*…*/`.
pub(super) fn comment_length(text: &str, is_free: bool) -> Option<usize> {
    let end = match text.as_bytes() {
        [b'(', b'?', b'#', ..] => ")",
        [b'/', b'*', ..] if is_free => "*/",
        _ => return None,
    };
    Some(
        text[2..]
            .find(end)
            .map_or(text.len(), |at| 2 + at + end.len()),
    )
}

fn class_length(text: &str) -> usize {
    let first_member = if text.starts_with("[^") { 2 } else { 1 };
    let mut index = first_member;
    loop {
        let rest = &text[index..];
        index += match (rest.chars().next(), posix_name(rest)) {
            (None | Some('\n'), _) => return index,
            (Some(']'), _) if index > first_member => return index + 1,
            (_, Some((_, after))) => rest.len() - after.len(),
            (Some('\\'), _) => rest.ceil_char_boundary(2),
            (Some(other), _) => other.len_utf8(),
        };
    }
}

/// The name in a `[:alpha:]` or `[:^alpha:]` that starts `text`, and what follows it.
pub(super) fn posix_name(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix("[:")?;
    let (name, rest) =
        inside.split_at(inside.find(|c: char| !c.is_ascii_alphabetic() && c != '^')?);
    Some((name, rest.strip_prefix(":]")?))
}
