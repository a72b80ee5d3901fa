//! A case is a program with the files that lie beside it: its input and what is expected of it.

use std::collections::{BTreeMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use crate::data_files::DataFiles;
use crate::paths::{entries_of, name_of};
use crate::{inputs, psm_cases};
use base::files::{Format, PhaseFile, RunFile};
use base::source::scratch::{self, Scratch, Usage};
use base::source::system::{Access, System, cause_of, folder_of, walk};
use base::source::{Diagnostic, Encoding, Error, Phase, Source, limits, path_as_typed};
use exec::Options;
use language::Language;
use language::project::{self, Project};
use pipeline::{Compiled, exec};

/// A folder of this name holds the modules and data that cases use, and no cases.
const LIBRARY: &str = "lib";

/// A program with one of its inputs, and whatever [`Companion`] files share their name.
#[derive(Clone)]
pub struct Case {
    pub program: PathBuf,
    pub language: Arc<Language>,
    /// The one that the user has named on the command line.
    pub encoding: Option<Encoding>,
    /// The `2` of `NAME.2.in`.
    pub number: Option<String>,
    /// Tokens, tree and RPN are the same on every input, so only a program's first case has them.
    pub is_first: bool,
}

/// A file beside a program, which gives its input or one expected result.
#[derive(Clone, Copy, PartialEq)]
pub enum Companion {
    /// `NAME.in`: standard input.
    Input,
    /// `NAME.out`: the exact output.
    Output,
    /// `NAME.err`: the phase and the line of the first error, and perhaps its code.
    Error,
    /// `NAME.kinds`: the kinds of the tokens.
    Kinds,
    /// `NAME.postfix`: the RPN words, then the labels.
    Postfix,
    /// `NAME.tokens.ron` and the like: the whole file of a phase.
    File(Phase, Format),
}

/// What a search found, in the order of the paths.
#[derive(Default)]
pub struct Found {
    pub cases: Vec<Case>,
    /// Companion files that have no program.
    pub strays: Vec<PathBuf>,
    /// Programs whose language is unknown or does not load, each with the cause.
    pub refused: Vec<(PathBuf, Error)>,
}

/// The four files of one run of a case.
#[derive(Default)]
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
/// With a `language`, they are the programs that have its extension. Without, each is in the
/// language that its own folder's project gives it.
pub fn find(
    root: &Path,
    language: Option<Language>,
    encoding: Option<Encoding>,
) -> Result<Found, Error> {
    find_with(root, language, encoding, Project::of)
}

/// As [`find`], and with no `language` each PSM program is a case too.
pub fn find_fixtures(
    root: &Path,
    language: Option<Language>,
    encoding: Option<Encoding>,
) -> Result<Found, Error> {
    let takes_psm = language.is_none();
    let mut found = find(root, language, encoding)?;
    if takes_psm {
        psm_cases::add_to(&mut found, root, encoding)?;
    }
    Ok(found)
}

pub(crate) fn find_with(
    root: &Path,
    language: Option<Language>,
    encoding: Option<Encoding>,
    project_of: impl Fn(&Path) -> Result<Project, Error>,
) -> Result<Found, Error> {
    let chosen = language.map(with_extension).transpose()?.map(Arc::new);
    let paths = match root.is_file() {
        true => vec![root.to_owned()],
        false => list_files(root)?,
    };
    let (mut projects, mut loaded) = (BTreeMap::new(), BTreeMap::new());
    let (mut cases, mut refused, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
    let mut stems = HashSet::new();
    for path in &paths {
        let folder = path.parent().unwrap_or(root);
        let project = projects.entry(folder).or_insert_with(|| project_of(folder));
        let member = (project.as_ref().map_err(Error::clone)).and_then(|it| it.member_for(path));
        let language = match (&chosen, member.transpose()) {
            (Some(language), _) if is_program_of(language, path) => Some(Arc::clone(language)),
            // Another language's program is not run, but its companions are no strays.
            (Some(_), Some(_)) => None,
            (Some(_), None) => continue,
            (None, None) => {
                unknown.extend(Companion::stem_of(path).is_none().then_some((path, folder)));
                continue;
            }
            (None, Some(member)) => {
                let language = member.and_then(|member| {
                    let known = loaded.entry(member.path.clone());
                    known.or_insert_with(|| member.load().map(Arc::new)).clone()
                });
                refused.extend(language.clone().err().map(|fault| (path.clone(), fault)));
                language.ok()
            }
        };
        if path != root && (language.as_ref()).is_some_and(|it| pipeline::is_part(path, it)) {
            continue;
        }
        stems.insert(path.with_extension(""));
        cases.extend(language.map(|language| Case::new(path.clone(), language, encoding)));
    }
    let is_stray =
        |path: &PathBuf| Companion::stem_of(path).is_some_and(|stem| !stems.contains(&stem));
    let mut strays = Vec::from_iter(paths.iter().filter(|it| is_stray(it)).cloned());
    let cases = match root.is_file() {
        true => cases.into_iter().flat_map(inputs::cases_of).collect(),
        false => inputs::spread(cases, &strays),
    };
    strays.retain(|path| inputs::numbered(path).is_none_or(|(stem, _)| !stems.contains(&stem)));
    let unnumbered = strays.iter().filter_map(|it| Some(inputs::numbered(it)?.0));
    let lone_stems = strays.iter().flat_map(|it| Companion::stem_of(it));
    let lone_stems = HashSet::<PathBuf>::from_iter(lone_stems.chain(unnumbered));
    for (path, folder) in unknown {
        if path == root || lone_stems.contains(&path.with_extension("")) {
            refused.push((path.clone(), project_of(folder)?.unknown(path)));
            let stem = Some(path.with_extension(""));
            strays.retain(|it| {
                Companion::stem_of(it) != stem && inputs::numbered(it).map(|(own, _)| own) != stem
            });
        }
    }
    Ok(Found {
        cases,
        strays,
        refused,
    })
}

/// The languages of the cases, in the order of their names.
pub fn languages_of(cases: &[Case]) -> impl Iterator<Item = &Arc<Language>> {
    let named = cases
        .iter()
        .filter(|case| !case.is_psm())
        .map(|case| ((case.language.name(), &case.language.paths), &case.language));
    BTreeMap::from_iter(named).into_values()
}

impl Case {
    /// The case that reads `NAME.in`. [`inputs::cases_of`] finds the others.
    pub fn new(program: PathBuf, language: Arc<Language>, encoding: Option<Encoding>) -> Self {
        Self {
            program,
            language,
            encoding,
            number: None,
            is_first: true,
        }
    }

    /// A PSM file is RPN already, so its `language` plays no part.
    pub(crate) fn is_psm(&self) -> bool {
        Companion::Postfix.stem_in(&self.program).is_some()
            && !is_program_of(&self.language, &self.program)
    }

    /// What a report calls it: `sum.z99`, or `sum.z99 < sum.2.in`.
    pub fn title(&self) -> String {
        let program = path_as_typed(&self.program);
        match self.number {
            Some(_) => format!(
                "{program} < {}",
                path_as_typed(&self.path_of(Companion::Input))
            ),
            None => program,
        }
    }

    /// The path of its input and its output, less their extensions: `sum`, or `sum.2`.
    pub fn stem(&self) -> PathBuf {
        (self.program).with_extension(self.number.as_deref().unwrap_or_default())
    }

    pub fn source(&self) -> Result<Source, Error> {
        Source::open_within(&self.program, self.encoding, limits::SOURCE)
    }

    /// Takes the program through all four phases. It is given, since a pipe can be read only once.
    pub fn run(&self, mut source: Source, max_steps: u64) -> Result<Outcome, Error> {
        let compiled = if self.is_psm() {
            pipeline::compile_psm(&source)?
        } else {
            // The files of a case must not depend on the folder that it was run from.
            source.name = name_of(&self.program).into_owned();
            pipeline::compile(&source, &self.language)?
        };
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
        self.expect_input_taken(&usage)?;
        let missing = match &usage.missing {
            Some(name) => Some(self.program.with_file_name(name)),
            None => absent.is_wanted.then(|| self.path_of(Companion::Input)),
        };
        let output_file = usage.uses_files.then(|| self.output_file(&scratch));
        Ok(Outcome {
            compiled,
            run,
            data_files: DataFiles { folder, usage },
            missing,
            output_file: output_file.flatten(),
        })
    }

    /// A program that opens `NAME.in` by name would read that file, whatever its case's input is.
    fn expect_input_taken(&self, usage: &Usage) -> Result<(), Error> {
        let plain = self.unnumbered(Companion::Input);
        let name = name_of(&plain);
        let mut opened = usage.copied.iter().chain(&usage.missing);
        if self.number.is_none() || !opened.any(|path| path == Path::new(&*name)) {
            return Ok(());
        }
        let message = format!("the program opens `{name}` by name, so it can have no other input");
        let hint = "let it read its standard input";
        Err(Diagnostic::new("fixed-input", message).hint(hint).into())
    }

    /// The expectations are kept out of it, so that a result cannot depend on them.
    pub fn scratch(&self) -> Scratch {
        let paths = |kind| [self.path_of(kind), self.unnumbered(kind)];
        let withheld = Vec::from_iter(Companion::expectations().flat_map(paths));
        Scratch::new(folder_of(&self.program), move |name| {
            (withheld.iter()).all(|path| path.file_name() != Some(name.as_os_str()))
        })
    }

    fn output_file(&self, scratch: &Scratch) -> Option<Vec<u8>> {
        let path = self.unnumbered(Companion::Output);
        let file = scratch.open(path.file_name()?.as_ref(), Access::Read);
        Source::read_bytes("", file.ok()?, limits::PHASE_FILE).ok()
    }

    /// Another program that has the same companions, such as `p.pas` beside `p.z99`.
    pub fn namesake(&self) -> Option<PathBuf> {
        entries_of(&folder_of(&self.program))
            .filter(|path| path.file_stem() == self.program.file_stem())
            .filter(|path| path.extension() != self.program.extension())
            .find(|path| is_program_of(&self.language, path) || project::is_program(path))
            .map(|path| self.program.with_file_name(&*name_of(&path)))
    }

    pub fn path_of(&self, companion: Companion) -> PathBuf {
        match companion.is_of_run() {
            true => self.stem().with_added_extension(companion.extension()),
            false => self.unnumbered(companion),
        }
    }

    fn unnumbered(&self, companion: Companion) -> PathBuf {
        self.program.with_extension(companion.extension())
    }

    /// The bytes of a companion, if the case has it.
    pub fn read(&self, companion: Companion) -> Result<Option<Vec<u8>>, Error> {
        let path = self.path_of(companion);
        match fs::read(&path) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(Error::io("read", &path, &cause))
            }
            Err(_) if companion == Companion::Input && self.number.is_some() => {
                let message = format!("there is no input `{}`", path_as_typed(&path));
                let hint =
                    "a numbered result belongs to the input of that number, which may be empty";
                Err(Diagnostic::new("missing-input", message).hint(hint).into())
            }
            Err(_) => Ok(None),
        }
    }
}

