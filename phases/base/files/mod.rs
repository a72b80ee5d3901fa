//! The four phase files, read from RON or JSON and written in every format.
//!
//! `course-notes/file-formats.md` is their specification.

mod declarations;
pub mod destination;
pub mod document;
pub mod drawing;
pub mod listing;
pub mod postfix;
mod read;
pub mod rpn;
mod run;
mod save;
mod settings;
pub mod subtree;
pub mod table;
mod tokens;
mod tree;
mod write;

use std::io::{self, Write};
use std::path::Path;

use crate::source::names::named_enum;
use crate::source::{Diagnostic, Phase, Source};

pub use crate::source::is_default;
pub use read::{Content, Slip, Slips};
pub use rpn::RpnFile;
pub use run::{Call, RunFile, VariableValue, variables_table};
pub use save::write_whole;
pub use tokens::{Token, TokenFile};
pub use tree::{Branch, Node, TreeFile};

/// The `format` that we write, and the newest that we read.
const FORMAT_VERSION: u32 = 1;

named_enum! {
    /// A way to write a phase file.
    #[non_exhaustive]
    pub enum Format as "format" {
        /// The native form.
        Ron = "ron",
        /// The same fields as RON.
        Json = "json",
        /// Aligned tables, for reading only.
        Text = "text",
        /// A tree, for Graphviz.
        Dot = "dot",
        /// A tree, as a picture.
        Svg = "svg",
        /// RPN as on a blackboard.
        Postfix = "postfix",
        /// The tables of `Text`, as GitHub and pandoc read them.
        Markdown = "markdown",
        /// The tables of `Text`, for `\input`.
        Latex = "latex",
        /// The tables of `Text`, for a spreadsheet.
        Csv = "csv",
        /// A page. No phase file has this form.
        Html = "html",
        /// A picture in pixels, which only the commands can write.
        Png = "png",
        /// RPN for the Postfix Stack Machine, which only `rpn-phase` can write.
        Psm = "psm",
    }
}

#[doc(hidden)]
impl Format {
    /// The formats that every table comes in.
    pub const TABLES: &[Self] = &[Self::Text, Self::Markdown, Self::Latex, Self::Csv];

    /// Whether only a phase file has this format's extension, and no program or notes.
    pub fn is_only_for_phase_files(self) -> bool {
        !Self::TABLES.contains(&self) && self != Self::Html
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_extension(&path.extension()?.to_str()?.to_lowercase())
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        let mut formats = Self::NAMES.iter().filter_map(|name| Self::named(name));
        formats.find(|format| format.extensions().contains(&extension))
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Ron => &["ron"],
            Self::Json => &["json"],
            Self::Text => &["txt", "text"],
            Self::Dot => &["dot", "gv"],
            Self::Svg => &["svg"],
            Self::Postfix | Self::Psm => &["postfix"],
            Self::Markdown => &["md", "markdown"],
            Self::Latex => &["tex"],
            Self::Csv => &["csv"],
            Self::Html => &["html", "htm"],
            Self::Png => &["png"],
        }
    }

    /// The formats that the file of `phase` can be written in.
    pub fn offered_by(phase: Phase) -> &'static [Self] {
        use Format::{Csv, Dot, Json, Latex, Markdown, Png, Postfix, Psm, Ron, Svg, Text};
        match phase {
            Phase::Lex | Phase::Exec => &[Ron, Json, Text, Markdown, Latex, Csv],
            Phase::Parse => &[Ron, Json, Text, Markdown, Latex, Csv, Dot, Svg, Png],
            Phase::Rpn => &[Ron, Json, Text, Markdown, Latex, Csv, Postfix, Psm],
        }
    }

    fn unsupported(self, phase: Phase) -> io::Error {
        let message = format!("a {} file has no {self} form", phase.product());
        io::Error::new(io::ErrorKind::InvalidInput, message)
    }
}

/// What every phase file holds beside its own data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    /// A built-in language's name or the path of a user's; empty if the file does not say.
    pub language: String,
    pub errors: Vec<Diagnostic>,
    pub source: Source,
}

impl Header {
    /// The header of the next file: this one with the faults that `phase` found.
    pub fn with(&self, phase: Phase, faults: impl IntoIterator<Item = Diagnostic>) -> Self {
        let mut header = self.clone();
        for mut fault in faults {
            fault.phase = Some(phase);
            header.source.adopt(&mut fault);
            header.errors.push(fault);
        }
        header
    }
}

/// What the four files have in common.
pub trait PhaseFile {
    #[doc(hidden)]
    fn header(&self) -> &Header;

    /// Writes the file. A format that this kind of file lacks is an `InvalidInput` error.
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;

    /// The faults of the program that this phase or an earlier one found.
    fn errors(&self) -> &[Diagnostic] {
        &self.header().errors
    }

    /// The file as a string, under the same terms as [`write`](Self::write).
    fn to_text(&self, format: Format) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}
