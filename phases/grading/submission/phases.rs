//! A submission of phases. Each is marked by the student's program, or else by their answer files.

use std::path::Path;

use super::contents::Contents;
use super::manifest::Manifest;
use super::names::{self, composed};
use super::question::Question;
use super::refusal::Refusal;
use super::unmarked::{Cause, Failure, Unmarked, unless_hindered};
use super::{answer_files, versions};
use crate::handout::Handout;
use crate::marking::{Mark, Origin, Verdict};
use crate::sandbox::{Code, Ending, Hindrance, Sandbox};
use base::files::Format;
use base::source::{Encoding, Phase, Source};

pub struct OwnPhases<'a> {
    contents: Contents,
    programs: Option<Programs<'a>>,
}

struct Programs<'a> {
    code: Code<'a>,
    /// The format in which they want their input.
    format: Format,
    /// For each phase, the command that runs it.
    commands: [Option<Result<Vec<String>, Refusal>>; 4],
    /// A build that was hindered may end well and yet leave a broken program.
    build_hindrance: Option<Hindrance>,
}

impl<'a> OwnPhases<'a> {
    /// Answer files in a folder are read in place. Programs only ever run from a copy.
    pub(super) fn open(
        mut contents: Contents,
        handout: &Handout,
        sandbox: &'a Sandbox,
    ) -> Result<Self, Failure> {
        let mut programs = None;
        if let Some(folder) = contents.folder_of_programs() {
            versions::require_one_of_programs(&contents, folder)?;
            let folder = composed(folder);
            contents = contents.into_copy()?;
            programs = Some(Programs::build(sandbox.admit(&contents.root, &folder))?);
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
            Some(Ok(command)) => programs.mark(command, question),
            Some(Err(refusal)) => by_files().map(|mark| match mark.verdict {
                Verdict::Missing => refusal.clone().into(),
                _ => mark,
            }),
            None => by_files(),
        }
    }
}

impl<'a> Programs<'a> {
    fn build(code: Code<'a>) -> Result<Self, Failure> {
        let manifest = Manifest::read(&code.start)?;
        let mut build_hindrance = None;
        if let Some(command) = manifest.build_command() {
            let ran = code.run(&command, None).map_err(Unmarked::cannot_run)?;
            build_hindrance = ran.hindrance;
            let failure = match ran.ending {
                Ending::Exited(0) => None,
                Ending::Exited(code) => Some(format!("failed with exit code {code}")),
                _ => Some(ran.description().1),
            };
            if let Some(failure) = failure {
                let refusal = Refusal::new("build-failed", format!("the build {failure}"));
                return Err(Failure::of(refusal, &ran));
            }
            // We copy from this folder for each case, and nothing confines us.
            let mut way_down = code.start.ancestors().take_while(|path| *path != code.root);
            if way_down.any(Path::is_symlink) {
                return Err(Refusal::replaced_by_build("its own folder").into());
            }
        }
        Ok(Self {
            format: manifest.format(),
            commands: Phase::ALL.map(|phase| manifest.command(phase, &code.start)),
            code,
            build_hindrance,
        })
    }

    fn mark(&self, command: &[String], question: &Question) -> Result<Mark, Unmarked> {
        let input = question.input(question.phase, self.format);
        let run = |command: &[String]| {
            (self.code.run(command, Some(&input))).map_err(Unmarked::cannot_run)
        };
        let ran = run(command)?;
        // The manual promises these interpreters, so a missing one is not the student's fault.
        if ran.ending == Ending::NotStarted
            && let Some(name) = command.first().filter(|name| names::is_interpreter(name))
            && run(&[name.clone(), "--version".into()])?.ending == Ending::NotStarted
        {
            let fault = format!("`{name}` does not start on the grading machine; install it there");
            return Err(Unmarked::new(Cause::Machine, fault));
        }
        let is_text = || !Source::decode("", &ran.stdout, Encoding::UTF_8).is_damaged;
        let mark = match ran.ending {
            // An uncaught exception exits with 1 too, and must not pass for a rejection.
            Ending::Exited(1) if ran.stdout.trim_ascii().is_empty() => Refusal::of_run(&ran).into(),
            // A program's own output may be any bytes, but a phase file is text.
            Ending::Exited(0 | 1) if question.phase != Phase::Exec && !is_text() => {
                Refusal::invalid_utf8(&ran).into()
            }
            Ending::Exited(0 | 1) => question.mark(&ran.stdout, Origin::Printed)?,
            _ => Refusal::of_run(&ran).into(),
        };
        unless_hindered(mark, ran.hindrance.or(self.build_hindrance))
    }
}
