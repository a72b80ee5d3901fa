//! What a phase writes: its file goes to `-o` or standard output, its errors to the terminal.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use same_file::Handle;

use super::input::{self, Input};
use super::{png, terminal, verdict};
use base::files::destination::{self, Written};
use base::files::{Format, Header, PhaseFile, write_whole};
use base::source::names::one_of;
use base::source::{Diagnostic, Error, Phase, path_as_typed};

/// Where a phase file goes, and in which format.
pub(super) struct Output {
    /// None for standard output.
    path: Option<PathBuf>,
    format: Format,
    written: Written<'static>,
}

impl Output {
    /// The format is the chosen one, else that of the path's extension, else RON.
    pub fn new(phase: Phase, path: Option<PathBuf>, chosen: Option<Format>) -> Result<Self, Error> {
        let path = path.filter(|path| !input::is_dash(path));
        let implied = path.as_deref().and_then(Format::of_path);
        let implied = implied.filter(|&format| format != Format::Html);
        let format = chosen.or(implied).unwrap_or(Format::Ron);
        let offered = Format::offered_by(phase);
        if !offered.contains(&format) {
            let offered = one_of(offered.iter().map(Format::to_string));
            let message = format!("{phase}-phase cannot write {format}");
            let hint = format!("change the extension after `-o`, or add `--format` with {offered}");
            return Err(Diagnostic::new("bad-format", message).hint(hint).into());
        }
        let written = Written {
            extensions: format.extensions(),
            is_chosen: chosen.is_some(),
        };
        Ok(Self {
            path,
            format,
            written,
        })
    }

    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    /// As [`spare`].
    pub fn spare(&self, inputs: impl IntoIterator<Item = PathBuf>) -> Result<(), Error> {
        spare(self.path.as_deref(), self.written, inputs)
    }

    pub fn write(&self, file: &dyn PhaseFile) -> Result<(), Error> {
        if self.format != Format::Png {
            return deliver(self.path.as_deref(), |out| file.write(self.format, out));
        }
        let svg = file.to_text(Format::Svg);
        let svg = svg.map_err(|cause| Error::new("no-picture", cause.to_string()))?;
        // A program with errors has no tree.
        if svg.is_empty() {
            return Ok(());
        }
        let png = png::of_svg(
            &svg,
            "`--line N` draws one statement, and `--abstract` fewer nodes",
        )?;
        deliver(self.path.as_deref(), |out| out.write_all(&png))
    }

    /// Writes the file that a phase made from one with the header `earlier`, and shows its errors.
    pub fn finish(
        &self,
        file: &dyn PhaseFile,
        earlier: &Header,
        input: &Input,
    ) -> Result<ExitCode, Error> {
        self.write(file)?;
        let holds_errors = matches!(self.format, Format::Ron | Format::Json);
        let already_shown = if holds_errors && input.is_pipe() {
            earlier.errors.len()
        } else {
            0
        };
        Ok(report(file, already_shown))
    }
}

/// Writes a file whole, or else to standard output.
pub(super) fn deliver(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    match path {
        Some(path) => write_whole(path, content),
        None => terminal::print(content),
    }
}

/// Refuses to replace standard input's file or any of `inputs`, under whatever name, and a path
/// that does not suit what is `written`.
pub(super) fn spare(
    path: Option<&Path>,
    written: Written,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<(), Error> {
    // Only a regular file is opened: a named pipe would wait for its other end.
    let open = |path: &Path| {
        path.is_file()
            .then(|| Handle::from_path(path).ok())
            .flatten()
    };
    let Some(path) = path else { return Ok(()) };
    let target = open(path);
    let inputs = inputs.into_iter().filter_map(|input| open(&input));
    if (inputs.chain(input::redirected_file())).all(|input| Some(&input) != target.as_ref()) {
        return destination::check(path, written);
    }
    let message = format!("writing `{}` would overwrite an input", path_as_typed(path));
    let hint = "choose another name for the output";
    Err(Diagnostic::new("output-is-input", message)
        .hint(hint)
        .into())
}

/// Shows the errors of `file` after the first `already_shown`, and gives the exit code for it.
pub(super) fn report(file: &dyn PhaseFile, already_shown: usize) -> ExitCode {
    let Header { errors, source, .. } = file.header();
    terminal::show_faults(errors.get(already_shown..).unwrap_or_default(), source);
    verdict(errors.is_empty())
}

/// The parser of a `--format` that takes one of `formats`.
pub(super) fn format_among(formats: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    let names = formats
        .iter()
        .map(|format| PossibleValue::new(format.name()).aliases(format.extensions()));
    PossibleValuesParser::new(names).try_map(|name| match Format::of_extension(&name) {
        Some(format) => Ok(format),
        None => name.parse(),
    })
}
