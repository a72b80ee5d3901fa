//! Finds a language's files by what a user typed, which may name any one of them or their folder.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use base::source::names::{one_of, quoted};
use base::source::system::{Real, System};
use base::source::{Diagnostic, Error, path_as_typed};

/// The extensions of one kind of file, the usual one first.
type Extensions = &'static [&'static str];

const LEX: Extensions = &["l", "ll", "lex", "flex", "lpp", "lxx"];
const YACC: Extensions = &["y", "yy", "ypp", "yxx", "yacc", "bison"];

/// A file that was not found has the path at which it is expected.
pub struct Paths {
    pub lex: PathBuf,
    pub yacc: PathBuf,
}

impl Paths {
    /// As [`find`](Self::find), from the working folder and then from `folders`.
    pub fn seek(folders: &[&Path], name: &str) -> Option<Result<Self, Error>> {
        let mut folders = [Path::new("")].into_iter().chain(folders.iter().copied());
        folders.find_map(|folder| Self::find(folder, name))
    }

    /// `name` is one of the files, their path without extension, their folder, or two files with
    /// a comma between them. A relative path starts at `folder`.
    pub fn find(folder: &Path, name: &str) -> Option<Result<Self, Error>> {
        let path = folder.join(name);
        if let Some(known) = one_file(&path) {
            return Some(Self::around(known));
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

/// The grammar or the lexer that `path` stands for.
fn one_file(path: &Path) -> Option<PathBuf> {
    let is_own = has(path, YACC) || has(path, LEX);
    if is_own && Real.is_file(path) {
        return Some(path.to_owned());
    }
    let of_file = (is_own || has(path, &["ron"])).then(|| path.with_extension(""));
    let in_folder = path.file_name().map(|name| path.join(name));
    let stems = [Some(path.to_owned()), of_file, in_folder];
    (stems.into_iter().flatten())
        .find_map(|stem| with_stem(&stem, YACC).or_else(|| with_stem(&stem, LEX)))
        .or_else(|| match &files_in(path, YACC)[..] {
            [only] => Some(only.clone()),
            _ => None,
        })
}

/// The file of the `wanted` kind that goes with `known`: its namesake, or else the only one in its
/// folder that has no namesake of its own.
fn partner(known: &Path, own: Extensions, wanted: Extensions) -> Result<PathBuf, Error> {
    if let Some(namesake) = with_stem(&known.with_extension(""), wanted) {
        return Ok(namesake);
    }
    let mut single = files_in(known.parent().unwrap_or(known), wanted);
    single.retain(|other| with_stem(&other.with_extension(""), own).is_none());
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

/// In the order of their names.
fn files_in(folder: &Path, extensions: Extensions) -> Vec<PathBuf> {
    // The working folder may be the empty path, which cannot be listed.
    let names = Real.list_to(&Path::new(".").join(folder), 1);
    (names.into_iter().flatten())
        .map(|name| folder.join(name))
        .filter(|path| has(path, extensions) && Real.is_file(path))
        .collect()
}
