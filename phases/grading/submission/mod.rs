//! A student's folder or zip goes in; their answer to each case comes out.
//!
//! An answer is a file that they handed in, what their own phase prints in the sandbox, or what
//! our phases make of the case in their own [`language`].

mod answer_files;
mod archive;
mod contents;
mod language;
mod programs;
mod refusal;
mod roster;
mod unmarked;
mod versions;

use std::fs;
use std::path::{Path, PathBuf};

use super::data_files::DataFiles;
use super::sandbox::{Ending, Hindrance, Job, Purpose, Sandbox, Scratch};
use base::files::Format;
use base::source::names::named_enum;
use base::source::{Encoding, Phase, Source};

use answer_files::AnswerFile;
pub use answer_files::Question;
use contents::Contents;
use language::OwnLanguage;
use programs::Manifest;
pub use programs::is_program;
pub use refusal::{Refusal, title_of};
pub use roster::{Entry, find};
pub use unmarked::{Cause, Failure, Unmarked};

named_enum! {
    /// What an assignment asks for. It is never guessed from a submission: a copy of our grammar
    /// must not pass for a student's machine.
    pub enum HandIn as "kind of submission" {
        /// For each phase, answer files or a program.
        Phases = "phases",
        /// A `.l`, a `.y` and a `.ron`.
        Language = "language",
    }
}

/// A submission that is unpacked and built. Its cases may be answered in parallel.
pub enum Submission<'a> {
    Phases(Box<OwnPhases<'a>>),
    Language(Box<OwnLanguage<'a>>),
}

/// A student's answer files and programs.
pub struct OwnPhases<'a> {
    sandbox: &'a Sandbox,
    contents: Contents,
    /// The folder that holds the programs, below any wrapping folders.
    start: PathBuf,
    format: Format,
    /// For each phase, the command that runs it.
    commands: [Option<Result<Vec<String>, Refusal>>; 4],
    /// A build that was hindered may end well and yet leave a broken program.
    build_hindrance: Option<Hindrance>,
}

pub enum Answer<'a> {
    File(Vec<u8>),
    /// The output of a phase that exited with 0 or 1, or a `NAME.out`.
    Printed(Vec<u8>),
    Failed(Refusal),
    /// The files that were handed in for the case, if any. They count only if they agree.
    HandedIn(Vec<AnswerFile<'a>>),
    /// It counts only if it is right.
    Hindered(Box<Self>, Hindrance),
}

impl Answer<'_> {
    fn despite(self, hindrance: Option<Hindrance>) -> Self {
        match hindrance {
            Some(hindrance) => Self::Hindered(self.into(), hindrance),
            None => self,
        }
    }
}

impl<'a> Submission<'a> {
    pub fn open(entry: &Entry, hand_in: HandIn, sandbox: &'a Sandbox) -> Result<Self, Failure> {
        let contents = Contents::open(&entry.path, hand_in, &|path| sandbox.is_secret(path))?;
        versions::require_none_zipped(&contents, hand_in)?;
        Ok(match hand_in {
            HandIn::Phases => Self::Phases(OwnPhases::open(contents, sandbox)?.into()),
            HandIn::Language => Self::Language(OwnLanguage::open(contents, sandbox)?.into()),
        })
    }

    /// Takes no file that `is_ours` for an answer.
    pub fn without(mut self, is_ours: impl Fn(&Path) -> bool) -> Self {
        if let Self::Phases(phases) = &mut self {
            phases.contents.leave_out(is_ours);
        }
        self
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
    fn open(contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Failure> {
        let Some(folder) = contents.folder_of_programs() else {
            if !contents.has_answers() {
                return Err(Refusal::empty().into());
            }
            return Ok(Self {
                sandbox,
                start: contents.root.clone(),
                contents,
                format: Format::Json,
                commands: Default::default(),
                build_hindrance: None,
            });
        };

        versions::require_one_of_programs(&contents, folder)?;
        let folder = contents::composed(folder);
        let contents = contents.into_copy()?;
        let start: PathBuf = contents.root.join(folder).components().collect();
        let manifest = Manifest::read(&start)?;
        let mut build_hindrance = None;
        if let Some(command) = manifest.build_command() {
            let ran = sandbox.run(Job {
                command,
                is_ours: false,
                code: &contents.root,
                start: &start,
                purpose: Purpose::Build,
            });
            let ran = ran.map_err(Unmarked::cannot_run)?;
            build_hindrance = ran.hindrance;
            if ran.ending != Ending::Exited(0) {
                return Err(match ran.hindrance {
                    Some(hindrance) => Unmarked::from(hindrance).into(),
                    None => Refusal::of_build(&ran).into(),
                });
            }
            // We copy from this folder for each case, and nothing confines us.
            let mut way_down = start.ancestors().take_while(|path| *path != contents.root);
            if way_down.any(Path::is_symlink) {
                return Err(Refusal::replaced_by_build("its own folder").into());
            }
        }
        Ok(Self {
            sandbox,
            contents,
            format: manifest.format(),
            commands: Phase::ALL.map(|phase| manifest.command(phase, &start)),
            start,
            build_hindrance,
        })
    }

    /// The format in which its phases want their input.
    pub fn format(&self) -> Format {
        self.format
    }

    /// `input` gives the name and the bytes of the phase's input file.
    pub fn answer(
        &self,
        question: &Question,
        input: impl FnOnce() -> (String, Vec<u8>),
        stdin: &[u8],
        data_files: &DataFiles,
    ) -> Result<Answer<'_>, Unmarked> {
        let phase = question.phase;
        let command = match &self.commands[phase as usize] {
            Some(Ok(command)) => command,
            unusable => {
                let files = answer_files::find(&self.contents, question)?;
                return Ok(match unusable {
                    Some(Err(refusal)) if files.is_empty() => Answer::Failed(refusal.clone()),
                    _ => Answer::HandedIn(files),
                });
            }
        };
        let (input_name, input) = input();
        let run = |command| {
            let job = Job {
                command,
                is_ours: false,
                code: &self.contents.root,
                start: &self.start,
                purpose: Purpose::Case {
                    input_name: &input_name,
                    input: &input,
                    stdin,
                    data_files,
                },
            };
            self.sandbox.run(job).map_err(Unmarked::cannot_run)
        };
        let ran = run(command.clone())?;
        // The manual promises these interpreters, so a missing one is not the student's fault.
        if ran.ending == Ending::NotStarted
            && let Some(name) = programs::interpreter_of(command)
            && run(vec![name.into(), "--version".into()])?.ending == Ending::NotStarted
        {
            return Err(Unmarked::no_interpreter(name));
        }
        let hindrance = ran.hindrance.or(self.build_hindrance);
        let answer = match ran.ending {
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
        };
        Ok(answer.despite(hindrance))
    }
}

fn is_unicode(bytes: &[u8]) -> bool {
    !Source::decode("", bytes, Encoding::UTF_8).is_damaged
}

/// A temporary folder, and the path in it for a submission's files.
fn room_for_copy() -> Result<(Scratch, PathBuf), Unmarked> {
    let scratch = Scratch::new().map_err(Unmarked::cannot_copy)?;
    let root = scratch.path().join("submission");
    fs::create_dir(&root).map_err(Unmarked::cannot_copy)?;
    Ok((scratch, root))
}
