//! A submission that is a language goes in; the run file of each case in that language comes out.
//!
//! The three files are data, and our own phases read them, so nothing needs confining. A table or
//! a run can still take any time and memory, so each is a process under the assignment's limits.

use std::env;
use std::path::{Path, PathBuf};

use super::contents::{Contents, composed, is_starter};
use super::{Answer, Failure, Refusal, Unmarked};
use crate::data_files::DataFiles;
use crate::sandbox::{Ending, Job, Purpose, Ran, Sandbox};
use base::source::path_as_typed;

/// The exit code with which `phasekit interpret` refuses a language.
const REFUSED: Ending = Ending::Exited(2);
const PANICKED: Ending = Ending::Exited(101);

/// A student's language that is known to load.
pub struct OwnLanguage<'a> {
    sandbox: &'a Sandbox,
    files: Contents,
    /// The path of its `.y` within them.
    grammar: PathBuf,
}

impl<'a> OwnLanguage<'a> {
    /// A fault of the files is reported here, once, and not for each case.
    pub(super) fn open(contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Failure> {
        let grammar = only_grammar(&contents)?;
        let wanted = files_of(&grammar);
        if let Some(missing) = wanted.iter().find(|path| !contents.holds(path)) {
            let (grammar, missing) = (path_as_typed(&grammar), path_as_typed(missing));
            return Err(Refusal::of_language("one of its three files is missing")
                .with_detail(format!("found `{grammar}`, but no `{missing}`"))
                .into());
        }
        let language = Self {
            sandbox,
            files: contents.only(&wanted).into_copy()?,
            grammar: composed(&grammar),
        };
        let ran = language.run("empty", &[], &[], 0)?;
        let refusal = match (ran.ending, ran.hindrance) {
            (Ending::Exited(0), _) => return Ok(language),
            (REFUSED, _) => {
                Refusal::of_language("its files have a mistake").with_detail(ran.stderr)
            }
            (_, Some(hindrance)) => return Err(Unmarked::from(hindrance).into()),
            (_, None) => Refusal::of_loading(&ran),
        };
        Err(refusal.into())
    }

    /// The run file of a program, which holds the error of whichever phase rejects it.
    pub fn answer(
        &self,
        name: &str,
        program: &[u8],
        stdin: &[u8],
        max_steps: u64,
    ) -> Result<Answer<'static>, Unmarked> {
        let ran = self.run(name, program, stdin, max_steps)?;
        Ok(match ran.ending {
            // It writes no file, so a run that ended was not hindered.
            Ending::Exited(0) => Answer::File(ran.stdout),
            _ => Answer::Failed(Refusal::of_run(&ran)).despite(ran.hindrance),
        })
    }

    fn run(&self, name: &str, program: &[u8], stdin: &[u8], steps: u64) -> Result<Ran, Unmarked> {
        let phasekit = env::current_exe().map_err(Unmarked::cannot_run)?;
        let grammar = self.grammar.file_name().unwrap_or_default();
        let command = [
            &*phasekit.to_string_lossy(),
            "interpret",
            "--",
            &grammar.to_string_lossy(),
            &steps.to_string(),
        ];
        let folder = self.grammar.parent().unwrap_or(Path::new(""));
        let ran = self.sandbox.run(Job {
            command: command.map(str::to_owned).into(),
            is_ours: true,
            code: &self.files.root,
            start: &self.files.root.join(folder),
            purpose: Purpose::Case {
                input_name: name,
                input: program,
                stdin,
                data_files: &DataFiles::default(),
            },
        });
        let ran = ran.map_err(Unmarked::cannot_run)?;
        match ran.ending {
            PANICKED | Ending::NotStarted => Err(Unmarked::bug()),
            _ => Ok(ran),
        }
    }
}

/// The shallowest `.y`, unless another may be the one that was meant.
fn only_grammar(contents: &Contents) -> Result<PathBuf, Failure> {
    let depth = |path: &Path| path.components().count();
    let Some(chosen) = contents.grammars().min_by_key(|path| depth(path)) else {
        let message = "found no language: hand in `NAME.l`, `NAME.y` and `NAME.ron`";
        return Err(Refusal::new("empty-submission", message).into());
    };
    let is_rival = |other: &&PathBuf| {
        let is_whole = || files_of(other).iter().all(|file| contents.holds(file));
        let mut pairs = files_of(chosen).into_iter().zip(files_of(other));
        *other != chosen
            && !is_starter(other, chosen.parent().unwrap_or(chosen))
            && (depth(other) == depth(chosen)
                || is_whole()
                || other.file_name() == chosen.file_name())
            && !pairs.all(|(one, other)| contents.are_same(&one, &other))
    };
    match contents.grammars().find(is_rival) {
        Some(other) => Err(Unmarked::two_different("languages", chosen, other).into()),
        None => Ok(chosen.clone()),
    }
}

fn files_of(grammar: &Path) -> [PathBuf; 3] {
    ["l", "y", "ron"].map(|extension| grammar.with_extension(extension))
}
