//! What a student is told: one difference, at its line of the program.

use std::fmt::Display;

use serde::Serialize;

use base::source::names::shortened;
use base::source::{Diagnostic, OriginId, Position, Source, limits};

/// One thing to mend. Its texts are short, and hold no control characters.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Finding {
    pub code: &'static str,
    pub message: String,
    /// The place in the program, or 0.
    pub line: u32,
    pub column: u32,
    #[serde(skip)]
    pub origin: OriginId,
    /// The source line.
    pub excerpt: Option<String>,
    pub expected: Option<String>,
    pub found: Option<String>,
    pub hint: Option<String>,
}

/// A heading for the findings of one code, be it a mistake or a failure. It quotes no case.
pub fn title_of(code: &str) -> &'static str {
    match code {
        "wrong-associativity" => "Wrong associativity",
        "wrong-precedence" => "Wrong precedence",
        "ignored-brackets" => "Brackets ignored",
        "swapped-operands" => "Swapped operands",
        "unary-as-binary" => "Unary taken for binary",
        "binary-as-unary" => "Binary taken for unary",
        "no-longest-match" => "No longest match",
        "keyword-as-name" => "A keyword taken for a name",
        "name-as-keyword" => "A name taken for a keyword",
        "joined-tokens" => "Several tokens taken for one",
        "jump-off-by-one" => "A jump off by one",
        "inverted-condition" => "An inverted condition",
        "missing-token" => "A missing token",
        "extra-token" => "An extra token",
        "wrong-kind" => "A token of the wrong kind",
        "wrong-token" => "A wrong token",
        "wrong-position" => "A wrong line or column",
        "wrong-tree" => "A tree of another shape",
        "abridged-tree" => "A tree with nodes left out",
        "wrong-code" => "Other RPN",
        "wrong-jump" => "A jump to the wrong place",
        "wrong-table" => "A wrong table of identifiers",
        "wrong-behaviour" => "RPN that behaves otherwise",
        "wrong-output" => "Wrong output",
        "wrong-variable" => "A wrong variable at the end",
        "wrong-status" => "A wrong exit status",
        "missed-error" => "A faulty program accepted",
        "false-rejection" => "An error that is not there",
        "wrong-error-phase" => "An error from the wrong phase",
        "wrong-error-line" => "An error on the wrong line",
        "wrong-first" => "A wrong FIRST set",
        "wrong-follow" => "A wrong FOLLOW set",
        "wrong-cell" => "A wrong cell of the LL(1) table",
        "left-out" => "A part of the exercise left out",
        "other-language" => "Another language",
        "aim-not-met" => "A grammar that misses the aim",
        "unreadable-line" => "A line that cannot be read",
        "text-around-data" => "Other text around the data",
        "bare-data" => "Data with no file around it",
        "number-for-text" => "A number in place of a text",
        "quoted-number" => "A number in quotes",
        "unreadable-answer" => "An answer that cannot be read",
        "crash" => "Crash",
        "not-started" => "The program did not start",
        "not-reached" => "Not reached before grading stopped",
        "time-limit" => "Time limit",
        "memory-limit" => "Memory limit",
        "output-limit" => "Output limit",
        "file-size-limit" => "File size limit",
        "process-limit" => "Process limit",
        "invalid-utf8" => "Output that is not UTF-8",
        "build-failed" => "The build failed",
        "bad-manifest" => "A faulty submission.ron",
        "bad-language" => "A language that cannot be loaded",
        "bad-template" => "A template with a mistake",
        "bad-zip" => "An archive that leads outside its folder",
        "too-large" => "Too much handed in",
        "empty-submission" => "Nothing to grade",
        "unreadable-submission" => "A submission that cannot be read",
        _ => "Another result",
    }
}

/// The codes of a difference that has no name of its own, as a classic mistake also leaves them.
const UNNAMED: [&str; 2] = ["wrong-tree", "wrong-code"];
/// The classic mistakes in the grouping of an expression.
const REGROUPINGS: [&str; 3] = [
    "wrong-associativity",
    "wrong-precedence",
    "ignored-brackets",
];

impl Finding {
    /// The one that sums them up: the first, unless a later one names its likely cause.
    pub fn foremost<'a>(findings: impl IntoIterator<Item = &'a Self>) -> Option<&'a Self> {
        let mut findings = findings.into_iter();
        let first = findings.next()?;
        let is_cause =
            |later: &&Self| UNNAMED.contains(&first.code) && REGROUPINGS.contains(&later.code);
        findings.find(is_cause).or(Some(first))
    }

    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            ..Self::default()
        }
    }

    pub(super) fn at(mut self, place: Position) -> Self {
        (self.origin, self.line, self.column) = (place.origin, place.line, place.column);
        self
    }

    /// What was expected, and what was found. An empty text is not shown.
    pub(super) fn contrast(mut self, expected: impl Display, found: impl Display) -> Self {
        self.expected = bounded(&expected.to_string());
        self.found = bounded(&found.to_string());
        self
    }

    pub(super) fn hint(mut self, text: impl AsRef<str>) -> Self {
        self.hint = bounded(text.as_ref());
        self
    }

    /// Bounds the message, and quotes the line of `program`.
    pub(super) fn finish(&mut self, program: &Source) {
        self.message = shortened(&self.message, limits::FINDING_TEXT);
        if self.origin > 0 {
            self.message += &format!(", in `{}`", program.name_of(self.position()));
        }
        let line = program.line_at(self.position());
        // A tab becomes one blank, so that the column still holds.
        self.excerpt = line.and_then(|line| bounded(&line.replace('\t', " ")));
    }

    fn position(&self) -> Position {
        Position::new(self.line, self.column).within(self.origin)
    }

    /// The finding in the form that the terminal shows.
    pub fn to_diagnostic(&self) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(self.code, &self.message).at(self.position());
        for (name, text) in [("expected:", &self.expected), ("found:   ", &self.found)] {
            if let Some(text) = text {
                diagnostic = diagnostic.note(format!("{name} {text}"));
            }
        }
        diagnostic.maybe_hint(self.hint.clone())
    }
}

fn bounded(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| shortened(text, limits::FINDING_TEXT))
}
