//! Builds a copy of a student's programs, and runs them in the sandbox.

use std::path::Path;

use super::contents::Contents;
use super::manifest::Manifest;
use super::names::{self, HandIn, composed};
use super::refusal::Refusal;
use super::unmarked::{Cause, Failure, Unmarked, unless_hindered};
use super::{scripts, versions};
use crate::marking::{Mark, Verdict};
use crate::sandbox::{Code, Ending, Hindrance, Input, Ran, Sandbox};
use base::files::Format;
use base::source::Phase;

pub(super) struct Programs<'a> {
    code: Code<'a>,
    /// The format in which they want their input.
    pub format: Format,
    /// For each phase, the command that runs it.
    pub commands: [Option<Result<Vec<String>, Refusal>>; 4],
    /// A build that was hindered may end well and yet leave a broken program.
    build_hindrance: Option<Hindrance>,
}

impl<'a> Programs<'a> {
    /// They run from the copy that is given back, and so only while that is kept.
    pub fn build(
        contents: Contents,
        hand_in: HandIn,
        sandbox: &'a Sandbox,
    ) -> Result<(Contents, Self), Failure> {
        let folder = (contents.folder_of_programs(hand_in)).unwrap_or(Path::new(""));
        versions::require_one_of_programs(&contents, folder, hand_in)?;
        let (folder, copy) = (composed(folder), contents.into_copy()?);
        for path in copy.paths() {
            scripts::mend(&copy.root.join(path)).map_err(Unmarked::cannot_copy)?;
        }
        let code = sandbox.admit(&copy.root, &folder);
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
        let programs = Self {
            format: manifest.format(),
            commands: Phase::ALL.map(|phase| manifest.command(hand_in, phase, &code.start)),
            code,
            build_hindrance,
        };
        Ok((copy, programs))
    }

    /// Runs one of the commands on a case, and has `judge` mark the run.
    pub fn mark(
        &self,
        command: &[String],
        input: &Input,
        judge: impl FnOnce(&Ran) -> Result<Mark, Unmarked>,
    ) -> Result<Mark, Unmarked> {
        let run = |command: &[String]| {
            (self.code.run(command, Some(input))).map_err(Unmarked::cannot_run)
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
        let mut mark = judge(&ran)?;
        // What a program says as it fails may explain an answer that is not right.
        let is_explained = matches!(mark.verdict, Verdict::Passed | Verdict::Failed);
        if ran.ending != Ending::Exited(0) && !is_explained {
            mark.detail = Refusal::of_run(&ran).detail;
        }
        unless_hindered(mark, ran.hindrance.or(self.build_hindrance))
    }
}
