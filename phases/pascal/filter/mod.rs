//! Pascal's token filter, for what a lex file cannot say.
//!
//! It takes out comments and directives, leaves out what `{$IFDEF}` excludes, writes the switches
//! into each token's `flags`, and stops at `end.`

mod directives;

use std::iter::Peekable;

use base::files::Token;
use base::source::Diagnostic;
use lex::Scanned;

use directives::Directives;

pub struct Filter<I: Iterator> {
    input: Peekable<I>,
    directives: Directives,
    /// Whether the first token is `unit`.
    is_unit: Option<bool>,
    follows_end: bool,
    is_finished: bool,
}

impl<I: Iterator<Item = Scanned>> Iterator for Filter<I> {
    type Item = Scanned;

    fn next(&mut self) -> Option<Scanned> {
        while !self.is_finished {
            let outcome = match self.input.next() {
                None => self.finish(),
                Some(Ok(token)) if token.kind == "CommentStart" => self.skip_comment(&token),
                Some(Ok(token)) if token.kind == "Directive" => self.directives.obey(&token),
                Some(_) if self.directives.is_excluding() => Ok(()),
                Some(Ok(token)) if let Err(fault) = self.directives.check_string(&token) => {
                    Err(fault)
                }
                Some(scanned) => return Some(scanned.map(|token| self.pass(token))),
            };
            if let Err(fault) = outcome {
                return Some(Err(fault.into()));
            }
        }
        None
    }
}

impl<I: Iterator<Item = Scanned>> Filter<I> {
    pub fn new(input: I) -> Self {
        Self {
            input: input.peekable(),
            directives: Directives::new(),
            is_unit: None,
            follows_end: false,
            is_finished: false,
        }
    }

    fn pass(&mut self, token: Token) -> Token {
        let follows_end = std::mem::replace(&mut self.follows_end, token.kind == "End");
        let is_unit = *self.is_unit.get_or_insert(token.kind == "Unit");
        let (kind, text) = if follows_end && token.text.starts_with('.') {
            self.is_finished = true;
            ("Dot", ".")
        } else if token.kind == "IntNum" && self.take_point_after(&token) {
            ("RealNum", &*format!("{}.", token.text))
        } else if !is_unit && is_unit_keyword(token.kind()) {
            ("Ident", token.text())
        } else if self.directives.flags().is_some() {
            (token.kind(), token.text())
        } else {
            return token;
        };
        Token {
            flags: self.directives.flags().map(Into::into),
            ..Token::new(kind, text, token.position())
        }
    }

    /// `5.` is a real. A rule for it would win over the `1` of `1..5`.
    fn take_point_after(&mut self, number: &Token) -> bool {
        let is_point = |next: &Token| {
            next.kind == "Dot"
                && next.position() == number.position().after(&number.text)
                && number
                    .text
                    .starts_with(|first: char| first.is_ascii_digit())
        };
        let point = self.input.next_if(|next| next.as_ref().is_ok_and(is_point));
        point.is_some()
    }

    fn skip_comment(&mut self, start: &Token) -> Result<(), Diagnostic> {
        let (mut depth, mut inner) = (1, None);
        for token in self.input.by_ref().flatten() {
            if token.kind == "CommentStart" {
                depth += 1;
                inner.get_or_insert(token.span());
            } else if depth == 1 {
                return Ok(());
            } else {
                depth -= 1;
            }
        }
        self.is_finished = true;
        let closer = if start.text == "{" { "}" } else { "*)" };
        let fault = Diagnostic::new("open-comment", "this comment is never closed")
            .at(start.span())
            .hint(format!("add `{closer}` where it should end"));
        Err(match inner {
            Some(span) => fault.note_at(span, "comments nest, so this opens another"),
            None => fault,
        })
    }

    fn finish(&mut self) -> Result<(), Diagnostic> {
        self.is_finished = true;
        self.directives.check_closed()
    }
}

fn is_unit_keyword(kind: &str) -> bool {
    matches!(
        kind,
        "Unit" | "Interface" | "Implementation" | "Initialization" | "Finalization"
    )
}
