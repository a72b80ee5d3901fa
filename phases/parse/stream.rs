//! Our tokens go in, and come out as lrpar asks of a lexer.
//!
//! There may be no source text, so a lexeme's span holds the index of its token.

use cfgrammar::Span;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRLexError};
use lrpar::{Lexeme, Lexer, NonStreamingLexer};

use super::Terminal;
use base::files::Token;

pub(super) struct Stream<'a> {
    pub tokens: &'a [Token],
    /// None is missing, or the tokens would not be a sentence.
    pub terminals: &'a [Terminal],
}

impl Lexer<DefaultLexerTypes> for Stream<'_> {
    fn iter(&self) -> Box<dyn Iterator<Item = Result<DefaultLexeme, LRLexError>> + '_> {
        let terminals = self.terminals.iter().flatten().enumerate();
        Box::new(terminals.map(|(index, terminal)| Ok(DefaultLexeme::new(terminal.0, index, 1))))
    }
}

impl<'a> NonStreamingLexer<'a, DefaultLexerTypes> for Stream<'a> {
    fn span_str(&self, span: Span) -> &'a str {
        self.tokens[span.start()].text()
    }

    fn span_lines_str(&self, span: Span) -> &'a str {
        self.span_str(span)
    }

    fn line_col(&self, span: Span) -> ((usize, usize), (usize, usize)) {
        let token = &self.tokens[span.start()];
        let start = (token.line as usize, token.column as usize);
        (start, start)
    }
}
