//! A name that a piece declares or uses: a token of the program, or one that its template quotes.

use super::foresight::Site;
use base::files::Token;
use base::source::{Position, Span};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    /// Absent for a name that the program does not write.
    pub token: Option<&'a Token>,
    pub span: Span,
    pub site: Site<'a>,
}

impl<'a> Name<'a> {
    /// A name that stands in the language's files, as it is used for `node`.
    pub fn unwritten<T>(text: &'a str, node: &T, span: Span) -> Self {
        Self {
            text,
            token: None,
            span,
            site: Site::new(node, text),
        }
    }

    pub fn position(&self) -> Position {
        self.span.start
    }
}

impl<'a> From<&'a Token> for Name<'a> {
    fn from(token: &'a Token) -> Self {
        Self {
            token: Some(token),
            ..Self::unwritten(token.text(), token, token.span())
        }
    }
}
