//! The assignments that a class is marked against: one for each variant that its roster names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::assignment::{Assignment, name_of};
use super::request::{Home, Request, is_settings_file};
use crate::handout::GRAMMAR;
use crate::outline::Outline;
use crate::paths::{self, entries_of, folded};
use crate::roster::keys::whole_number;
use crate::roster::{Roster, Student};
use base::source::names::{one_of, quoted};
use base::source::{Diagnostic, Error, path_as_typed};
use language::builtin;
use language::paths::Paths;

const VARIANTS: &str = "variants";

pub struct Variants {
    /// The folder that holds them all.
    pub folder: PathBuf,
    /// Sorted by name. A class without variants has one, whose name is empty.
    pub all: Vec<Variant>,
    /// What the class's reports go by. It has the cases of every variant.
    pub outline: Outline,
    /// The place in `all` for each way in which the roster spells a variant.
    spellings: HashMap<String, usize>,
}

pub struct Variant {
    pub name: String,
    pub assignment: Assignment,
}

/// What a roster's cell stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Meaning {
    name: String,
    path: PathBuf,
    language: Option<String>,
}

impl Variants {
    pub fn open(request: &Request, roster: &Roster) -> Result<Self, Error> {
        let home = Home::of(request.path)?;
        let inner = entries_of(&home.root).chain(entries_of(&home.root.join(VARIANTS)));
        let inner = inner.filter(|folder| entries_of(folder).any(|file| is_settings_file(&file)));
        let inner = inner.sorted().collect_vec();
        let mut meanings = HashMap::new();
        for student in &roster.students {
            let cell = &student.variant;
            if !cell.is_empty() && !meanings.contains_key(cell) {
                let meaning = meaning_of(cell, &home, &inner);
                let meaning = meaning.map_err(|fault| roster.variant_error(student, fault))?;
                meanings.insert(cell.clone(), meaning);
            }
        }
        if meanings.is_empty() {
            refuse_bare_variants(&home, &inner)?;
            let whole = Meaning {
                name: String::new(),
                path: request.path.to_owned(),
                language: None,
            };
            meanings.insert(String::new(), whole);
        }
        let distinct = meanings.values().sorted().dedup().collect_vec();
        let open = |meaning: &&Meaning| {
            let assignment = Assignment::open(Request {
                path: &meaning.path,
                language: meaning.language.as_deref().or(request.language),
                phases: request.phases.clone(),
                ..*request
            })?;
            let name = meaning.name.clone();
            Ok::<_, Error>(Variant { name, assignment })
        };
        let all: Vec<_> = distinct.iter().map(open).try_collect()?;
        let place = |meaning| distinct.partition_point(|&other| other < meaning);
        let spellings = meanings.iter().map(|(cell, it)| (cell.clone(), place(it)));
        Ok(Self {
            outline: common_outline(&all, &home.folder)?,
            folder: home.folder,
            all,
            spellings: spellings.collect(),
        })
    }

    /// The place in `all` of a student's variant, if that is known.
    pub(crate) fn of(&self, student: &Student) -> Option<usize> {
        self.spellings.get(&student.variant).copied()
    }

    /// What no student may read, whichever variant is theirs.
    pub fn secrets(&self) -> Vec<PathBuf> {
        let mut secrets = vec![self.folder.clone()];
        for Variant { assignment, .. } in &self.all {
            secrets.push(assignment.folder.clone());
            // The templates of a user's own language are the answer to `rpn`.
            secrets.extend(assignment.language().iter().flat_map(|it| it.paths.clone()));
        }
        secrets
    }
}

