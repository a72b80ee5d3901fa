//! A submission that is one whole interpreter or compiler. It gets a case's source, and is marked
//! by what it prints and how it exits.

use super::contents::Contents;
use super::names::HandIn;
use super::programs::Programs;
use super::question::Question;
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked};
use crate::marking::{Mark, Origin, run_of};
use crate::sandbox::{Ending, Sandbox};
use base::files::{Format, PhaseFile};
use base::source::Phase;

pub struct OwnProgram<'a> {
    programs: Programs<'a>,
    command: Vec<String>,
    /// Holds the files of `programs`.
    _copy: Contents,
}

impl<'a> OwnProgram<'a> {
    pub(super) fn open(contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Failure> {
        let (_copy, mut programs) = Programs::build(contents, HandIn::Program, sandbox)?;
        let Some(command) = programs.commands[Phase::Exec as usize].take() else {
            let message = "found no program such as `run.py`, and no `run` in a `submission.ron`";
            return Err(Refusal::new("empty-submission", message).into());
        };
        Ok(Self {
            programs,
            command: command?,
            _copy,
        })
    }

    pub(super) fn mark(&self, question: &Question) -> Result<Mark, Unmarked> {
        let input = question.input(Phase::Lex, Format::Json);
        self.programs.mark(&self.command, &input, |ran| {
            let errors = match ran.ending {
                Ending::Exited(0) => None,
                _ if ran.is_rejection() => Some(ran.first_errors.as_str()),
                _ => return Ok(Refusal::of_run(ran).into()),
            };
            let run = run_of(question.reference, &ran.stdout, errors);
            let file = run.to_text(Format::Json).map_err(|_| Unmarked::bug())?;
            question.mark(file.as_bytes(), Origin::Program)
        })
    }
}
