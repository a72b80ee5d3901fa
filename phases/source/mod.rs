//! Text as users bring it: decoding, positions, diagnostics and limits.
//!
//! Bytes go in; a [`Source`] comes out, in Unicode and with LF line ends.

mod diagnostic;
mod encoding;
pub(crate) mod limits;
pub(crate) mod lookalike;
pub(crate) mod names;
mod position;
mod render;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use diagnostic::{Diagnostic, Error, Phase};
pub(crate) use encoding::Encoding;
pub(crate) use position::{Cursor, Lines, Position, Span};
pub(crate) use render::{Severity, render};

/// A named text: a program, a language's file or a phase file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) encoding: Encoding,
    pub(crate) text: Arc<str>,
}

impl Source {
    /// A source from text in memory. `name` is what diagnostics call it.
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            encoding: Encoding::Utf8,
            text: encoding::unify_line_ends(text).into(),
        }
    }

    /// Reads a program from a file, finding its encoding from its bytes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_within(path.as_ref(), None, limits::SOURCE)
    }

    /// The text, with LF line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn open_within(
        path: &Path,
        encoding: Option<Encoding>,
        limit: limits::FileSize,
    ) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
        Self::read(&path_as_typed(path), file, encoding, limit)
    }

    pub(crate) fn read(
        name: &str,
        reader: impl Read,
        encoding: Option<Encoding>,
        limit: limits::FileSize,
    ) -> Result<Self, Error> {
        Self::decode(name, &Self::read_bytes(name, reader, limit)?, encoding)
    }

    pub(crate) fn read_bytes(
        name: &str,
        reader: impl Read,
        limit: limits::FileSize,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let most = limit.mebibytes << 20;
        let count = reader.take(most + 1).read_to_end(&mut bytes);
        if count.map_err(|cause| Error::io("read", Path::new(name), &cause))? as u64 > most {
            let limits::FileSize { what, mebibytes } = limit;
            let message = format!("`{name}` is over the size limit for {what}, {mebibytes} MiB");
            return Err(Error::new("limit", message));
        }
        Ok(bytes)
    }

    /// Decodes `bytes` as `encoding`, or as whatever they look like.
    pub(crate) fn decode(
        name: &str,
        bytes: &[u8],
        encoding: Option<Encoding>,
    ) -> Result<Self, Error> {
        let encoding = encoding.unwrap_or_else(|| Encoding::guess(bytes));
        let (text, is_damaged) = encoding.decode(bytes);
        let source = Self {
            encoding,
            ..Self::new(name, &text)
        };
        if !is_damaged {
            return Ok(source);
        }
        let offset = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let diagnostic = Diagnostic::new("bad-encoding", format!("this is not valid {encoding}"))
            .at(source.position_of(offset))
            .hint("save the file as UTF-8, or name its encoding with `--encoding`");
        Err(Error::within(&source, vec![diagnostic]))
    }

    /// Scans from the start, so it is for errors only. A [`Cursor`] serves a whole file.
    pub(crate) fn position_of(&self, offset: usize) -> Position {
        Cursor::new(&self.text).advance_to(self.text.floor_char_boundary(offset))
    }
}

/// A path as files store it: as it was typed, with `/` on every system.
pub(crate) fn path_as_typed(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
