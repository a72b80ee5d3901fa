//! A student's folder or zip, and the mark of their answer to each case.
//!
//! An answer is a file that they handed in, what their own phase or [`whole`] program prints in the sandbox, or what
//! our phases make of the case in their own [`language`].

mod answer_files;
mod archive;
mod class;
mod contents;
mod copy;
mod download;
mod exercises;
mod language;
mod manifest;
mod names;
mod phases;
mod programs;
mod question;
mod refusal;
mod scripts;
mod sites;
mod stamp;
mod twins;
mod unmarked;
mod unused;
mod uploads;
mod versions;
mod whole;

use std::path::Path;

use crate::handout::Handout;
use crate::marking::{Mark, Reference, Strictness};
use crate::outline::CaseOutline;
use crate::sandbox::Sandbox;
use base::source::{Error, Phase};

pub use archive::archive_stem;
pub use class::{Class, Entry, find};
use contents::Contents;
pub(crate) use exercises::OwnAnswers;
pub use language::NEEDS_FAULTY_TEMPLATE;
use language::OwnLanguage;
pub(crate) use names::EXERCISE_ENDING;
pub use names::HandIn;
use phases::OwnPhases;
pub(crate) use question::Question;
pub use refusal::Refusal;
pub use twins::Twins;
pub(crate) use unmarked::Failure;
pub use unmarked::{Cause, Unmarked};
pub use uploads::CaseNames;
use whole::OwnProgram;

/// A submission that is unpacked and built. Its cases may be answered in parallel.
pub(crate) enum Submission<'a> {
    Phases(Box<OwnPhases<'a>>),
    Program(Box<OwnProgram<'a>>),
    Language(Box<OwnLanguage<'a>>),
}

/// What an assignment looks for in each submission.
pub(crate) struct Asked<'a> {
    pub hand_in: HandIn,
    pub cases: &'a CaseNames,
    pub handout: &'a Handout,
    pub questions: Vec<Question<'a>>,
    pub exercise_files: Vec<String>,
}

impl Asked<'_> {
    /// `notes` is told of the files that were not asked for, even if the work is refused.
    fn contents_of(
        &self,
        entry: &Entry,
        sandbox: &Sandbox,
        notes: &mut Vec<String>,
    ) -> Result<Contents, Failure> {
        let (mut contents, replaced) =
            entry.open(self.hand_in, self.cases, &|path| sandbox.is_secret(path))?;
        versions::put_starter_aside(&mut contents, self.hand_in, self.handout);
        notes.extend(unused::notes(&contents, self));
        notes.extend(unused::listed("replaced by a later upload", &replaced));
        versions::require_none_zipped(&contents, self.hand_in)?;
        Ok(contents)
    }
}

impl<'a> Submission<'a> {
    pub fn open(
        entry: &Entry,
        asked: &Asked,
        sandbox: &'a Sandbox,
        notes: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let contents = asked.contents_of(entry, sandbox, notes)?;
        Ok(match asked.hand_in {
            HandIn::Program => Self::Program(OwnProgram::open(contents, sandbox)?.into()),
            HandIn::Language => Self::Language(OwnLanguage::open(contents, sandbox)?.into()),
            _ => Self::Phases(OwnPhases::open(contents, asked.handout, sandbox)?.into()),
        })
    }

    pub fn mark(&self, question: &Question) -> Result<Mark, Unmarked> {
        match self {
            Self::Phases(phases) => phases.mark(question),
            Self::Program(program) => program.mark(question),
            Self::Language(language) => language.mark(question),
        }
    }

    /// What is wrong with it whatever the cases are, and so may be told even if they are hidden.
    pub fn warning(&self) -> Option<String> {
        match self {
            Self::Language(language) => language.warning.clone(),
            _ => None,
        }
    }

    /// Whether it can answer for a program that is none of the assignment's cases.
    pub fn answers_any_case(&self, phase: Phase) -> bool {
        match self {
            Self::Phases(phases) => phases.runs(phase),
            Self::Program(_) | Self::Language(_) => true,
        }
    }
}

/// Marks the whole program in the folder or zip `path` on one case, outside any assignment.
pub fn mark_program(path: &Path, reference: &Reference, sandbox: &Sandbox) -> Result<Mark, Error> {
    let question = Question {
        phase: Phase::Exec,
        case: &CaseOutline::visible(String::new()),
        all_cases: &[],
        reference,
        strictness: &Strictness::default(),
    };
    let contents = Contents::open(path, HandIn::Program, &|path| sandbox.is_secret(path));
    let mark = match contents.and_then(|contents| OwnProgram::open(contents, sandbox)) {
        Ok(program) => program.mark(&question),
        Err(Failure::Refused(refusal)) => Ok(refusal.into()),
        Err(Failure::Unmarked(unmarked)) => Err(unmarked),
    };
    mark.map_err(|unmarked| Error::new(unmarked.cause.name(), unmarked.message))
}
