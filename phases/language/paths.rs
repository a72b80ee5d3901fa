//! Finds a language's files by what a user typed, which may name any one of them or their folder.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use base::source::names::{is_among, one_of, quoted};
use base::source::system::{Real, System};
use base::source::{Diagnostic, Error, path_as_typed};

use crate::project::Project;

/// The extensions of one kind of file, the usual one first.
type Extensions = &'static [&'static str];

const LEX: Extensions = &["l", "ll", "lex", "flex", "lpp", "lxx", "mll"];
const YACC: Extensions = &["y", "yy", "ypp", "yxx", "yacc", "bison", "mly", "grm"];

/// What people and file managers put into the name of a spare copy.
const SPARE_MARKS: &str = "old copy backup bak orig копія копия";

/// A file that was not found has the path at which it is expected.
#[derive(Clone)]
pub struct Paths {
    pub lex: PathBuf,
    pub yacc: PathBuf,
}

impl Paths {
    /// As [`find`](Self::find), from the working folder and then from `folders`. The name may also
    /// be one that a folder's project gives.
    pub fn seek(folders: &[&Path], name: &str) -> Option<Result<Self, Error>> {
        let listed = |folder: &Path| match Project::of(folder) {
            Ok(project) => project.called(name)?.files.clone(),
            Err(fault) => Some(Err(fault)),
        };
        let seek_from = |folder: &&Path| Self::find(folder, name).or_else(|| listed(folder));
        let working = Path::new("");
        (Self::find(working, name))
            .or_else(|| folders.iter().find_map(seek_from))
            .or_else(|| listed(working))
    }

    /// `name` is one of the files, their path without extension, their folder, or two files with
    /// a comma between them. A relative path starts at `folder`.
    pub fn find(folder: &Path, name: &str) -> Option<Result<Self, Error>> {
        let path = folder.join(name);
        if let Some(known) = one_file(&path).map(Ok).or_else(|| only_grammar(&path)) {
            return Some(known.and_then(Self::around));
        }
        let (first, second) = name.split_once(',')?;
        let (mut lex, mut yacc) = (folder.join(first), folder.join(second));
        if is_grammar(&lex) {
            (lex, yacc) = (yacc, lex);
        }
        (Real.kind(&lex).or(Real.kind(&yacc)).is_ok()).then_some(Ok(Self { lex, yacc }))
    }

    pub fn settings(&self) -> PathBuf {
        self.yacc.with_extension("ron")
    }

    fn around(known: PathBuf) -> Result<Self, Error> {
        Ok(if is_grammar(&known) {
            let lex = partner(&known, YACC, LEX)?;
            Self { lex, yacc: known }
        } else {
            let yacc = partner(&known, LEX, YACC)?;
            Self { lex: known, yacc }
        })
    }
}

pub fn is_grammar(path: &Path) -> bool {
    has(path, YACC)
}

/// Whether it is named like `old.y`, `mine (1).y`, `mine 2.y` or `mine - Copy.y`.
pub fn is_spare_copy(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    let stem = stem.to_string_lossy().to_lowercase();
    let is_number = |text: &str| text.trim_end_matches(')').parse::<u8>().is_ok();
    let mut words = stem.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| !word.is_empty() && is_among(SPARE_MARKS, word))
        || (stem.rsplit_once([' ', '('])).is_some_and(|(_, last)| is_number(last))
}

/// The grammars right in `folder` that may be a language's.
pub(crate) fn grammars_in(folder: &Path) -> Vec<PathBuf> {
    let mut grammars = files_in(folder, YACC);
    prefer(&mut grammars, |path| !is_spare_copy(path));
    prefer(&mut grammars, |path| {
        let has_lexer = with_stem(&path.with_extension(""), LEX).is_some();
        has_lexer && Real.is_file(&path.with_extension("ron"))
    });
    grammars
}

fn only_grammar(folder: &Path) -> Option<Result<PathBuf, Error>> {
    let mut grammars = grammars_in(folder);
    if grammars.len() < 2 {
        return grammars.pop().map(Ok);
    }
    let message = format!("`{}` holds several grammars", path_as_typed(folder));
    let choices = one_of(grammars.iter().map(|path| quoted(&path_as_typed(path))));
    let fault = Diagnostic::new("unknown-language", message);
    Some(Err(fault.hint(format!("name {choices}")).into()))
}

/// Drops the other paths, unless none would be left.
fn prefer(paths: &mut Vec<PathBuf>, is_better: impl Fn(&PathBuf) -> bool) {
    if paths.iter().any(&is_better) {
        paths.retain(is_better);
    }
}

/// The grammar or the lexer that `path` stands for.
fn one_file(path: &Path) -> Option<PathBuf> {
    let is_own = has(path, YACC) || has(path, LEX);
    if is_own && Real.is_file(path) {
        return Some(path.to_owned());
    }
    let of_file = (is_own || has(path, &["ron"])).then(|| path.with_extension(""));
    // Only the real path has the name of `.`.
    let real = path
        .file_name()
        .is_none()
        .then(|| Real.canonical(path).ok());
    let name = (real.iter().flatten()).find_map(|real| real.file_name());
    let in_folder = path.file_name().or(name).map(|name| path.join(name));
    let stems = [Some(path.to_owned()), of_file, in_folder];
    (stems.into_iter().flatten())
        .find_map(|stem| with_stem(&stem, YACC).or_else(|| with_stem(&stem, LEX)))
}

/// The file of the `wanted` kind that goes with `known`: its namesake, or else the only one in its
/// folder that has no namesake of its own.
fn partner(known: &Path, own: Extensions, wanted: Extensions) -> Result<PathBuf, Error> {
    if let Some(namesake) = with_stem(&known.with_extension(""), wanted) {
        return Ok(namesake);
    }
    let mut single = files_in(known.parent().unwrap_or(known), wanted);
    single.retain(|other| with_stem(&other.with_extension(""), own).is_none());
    prefer(&mut single, |path| !is_spare_copy(path));
    match &single[..] {
        [] => Ok(known.with_extension(wanted[0])),
        [only] => Ok(only.clone()),
        [first, ..] => {
            let (known, first) = (path_as_typed(known), path_as_typed(first));
            let choices = one_of(single.iter().map(|path| quoted(&path_as_typed(path))));
            let message = format!("cannot tell whether `{known}` goes with {choices}");
            Err(Diagnostic::new("unknown-language", message)
                .hint(format!("name both files, as in `{known},{first}`"))
                .into())
        }
    }
}

fn has(path: &Path, extensions: Extensions) -> bool {
    let is_listed = |own: &OsStr| extensions.iter().any(|one| own.eq_ignore_ascii_case(one));
    path.extension().is_some_and(is_listed)
}

fn with_stem(stem: &Path, extensions: Extensions) -> Option<PathBuf> {
    let mut paths = extensions.iter().map(|one| stem.with_added_extension(one));
    paths.find(|path| Real.is_file(path))
}

/// In the order of their names. Hidden ones are left out, such as the `._mine.y` of macOS.
fn files_in(folder: &Path, extensions: Extensions) -> Vec<PathBuf> {
    // The working folder may be the empty path, which cannot be listed.
    let names = Real.list_to(&Path::new(".").join(folder), 1);
    (names.into_iter().flatten())
        .filter(|name| !name.to_string_lossy().starts_with('.'))
        .map(|name| folder.join(name))
        .filter(|path| has(path, extensions) && Real.is_file(path))
        .collect()
}
