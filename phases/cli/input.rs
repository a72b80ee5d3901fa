//! What a command reads: a file or standard input, and the language that goes with it.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use same_file::Handle;

use super::terminal;
use base::files::Header;
use base::source::limits::{self, FileSize};
use base::source::{Encoding, Error, Reach, Source};
use language::{Language, builtin, project};
use pipeline::modes;

#[derive(clap::Args)]
pub(super) struct Input {
    /// The file to read; standard input if it is `-` or absent
    file: Option<PathBuf>,

    #[command(flatten)]
    saved: Saved,
}

#[derive(clap::Args)]
pub(super) struct Saved {
    /// How the files were saved, such as cp1251; by default as phasekit.ron says, else UTF-8
    #[arg(long, value_name = "NAME", value_parser = Encoding::from_label, display_order = 100)]
    pub encoding: Option<Encoding>,
}

#[derive(clap::Args)]
pub(super) struct LanguageChoice {
    /// A built-in language, one of phasekit.ron, or the path of your own without the extension
    #[arg(long, value_name = "L")]
    pub language: Option<String>,

    /// The dialect of a Pascal program that has no {$mode}, as fpc's -M
    #[arg(long, value_name = "M", value_parser = PossibleValuesParser::new(modes::NAMES))]
    pub mode: Option<String>,
}

impl Input {
    /// The named file, or none for standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().and_then(unless_dash)
    }

    /// The user's own program, which may name files anywhere.
    pub fn read_program(&self) -> Result<Source, Error> {
        let mut source = read_program(self.path(), self.saved.encoding)?;
        source.reach = Reach {
            is_unconfined: true,
            ..Reach::beside(self.path().unwrap_or(Path::new("")))
        };
        Ok(source)
    }

    /// We write these in UTF-8, whatever `phasekit.ron` says of their folder.
    pub fn read_phase_file(&self) -> Result<Source, Error> {
        let encoding = self.saved.encoding.unwrap_or_default();
        read(self.path(), Some(encoding), limits::PHASE_FILE)
    }

    /// Whether an earlier phase is at the other end, which has shown its errors itself.
    pub fn is_pipe(&self) -> bool {
        self.path().is_none() && redirected_file().is_none()
    }

    /// The files that the result is made from: this one, and those that `header` names.
    pub fn origins(&self, header: &Header) -> Vec<PathBuf> {
        let program = Path::new(&header.source.name);
        let beside = self.path().map(|path| path.with_file_name(program));
        let paths = [
            self.path().map(Path::to_owned),
            Some(program.to_owned()),
            beside,
        ];
        let others = header
            .source
            .origins
            .iter()
            .map(|it| PathBuf::from(&it.name));
        paths.into_iter().flatten().chain(others).collect()
    }

    /// Where the program that `header` names lies: from the working folder, or beside this file.
    pub fn program(&self, header: &Header) -> PathBuf {
        let typed = Path::new(&header.source.name);
        match self.path() {
            Some(path) if !typed.is_file() => path.with_file_name(typed),
            _ => typed.to_owned(),
        }
    }
}

impl LanguageChoice {
    /// `program` is none for standard input.
    pub fn for_program(&self, program: Option<&Path>) -> Result<Language, Error> {
        let folder = program.and_then(Path::parent);
        pipeline::find_language(&self.name_for(program)?, folder.as_slice())
            .and_then(|language| self.in_mode(language))
            .inspect(terminal::show_warnings)
    }

    /// As [`for_program`](Self::for_program), but a user's language may have no grammar yet.
    pub fn for_lexing(&self, input: &Input) -> Result<Language, Error> {
        let (name, folder) = (
            self.name_for(input.path())?,
            input.path().and_then(Path::parent),
        );
        Language::of_lone_lexer(&name, folder.as_slice())
            .unwrap_or_else(|| pipeline::find_language(&name, folder.as_slice()))
            .and_then(|language| self.in_mode(language))
            .inspect(terminal::show_warnings)
    }

    pub fn in_mode(&self, language: Language) -> Result<Language, Error> {
        modes::choose(language, self.mode.as_deref())
    }

    /// Where no one program tells the language. Only Pascal has modes.
    pub fn name(&self) -> Option<&str> {
        (self.language.as_deref()).or(self.mode.as_ref().map(|_| "pascal"))
    }

    fn name_for(&self, program: Option<&Path>) -> Result<String, Error> {
        // `<(cat sum.z99)` says no more of its language than standard input does.
        let is_nameless_pipe = |path: &Path| path.extension().is_none() && !path.is_file();
        match (&self.language, program) {
            (None, Some(path)) if !is_nameless_pipe(path) => project::name_for(path),
            _ => project::name_or(self.name(), builtin::DEFAULT),
        }
    }

    pub fn for_phase_file(&self, input: &Input, header: &Header) -> Result<Language, Error> {
        let language = pipeline::language_of(input.path(), header, self.language.as_deref())?;
        // In a pipeline, the phase that first loads a language warns about it.
        if !input.is_pipe() || header.language != language.name {
            terminal::show_warnings(&language);
        }
        Ok(language)
    }
}

/// `-` stands for a standard stream.
pub(super) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn unless_dash(path: &Path) -> Option<&Path> {
    (!is_dash(path)).then_some(path)
}

pub(super) fn read_program(
    path: Option<&Path>,
    encoding: Option<Encoding>,
) -> Result<Source, Error> {
    let source = read(path, encoding, limits::SOURCE)?;
    pipeline::expect_program(&source).map(|()| source)
}

/// Reads a file, or standard input if there is no `path`.
pub(super) fn read(
    path: Option<&Path>,
    encoding: Option<Encoding>,
    limit: FileSize,
) -> Result<Source, Error> {
    if let Some(path) = path {
        return Source::open_within(path, encoding, limit);
    }
    if io::stdin().is_terminal() {
        let end = if cfg!(windows) {
            "Ctrl+Z, Enter"
        } else {
            "Ctrl+D"
        };
        let what = limit.what;
        terminal::show(&format!(
            "Reading {what} from the keyboard; {end} ends it.\n"
        ));
    }
    Source::read("<stdin>", io::stdin(), encoding.unwrap_or_default(), limit)
}

/// Opens a file, or standard input for `-`.
pub(super) fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    let failed = |cause| Error::io("read", path, &cause);
    match unless_dash(path) {
        None => Ok(Box::new(io::stdin().lock())),
        // Unix opens a folder as a file, and would fail only in the middle of the run.
        Some(folder) if folder.is_dir() => Err(failed(io::ErrorKind::IsADirectory.into())),
        Some(file) => Ok(Box::new(File::open(file).map_err(failed)?)),
    }
}

/// The file behind standard input, as in `parse-phase < sum.tokens.ron`.
pub(super) fn redirected_file() -> Option<Handle> {
    let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    Handle::stdin().ok().filter(is_file)
}
