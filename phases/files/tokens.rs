//! The token file: what `lex-phase` writes.

use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::table::{if_known, write_table};
use super::write::Document;
use super::{Format, Header, PhaseFile, is_default, null_as_default};
use crate::source::{Phase, Position, Span};

/// The tokens of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TokenFile {
    pub(crate) header: Header,
    pub(crate) tokens: Vec<Token>,
}

/// One token, in a token file or as a leaf of a tree.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Token {
    pub(crate) kind: SmolStr,
    pub(crate) text: SmolStr,
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "is_default"
    )]
    pub(crate) line: u32,
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "is_default"
    )]
    pub(crate) column: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) flags: Flags,
}

/// What a language's filter notes on a token. Runs of tokens share one text, by a thin pointer.
pub(crate) type Flags = Option<Arc<String>>;

impl TokenFile {
    /// The tokens, in source order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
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

    pub(crate) fn position(&self) -> Position {
        let Self { line, column, .. } = *self;
        Position { line, column }
    }

    pub(crate) fn span(&self) -> Span {
        Span::of(self.position(), &self.text)
    }
}

impl PhaseFile for TokenFile {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Ron | Format::Json => {
                let mut document = Document::begin(&self.header, format, out)?;
                document.listing("tokens", &self.tokens, |token| token.line)?;
                document.finish()
            }
            Format::Text => {
                let rows = self.tokens.iter().enumerate().map(|(index, token)| {
                    let (line, column) = (if_known(token.line), if_known(token.column));
                    let number = (index + 1).to_string();
                    [
                        number,
                        line,
                        column,
                        token.kind.to_string(),
                        token.text.to_string(),
                    ]
                });
                write_table(out, &["no.", "line", "column", "kind", "text"], rows)
            }
            _ => Err(format.unsupported(Phase::Lex)),
        }
    }
}
