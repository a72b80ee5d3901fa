//! A folder goes in; its cases come out, each a program with the files that lie beside it.

use std::collections::{BTreeMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::data_files::DataFiles;
use base::files::{Format, RunFile};
use base::source::scratch::Scratch;
use base::source::system::{Access, System, folder_of};
use base::source::{Diagnostic, Encoding, Error, Phase, Source, limits, path_as_typed};
use exec::Options;
use language::{Language, builtin};
use pipeline::Compiled;
use pipeline::exec;

/// A folder of this name holds the modules and data that cases use, and no cases.
const LIBRARY: &str = "lib";

/// A program, with whatever [`Companion`] files share its name.
pub struct Case {
    pub program: PathBuf,
    pub language: Arc<Language>,
    /// The one that the user has named on the command line.
    pub encoding: Option<Encoding>,
}

/// A file beside a program, which gives its input or one expected result.
#[derive(Clone, Copy, PartialEq)]
pub enum Companion {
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
pub struct Found {
    pub cases: Vec<Case>,
    /// Companion files that have no program.
    pub strays: Vec<PathBuf>,
}

/// The four files of one run of a case.
pub struct Outcome {
    pub compiled: Compiled,
    pub run: RunFile,
    /// What the run found in its folder.
    pub data_files: DataFiles,
    /// A file that the program looked for in vain, which may be `NAME.in`.
    pub missing: Option<PathBuf>,
    /// What the program has written to a file `NAME.out`, as contest programs do.
    pub output_file: Option<Vec<u8>>,
}

/// Finds the cases in and below a folder, or the one case of a program's path.
///
/// With a `language`, they are the programs that have its extension.
pub fn find(
    root: &Path,
    language: Option<Language>,
    encoding: Option<Encoding>,
) -> Result<Found, Error> {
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
                    builtins.insert(builtin.name, Arc::new(Language::built_in(builtin)?));
                }
                builtins.get(builtin.name).cloned()
            }
        };
        stems.insert(path.with_extension(""));
        cases.extend(language.map(|language| Case {
            program: path.clone(),
            language,
            encoding,
        }));
    }
    paths.retain(|path| Companion::stem_of(path).is_some_and(|stem| !stems.contains(&stem)));
    Ok(Found {
        cases,
        strays: paths,
    })
}

impl Case {
    pub fn source(&self) -> Result<Source, Error> {
        Source::open_within(&self.program, self.encoding, limits::SOURCE)
    }

    /// Takes the program through all four phases.
    pub fn run(&self, max_steps: u64) -> Result<Outcome, Error> {
        self.run_source(self.source()?, max_steps)
    }

    /// As [`run`](Self::run), for a program that has been read: a pipe can be read only once.
    pub fn run_source(&self, mut source: Source, max_steps: u64) -> Result<Outcome, Error> {
        // The files of a case must not depend on the folder that it was run from.
        source.name = path_as_typed(name_of(&self.program));
        let compiled = pipeline::compile(&source, &self.language)?;
        let scratch = Arc::new(self.scratch());
        let options = Options::default()
            .max_steps(max_steps)
            .program(&self.program)
            .loader(pipeline::loader(Arc::clone(&self.language)))
            .system(scratch.clone());
        let mut absent = AbsentInput { is_wanted: false };
        let given = self.read(Companion::Input)?;
        let input: &mut dyn Read = match &given {
            Some(bytes) => &mut bytes.as_slice(),
            None => &mut absent,
        };
        let run = exec(&compiled.rpn, input, &mut io::sink(), &options)
            .map_err(|cause| Error::io("run", &self.program, &cause))?;
        let (folder, usage) = (folder_of(&self.program), scratch.usage());
        let missing = usage
            .missing
            .as_ref()
            .map(|name| self.program.with_file_name(name));
        Ok(Outcome {
            compiled,
            run,
            missing: missing.or_else(|| absent.is_wanted.then(|| self.path_of(Companion::Input))),
            output_file: usage
                .uses_files
                .then(|| self.output_file(&scratch))
                .flatten(),
            data_files: DataFiles { folder, usage },
        })
    }

    /// The expectations are kept out of it, so that a result cannot depend on them.
    pub fn scratch(&self) -> Scratch {
        let expectations = Companion::all().filter(|&it| it != Companion::Input);
        let withheld: Vec<_> = expectations.map(|it| self.path_of(it)).collect();
        Scratch::new(folder_of(&self.program), move |name| {
            withheld.iter().all(|path| name_of(path) != name)
        })
    }

    fn output_file(&self, scratch: &Scratch) -> Option<Vec<u8>> {
        let path = self.path_of(Companion::Output);
        let file = scratch.open(name_of(&path), Access::Read).ok()?;
        Source::read_bytes("", file, limits::PHASE_FILE).ok()
    }

    /// Another program that has the same companions, such as `p.pas` beside `p.z99`.
    pub fn namesake(&self) -> Option<PathBuf> {
        let entries = fs::read_dir(folder_of(&self.program)).ok()?.flatten();
        let paths = entries.map(|entry| self.program.with_file_name(entry.file_name()));
        paths
            .filter(|path| path.file_stem() == self.program.file_stem() && *path != self.program)
            .find(|path| {
                builtin::for_program(path).is_some() || is_program_of(&self.language, path)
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

/// The standard input of a case that has no `NAME.in`.
struct AbsentInput {
    is_wanted: bool,
}

impl Read for AbsentInput {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.is_wanted = true;
        Ok(0)
    }
}

fn name_of(path: &Path) -> &Path {
    Path::new(path.file_name().unwrap_or_default())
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
pub fn list_files(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let unreadable = |cause| Error::io("read", folder, &cause);
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name(), entry.path());
        if name.as_encoded_bytes().starts_with(b".") || name == LIBRARY {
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
