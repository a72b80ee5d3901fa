//! What a command writes: its file goes to `-o` or standard output, its errors to the terminal.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use same_file::Handle;
use serde::Serialize;

use super::input::{self, Input};
use super::{png, terminal, verdict};
use base::files::destination::{self, Written};
use base::files::document::Document;
use base::files::drawing::Svg;
use base::files::{Format, Header, PhaseFile, write_whole};
use base::source::names::one_of;
use base::source::{Diagnostic, Error, Phase, path_as_typed};
use pipeline::psm;

pub(super) const PICTURES: &[Format] = &[Format::Svg, Format::Png, Format::Dot];

/// Where a phase file, a report or a picture goes, and in which format.
pub(super) struct Output {
    /// None for standard output.
    path: Option<PathBuf>,
    pub format: Format,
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
        Ok(Self::in_format(format, path, chosen))
    }

    /// For a report or a picture, whose usual format is the first that is `offered`. `subjects` are
    /// what `--draw` takes.
    pub fn among(
        offered: &[Format],
        path: Option<PathBuf>,
        chosen: Option<Format>,
        subjects: &str,
    ) -> Result<Self, Error> {
        let path = path.filter(|path| !input::is_dash(path));
        // Any other extension is for `spare` to refuse.
        let implied = path.as_deref().and_then(Format::of_path);
        let implied = implied.filter(|it| offered.contains(it) || PICTURES.contains(it));
        let format = chosen.or(implied).unwrap_or(offered[0]);
        if offered.contains(&format) {
            return Ok(Self::in_format(format, path, chosen));
        }
        let message = match PICTURES.contains(&format) {
            true => format!("this format is for a picture: add `--draw` with {subjects}"),
            false => "a picture is written as SVG, PNG or dot".to_owned(),
        };
        Err(Error::new("bad-format", message))
    }

    fn in_format(format: Format, path: Option<PathBuf>, chosen: Option<Format>) -> Self {
        let written = Written {
            extensions: format.extensions(),
            is_chosen: chosen.is_some(),
        };
        Self {
            path,
            format,
            written,
        }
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
            return self.deliver(|out| file.write(self.format, out));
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
        self.deliver(|out| out.write_all(&png))
    }

    /// The main file, and beside it `NAME$f.postfix` for each function `f`. No file is written
    /// unless all may be.
    pub fn psm(&self, files: &[psm::Written], inputs: &[PathBuf]) -> Result<(), Error> {
        let path_of = |file: &psm::Written| {
            let path = self.path.as_ref()?;
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            Some(match &*file.function {
                "" => path.clone(),
                function => path.with_file_name(format!("{stem}${function}.postfix")),
            })
        };
        let paths = Vec::from_iter(files.iter().map(path_of));
        (paths.iter())
            .try_for_each(|path| spare(path.as_deref(), self.written, inputs.to_vec()))?;
        (paths.iter().zip(files)).try_for_each(|(path, file)| {
            deliver(path.as_deref(), |out| out.write_all(file.text.as_bytes()))
        })
    }

    /// As [`deliver`].
    pub fn deliver(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        deliver(self.path.as_deref(), content)
    }

    pub fn document(
        &self,
        content: impl FnOnce(&mut Document) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.deliver(|out| Document::write(self.format, out, content))
    }

    pub fn json(&self, value: &impl Serialize) -> Result<(), Error> {
        self.deliver(|out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })
    }

    /// `hint` says how to get a smaller picture.
    pub fn picture<Body: Display>(
        &self,
        svg: impl FnOnce() -> Svg<Body>,
        dot: impl FnOnce() -> String,
        hint: &str,
    ) -> Result<(), Error> {
        let bytes = match self.format {
            Format::Dot => dot().into_bytes(),
            Format::Png => png::of_svg(&svg().file().to_string(), hint)?,
            _ => svg().file().to_string().into_bytes(),
        };
        self.deliver(|out| out.write_all(&bytes))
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
