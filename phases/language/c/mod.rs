//! Reads the C or C++ of a flex or bison file, far enough to tell how it steers.
//!
//! `reader` makes a `tree` of it, and `evaluator` runs that on values that may be unknown. The
//! code has no effect outside the evaluator's own `memory`.

mod call;
mod evaluator;
mod expression;
mod lexeme;
mod memory;
mod parser;
mod preprocessor;
mod reader;
mod standard;
pub mod tree;
mod types;

use base::source::{Diagnostic, NOT_FOLLOWED, Source};

pub use evaluator::{Evaluator, Jump, Uses, Way, World};
pub use expression::EXTERN;
pub use memory::{Key, Memory, Place, Root, Shape, Value};
pub use reader::{Generator, Reader, is_cpp};

pub const UNREAD_CODE: &str = "C that is too large or under an unreadable `#if`";
const REFUSED: &str = "a run that reaches it is refused";

/// The warning for a part of a flex or bison file whose effect cannot be known.
pub fn unknown_action(what: &str, line: u32) -> Diagnostic {
    Diagnostic::new("unknown-action", format!("cannot follow {what}"))
        .on_line(line)
        .hint(REFUSED)
}

/// The error for a run that has reached `doubt`, which stands in `file`.
pub fn not_followed(doubt: &Diagnostic, file: &Source) -> Diagnostic {
    let Diagnostic { message, line, .. } = doubt;
    Diagnostic::new(NOT_FOLLOWED, format!("{}:{line}: {message}", file.name))
        .note_in(file, doubt.position(), "this is what cannot be followed")
        .note("the program reaches it here, so any result would be a guess")
        .maybe_hint(doubt.hint.clone().filter(|hint| hint != REFUSED))
}

/// A word, a literal with its quotes, a line end, or any other single character.
pub type Token<'a> = &'a str;

/// The escapes of the characters from 7 on.
pub const CONTROL_LETTERS: &str = "abtnvfr";

/// The control character that `letter` stands for after a backslash.
pub fn control_character(letter: char) -> Option<u8> {
    Some(7 + CONTROL_LETTERS.find(letter)? as u8)
}

/// The character that `text` stands for after a backslash, and how many bytes say so.
pub fn unescape(text: &str) -> Option<(char, usize)> {
    let number = |skipped: usize, radix: u32, most: usize| {
        let digits = text[skipped..].chars().take(most);
        let end = skipped + digits.take_while(|digit| digit.is_digit(radix)).count();
        let value = u8::from_str_radix(&text[skipped..end], radix).ok()?;
        Some((char::from(value), end))
    };
    let first = text.chars().next()?;
    let named = control_character(first).map(char::from);
    let numbered = number(0, 8, 3).or_else(|| (first == 'x').then(|| number(1, 16, 2))?);
    numbered.or(Some((named.unwrap_or(first), first.len_utf8())))
}

pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens { rest: text }
}

pub struct Tokens<'a> {
    pub rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        loop {
            let text = self.rest.trim_start_matches([' ', '\t', '\r']);
            if let Some(comment) = text.strip_prefix("/*") {
                self.rest = comment.split_once("*/").map_or("", |(_, rest)| rest);
            } else if text.starts_with("//") {
                self.rest = text.trim_start_matches(|character| character != '\n');
            } else if let Some(joined) = text.strip_prefix("\\\n") {
                self.rest = joined;
            } else {
                self.rest = text;
                let length = match text.chars().next()? {
                    '"' | '\'' => literal_length(text),
                    first if is_in_word(first) => {
                        text.len() - text.trim_start_matches(is_in_word).len()
                    }
                    first => first.len_utf8(),
                };
                self.rest = &text[length..];
                return Some(&text[..length]);
            }
        }
    }
}

/// The length of the quoted text that starts `text`, if it is closed on its line.
pub fn closed_literal(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next()?;
    loop {
        match bytes.next()? {
            (_, b'\n') => return None,
            (_, b'\\') => _ = bytes.next(),
            (at, byte) if byte == quote => return Some(at + 1),
            _ => {}
        }
    }
}

/// The same, where one that is left open ends with its line.
pub fn literal_length(text: &str) -> usize {
    closed_literal(text).unwrap_or_else(|| text.find('\n').unwrap_or(text.len()))
}
