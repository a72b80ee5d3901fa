//! A folder goes in; its cases come out, each a program with the files that lie beside it.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::modules::{self, Modules};
use crate::files::rpn::Scoping;
use crate::files::{Format, RunFile};
use crate::language::{Language, builtin};
use crate::pipeline::{self, Compiled};
use crate::source::{Diagnostic, Error, Phase, Source, path_as_typed};
use crate::{Options, exec};

/// A program, with whatever [`Companion`] files share its name.
pub(crate) struct Case {
    pub program: PathBuf,
    pub language: Arc<Language>,
}

/// A file beside a program, which gives its input or one expected result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Companion {
    /// `NAME.in`: standard input.
    Input,
    /// `NAME.out`: the exact output.
    Output,
    /// `NAME.err`: the phase and the line of the first error.
    Error,
    /// `NAME.kinds`: the kinds of the tokens.
    Kinds,
    /// `NAME.postfix`: the RPN words, then the labels.
    Postfix,
    /// `NAME.tokens.ron` and the like: the whole file of a phase.
    File(Phase, Format),
}

/// What a search found, in the order of the paths.
pub(crate) struct Found {
    pub cases: Vec<Case>,
    /// Companion files that have no program.
    pub strays: Vec<PathBuf>,
}

/// The four files of one run of a case.
pub(crate) struct Outcome {
    pub compiled: Compiled,
    pub run: RunFile,
    /// What the run found in its folder.
    pub modules: Modules,
}

/// Finds the cases in and below a folder, or the one case of a program's path.
///
/// With a `language`, they are the programs that have its extension.
pub(crate) fn find(root: &Path, language: Option<Language>) -> Result<Found, Error> {
    let chosen = language.map(with_extension).transpose()?.map(Arc::new);
    let mut paths = Vec::new();
    if root.is_file() {
        paths.push(root.to_owned());
    } else {
        list_files(root, &mut paths)?;
    }
    paths.sort();

    let mut builtins = BTreeMap::new();
    let mut cases = Vec::new();
    let mut stems = HashSet::new();
    for path in &paths {
        let language = match (&chosen, builtin::for_program(path)) {
            (Some(language), _) if is_program_of(language, path) => Some(Arc::clone(language)),
            (_, None) => continue,
            // Another language's program is not run, but its companions are no strays.
            (Some(_), Some(_)) => None,
            (None, Some(builtin)) => {
                if !builtins.contains_key(builtin.name) {
                    builtins.insert(builtin.name, Arc::new(builtin.load()?));
                }
                builtins.get(builtin.name).cloned()
            }
        };
        stems.insert(path.with_extension(""));
        cases.extend(language.map(|language| Case {
            program: path.clone(),
            language,
        }));
    }
    paths.retain(|path| Companion::stem_of(path).is_some_and(|stem| !stems.contains(&stem)));
    Ok(Found {
        cases,
        strays: paths,
    })
}

impl Case {
    /// Takes the program through all four phases. Every run of a case goes through here.
    pub fn run(&self, max_steps: u64) -> Result<Outcome, Error> {
        let mut source = Source::open(&self.program)?;
        // The files of a case must not depend on the folder that it was run from.
        source.name = path_as_typed(Path::new(self.program.file_name().unwrap_or_default()));
        let input = self.read(Companion::Input)?.unwrap_or_default();
        let compiled = pipeline::compile(&source, &self.language)?;
        // The files that a program writes must not reach the next case, or the user's folder.
        let failed = |cause| Error::io("run", &self.program, &cause);
        let folder = tempfile::tempdir().map_err(failed)?;
        // Only dynamic code loads modules.
        let modules = match compiled.rpn.settings.scope {
            Scoping::Static => Modules::default(),
            Scoping::Dynamic => Modules::beside(&self.program).map_err(failed)?,
        };
        modules.copy_into(folder.path()).map_err(failed)?;
        let options = Options::default()
            .max_steps(max_steps)
            .program(&self.program)
            .loader(pipeline::loader(Arc::clone(&self.language)))
            .folder(folder.path());
        let run = exec(
            &compiled.rpn,
            &mut input.as_slice(),
            &mut io::sink(),
            &options,
        )
        .map_err(failed)?;
        Ok(Outcome {
            compiled,
            run,
            modules,
        })
    }

    pub fn path_of(&self, companion: Companion) -> PathBuf {
        self.program.with_extension(companion.extension())
    }

    /// The bytes of a companion, if the case has it.
    pub fn read(&self, companion: Companion) -> Result<Option<Vec<u8>>, Error> {
        let path = self.path_of(companion);
        match fs::read(&path) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Error::io("read", &path, &cause)),
        }
    }
}

impl Companion {
    pub fn all() -> impl Iterator<Item = Self> {
        let files = Phase::ALL.into_iter();
        let files = files
            .flat_map(|phase| [Format::Ron, Format::Json].map(|format| Self::File(phase, format)));
        [
            Self::Input,
            Self::Error,
            Self::Output,
            Self::Kinds,
            Self::Postfix,
        ]
        .into_iter()
        .chain(files)
    }

    fn extension(self) -> String {
        match self {
            Self::Input => "in".to_owned(),
            Self::Output => "out".to_owned(),
            Self::Error => "err".to_owned(),
            Self::Kinds => "kinds".to_owned(),
            Self::Postfix => "postfix".to_owned(),
            Self::File(phase, format) => format!("{}.{format}", phase.product()),
        }
    }

    /// The path of a companion's program, less its extension.
    pub fn stem_of(path: &Path) -> Option<PathBuf> {
        let name = path.file_name()?.to_str()?;
        let stem = Self::all()
            .find_map(|companion| name.strip_suffix(&companion.extension())?.strip_suffix('.'));
        stem.map(|stem| path.with_file_name(stem))
    }
}

pub(super) fn with_extension(language: Language) -> Result<Language, Error> {
    if !language.settings.extension.is_empty() {
        return Ok(language);
    }
    let message = format!(
        "cannot tell which files are programs of `{}`",
        language.name()
    );
    let hint = "give `extension` in the language's `.ron` settings";
    Err(Diagnostic::new("no-extension", message).hint(hint).into())
}

fn is_program_of(language: &Language, path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(&language.settings.extension))
}

/// Hidden files are passed over, and so are links to folders, which may form a cycle.
pub(crate) fn list_files(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let unreadable = |cause| Error::io("read", folder, &cause);
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name(), entry.path());
        if name.as_encoded_bytes().starts_with(b".") || name == modules::FOLDER {
            continue;
        }
        if entry.file_type().map_err(unreadable)?.is_dir() {
            list_files(&path, files)?;
        } else if path.is_file() {
            files.push(path);
        }
    }
    Ok(())
}
