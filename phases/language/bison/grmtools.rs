//! Measures the Rust in a grammar that was written for grmtools, so that the scanner can skip it.
//!
//! Each function measures what `text` starts with.

use crate::c::closed_literal;

/// The rest of the line after a directive that takes a Rust type.
pub(super) fn operand(directive: &str, text: &str) -> Option<usize> {
    let is_rust = match directive {
        "%actiontype" | "%parse-generics" => true,
        // bison's takes a block.
        "%parse-param" => !text.trim_start().starts_with(['{', '/']),
        _ => false,
    };
    is_rust.then(|| text.find('\n').unwrap_or(text.len()))
}

/// `-> Type`, up to the rule's colon. `None` for the arrow of a textbook's rule.
pub(super) fn rule_type(text: &str) -> Option<usize> {
    let (mut at, mut depth) = ("->".len(), 0);
    loop {
        match text.strip_prefix("->").and(text.as_bytes().get(at..))? {
            [b':', b':', ..] => at += 1,
            [b':', ..] => return Some(at),
            // Within a type, an arrow follows the parameters of a function.
            [b'-', b'>', ..] if !text[..at].trim_end().ends_with(')') => return None,
            [b'[', ..] => depth += 1,
            [b']', ..] => depth -= 1,
            [b';', ..] if depth == 0 => return None,
            [] | [b'|' | b'"', ..] => return None,
            _ => {}
        }
        at += 1;
    }
}

/// A comment or a literal, in which braces do not count. One that is open takes all the rest.
pub(super) fn comment_or_literal(text: &str) -> Option<usize> {
    let length = match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n'),
        [b'/', b'*', ..] => nested_comment(text),
        [b'"', ..] => string(text),
        [b'r', ..] => {
            let inside = text[1..].trim_start_matches('#').strip_prefix('"')?;
            let opening = text.len() - inside.len();
            let closer = format!("\"{}", &text[1..opening - 1]);
            inside.find(&closer).map(|at| opening + at + closer.len())
        }
        [b'\'', b'\\', ..] => closed_literal(text),
        // A lifetime has no second quote after its first letter.
        [b'\'', ..] => {
            let end = text.ceil_char_boundary(2);
            return text[end..].starts_with('\'').then_some(end + 1);
        }
        _ => return None,
    };
    Some(length.unwrap_or(text.len()))
}

fn nested_comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    while at == 0 || depth > 0 {
        (at, depth) = match &text.as_bytes()[at..] {
            [] => return None,
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// Unlike C's, it may hold line ends.
fn string(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => 2,
            _ => 1,
        };
    }
}
