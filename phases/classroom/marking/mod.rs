//! A case and one answer go in; a score and what to mend come out.
#![allow(dead_code)]

use serde::{Deserialize, Serialize};

use super::case::{Case, Companion, Outcome};
use crate::files::{Format, PhaseFile};
use crate::language::Language;
use crate::source::{Error, Phase, Source, limits};

/// How closely an answer must follow the reference.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Strictness {
    /// Whether the lines and columns of tokens count.
    pub positions: bool,
    /// If not, a tree may leave out punctuation and single-child chains.
    pub exact_tree: bool,
    /// Whether RPN of another shape is right if it behaves as the reference does.
    pub rpn_by_behaviour: bool,
}

impl Default for Strictness {
    fn default() -> Self {
        Self {
            positions: false,
            exact_tree: true,
            rpn_by_behaviour: false,
        }
    }
}

/// Where an answer came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    File,
    /// The standard output of a student's phase. That of `exec` may be the program's own.
    Printed,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Mark {
    /// From 0 to 1, and 1 only if there are no findings.
    pub score: f64,
    pub findings: Vec<Finding>,
    /// Whether the answer is a file of its phase at all.
    #[serde(skip)]
    pub is_readable: bool,
}

/// One thing to mend. Its texts are short, and hold no control characters.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Finding {
    pub code: &'static str,
    pub message: String,
    /// The place in the program, or 0.
    pub line: u32,
    pub column: u32,
    /// The source line.
    pub excerpt: Option<String>,
    pub expected: Option<String>,
    pub found: Option<String>,
    pub hint: Option<String>,
}

/// A heading for the findings of one code, which quotes nothing of a case.
pub(crate) fn title_of(code: &str) -> &'static str {
    let _ = code;
    "Another result"
}

/// What our phases make of one case.
pub(crate) struct Reference {
    outcome: Outcome,
    input: Vec<u8>,
}

impl Reference {
    pub fn new(case: &Case) -> Result<Self, Error> {
        let input = case.read(Companion::Input)?.unwrap_or_default();
        Ok(Self {
            outcome: case.run(limits::FIXTURE_STEPS)?,
            input,
        })
    }

    /// The reference for a program that has been run already, on `input`.
    pub fn of(outcome: Outcome, input: Vec<u8>, _language: &Language) -> Self {
        Self { outcome, input }
    }

    pub fn source(&self) -> &Source {
        &self.outcome.run.header.source
    }

    /// What the program reads.
    pub fn standard_input(&self) -> &[u8] {
        &self.input
    }

    /// The file that a student's `phase` is given. For `lex` it is the program, in UTF-8.
    pub fn input_of(&self, phase: Phase, format: Format) -> Vec<u8> {
        let compiled = &self.outcome.compiled;
        let text = match phase {
            Phase::Lex => Ok(self.source().text().to_owned()),
            Phase::Parse => compiled.tokens.to_text(format),
            Phase::Rpn => compiled.tree.to_text(format),
            Phase::Exec => compiled.rpn.to_text(format),
        };
        text.unwrap_or_default().into_bytes()
    }

    /// A faulty program counts for the phases up to and including the one that rejects it.
    pub fn counts_for(&self, phase: Phase) -> bool {
        let rejecter = self
            .outcome
            .run
            .errors()
            .first()
            .and_then(|error| error.phase);
        rejecter.is_none_or(|rejecter| phase as usize <= rejecter as usize)
    }
}

/// Marks the answer of one phase for one case.
pub(crate) fn mark(
    _reference: &Reference,
    _phase: Phase,
    _answer: &[u8],
    _origin: Origin,
    _strictness: &Strictness,
) -> Mark {
    Mark {
        score: 0.0,
        findings: Vec::new(),
        is_readable: false,
    }
}
