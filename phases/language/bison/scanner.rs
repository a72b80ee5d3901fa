//! Splits a yacc file into lexemes, up to the user's code at its end.

use cfgrammar::Span;

use super::{Dialect, grmtools};
use crate::c::closed_literal;
use crate::rewrite::is_rewrite;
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

/// What the blocks of a file are written in.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Code {
    #[default]
    C,
    /// A file for grmtools shows itself by its header or a type, before its first action.
    Rust,
    Template,
    /// Source text of the language. A backslash in its strings may be an escape, or only itself.
    Rewrite {
        has_escapes: bool,
    },
}

pub(super) fn scan(text: &str, dialect: Dialect) -> Result<(Vec<Lexeme<'_>>, Code), Diagnostic> {
    let (mut lexemes, mut start, mut is_in_rules) = (Vec::new(), 0, false);
    let mut code = Code::C;
    let (mut cursor, last) = (Cursor::new(text), text.trim_end().len());
    loop {
        start = text.len() - text[start..].trim_start_matches(is_blank).len();
        let (rest, position) = (&text[start..], cursor.advance_to(start.min(last)));
        let unclosed = |what: &str, closer: &str| {
            Diagnostic::new("bad-grammar", format!("this {what} is not closed"))
                .at(position)
                .hint(format!("end it with `{closer}`"))
        };
        if is_in_rules && dialect.has_templates {
            code = Code::Template;
        }
        let skipped = match lexemes.last() {
            Some(Lexeme {
                kind: Kind::Name, ..
            }) if is_in_rules => grmtools::rule_type(rest),
            _ => None,
        };
        if let Some(length) = skipped {
            (start, code) = (start + length, Code::Rust);
            continue;
        }
        let (kind, length) = match rest.as_bytes() {
            [] => (Kind::End, 0),
            [b'%', b'%', ..] if is_in_rules => (Kind::End, 0),
            [b'%', b'%', ..] => (Kind::Divider, 2),
            [b'/', b'*' | b'/', ..] => {
                start += comment(rest).ok_or_else(|| unclosed("comment", "*/"))?;
                continue;
            }
            // Places stay those of this file, which is the one that messages show.
            [b'#', ..] if rest.starts_with("#line ") => {
                start += rest.find('\n').unwrap_or(rest.len());
                continue;
            }
            [b'%', b'{', ..] => {
                let length = signs(rest, Code::C).find(|&at| rest[at..].starts_with("%}"));
                let length = length.ok_or_else(|| unclosed("C code", "%}"))?;
                (Kind::Prologue, length + 2)
            }
            [b'%', b'?', ..] => (Kind::Directive, 2),
            [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::Directive, 1 + word(&rest[1..])),
            [b'{', ..] if is_rewrite(&rest[1..]) => (
                Kind::Block,
                rewrite(rest).ok_or_else(|| unclosed("rewrite", "}"))?,
            ),
            [b'{', ..] => (
                Kind::Block,
                block(rest, code).ok_or_else(|| unclosed("block", "}"))?,
            ),
            // grmtools has no escapes in a token's name.
            [
                open @ (b'\'' | b'"'),
                one,
                close,
                b' ' | b'\t' | b'\n' | b';' | b'|',
                ..,
            ] if (code == Code::Rust || dialect.has_bare_characters)
                && close == open
                && (one == open || *one == b'\\') =>
            {
                (Kind::Quoted, 3)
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
            return Ok((lexemes, code));
        }
        is_in_rules |= kind == Kind::Divider;
        start += length;
        let operand = grmtools::operand(&rest[..length], &rest[length..]);
        if operand.is_some() || &rest[..length] == "%grmtools" {
            (start, code) = (start + operand.unwrap_or(0), Code::Rust);
        }
    }
}

/// Old yaccs take a comma for a space.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == ','
}

// Each function below measures what `text` starts with, and gives `None` if that is not closed.

fn word(text: &str) -> usize {
    let length = name_length(text, "_.-");
    // A rule's name may touch the arrow before its type.
    length - usize::from(text[..length].ends_with('-') && text[length..].starts_with('>'))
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

/// The language's strings are not known here, so a reading that lets the production end is taken.
fn rewrite(text: &str) -> Option<usize> {
    let ends_production = |&length: &usize| {
        let rest = text[length..].trim_start_matches([' ', '\t']);
        rest.is_empty() || rest.starts_with(['|', ';', '%', '/', '\r', '\n'])
    };
    let with_strings = [true, false].map(|has_escapes| Code::Rewrite { has_escapes });
    let readings = with_strings.into_iter().chain([Code::Template]);
    let mut lengths = readings.filter_map(|code| block(text, code));
    (lengths.clone().find(ends_production)).or_else(|| lengths.next())
}

pub(super) fn block(text: &str, code: Code) -> Option<usize> {
    let mut depth = 0;
    let closer = signs(text, code).find(|&at| {
        match text.as_bytes()[at..] {
            [b'{', ..] => depth += 1,
            [b'}', ..] => depth -= 1,
            // C's digraphs for the braces.
            [b'<', b'%', ..] if code == Code::C => depth += 1,
            [b'%', b'>', ..] if code == Code::C => depth -= 1,
            _ => {}
        }
        depth <= 0 && text[at..].starts_with('}')
    });
    Some(closer? + 1)
}

/// The offsets of the characters of `text` that are outside its literals and comments.
fn signs(text: &str, code: Code) -> impl Iterator<Item = usize> {
    let mut next = 0;
    std::iter::from_fn(move || {
        loop {
            let (at, rest) = (next, &text[next..]);
            let skipped = match (code, rest.as_bytes()) {
                (_, []) => return None,
                (Code::C, [b'/', b'*', ..]) => Some(comment(rest)?),
                (Code::C, [b'/', b'/', ..]) => Some(spliced_line(rest)),
                // An apostrophe in `1'000` or after `#error` opens nothing.
                (Code::C, [b'\'' | b'"', ..]) => closed_literal(rest),
                // Its second half starts no digraph.
                (Code::C, [b'<', b'<', ..]) => Some(2),
                (Code::Rust, _) => grmtools::comment_or_literal(rest),
                // A prime, as in `x'`, opens nothing.
                (Code::Rewrite { .. }, [b'\'', ..])
                    if text[..at].ends_with(char::is_alphabetic) =>
                {
                    None
                }
                (Code::Rewrite { has_escapes }, [quote @ (b'\'' | b'"'), inside @ ..]) => {
                    match has_escapes {
                        true => closed_literal(rest),
                        false => (inside.iter().take_while(|&&it| it != b'\n'))
                            .position(|it| it == quote)
                            .map(|length| length + 2),
                    }
                }
                _ => None,
            };
            next += skipped.unwrap_or(rest.ceil_char_boundary(1));
            if skipped.is_none() {
                return Some(at);
            }
        }
    })
}

/// A line of C goes on after a backslash at its end.
fn spliced_line(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    (ends.find(|&at| !text[..at].trim_end_matches([' ', '\t']).ends_with('\\')))
        .unwrap_or(text.len())
}
