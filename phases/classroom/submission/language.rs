//! A submission that is a language goes in; the run file of each case in that language comes out.
//!
//! The three files are data, and our own phases read them, so nothing needs confining. A table or
//! a run can still take any time and memory, so each is a process under the assignment's limits.

use std::env;
use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::{Answer, Refusal};
use crate::classroom::modules::Modules;
use crate::classroom::sandbox::{Ending, Job, Purpose, Ran, Sandbox};
use crate::source::path_as_typed;

/// The exit code with which `phasekit interpret` refuses a language.
const REFUSED: Ending = Ending::Exited(2);

/// A student's language that is known to load.
pub(crate) struct OwnLanguage<'a> {
    sandbox: &'a Sandbox,
    files: Contents,
    /// The path of its `.y` within them.
    grammar: PathBuf,
}

impl<'a> OwnLanguage<'a> {
    /// A fault of the files is reported here, once, and not for each case.
    pub(super) fn open(contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Refusal> {
        let grammar = only_grammar(&contents)?;
        let stem = grammar.with_extension("");
        let wanted = ["l", "y", "ron"].map(|extension| stem.with_added_extension(extension));
        if let Some(missing) = wanted.iter().find(|path| !contents.holds(path)) {
            let (grammar, missing) = (path_as_typed(&grammar), path_as_typed(missing));
            return Err(Refusal::of_language("one of its three files is missing")
                .with_detail(format!("found `{grammar}`, but no `{missing}`")));
        }
        let language = Self {
            sandbox,
            files: contents.only(&wanted).into_copy()?,
            grammar,
        };
        let ran = language.run("empty", &[], &[], 0)?;
        match ran.ending {
            Ending::Exited(0) => Ok(language),
            REFUSED => {
                Err(Refusal::of_language("its files have a mistake").with_detail(ran.stderr))
            }
            _ => Err(Refusal::of_loading(&ran)),
        }
    }

    /// The run file of a program, which holds the error of whichever phase rejects it.
    pub fn answer(&self, name: &str, program: &[u8], stdin: &[u8], max_steps: u64) -> Answer {
        match self.run(name, program, stdin, max_steps) {
            Ok(ran) if ran.ending == Ending::Exited(0) => Answer::File(ran.stdout),
            Ok(ran) => Answer::Failed(Refusal::of_run(&ran)),
            Err(refusal) => Answer::Failed(refusal),
        }
    }

    fn run(&self, name: &str, program: &[u8], stdin: &[u8], steps: u64) -> Result<Ran, Refusal> {
        let phasekit = env::current_exe().map_err(Refusal::unreadable)?;
        let grammar = self.grammar.file_name().unwrap_or_default();
        let command = [
            &*phasekit.to_string_lossy(),
            "interpret",
            "--",
            &grammar.to_string_lossy(),
            &steps.to_string(),
        ];
        let folder = self.grammar.parent().unwrap_or(Path::new(""));
        Ok(self.sandbox.run(Job {
            command: command.map(str::to_owned).into(),
            is_ours: true,
            code: &self.files.root,
            start: &self.files.root.join(folder),
            purpose: Purpose::Case {
                input_name: name,
                input: program,
                stdin,
                modules: &Modules::default(),
            },
        }))
    }
}

/// The shallowest `.y`. One that lies deeper is most likely a copy of the starter.
fn only_grammar(contents: &Contents) -> Result<PathBuf, Refusal> {
    let depth = |path: &&PathBuf| path.components().count();
    let least = contents.grammars().map(|path| depth(&path)).min();
    let shallowest = contents
        .grammars()
        .filter(|path| Some(depth(path)) == least);
    match shallowest.collect::<Vec<_>>()[..] {
        [] => Err(Refusal::new(
            "empty-submission",
            "found no language: hand in `NAME.l`, `NAME.y` and `NAME.ron`",
        )),
        [only] => Ok(only.clone()),
        [first, second, ..] => {
            let (first, second) = (path_as_typed(first), path_as_typed(second));
            Err(Refusal::of_language("there are several; hand in one")
                .with_detail(format!("found `{first}` and `{second}`")))
        }
    }
}
