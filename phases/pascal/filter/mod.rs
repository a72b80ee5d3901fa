//! Pascal's token filter, for what a lex file cannot say.
//!
//! It takes out comments and directives, leaves out what `{$IFDEF}` excludes, writes the switches
//! into each token's `flags`, and stops at `end.` The directives that name files are left to [`files`].

mod carets;
mod condition;
mod directives;
mod files;

use base::files::Token;
use base::source::Diagnostic;
use lex::{Scan, Scanned};

use crate::switches::Dialect;
use carets::Context;
use directives::{Directives, file_directive};
pub use files::{is_unit, lex};

pub struct Filter<'a> {
    input: Scan<'a>,
    /// The texts that have included the present one, outermost first.
    outer: Vec<Scan<'a>>,
    context: Context,
    directives: Directives,
    /// Whether the first token is `unit`.
    is_unit: Option<bool>,
    follows_end: bool,
    has_met_end: bool,
    is_finished: bool,
}

impl Iterator for Filter<'_> {
    type Item = Scanned;

    fn next(&mut self) -> Option<Scanned> {
        while !self.is_finished {
            let outcome = match self.input.next() {
                None if let Some(outer) = self.outer.pop() => {
                    self.input = outer;
                    Ok(())
                }
                None => self.finish(),
                Some(Ok(token)) if token.kind == "CommentStart" => self.skip_comment(&token),
                Some(Ok(token)) if token.kind == "Directive" => match file_directive(&token) {
                    Some(_) if !self.directives.is_excluding() => return Some(Ok(token)),
                    _ => self.directives.obey(&token),
                },
                Some(_) if self.directives.is_excluding() => Ok(()),
                Some(Ok(token)) if let Err(fault) = self.directives.check_string(&token) => {
                    Err(fault)
                }
                Some(scanned) => {
                    let whole = scanned.and_then(|it| self.context.join(it, &mut self.input));
                    return Some(whole.map(|token| self.pass(token)));
                }
            };
            if let Err(fault) = outcome {
                return Some(Err(fault.into()));
            }
        }
        None
    }
}

impl<'a> Filter<'a> {
    /// `dialect` holds until a `{$mode}`.
    pub fn new(input: Scan<'a>, dialect: Dialect) -> Self {
        Self {
            input,
            outer: Vec::new(),
            context: Context::default(),
            directives: Directives::new(dialect),
            is_unit: None,
            follows_end: false,
            has_met_end: false,
            is_finished: false,
        }
    }

    /// Goes on with `input`, and then with the rest of the present text.
    fn include(&mut self, input: Scan<'a>) {
        let outer = std::mem::replace(&mut self.input, input);
        self.outer.push(outer);
    }

    fn pass(&mut self, token: Token) -> Token {
        let follows_end = std::mem::replace(&mut self.follows_end, token.kind == "End");
        let is_unit = *self.is_unit.get_or_insert(token.kind == "Unit");
        let (kind, text) = if follows_end && token.text.starts_with('.') {
            (self.has_met_end, self.is_finished) = (true, true);
            ("Dot", ".")
        } else if token.kind == "IntNum" && self.take_point_after(&token) {
            ("RealNum", &*format!("{}.", token.text))
        } else if !is_unit && is_unit_keyword(token.kind())
            || self.directives.dialect() == Dialect::Iso && is_name_in_iso(&token)
        {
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
        let rest = self.input.rest().as_bytes();
        let is_real = matches!(rest, [b'.', after @ ..] if !matches!(after, [b'.' | b')', ..]))
            && number.text.as_bytes()[0].is_ascii_digit();
        if is_real {
            self.input.next();
        }
        is_real
    }

    fn skip_comment(&mut self, start: &Token) -> Result<(), Diagnostic> {
        let closer = if start.text == "{" { "}" } else { "*)" };
        if !self.directives.nests_comments()
            && let Some(length) = self.input.rest().find(closer)
        {
            self.input.pass_over(length + closer.len());
            return Ok(());
        }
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

/// Pascal-S has a symbol called `string`.
fn is_name_in_iso(token: &Token) -> bool {
    matches!(
        token.kind(),
        "String" | "Uses" | "Otherwise" | "Shl" | "Shr"
    ) && token.text.starts_with(char::is_alphabetic)
}
