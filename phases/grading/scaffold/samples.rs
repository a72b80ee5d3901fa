//! The first cases of an assignment or a new language: those of `samples/`, or generated ones.

use std::sync::Arc;

use include_dir::{Dir, File, include_dir};

use crate::hunt::{Hunt, Trial};
use base::source::{Diagnostic, Error, Phase};
use language::{Language, builtin};

/// For a built-in language: programs that bring out each classic mistake, and a fault for each phase.
static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scaffold/samples");

/// For a language that others start from: a short program that reads nothing.
const FIRST: [&str; 7] = [
    "z99/nested-repeat.z99",
    "calc/while-factorial.calc",
    "ls/shadowing.ls",
    "pascal/for-loops.pas",
    "methan0l/for-loop.mt0",
    "basic/for-next.bas",
    "c/recursion.c",
];

/// A case, after its name.
pub type Sample = (String, Trial);

pub fn of(language: &Arc<Language>) -> Result<Vec<Sample>, Error> {
    let built_in = builtin::named(language.name());
    if let Some(folder) = built_in.and_then(|language| SAMPLES.get_dir(language.name)) {
        let is_program = |file: &&File| builtin::for_program(file.path()).is_some();
        return Ok(folder.files().filter(is_program).map(stored).collect());
    }
    // Trials for a machine go through every phase. The last few end in an error.
    let trials = Hunt::new(language, Phase::Exec, &[], 1).trials;
    if trials.is_empty() {
        let message = format!("cannot generate a program of `{}`", language.name());
        let hint = "any folder of your own programs is an assignment: give it to `phasekit grade`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    let names = (1..).map(|number| format!("generated-{number:02}"));
    Ok(names.zip(trials).collect())
}

/// The fixture of a new language, which is a `copy` of `origin`.
pub fn first(origin: &str, copy: &Arc<Language>) -> Result<Trial, Error> {
    let folder = origin.to_ascii_lowercase() + "/";
    let chosen = FIRST.iter().find(|path| path.starts_with(&folder));
    match chosen.and_then(|path| SAMPLES.get_file(path)) {
        Some(file) => Ok(stored(file).1),
        None => Ok(of(copy)?.swap_remove(0).1),
    }
}

fn stored(program: &File) -> Sample {
    let name = program.path().file_stem().unwrap_or_default();
    let text = program.contents_utf8().unwrap_or_default().to_owned();
    let input = SAMPLES.get_file(program.path().with_extension("in"));
    let input = input.map(File::contents).unwrap_or_default().to_vec();
    (name.to_string_lossy().into_owned(), Trial { text, input })
}
