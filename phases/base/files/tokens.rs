//! The token file: what `lex-phase` writes.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::document::Document;
use super::table::{Table, cells, if_known};
use super::write::Records;
use super::{Format, Header, PhaseFile, is_default};
use crate::source::{OriginId, Phase, Position, Span};

/// The tokens of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TokenFile {
    #[doc(hidden)]
    pub header: Header,
    #[doc(hidden)]
    pub tokens: Vec<Token>,
}

/// One token, in a token file or as a leaf of a tree.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Token {
    pub kind: SmolStr,
    pub text: SmolStr,
    #[serde(default, skip_serializing_if = "is_default")]
    pub line: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub column: u32,
    /// What a language's filter notes on a token.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flags: Option<SmolStr>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub origin: OriginId,
}

impl TokenFile {
    /// The tokens, in source order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    #[doc(hidden)]
    pub fn table(&self) -> Table {
        let rows = self.tokens.iter().enumerate().map(|(index, token)| {
            let line = self.header.source.line_cell(token.position());
            let column = if_known(token.column);
            cells([&(index + 1), &line, &column, &token.kind, &token.text])
        });
        Table::new(&["no.", "line", "column", "kind", "text"], rows)
    }
}

impl Token {
    /// The name that the lex file gives to this kind of token.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The token as it stands in the source.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line where it starts, counted from 1, if it is known.
    pub fn line(&self) -> Option<u32> {
        (self.line > 0).then_some(self.line)
    }
}

#[doc(hidden)]
impl Token {
    #[inline]
    pub fn new(kind: &str, text: &str, position: Position) -> Self {
        Self {
            kind: kind.into(),
            text: text.into(),
            line: position.line,
            column: position.column,
            origin: position.origin,
            flags: None,
        }
    }

    pub fn position(&self) -> Position {
        Position::new(self.line, self.column).within(self.origin)
    }

    pub fn span(&self) -> Span {
        Span::of(self.position(), &self.text)
    }
}

impl PhaseFile for TokenFile {
    fn header(&self) -> &Header {
        &self.header
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Ron | Format::Json => {
                let mut records = Records::begin(&self.header, format, out)?;
                records
                    .table_by_line("tokens", &self.tokens, |token| token.position().own_line())?;
                records.finish()
            }
            Format::Text | Format::Markdown | Format::Latex | Format::Csv => {
                Document::write(format, out, |document| document.table(&self.table()))
            }
            _ => Err(format.unsupported(Phase::Lex)),
        }
    }
}