impl Outcome {
    /// Refuses a run whose ending no expectation can state.
    pub(crate) fn ended_normally(self) -> Result<Self, Error> {
        let (errors, source) = (self.run.errors(), &self.run.header.source);
        let has = |code| errors.iter().any(|error| error.code() == code);
        // An endless loop that prints meets the limit on output first, and must not be blessed either.
        let is_flooding = self.run.output().len() > limits::KEPT_OUTPUT / 2;
        if has("step-limit") || (has("limit") && is_flooding) {
            let hint = "a fixture that runs this long counts as an endless loop";
            let errors = errors.iter().map(|error| error.clone().hint(hint));
            return Err(Error::within(source, errors.collect()));
        }
        // On the real disk the program would have gone on, so this is not its result.
        if has(scratch::OUTSIDE) || has(scratch::FAILED) {
            return Err(Error::within(source, errors.to_vec()));
        }
        if self.run.status != 0 {
            let message = format!("the program ended with status {}", self.run.status);
            return Err(Error::new("status", message));
        }
        Ok(self)
    }

    /// The first error as `NAME.err` states it, such as `parse 4 missing-token`, or nothing.
    pub(crate) fn error_line(&self) -> String {
        let line = |error: &Diagnostic| {
            let phase = error.phase.unwrap_or(Phase::Exec);
            format!("{phase} {} {}\n", error.line, error.code)
        };
        self.run.errors().first().map(line).unwrap_or_default()
    }

