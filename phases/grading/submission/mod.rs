//! A student's folder or zip, and the mark of their answer to each case.
//!
//! An answer is a file that they handed in, what their own phase prints in the sandbox, or what
//! our phases make of the case in their own [`language`].

mod answer_files;
mod archive;
mod contents;
mod language;
mod manifest;
mod names;
mod phases;
mod question;
mod refusal;
mod roster;
mod unmarked;
mod versions;

use crate::handout::Handout;
use crate::marking::Mark;
use crate::sandbox::Sandbox;
use base::source::Phase;

use contents::Contents;
use language::OwnLanguage;
pub use names::HandIn;
pub(crate) use names::is_program;
use phases::OwnPhases;
pub(crate) use question::Question;
pub use refusal::Refusal;
pub use roster::{Entry, find};
pub(crate) use unmarked::Failure;
pub use unmarked::{Cause, Unmarked};

/// A submission that is unpacked and built. Its cases may be answered in parallel.
pub(crate) enum Submission<'a> {
    Phases(Box<OwnPhases<'a>>),
    Language(Box<OwnLanguage<'a>>),
}

impl<'a> Submission<'a> {
    pub fn open(
        entry: &Entry,
        hand_in: HandIn,
        handout: &Handout,
        sandbox: &'a Sandbox,
    ) -> Result<Self, Failure> {
        let contents = Contents::open(&entry.path, hand_in, &|path| sandbox.is_secret(path))?;
        versions::require_none_zipped(&contents, hand_in)?;
        Ok(match hand_in {
            HandIn::Phases => Self::Phases(OwnPhases::open(contents, handout, sandbox)?.into()),
            HandIn::Language => Self::Language(OwnLanguage::open(contents, sandbox)?.into()),
        })
    }

    pub fn mark(&self, question: &Question) -> Result<Mark, Unmarked> {
        match self {
            Self::Phases(phases) => phases.mark(question),
            Self::Language(language) => language.mark(question),
        }
    }

    /// Whether it can answer for a program that is none of the assignment's cases.
    pub fn answers_any_case(&self, phase: Phase) -> bool {
        match self {
            Self::Phases(phases) => phases.runs(phase),
            Self::Language(_) => true,
        }
    }
}
