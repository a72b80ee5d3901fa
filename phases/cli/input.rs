//! What a command reads: a path or standard input goes in, a decoded [`Source`] comes out.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::terminal;
use base::files::Header;
use base::source::limits::{self, FileSize};
use base::source::{Encoding, Error, Source};
use language::{Language, builtin};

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
    /// A built-in language, or the path of your own .l, .y and .ron without the extension
    #[arg(long)]
    language: Option<String>,
}

impl Input {
    /// The named file, or none for standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| !is_dash(path))
    }

    pub fn read_program(&self) -> Result<Source, Error> {
        let source = self.read(self.saved.encoding, limits::SOURCE)?;
        pipeline::expect_program(&source)?;
        Ok(source)
    }

    /// We write these in UTF-8, whatever `phasekit.ron` says of their folder.
    pub fn read_phase_file(&self) -> Result<Source, Error> {
        self.read(
            self.saved.encoding.or(Some(Encoding::UTF_8)),
            limits::PHASE_FILE,
        )
    }

    /// Whether an earlier phase is at the other end, which has shown its errors itself.
    pub fn is_pipe(&self) -> bool {
        self.path().is_none() && redirected_file().is_none()
    }

    /// The files that the result is made from: this one, and the program that `header` names.
    pub fn origins(&self, header: &Header) -> Vec<PathBuf> {
        let program = Path::new(&header.source.name);
        let beside = self.path().map(|path| path.with_file_name(program));
        let paths = [
            self.path().map(Path::to_owned),
            Some(program.to_owned()),
            beside,
        ];
        paths.into_iter().flatten().collect()
    }

    /// Where the program that `header` names lies: from the working folder, or beside this file.
    pub fn program(&self, header: &Header) -> PathBuf {
        let typed = Path::new(&header.source.name);
        match self.path() {
            Some(path) if !typed.is_file() => path.with_file_name(typed),
            _ => typed.to_owned(),
        }
    }

    fn read(&self, encoding: Option<Encoding>, limit: FileSize) -> Result<Source, Error> {
        if let Some(path) = self.path() {
            return Source::open_within(path, encoding, limit);
        }
        if io::stdin().is_terminal() {
            let end = if cfg!(windows) {
                "Ctrl+Z, Enter"
            } else {
                "Ctrl+D"
            };
            terminal::show(&format!(
                "Reading {} from the keyboard; {end} ends it.\n",
                limit.what
            ));
        }
        Source::read(
            "<stdin>",
            io::stdin().lock(),
            encoding.unwrap_or_default(),
            limit,
        )
    }
}

impl LanguageChoice {
    pub fn for_program(&self, input: &Input) -> Result<Language, Error> {
        match (&self.language, input.path()) {
            (Some(name), path) => Language::find_from(name, path.and_then(Path::parent).as_slice()),
            (None, Some(path)) => Language::of_program(path),
            (None, None) => Language::find(builtin::DEFAULT),
        }
        .inspect(terminal::show_warnings)
    }

    /// As [`for_program`](Self::for_program), but a user's language may have no grammar yet.
    pub fn for_lexing(&self, input: &Input) -> Result<Language, Error> {
        let folder = input.path().and_then(Path::parent);
        let alone = (self.language.as_ref())
            .and_then(|name| Language::of_lone_lexer(name, folder.as_slice()));
        match alone {
            Some(language) => language.inspect(terminal::show_warnings),
            None => self.for_program(input),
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

/// The file behind standard input, as in `parse-phase < sum.tokens.ron`.
pub(super) fn redirected_file() -> Option<Handle> {
    let is_file = |handle: &Handle| {
        handle
            .as_file()
            .metadata()
            .is_ok_and(|about| about.is_file())
    };
    Handle::stdin().ok().filter(is_file)
}