    /// Whether it ends as the text of a `NAME.err` says, which may leave out the code.
    pub(crate) fn ends_as(&self, stated: &str) -> bool {
        let line = self.error_line();
        let (stated, found) = (stated.split_whitespace(), line.split_whitespace());
        stated.clone().eq(found.clone()) || stated.eq(found.take(2))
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

impl Companion {
    /// All but the input.
    pub fn expectations() -> impl Iterator<Item = Self> {
        let files = |phase| [Format::Ron, Format::Json].map(|format| Self::File(phase, format));
        let plain = [Self::Error, Self::Output, Self::Kinds, Self::Postfix];
        plain.into_iter().chain(Phase::ALL.map(files).concat())
    }

    /// Those that a program has for each of its inputs.
    pub(crate) fn of_run() -> impl Iterator<Item = Self> {
        let all = Self::expectations().chain([Self::Input]);
        all.filter(|kind| kind.is_of_run())
    }

    pub(crate) fn is_of_run(self) -> bool {
        matches!(
            self,
            Self::Input | Self::Output | Self::Error | Self::File(Phase::Exec, _)
        )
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

    /// The path of a companion, less its extension.
    pub fn stem_of(path: &Path) -> Option<PathBuf> {
        let mut all = Self::expectations().chain([Self::Input]);
        all.find_map(|kind| kind.stem_in(path))
    }

    pub(crate) fn stem_in(self, path: &Path) -> Option<PathBuf> {
        let name = path.file_name()?.to_str()?;
        let stem = name.strip_suffix(&self.extension())?.strip_suffix('.')?;
        Some(path.with_file_name(stem))
    }
}

pub(super) fn with_extension(language: Language) -> Result<Language, Error> {
    if !language.settings.extension.is_empty() {
        return Ok(language);
    }
    let name = language.name();
    let message = format!("cannot tell which files are programs of `{name}`");
    let hint = "give `extension` in the language's `.ron` settings";
    Err(Diagnostic::new("no-extension", message).hint(hint).into())
}

pub(crate) fn is_program_of(language: &Language, path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(&language.settings.extension))
}

/// The files in and below `folder`, sorted. Dot-files are passed over, and so are links to folders,
/// which may form a cycle.
pub fn list_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_wanted = |name: &str| !name.starts_with('.') && name != LIBRARY;
    let mut files = Vec::new();
    let entries = walk(folder).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| is_wanted(&name_of(entry.path()))) {
        let entry = entry.map_err(|error| {
            let path: PathBuf = error.path().unwrap_or(folder).components().collect();
            Error::io("read", &path, &cause_of(error))
        })?;
        files.extend(entry.path().is_file().then(|| entry.into_path()));
    }
    Ok(files)
}
