//! A submission of phases. Each is marked by the student's program, or else by their answer files.

use super::answer_files;
use super::contents::Contents;
use super::names::{self, HandIn};
use super::programs::Programs;
use super::question::Question;
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked};
use crate::handout::Handout;
use crate::marking::{Mark, Origin, Verdict};
use crate::sandbox::{Ending, Ran, Sandbox};
use base::source::{Encoding, Phase, Source};

pub struct OwnPhases<'a> {
    contents: Contents,
    programs: Option<Programs<'a>>,
}

impl<'a> OwnPhases<'a> {
    /// Answer files in a folder are read in place. Programs only ever run from a copy.
    pub(super) fn open(
        mut contents: Contents,
        handout: &Handout,
        sandbox: &'a Sandbox,
    ) -> Result<Self, Failure> {
        let mut programs = None;
        if contents.folder_of_programs(HandIn::Phases).is_some() {
            let (copy, built) = Programs::build(contents, HandIn::Phases, sandbox)?;
            (contents, programs) = (copy, Some(built));
        } else if contents.named(names::is_answer).next().is_none() {
            let message = "found no answer file such as `NAME.tokens.json`, no program such as \
                           `lex-phase.py`, and no `submission.ron`";
            return Err(Refusal::new("empty-submission", message).into());
        }
        contents.retain(|root, path| !handout.holds(&root.join(path)));
        Ok(Self { contents, programs })
    }

    pub(super) fn runs(&self, phase: Phase) -> bool {
        (self.programs.as_ref())
            .is_some_and(|programs| matches!(programs.commands[phase as usize], Some(Ok(_))))
    }

    pub(super) fn mark(&self, question: &Question) -> Result<Mark, Unmarked> {
        let by_files = || answer_files::mark(&self.contents, question);
        let Some(programs) = &self.programs else {
            return by_files();
        };
        match &programs.commands[question.phase as usize] {
            Some(Ok(command)) => {
                let input = question.input(question.phase, programs.format);
                programs.mark(command, &input, |ran| mark_run(ran, question))
            }
            Some(Err(refusal)) => by_files().map(|mark| match mark.verdict {
                Verdict::Missing => refusal.clone().into(),
                _ => mark,
            }),
            None => by_files(),
        }
    }
}

fn mark_run(ran: &Ran, question: &Question) -> Result<Mark, Unmarked> {
    let is_text = || !Source::decode("", &ran.stdout, Encoding::UTF_8).is_damaged;
    let mark = match ran.ending {
        Ending::Exited(1) if ran.stdout.trim_ascii().is_empty() => Refusal::of_run(ran).into(),
        // A program's own output may be any bytes, but a phase file is text.
        Ending::Exited(0 | 1) if question.phase != Phase::Exec && !is_text() => {
            Refusal::invalid_utf8(ran).into()
        }
        Ending::Exited(0 | 1) => question.mark(&ran.stdout, Origin::Printed)?,
        _ => Refusal::of_run(ran).into(),
    };
    // An uncaught exception exits with 1 too. Its trace does no harm beside a right rejection.
    let is_faulty = question.reference.fault_by(question.phase).is_some();
    let is_right_rejection = is_faulty && mark.verdict == Verdict::Passed;
    if ran.ending == Ending::Exited(1) && !ran.is_rejection() && !is_right_rejection {
        return Ok(Refusal::of_run(ran).into());
    }
    Ok(mark)
}
