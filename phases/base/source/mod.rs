//! Text as users bring it: decoding, positions, diagnostics and limits.

pub mod allowance;
pub mod collector;
mod damage;
mod diagnostic;
mod encoding;
pub mod folder;
pub mod limits;
pub mod lookalike;
pub mod names;
mod origin;
mod position;
mod reach;
mod reading;
mod render;
pub mod scratch;
mod settings;
pub mod system;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use diagnostic::{Diagnostic, Error, NOT_FOLLOWED, Phase, expect_verdict};
pub use encoding::Encoding;
pub use folder::FOLDER_SETTINGS;
pub use origin::{Origin, OriginId};
pub use position::{Cursor, Lines, Position, Span};
pub use reach::{Reach, Watcher};
pub use render::{Severity, render};
pub use settings::{cannot_read, read_ron, ron_fault, unknown_field};

/// A named text: a program, a language's file or a phase file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub encoding: Encoding,
    #[doc(hidden)]
    pub text: Arc<String>,
    /// The other texts that the program's positions name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub origins: Vec<Origin>,
    /// Whether a U+FFFD in the text stands for bytes that were not valid.
    #[serde(skip)]
    #[doc(hidden)]
    pub is_damaged: bool,
    /// Where the other files that the text names may be read.
    #[serde(skip)]
    #[doc(hidden)]
    pub reach: Reach,
}

impl Source {
    /// A source from text in memory. `name` is what diagnostics call it.
    pub fn new(name: &str, text: &str) -> Self {
        Self::decoded(name, Encoding::UTF_8, text.to_owned())
    }

    /// Reads a program from a file. It is UTF-8, unless it has a byte-order mark or the nearest
    /// `phasekit.ron` names another encoding.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_within(path.as_ref(), None, limits::SOURCE)
    }

    /// The text, with LF line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn decoded(name: &str, encoding: Encoding, text: String) -> Self {
        Self {
            name: name.to_owned(),
            encoding,
            text: encoding::unify_line_ends(text).into(),
            ..Self::default()
        }
    }

    /// Scans from the start, so it is for errors only. A [`Cursor`] serves a whole file.
    #[doc(hidden)]
    pub fn position_of(&self, offset: usize) -> Position {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let ends = memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let last_line = before.rsplit('\n').next().unwrap_or_default();
        Position::new(ends as u32 + 1, 1).after(last_line)
    }
}

/// A path as files store it: as it was typed, with `/` on every system, and without the `\\?\`
/// that Windows puts before a path that it has resolved.
pub fn path_as_typed(path: &Path) -> String {
    dunce::simplified(path)
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

/// An optional field is left out when it has its default.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
