//! Writes an assignment for each of many variants of one language.
//!
//! A variant is a list of [changes] that are drawn by chance. None is trusted: the variant's
//! [files] are compiled, the base's [cases] are carried over, and a change stays only if the
//! grammar has no new conflict and every case means what it did.

mod cases;
mod changes;
mod design;
mod files;
mod page;

use std::iter::zip;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::samples::{self, Sample};
use super::writing::{refuse_occupied, write};
use super::{assignment, language::texts_of};
use crate::handout::LANGUAGE_FILES;
use crate::submission::HandIn;
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Error, Source, read_ron};
use cases::Original;
use changes::{Change, Choices};
use design::Design;
use language::template::Templates;
use language::{Language, Settings};

/// The draws for one variant, after which the language is taken to have no more.
const DRAWS: usize = 200;
/// Those of them that may be compiled.
const BUILDS: usize = 12;

/// Writes `v01`, `v02` and so on into a new or empty folder. Gives the number of the cases of each,
/// with a line for each thing that they leave untested.
pub fn variants(
    folder: &Path,
    origin: &str,
    count: usize,
    seed: u64,
    hand_in: HandIn,
) -> Result<(usize, Vec<String>), Error> {
    refuse_occupied(folder)?;
    let language = Arc::new(open(origin)?);
    let (samples, untested) = samples::of(&language)?;
    let base = Base {
        language: &language,
        choices: Choices::of(&language),
        cases: Original::all(&samples, &language),
    };
    // One stream of chance serves the variants in turn, so that none depends on the count.
    let mut random = Rng::with_seed(seed);
    let mut variants = Vec::new();
    while variants.len() < count {
        let next = base.next(&variants, &mut random);
        variants.push(next.ok_or_else(|| too_few(origin, variants.len()))?);
    }
    (variants.par_iter()).try_for_each(|variant| base.hand_out(variant, folder, hand_in))?;
    let mut roster = "name,id,email,variant\n".to_owned();
    roster.extend((variants.iter()).map(|it| format!(",,,{}\n", it.language.name())));
    write(&folder.join("roster.csv"), roster.as_bytes())?;
    Ok((base.cases.len(), untested))
}

/// What all the variants are made from.
struct Base<'a> {
    language: &'a Language,
    choices: Choices,
    cases: Vec<Original<'a>>,
}

struct Variant {
    changes: Vec<Change>,
    /// Its `.l`, `.y` and `.ron`.
    texts: [String; 3],
    language: Arc<Language>,
    cases: Vec<Sample>,
}

impl Base<'_> {
    /// A variant that shares less than half of its changes with each `earlier` one.
    fn next(&self, earlier: &[Variant], random: &mut Rng) -> Option<Variant> {
        let name = format!("v{:02}", earlier.len() + 1);
        let is_distinct = |changes: &[Change]| {
            let shared = |it: &Variant| changes.iter().filter(|c| it.changes.contains(c)).count();
            self.choices.has_each_sort(changes)
                && earlier.iter().all(|it| 2 * shared(it) < changes.len())
        };
        let draws = (0..DRAWS).map(|_| self.choices.draw(random));
        (draws.filter(|changes| is_distinct(changes)).take(BUILDS))
            .filter_map(|changes| self.adopt(&name, None, &changes))
            .find(|variant| is_distinct(&variant.changes))
    }

    /// Adds those of the `changes` that are sound. Most are, so the others are found by halving.
    fn adopt(&self, name: &str, so_far: Option<Variant>, changes: &[Change]) -> Option<Variant> {
        let adopted = so_far.iter().flat_map(|variant| &variant.changes);
        let whole = self.build(name, adopted.chain(changes).cloned().collect());
        if whole.is_some() || changes.len() <= 1 {
            return whole.or(so_far);
        }
        let (first, second) = changes.split_at(changes.len() / 2);
        self.adopt(name, self.adopt(name, so_far, first), second)
    }

    /// `None` if the changes bring a conflict, or alter the meaning of a case.
    fn build(&self, name: &str, changes: Vec<Change>) -> Option<Variant> {
        let design = Design::new(self.language, &changes);
        let texts = design.files(name);
        let language = compile(name, &texts).ok()?;
        if language.syntax.conflict_counts() != self.language.syntax.conflict_counts() {
            return None;
        }
        let cases = cases::carry(&self.cases, &design, &language)?;
        let [.., settings] = sources(name, &texts);
        Some(Variant {
            language: Arc::new(language.linted(Some(&settings)).ok()?),
            changes,
            texts,
            cases,
        })
    }

    fn hand_out(&self, variant: &Variant, parent: &Path, hand_in: HandIn) -> Result<(), Error> {
        let Variant { language, .. } = variant;
        let folder = parent.join(language.name());
        let texts = variant.texts.clone().map(Vec::from);
        let definition = zip(LANGUAGE_FILES.map(String::from), texts).collect();
        assignment::lay_out(&folder, language, definition, &variant.cases, hand_in)?;
        let design = Design::new(self.language, &variant.changes);
        let page = page::describe(&design, language, &variant.cases);
        write(&folder.join("LANGUAGE.md"), page.as_bytes())
    }
}

/// The base language, if its three files say all that there is to it.
fn open(origin: &str) -> Result<Language, Error> {
    let refuse = |cause: &str, hint: &str| {
        let message = format!("cannot make variants of {}: {cause}", quoted(origin));
        Err(Diagnostic::new("no-variants", message).hint(hint).into())
    };
    let texts = texts_of(origin)?;
    let stem = Path::new(origin).file_stem().unwrap_or_default();
    let name = stem.to_string_lossy();
    let [.., settings] = sources(&name, &texts);
    let settings: Settings = read_ron(&settings)?;
    if settings.translator.or(settings.filter).is_some() {
        let cause = "a part of it is written in Rust, which knows only its own forms";
        return refuse(cause, "start from a language that templates translate");
    }
    let language = compile(&name, &texts)?;
    if !language.rewrites.all.is_empty() {
        let cause = "its rewrites are written in the words and forms that a variant changes";
        return refuse(cause, "give those productions templates instead");
    }
    let has_library =
        |it: &Templates| it.library.prelude.is_some() || it.library.all_builtins().count() > 0;
    if language.templates.as_ref().is_some_and(has_library) {
        let cause = "its library is written in the words and forms that a variant changes";
        return refuse(
            cause,
            "start from a language with no `%builtin` and no `%prelude`",
        );
    }
    if language.lexicon.is_flex() {
        let hint = "write each rule as `REGEX \"Kind\"`, as `phasekit new language` shows";
        return refuse("its lexer is written for flex", hint);
    }
    Ok(language)
}

fn compile(name: &str, texts: &[String; 3]) -> Result<Language, Error> {
    let [lex, yacc, settings] = sources(name, texts);
    Language::compile(name, lex, &yacc, Some(&settings))
}

fn sources(name: &str, texts: &[String; 3]) -> [Source; 3] {
    [0, 1, 2].map(|at| Source::new(&format!("{name}.{}", LANGUAGE_FILES[at]), &texts[at]))
}

fn too_few(origin: &str, found: usize) -> Diagnostic {
    let (origin, variants) = (quoted(origin), counted(found, "distinct variant"));
    let hint = match found {
        0 => "start from a language with more keywords and operators".to_owned(),
        _ => format!("ask for `--count {found}`, and give each to several students"),
    };
    Diagnostic::new("no-variants", format!("found only {variants} of {origin}")).hint(hint)
}
