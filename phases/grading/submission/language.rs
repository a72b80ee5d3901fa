//! A submission that is a language. Each case is run in it, and the run is marked.
//!
//! The three files are data, and our own phases read them, so nothing needs confining. A table or
//! a run can still take any time and memory, so each is a process under the assignment's limits.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::contents::Contents;
use super::names::{HandIn, composed, is_starter};
use super::question::Question;
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked, unless_hindered};
use crate::handout::LANGUAGE_FILES;
use crate::marking::{Mark, Origin};
use crate::paths::name_of;
use crate::sandbox::{Code, Ending, Input, Ran, Sandbox};
use base::files::Format;
use base::source::{FOLDER_SETTINGS, Phase, path_as_typed};
use language::paths::is_spare_copy;

/// The exit code with which `phasekit interpret` refuses a language.
const REFUSED: Ending = Ending::Exited(2);
/// The exit code with which it refuses only the program that it was given.
pub const NEEDS_FAULTY_TEMPLATE: u8 = 3;
const UNTRANSLATED: Ending = Ending::Exited(NEEDS_FAULTY_TEMPLATE as i32);
const PANICKED: Ending = Ending::Exited(101);

/// A student's language that is known to load.
pub struct OwnLanguage<'a> {
    code: Code<'a>,
    /// The name of its `.y`.
    grammar: String,
    /// The messages about its faulty templates, if it has any.
    pub(super) warning: Option<String>,
    /// Holds the files of `code`.
    _copy: Contents,
}

impl<'a> OwnLanguage<'a> {
    /// A fault of the files is reported here, once. That of a template costs only the cases that need it.
    pub(super) fn open(mut contents: Contents, sandbox: &'a Sandbox) -> Result<Self, Failure> {
        let refusal = |cause: &str| {
            Refusal::new("bad-language", format!("cannot load the language: {cause}"))
        };
        let grammar = only_grammar(&contents)?;
        let wanted = files_of(&grammar);
        if let Some(missing) = wanted.iter().find(|path| !contents.holds(path)) {
            let (grammar, missing) = (path_as_typed(&grammar), path_as_typed(missing));
            let detail = format!("found `{grammar}`, but no `{missing}`");
            let refusal = refusal("one of its three files is missing");
            return Err(refusal.with_detail(detail).into());
        }
        contents.retain(|_, path| wanted.contains(path));
        let (copy, grammar) = (contents.into_copy()?, composed(&grammar));
        // The copy of a zip has all its files, and these would change how the three are read.
        for settings in grammar
            .ancestors()
            .map(|it| copy.root.join(it).join(FOLDER_SETTINGS))
        {
            if settings.is_file() {
                fs::remove_file(settings).map_err(Unmarked::cannot_copy)?;
            }
        }
        let mut code = sandbox.admit(&copy.root, grammar.parent().unwrap_or(Path::new("")));
        code.is_confined = false;
        let mut language = Self {
            code,
            grammar: name_of(&grammar).into_owned(),
            warning: None,
            _copy: copy,
        };
        let empty = Input {
            name: "empty".to_owned(),
            ..Input::default()
        };
        let ran = language.run(&empty, 0)?;
        match ran.ending {
            Ending::Exited(0) => Ok(language),
            UNTRANSLATED => {
                let opening = "A case earns nothing if it uses a template with a mistake:";
                language.warning = Some(format!("{opening}\n\n{}", ran.stderr.trim()));
                Ok(language)
            }
            REFUSED => Err((refusal("its files have a mistake").with_detail(ran.stderr)).into()),
            _ => {
                let cause = format!("building its tables {}", ran.description().1);
                Err(Failure::of(refusal(&cause), &ran))
            }
        }
    }

    /// The run file holds the error of whichever phase rejects the program.
    pub(super) fn mark(&self, question: &Question) -> Result<Mark, Unmarked> {
        let input = question.input(Phase::Lex, Format::Json);
        let ran = self.run(&input, question.reference.step_allowance())?;
        match ran.ending {
            // It writes no file, so a run that ended was not hindered.
            Ending::Exited(0) => question.mark(&ran.stdout, Origin::Language),
            UNTRANSLATED => {
                let message = "this program needs a template that has a mistake";
                Ok((Refusal::new("bad-template", message).with_detail(ran.stderr)).into())
            }
            _ => unless_hindered(Refusal::of_run(&ran).into(), ran.hindrance),
        }
    }

    fn run(&self, input: &Input, max_steps: u64) -> Result<Ran, Unmarked> {
        let phasekit = env::current_exe().map_err(Unmarked::cannot_run)?;
        let (phasekit, steps) = (phasekit.to_string_lossy(), max_steps.to_string());
        let command = [&*phasekit, "interpret", "--", &self.grammar, &steps].map(str::to_owned);
        let ran = (self.code.run(&command, Some(input))).map_err(Unmarked::cannot_run)?;
        match ran.ending {
            PANICKED | Ending::NotStarted => Err(Unmarked::bug()),
            _ => Ok(ran),
        }
    }
}

/// The shallowest `.y`, unless another may be the one that was meant.
fn only_grammar(contents: &Contents) -> Result<PathBuf, Failure> {
    let depth = |path: &Path| path.components().count();
    let Some(chosen) = shallowest_grammar(contents) else {
        let message = "found no language: hand in `NAME.l`, `NAME.y` and `NAME.ron`";
        return Err(Refusal::new("empty-submission", message).into());
    };
    let is_rival = |other: &&PathBuf| {
        let mut pairs = files_of(chosen).into_iter().zip(files_of(other));
        *other != chosen
            && !is_starter(other, chosen.parent().unwrap_or(chosen))
            && (depth(other) == depth(chosen)
                || is_whole(contents, other)
                || other.file_name() == chosen.file_name())
            && !pairs.all(|(one, other)| contents.are_same(&one, &other))
    };
    match grammars(contents).into_iter().find(is_rival) {
        Some(other) => Err(Unmarked::two_different("languages", chosen, other).into()),
        None => Ok(chosen.clone()),
    }
}

pub(super) fn shallowest_grammar(contents: &Contents) -> Option<&PathBuf> {
    (grammars(contents).into_iter()).min_by_key(|path| path.components().count())
}

/// A spare copy of a grammar alone, such as `old.y`, does not count beside a whole language.
fn grammars(contents: &Contents) -> Vec<&PathBuf> {
    let mut all = Vec::from_iter(contents.named(|name| HandIn::Language.is_work(name)));
    if all.iter().any(|path| is_whole(contents, path)) {
        all.retain(|path| !is_spare_copy(path) || is_whole(contents, path));
    }
    all
}

fn is_whole(contents: &Contents, grammar: &Path) -> bool {
    files_of(grammar).iter().all(|file| contents.holds(file))
}

pub(super) fn files_of(grammar: &Path) -> [PathBuf; 3] {
    LANGUAGE_FILES.map(|extension| grammar.with_extension(extension))
}