/// `inner` are the assignments within `home`.
fn meaning_of(cell: &str, home: &Home, inner: &[PathBuf]) -> Result<Meaning, Diagnostic> {
    let name = |folder: &Path| paths::name_of(folder).into_owned();
    let wanted = folded(cell);
    let is_named =
        |folder: &&PathBuf| folded(&name(folder)) == wanted || **folder == home.root.join(cell);
    let has_number = |folder: &&PathBuf| {
        number_in(cell).is_some_and(|number| number_in(&name(folder)) == Some(number))
    };
    let mut folders = inner.iter().filter(is_named).collect_vec();
    if folders.is_empty() {
        folders.extend(inner.iter().filter(has_number));
    }
    if let [folder] = folders[..] {
        return Ok(Meaning {
            name: name(folder),
            path: folder.clone(),
            language: None,
        });
    }
    if let Some(language) = language_named(cell, &home.folder).filter(|_| folders.is_empty()) {
        return Ok(Meaning {
            name: builtin::named(&wanted)
                .map_or(cell, |it| it.name)
                .to_owned(),
            path: home.root.clone(),
            language: Some(language),
        });
    }
    let (cell, root) = (quoted(cell), path_as_typed(&home.root));
    let fault = |message| Diagnostic::new("unknown-variant", message);
    if !folders.is_empty() {
        let folders = one_of(folders.iter().map(|it| quoted(&path_as_typed(it))));
        return Err(fault(format!("the variant {cell} may be {folders}")));
    }
    let hint = match inner {
        [] => "a variant is a subfolder that has an `assignment.ron`, or a language".to_owned(),
        _ => format!(
            "expected {}",
            one_of(inner.iter().map(|it| quoted(&name(it))))
        ),
    };
    Err(fault(format!("`{root}` has no variant {cell}")).hint(hint))
}

/// The 1 of `v01`, `Variant 1`, `№1` or `1.0`, but not of `lab1`.
fn number_in(name: &str) -> Option<&str> {
    let (word, number) = name.split_at(name.find(|it: char| it.is_ascii_digit())?);
    let word = folded(word.trim_matches(|it: char| !it.is_alphabetic()));
    whole_number(number).filter(|_| "variant".starts_with(&word) || "варіант".starts_with(&word))
}

/// A built-in name, or the path of a language's files.
fn language_named(cell: &str, folder: &Path) -> Option<String> {
    if let Some(builtin) = builtin::named(&folded(cell)) {
        return Some(builtin.name.to_owned());
    }
    let names = ["", VARIANTS, GRAMMAR].map(|within| path_as_typed(&Path::new(within).join(cell)));
    (names.into_iter()).find(|name| Paths::seek(&[folder], name).is_some())
}

fn refuse_bare_variants(home: &Home, inner: &[PathBuf]) -> Result<(), Error> {
    let is_variant = |folder: &PathBuf| number_in(&paths::name_of(folder)).is_some();
    if home.settings_file.is_some() || !inner.iter().any(is_variant) {
        return Ok(());
    }
    let root = path_as_typed(&home.root);
    let message = format!("`{root}` holds variants, and no roster says who has which");
    let hint = "give `--roster` a CSV file with a column `variant`, or grade one variant's folder";
    Err(Diagnostic::new("no-variant", message).hint(hint).into())
}

/// Variants may differ in their cases and skills, but their marks must compare.
fn common_outline(all: &[Variant], folder: &Path) -> Result<Outline, Error> {
    let points = |variant: &Variant| {
        let phases = variant.assignment.outline.phases.iter();
        (phases.map(|share| format!("{} {}", share.phase, share.max_score))).join(", ")
    };
    if let Some(other) = all.iter().find(|other| points(other) != points(&all[0])) {
        let [one, other] = [&all[0], other].map(|it| format!("`{}` has {}", it.name, points(it)));
        let message = format!("the variants differ in their points: {one}; {other}");
        let hint = "give them the same `phases`, `weights` of phases and `max_score`";
        return Err(Diagnostic::new("unequal-variants", message)
            .hint(hint)
            .into());
    }
    let mut outline = all[0].assignment.outline.clone();
    if (all.iter()).any(|variant| variant.assignment.outline.title != outline.title) {
        outline.title = name_of(folder);
    }
    outline.cases.clear();
    for Variant { name, assignment } in all {
        let cases = assignment.outline.cases.iter();
        outline
            .cases
            .extend(cases.map(|case| case.in_variant(name)));
    }
    Ok(outline)
}
