//! Splits a yacc file into lexemes, up to the user's code at its end.

use cfgrammar::Span;

use crate::c::closed_literal;
use base::source::names::name_length;
use base::source::{Cursor, Diagnostic, Position};

#[derive(Clone, Copy)]
pub(super) struct Lexeme<'a> {
    pub kind: Kind,
    /// With its quotes or braces.
    pub text: &'a str,
    pub span: Span,
    pub position: Position,
}

impl Lexeme<'_> {
    pub fn fault(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new("bad-grammar", message).at(self.position)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// `'+'` or `"while"`.
    Quoted,
    /// `%token`.
    Directive,
    /// `%{ … %}`.
    Prologue,
    /// `{ … }`.
    Block,
    /// `<type>`.
    Tag,
    /// `%%`.
    Divider,
    /// Any other character.
    Sign,
    /// The second `%%`, or the end of the text. It is the last lexeme.
    End,
}

pub(super) fn scan(text: &str, has_templates: bool) -> Result<Vec<Lexeme<'_>>, Diagnostic> {
    let (mut lexemes, mut start, mut is_in_rules) = (Vec::new(), 0, false);
    let (mut cursor, last) = (Cursor::new(text), text.trim_end().len());
    loop {
        start = text.len() - text[start..].trim_start_matches(is_blank).len();
        let (rest, position) = (&text[start..], cursor.advance_to(start.min(last)));
        let unclosed = |what: &str, closer: &str| {
            Diagnostic::new("bad-grammar", format!("this {what} is not closed"))
                .at(position)
                .hint(format!("end it with `{closer}`"))
        };
        let (kind, length) = match rest.as_bytes() {
            [] => (Kind::End, 0),
            [b'%', b'%', ..] if is_in_rules => (Kind::End, 0),
            [b'%', b'%', ..] => (Kind::Divider, 2),
            [b'/', b'*' | b'/', ..] => {
                start += comment(rest).ok_or_else(|| unclosed("comment", "*/"))?;
                continue;
            }
            [b'%', b'{', ..] => {
                let length = code(rest, true).find(|&at| rest.as_bytes()[at..].starts_with(b"%}"));
                let length = length.ok_or_else(|| unclosed("C code", "%}"))?;
                (Kind::Prologue, length + 2)
            }
            [b'%', b'?', ..] => (Kind::Directive, 2),
            [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::Directive, 1 + word(&rest[1..])),
            [b'{', ..] => {
                let length = block(rest, !(is_in_rules && has_templates));
                (Kind::Block, length.ok_or_else(|| unclosed("block", "}"))?)
            }
            [b'\'' | b'"', ..] => {
                let length =
                    closed_literal(rest).or_else(|| rest.starts_with(r#""\""#).then_some(3));
                let length = length.ok_or_else(|| unclosed("quote", &rest[..1]))?;
                (Kind::Quoted, length)
            }
            [b'<', ..] => (Kind::Tag, tag(rest).ok_or_else(|| unclosed("type", ">"))?),
            [b'0'..=b'9', ..] => (Kind::Number, word(rest)),
            [b'_' | b'.', ..] => (Kind::Name, word(rest)),
            _ if rest.starts_with(char::is_alphabetic) => (Kind::Name, word(rest)),
            _ => (Kind::Sign, rest.ceil_char_boundary(1)),
        };
        lexemes.push(Lexeme {
            kind,
            text: &rest[..length],
            span: Span::new(start, start + length),
            position,
        });
        if kind == Kind::End {
            return Ok(lexemes);
        }
        is_in_rules |= kind == Kind::Divider;
        start += length;
    }
}

/// Old yaccs take a comma for a space.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == ','
}

// Each function below measures what `text` starts with, and gives `None` if that is not closed.

fn word(text: &str) -> usize {
    name_length(text, "_.-")
}

fn comment(text: &str) -> Option<usize> {
    match text.strip_prefix("/*") {
        Some(inside) => Some(inside.find("*/")? + "/**/".len()),
        None => Some(text.find('\n').unwrap_or(text.len())),
    }
}

/// A C++ type may hold `<>` and `->`.
fn tag(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.match_indices(['<', '>']).find_map(|(at, bracket)| {
        if bracket == "<" {
            depth += 1;
        } else if !text[..at].ends_with('-') {
            depth -= 1;
        }
        (depth == 0).then_some(at + 1)
    })
}

fn block(text: &str, is_c: bool) -> Option<usize> {
    let mut depth = 0;
    let closer = code(text, is_c).find(|&at| {
        match text.as_bytes()[at] {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    Some(closer? + 1)
}

/// The offsets of the bytes of `text`; in C, of those outside strings and comments.
fn code(text: &str, is_c: bool) -> impl Iterator<Item = usize> {
    let mut next = 0;
    std::iter::from_fn(move || {
        loop {
            let at = next;
            next += match text.as_bytes().get(at..)? {
                [] => return None,
                [b'/', b'*' | b'/', ..] if is_c => comment(&text[at..])?,
                // An apostrophe in `1'000` or after `#error` opens nothing.
                [b'\'' | b'"', ..] if is_c => closed_literal(&text[at..]).unwrap_or(1),
                _ => {
                    next += 1;
                    return Some(at);
                }
            };
        }
    })
}
