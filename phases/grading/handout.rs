//! What students are given of an assignment that `phasekit new` laid out. None of it may be an answer.

use std::collections::HashMap;
use std::fs;
use std::iter::zip;
use std::path::{Path, PathBuf};

use crate::case::{self, Case, Companion};
use crate::paths::folded_name;
use crate::scaffold::is_as_written;
use base::source::{Diagnostic, Error, limits, path_as_typed};
use language::{Language, builtin};

pub const CASES: &str = "cases";
pub const GRAMMAR: &str = "grammar";
pub const STARTER: &str = "starter";
/// A copy of the starter, for those who work in `starter/` itself.
pub const UNTOUCHED_STARTER: &str = ".starter";
/// The extensions of the files that define a language.
pub const LANGUAGE_FILES: [&str; 3] = ["l", "y", "ron"];

/// The starter, and the expected results that are handed out beside the cases.
pub struct Handout {
    /// For each file name, the case's program and our file.
    results: HashMap<String, Vec<(PathBuf, PathBuf)>>,
    starters: Vec<PathBuf>,
}

impl Handout {
    /// Any other folder has none: its results may be private, and a right answer is the same bytes.
    pub fn of<'a>(folder: &Path, visible: impl Iterator<Item = &'a Case>) -> Self {
        let mut results = HashMap::<_, Vec<_>>::new();
        for case in visible.filter(|_| is_handed_out(folder)) {
            let paths = Companion::expectations().map(|companion| case.path_of(companion));
            for path in paths.filter(|path| path.is_file()) {
                let namesakes = results.entry(folded_name(&path)).or_default();
                namesakes.push((case.program.clone(), path));
            }
        }
        let starters = [STARTER, UNTOUCHED_STARTER].map(|name| folder.join(name).canonicalize());
        let starters = starters.into_iter().flatten().collect();
        Self { results, starters }
    }

    /// Whether each of the `files` in `folder` of the submission `root` is as our starter has it.
    pub fn is_untouched_starter<'a>(
        &self,
        root: &Path,
        folder: &Path,
        mut files: impl Iterator<Item = &'a Path> + Clone,
    ) -> bool {
        // The instructor may have kept only the cases of what `phasekit new` wrote.
        if self.starters.is_empty() {
            return files.all(|file| is_as_written(file, &root.join(folder).join(file)));
        }
        // A starter that lies in the submission may be the student's work, and equals itself.
        let is_apart =
            |ours: &&PathBuf| !ours.starts_with(root) || ours.ends_with(UNTOUCHED_STARTER);
        self.starters.iter().filter(is_apart).any(|ours| {
            files.clone().all(|file| {
                fs::read(ours.join(file))
                    .is_ok_and(|ours| is_copy(&root.join(folder).join(file), &ours))
            })
        })
    }

    /// Whether a file of a submission is one of ours, handed back beside its program.
    pub fn holds(&self, file: &Path) -> bool {
        let namesakes = self.results.get(&folded_name(file));
        namesakes.into_iter().flatten().any(|(program, ours)| {
            let beside = file.with_file_name(program.file_name().unwrap_or_default());
            beside.is_file() && fs::read(ours).is_ok_and(|ours| is_copy(file, &ours))
        })
    }
}

/// The folder of what students start from, if the assignment has one.
pub fn starter<'a>(
    folder: &Path,
    mut submissions: impl Iterator<Item = &'a Path>,
) -> Option<PathBuf> {
    let (starter, untouched) = (folder.join(STARTER), folder.join(UNTOUCHED_STARTER));
    let is_worked_in =
        submissions.any(|path| same_file::is_same_file(path, &starter).unwrap_or(false));
    let chosen = if is_worked_in && untouched.is_dir() {
        untouched
    } else {
        starter
    };
    chosen.is_dir().then_some(chosen)
}

/// For an assignment that asks for `language`: refuses a handout that has that very language in it.
pub fn refuse_answer(folder: &Path, language: &Language) -> Result<(), Error> {
    if !is_handed_out(folder) {
        return Ok(());
    }
    let mut files = Vec::new();
    for given in [GRAMMAR, STARTER].map(|name| folder.join(name)) {
        if given.is_dir() {
            files.extend(case::list_files(&given)?);
        }
    }
    let answer = definition(language)?;
    let is_answer = |file: &&PathBuf| {
        let mut parts = answer.iter();
        parts.all(|(extension, text)| is_copy(&file.with_extension(extension), text))
    };
    let Some(file) = files.iter().find(is_answer) else {
        return Ok(());
    };
    let stem = path_as_typed(&file.with_extension(""));
    let message = format!("the language `{stem}` is the answer, and lies in the handout");
    let fault = Diagnostic::new("answer-in-handout", message);
    let hint = "move its three files to `cases/hidden/`, which students do not get, \
                and name them there in `language`";
    Err(fault.hint(hint).into())
}

/// The extension and the content of each of a language's files.
pub fn definition(language: &Language) -> Result<Vec<(String, Vec<u8>)>, Error> {
    if let Some(builtin) = builtin::named(language.name()) {
        let texts = [builtin.lex, builtin.yacc, builtin.settings].map(Vec::from);
        return Ok(zip(LANGUAGE_FILES.map(String::from), texts).collect());
    }
    let copy = |path: &PathBuf| {
        let content = fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        let extension = path.extension().unwrap_or_default();
        Ok((extension.to_string_lossy().into_owned(), content))
    };
    language.paths.iter().map(copy).collect()
}

fn is_handed_out(folder: &Path) -> bool {
    let signs = [STARTER, "run_autograder", ".github/workflows"];
    signs.iter().any(|sign| folder.join(sign).exists())
}

/// A checkout on Windows may have changed the line ends.
fn is_copy(file: &Path, original: &[u8]) -> bool {
    let is_kept = |byte: &&u8| **byte != b'\r';
    let most = limits::ANSWER_FILE.mebibytes << 20;
    fs::metadata(file).is_ok_and(|file| file.is_file() && file.len() <= most)
        && fs::read(file)
            .is_ok_and(|copy| (copy.iter().filter(is_kept)).eq(original.iter().filter(is_kept)))
}
