//! The first cases of an assignment or a new language: generated ones, or those of `samples/`.

use std::collections::BTreeMap;
use std::sync::Arc;

use include_dir::{Dir, File, include_dir};

use crate::coverage;
use crate::hunt::{Hunt, Suite, Trial};
use base::source::{Diagnostic, Error, Phase, Source};
use language::{Language, builtin};

/// For a language that has no templates to generate cases from: programs that bring out each
/// classic mistake, and a fault for each phase.
static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scaffold/samples");

/// A short one of each folder.
const FIRST: [&str; 2] = ["for-loops", "for-loop"];

/// A case, after its name.
pub type Sample = (String, Trial);

/// The cases, and a line for each thing that they leave untested.
pub fn of(language: &Arc<Language>) -> Result<(Vec<Sample>, Vec<String>), Error> {
    let Suite {
        sound,
        faulty,
        goals,
    } = Suite::new(language, 1);
    let mut samples = if sound.is_empty() {
        chosen(language)?
    } else {
        numbered(sound)
    };
    let mut counts = BTreeMap::new();
    for (phase, kind, trial) in faulty {
        let kind = kind
            .to_lowercase()
            .replace(|it: char| !it.is_alphanumeric(), "-");
        let count = counts.entry((phase, kind.clone())).or_insert(0);
        *count += 1;
        samples.push((format!("{phase}-{kind}-{count}"), trial));
    }
    let trials: Vec<Trial> = samples.iter().map(|(_, trial)| trial.clone()).collect();
    Ok((
        samples,
        coverage::missed(language, &trials, goals, Phase::Exec),
    ))
}

/// The fixture of a new language, which is a copy of `origin`.
pub fn first(language: &Arc<Language>, origin: &str) -> Result<Trial, Error> {
    if let Some(example) = builtin::example(origin) {
        let (text, input) = (example.first.to_owned(), Vec::new());
        return Ok(Trial { text, input });
    }
    if let Some(trial) = Suite::example(language) {
        return Ok(trial);
    }
    let mut samples = chosen(language)?;
    Ok(samples
        .swap_remove(samples.iter().position(is_first).unwrap_or(0))
        .1)
}

/// A copy that has other keywords cannot use the stored programs, and gets those of a hunt.
fn chosen(language: &Arc<Language>) -> Result<Vec<Sample>, Error> {
    let folder = (language.settings.translator).and_then(|native| SAMPLES.get_dir(native.name));
    let samples: Vec<Sample> = folder
        .into_iter()
        .flat_map(Dir::files)
        .map(stored)
        .collect();
    let compiles = |(_, trial): &Sample| {
        let compiled = pipeline::compile(&Source::new("", &trial.text), language);
        compiled.is_ok_and(|compiled| compiled.rpn.header.errors.is_empty())
    };
    if samples.iter().any(|it| is_first(it) && compiles(it)) {
        return Ok(samples);
    }
    let trials = Hunt::new(language, Phase::Exec, &[], 1).trials;
    if trials.is_empty() {
        let message = format!("cannot generate a program of `{}`", language.name());
        let hint = "any folder of your own programs is an assignment: give it to `phasekit grade`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    Ok(numbered(trials))
}

fn is_first((name, _): &Sample) -> bool {
    FIRST.contains(&name.as_str())
}

fn numbered(trials: Vec<Trial>) -> Vec<Sample> {
    let names = (1..).map(|number| format!("generated-{number:02}"));
    names.zip(trials).collect()
}

fn stored(program: &File) -> Sample {
    let name = program.path().file_stem().unwrap_or_default();
    let text = program.contents_utf8().unwrap_or_default().to_owned();
    let input = Vec::new();
    (name.to_string_lossy().into_owned(), Trial { text, input })
}
