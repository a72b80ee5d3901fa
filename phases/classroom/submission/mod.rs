//! A student's folder or zip goes in; their answer to each case comes out.
//!
//! An answer is a file that they handed in, what their own phase prints in the sandbox, or what
//! our phases make of the case in their own [`language`].

mod archive;
mod contents;
mod language;
mod programs;
mod refusal;
mod roster;

use std::fs;
use std::path::{Path, PathBuf};

use super::modules::Modules;
use super::sandbox::{Ending, Job, Purpose, Sandbox, Scratch};
use crate::files::Format;
use crate::source::names::named_enum;
use crate::source::{Encoding, Phase};

use contents::Contents;
use language::OwnLanguage;
use programs::Manifest;
pub(crate) use refusal::{Refusal, title_of};
pub(crate) use roster::{Entry, find};

named_enum! {
    /// What an assignment asks for. It is never guessed from a submission: a copy of our grammar
    /// must not pass for a student's machine.
    pub(crate) enum HandIn as "kind of submission" {
        /// For each phase, answer files or a program.
        Phases = "phases",
        /// A `.l`, a `.y` and a `.ron`.
        Language = "language",
    }
}

/// A submission that is unpacked and built. Its cases may be answered in parallel.
pub(crate) enum Submission<'a> {
    Phases(Box<OwnPhases<'a>>),
    Language(Box<OwnLanguage<'a>>),
}

/// A student's answer files and programs.
pub(crate) struct OwnPhases<'a> {
    sandbox: &'a Sandbox,
    contents: Contents,
    /// The folder that holds the programs, below any wrapping folders.
    start: PathBuf,
    format: Format,
    /// For each phase, the command that runs it.
    commands: [Option<Result<Vec<String>, Refusal>>; 4],
}

pub(crate) enum Answer {
    File(Vec<u8>),
    /// The output of a phase that exited with 0 or 1, or a `NAME.out`.
    Printed(Vec<u8>),
    Missing,
    Failed(Refusal),
}

impl<'a> Submission<'a> {
    pub fn open(entry: &Entry, hand_in: HandIn, sandbox: &'a Sandbox) -> Result<Self, Refusal> {
        let contents = Contents::open(&entry.path, hand_in, &|path| sandbox.is_secret(path))?;
        Ok(match hand_in {
            HandIn::Phases => Self::Phases(OwnPhases::open(contents, sandbox)?.into()),
            HandIn::Language => Self::Language(OwnLanguage::open(contents, sandbox)?.into()),
        })
    }

    /// Whether it can answer for a program that is none of the assignment's cases.
    pub fn answers_any_case(&self, phase: Phase) -> bool {
        match self {
            Self::Phases(phases) => matches!(phases.commands[phase as usize], Some(Ok(_))),
            Self::Language(_) => true,
        }
    }
}

impl<'a> OwnPhases<'a> {
    /// Answer files in a folder are read in place. Programs only ever run from a copy.
    fn open(contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Refusal> {
        let Some(folder) = contents.folder_of_programs.clone() else {
            if !contents.has_answers() {
                return Err(Refusal::empty());
            }
            return Ok(Self {
                sandbox,
                start: contents.root.clone(),
                contents,
                format: Format::Json,
                commands: Default::default(),
            });
        };

        let contents = contents.into_copy()?;
        let start: PathBuf = contents.root.join(folder).components().collect();
        let manifest = Manifest::read(&start)?;
        if let Some(command) = manifest.build_command() {
            let ran = sandbox.run(Job {
                command,
                is_ours: false,
                code: &contents.root,
                start: &start,
                purpose: Purpose::Build,
            });
            if ran.ending != Ending::Exited(0) {
                return Err(Refusal::of_build(&ran));
            }
            // We copy from this folder for each case, and nothing confines us.
            let mut way_down = start.ancestors().take_while(|path| *path != contents.root);
            if way_down.any(Path::is_symlink) {
                return Err(Refusal::unreadable("the build replaced its own folder"));
            }
        }
        Ok(Self {
            sandbox,
            contents,
            format: manifest.format(),
            commands: Phase::ALL.map(|phase| manifest.command(phase, &start)),
            start,
        })
    }

    /// The format in which its phases want their input.
    pub fn format(&self) -> Format {
        self.format
    }

    /// `case` is the program's path within the assignment, with `/` and no extension.
    /// `input` gives the name and the bytes of the phase's input file.
    pub fn answer(
        &self,
        phase: Phase,
        case: &str,
        input: impl FnOnce() -> (String, Vec<u8>),
        stdin: &[u8],
        modules: &Modules,
    ) -> Answer {
        let command = match &self.commands[phase as usize] {
            Some(Ok(command)) => command.clone(),
            unusable => {
                return match (self.contents.answer(phase, case), unusable) {
                    (Some(answer), _) => answer,
                    (None, Some(Err(refusal))) => Answer::Failed(refusal.clone()),
                    (None, _) => Answer::Missing,
                };
            }
        };
        let (input_name, input) = input();
        let ran = self.sandbox.run(Job {
            command,
            is_ours: false,
            code: &self.contents.root,
            start: &self.start,
            purpose: Purpose::Case {
                input_name: &input_name,
                input: &input,
                stdin,
                modules,
            },
        });
        match ran.ending {
            // An uncaught exception exits with 1 too, and must not pass for a rejection.
            Ending::Exited(1) if ran.stdout.trim_ascii().is_empty() => {
                Answer::Failed(Refusal::of_run(&ran))
            }
            // A program's own output may be any bytes, but a phase file is text.
            Ending::Exited(0 | 1) if phase != Phase::Exec && !is_unicode(&ran.stdout) => {
                Answer::Failed(Refusal::invalid_utf8(&ran))
            }
            Ending::Exited(0 | 1) => Answer::Printed(ran.stdout),
            _ => Answer::Failed(Refusal::of_run(&ran)),
        }
    }
}

fn is_unicode(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok() || Encoding::guess(bytes) == Encoding::Utf16
}

/// A temporary folder, and the path in it for a submission's files.
fn room_for_copy() -> Result<(Scratch, PathBuf), Refusal> {
    let scratch = Scratch::new().map_err(Refusal::unreadable)?;
    let root = scratch.path().join("submission");
    fs::create_dir(&root).map_err(Refusal::unreadable)?;
    Ok((scratch, root))
}
