//! The one type for every fault, whether of a program, a file or a call.

use std::path::Path;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::names::named_enum;
use super::{
    Origin, OriginId, Position, Severity, Source, Span, is_default, path_as_typed, render,
};

named_enum! {
    /// One of the four phases.
    pub enum Phase as "phase" {
        /// Source text to tokens.
        Lex = "lex",
        /// Tokens to a tree.
        Parse = "parse",
        /// A tree to tables and RPN.
        Rpn = "rpn",
        /// RPN to the program's output.
        Exec = "exec",
    }
}

#[doc(hidden)]
impl Phase {
    pub const ALL: [Self; 4] = [Self::Lex, Self::Parse, Self::Rpn, Self::Exec];

    /// What this phase writes, as in "the token file".
    pub fn noun(self) -> &'static str {
        ["token", "tree", "RPN", "run"][self as usize]
    }

    /// What this phase writes, as it stands in a file's name: `prog.tokens.ron`.
    pub fn product(self) -> &'static str {
        ["tokens", "tree", "rpn", "run"][self as usize]
    }
}

/// The code of an error that is not the program's: its run has reached a part of the language's
/// files whose effect we cannot tell.
pub const NOT_FOLLOWED: &str = "not-followed";

/// A fault, as the `errors` of a phase file hold it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Diagnostic {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub phase: Option<Phase>,
    #[doc(hidden)]
    pub code: String,
    #[doc(hidden)]
    pub message: String,
    #[doc(hidden)]
    pub line: u32,
    #[doc(hidden)]
    pub column: u32,
    #[serde(skip_serializing_if = "is_default")]
    #[doc(hidden)]
    pub origin: OriginId,
    /// Characters to underline.
    #[serde(skip_serializing_if = "is_default")]
    #[doc(hidden)]
    pub length: u32,
    /// For a syntax error, the kinds of token that could stand here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub expected: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub notes: Vec<Note>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub hint: Option<String>,
    /// The address of the RPN item that the message names.
    #[serde(skip)]
    #[doc(hidden)]
    pub item: Option<u32>,
}

/// More about a fault: a second place that bears on it, or a line of plain text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Note {
    pub message: String,
    #[serde(skip_serializing_if = "is_default")]
    pub line: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub column: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub origin: OriginId,
    #[serde(skip_serializing_if = "is_default")]
    pub length: u32,
    /// A place in a file that the program's source has yet to [adopt](Source::adopt).
    #[serde(skip)]
    pub elsewhere: Option<(Origin, Position)>,
}

impl Note {
    pub fn position(&self) -> Position {
        Position::new(self.line, self.column).within(self.origin)
    }
}

impl Diagnostic {
    /// The phase that found the fault, if it is a fault of the program.
    pub fn phase(&self) -> Option<Phase> {
        self.phase
    }

    /// The kind of fault, such as `missing-token`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the fault, counted from 1, if it is known.
    pub fn line(&self) -> Option<u32> {
        (self.line > 0).then_some(self.line)
    }

    /// The column of the fault, counted from 1 in characters, if it is known.
    pub fn column(&self) -> Option<u32> {
        (self.column > 0).then_some(self.column)
    }
}

#[doc(hidden)]
impl Diagnostic {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.into(),
            ..Self::default()
        }
    }

    /// For a part of a real language that ours leaves out.
    pub fn unsupported(feature: &str) -> Self {
        Self::new(
            "unsupported",
            format!("the use of {feature} is not supported"),
        )
    }

    pub fn at(mut self, span: impl Into<Span>) -> Self {
        let Span { start, length } = span.into();
        (self.line, self.column, self.length) = (start.line, start.column, length);
        self.origin = start.origin;
        self
    }

    /// Marks a whole line.
    pub fn on_line(self, line: u32) -> Self {
        Self { line, ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        self.maybe_hint(Some(hint.into()))
    }

    pub fn maybe_hint(mut self, hint: Option<String>) -> Self {
        self.hint = hint.or(self.hint);
        self
    }

    pub fn note(self, message: impl Into<String>) -> Self {
        self.note_at(Span::default(), message)
    }

    pub fn note_at(mut self, span: impl Into<Span>, message: impl Into<String>) -> Self {
        let Span { start, length } = span.into();
        self.notes.push(Note {
            message: message.into(),
            line: start.line,
            column: start.column,
            origin: start.origin,
            length,
            elsewhere: None,
        });
        self
    }

    /// A note on a place in a file that is no part of the program's source.
    pub fn note_in(mut self, file: &Source, place: Position, message: impl Into<String>) -> Self {
        let origin = Origin {
            name: file.name.clone(),
            text: file.text.clone(),
            ..Origin::default()
        };
        self.notes.push(Note {
            message: message.into(),
            elsewhere: Some((origin, place)).filter(|_| place.own_line() > 0),
            ..Note::default()
        });
        self
    }

    /// Whether a phase could not tell what the program means, and so has no verdict on it.
    pub fn is_refusal(&self) -> bool {
        [super::damage::BAD_ENCODING, NOT_FOLLOWED].contains(&&*self.code)
    }

    pub fn position(&self) -> Position {
        Position::new(self.line, self.column).within(self.origin)
    }
}

/// A file that is missing or malformed, or a call that makes no sense.
///
/// A fault of the *program* is not an `Error`: it is data, in its phase's file.
#[derive(Clone, Debug)]
pub struct Error {
    /// Each file at fault, with what is wrong in it.
    files: Vec<(Source, Vec<Diagnostic>)>,
}

impl Error {
    /// What is wrong.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files.iter().flat_map(|(_, diagnostics)| diagnostics)
    }
}

#[doc(hidden)]
impl Error {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Diagnostic::new(code, message).into()
    }

    pub fn within(source: &Source, mut diagnostics: Vec<Diagnostic>) -> Self {
        let mut source = source.clone();
        diagnostics.iter_mut().for_each(|fault| source.adopt(fault));
        let files = vec![(source, diagnostics)];
        Self { files }
    }

    /// That of its first diagnostic.
    pub fn message(&self) -> &str {
        self.diagnostics().next().map_or("", Diagnostic::message)
    }

    /// The same faults, after `relocate` has had each with its file and given it another.
    pub fn relocated(self, relocate: impl Fn(&Source, &mut Diagnostic) -> Source) -> Self {
        let mut files = Vec::new();
        for (source, diagnostics) in self.files {
            let moved = |mut fault| (relocate(&source, &mut fault), vec![fault]);
            files.extend(diagnostics.into_iter().map(moved));
        }
        Self { files }
    }

    /// This error, followed by its cause.
    pub fn and(mut self, cause: Self) -> Self {
        self.files.extend(cause.files);
        self
    }

    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        let path = path_as_typed(path);
        let cause = match cause.kind() {
            io::ErrorKind::NotFound => "no such file or folder".to_owned(),
            _ => cause.to_string(),
        };
        Self::new("file", format!("cannot {action} `{path}`: {cause}"))
    }

    pub fn render(&self, coloured: bool) -> String {
        self.files
            .iter()
            .map(|(source, diagnostics)| render(diagnostics, source, Severity::Error, coloured))
            .collect()
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::within(&Source::default(), vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Error {}

/// Refuses a result that is none, because a phase could not tell what the program means.
pub fn expect_verdict<'a>(
    faults: impl IntoIterator<Item = &'a Diagnostic>,
    source: &Source,
) -> Result<(), Error> {
    match faults.into_iter().find(|fault| fault.is_refusal()) {
        Some(refusal) => Err(Error::within(source, vec![refusal.clone()])),
        None => Ok(()),
    }
}
