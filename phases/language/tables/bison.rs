//! A grammar written for Bison goes in; it comes out with blanks where its declarations spoke of C.
//!
//! Every other byte stays where it was, so that messages point into the user's own text.

use std::ops::Range;

/// Declarations that say nothing about the language, and that cfgrammar refuses.
const FOR_C: [&str; 7] = [
    "%union",
    "%code",
    "%type",
    "%define",
    "%defines",
    "%locations",
    "%destructor",
];

pub(super) fn without_c(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    while kept.len() < text.len() {
        let rest = &text[kept.len()..];
        let line = rest.split_inclusive('\n').next().unwrap_or(rest);
        if line.trim_start().starts_with("%%") {
            kept += rest;
        } else if let Some(Range { start, end }) = c_part(line, rest) {
            kept += &rest[..start];
            let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
            kept.extend(rest[start..end].bytes().map(blank));
        } else {
            kept += line;
        }
    }
    kept
}

/// The C that starts on `line`, which is the first of `rest`.
fn c_part(line: &str, rest: &str) -> Option<Range<usize>> {
    let keyword = line
        .split([' ', '\t', '\n', '<'])
        .find(|word| !word.is_empty())?;
    if keyword.starts_with("%{") {
        return Some(0..rest.find("%}")? + "%}".len());
    }
    let keyword = keyword.split('{').next()?;
    if FOR_C.contains(&keyword) {
        let has_block = line.contains('{') || rest[line.len()..].trim_start().starts_with('{');
        return Some(
            0..if has_block {
                end_of_block(rest)?
            } else {
                line.len()
            },
        );
    }
    // The type in `%token <number> NUMBER`.
    let after = line.trim_start().strip_prefix(keyword)?.trim_start();
    let start = line.len() - after.len();
    (keyword.starts_with('%') && after.starts_with('<'))
        .then_some(start..start + after.find('>')? + 1)
}

/// The offset after the brace that closes the first open one.
fn end_of_block(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.match_indices(['{', '}']).find_map(|(offset, brace)| {
        depth += if brace == "{" { 1 } else { -1 };
        (depth == 0).then_some(offset + 1)
    })
}
