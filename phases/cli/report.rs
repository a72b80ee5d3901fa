//! `phasekit report` finds a folder's language, and saves the report with its pictures.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::input::{LanguageChoice, Saved};
use super::{output, png, terminal};
use base::files::destination::Written;
use base::files::document::seal;
use base::files::{Format, write_whole};
use base::source::names::{counted, one_of, quoted};
use base::source::{Diagnostic, Encoding, Error, Source, limits, path_as_typed};
use grading::case::{self, Found};
use language::Language;
use language::paths::Paths;
use language::project::Project;
use report::Report;

/// The folder of pictures, beside a report in Markdown.
const PICTURES: &str = "report-pictures";

/// Write the material for a course report: grammar, tokens, lexer, RPN schemes, tests and examples
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  phasekit report mine -o report.md
  pandoc report.md -o report.docx
  phasekit report mine -o report.html --show loop,missing-semicolon")]
pub(super) struct Arguments {
    /// The folder of a language, or of its fixtures
    #[arg(default_value = ".")]
    folder: PathBuf,
    /// A .md or a .html. A report that you have edited is never replaced
    #[arg(short, long, value_name = "FILE", default_value = "report.md")]
    output: PathBuf,
    /// Take these fixtures through every phase; by default a short one and a faulty one
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    show: Vec<String>,
    #[command(flatten)]
    choice: LanguageChoice,
    #[command(flatten)]
    saved: Saved,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let (folder, path) = (&arguments.folder, &arguments.output);
    let Some(format @ (Format::Markdown | Format::Html)) = Format::of_path(path) else {
        let fault = Diagnostic::new("bad-format", "a report is written as `.md` or `.html`");
        let hint = "for Word, write `report.md`, then run `pandoc report.md -o report.docx`";
        return Err(fault.hint(hint).into());
    };
    let written = Written {
        extensions: format.extensions(),
        is_chosen: false,
    };
    output::spare(Some(path), written, [])?;
    for needed in [folder, &Path::new(".").join(path).with_file_name("")] {
        fs::read_dir(needed).map_err(|cause| Error::io("open the folder", needed, &cause))?;
    }

    let encoding = arguments.saved.encoding;
    let chosen = arguments.choice.name().map(str::to_owned);
    let name = chosen.map_or_else(|| language_in(folder, encoding), Ok)?;
    let load = || (arguments.choice).in_mode(pipeline::find_language(&name, &[folder])?);
    let language = load().inspect(terminal::show_warnings)?;
    let found = match language.settings.extension.is_empty() {
        true => Found::default(),
        false => case::find(folder, Some(load()?), encoding)?,
    };
    let report = Report::new(language, folder, found, &arguments.show)?;
    let text = match format {
        Format::Html => report.page(),
        _ => report.markdown(&mut |name, svg| save_picture(path, name, svg)),
    };
    let text = text.map_err(|cause| Error::io("write", path, &cause))?;
    // The student may have saved an edit while the fixtures ran.
    output::spare(Some(path), written, [])?;
    let replaced = fs::read_to_string(path).unwrap_or_default();
    write_whole(path, |out| out.write_all(text.as_bytes()))?;
    remove_stale_pictures(path, &replaced)?;

    let mut summary = format!("wrote `{}`", path_as_typed(path));
    if format == Format::Markdown {
        let pictures = path_as_typed(&path.with_file_name(PICTURES));
        summary += &format!(", with its pictures in `{pictures}`");
    }
    if let failures @ 1.. = report.failures() {
        summary += &format!("; its test plan shows {}", counted(failures, "failure"));
    }
    terminal::print(|out| writeln!(out, "{summary}")).map(|()| ExitCode::SUCCESS)
}

/// The language of the folder's project, else that of its files, else that of its programs.
fn language_in(folder: &Path, encoding: Option<Encoding>) -> Result<String, Error> {
    if let [only] = Project::of(folder)?.nearest() {
        return Ok(only.path.clone());
    }
    if let Some(paths) = Paths::find(Path::new(""), &path_as_typed(folder)) {
        return Ok(path_as_typed(&paths?.yacc));
    }
    let Found { cases, refused, .. } = case::find(folder, None, encoding)?;
    let name_of = |language: &Language| match language.paths.is_empty() {
        true => language.name.clone(),
        false => language.yacc_file.name.clone(),
    };
    let names = BTreeSet::from_iter(cases.iter().map(|case| name_of(&case.language)));
    let hint = match (&Vec::from_iter(names)[..], refused.into_iter().next()) {
        ([only], _) => return Ok(only.clone()),
        ([], Some((_, fault))) => return Err(fault),
        ([], None) => "it has no grammar and no programs; add `--language`".to_owned(),
        (several, _) => {
            let names = one_of(several.iter().map(|name| quoted(name)));
            format!("a report is on one language: add `--language` with {names}")
        }
    };
    let message = format!("cannot tell the language of `{}`", path_as_typed(folder));
    let fault = Diagnostic::new("unknown-language", message);
    Err(fault.hint(hint).into())
}

/// Gives the picture's path from the report. Its name holds a checksum and it is never replaced,
/// so an earlier report that the student has written in keeps its pictures.
fn save_picture(report: &Path, name: &str, svg: &str) -> Result<String, Error> {
    let link = format!("{PICTURES}/{name}-{:08x}.png", seal::checksum(svg));
    let (folder, path) = (
        report.with_file_name(PICTURES),
        report.with_file_name(&link),
    );
    if !path.is_file() {
        let png = png::of_svg(svg, "write the report as `.html`")?;
        fs::create_dir_all(&folder).map_err(|cause| Error::io("create", &folder, &cause))?;
        write_whole(&path, |out| out.write_all(&png))?;
    }
    Ok(link)
}

/// Removes the pictures of the `replaced` report that no file beside the new one names.
fn remove_stale_pictures(report: &Path, replaced: &str) -> Result<(), Error> {
    let files_in = |name: &str| {
        let entries = fs::read_dir(Path::new(".").join(report).with_file_name(name));
        let paths = entries.into_iter().flatten().flatten().map(|it| it.path());
        paths.filter(|path| path.is_file())
    };
    // LaTeX names a picture without its extension.
    let names = |text: &str, picture: &Path| {
        (picture.file_stem()).is_some_and(|stem| text.contains(&*stem.to_string_lossy()))
    };
    let is_linked = |picture: &PathBuf| {
        let name = picture.file_name().unwrap_or_default().display();
        replaced.contains(&format!("]({PICTURES}/{name})"))
    };
    let mut stale = Vec::from_iter(files_in(PICTURES).filter(is_linked));
    for file in files_in("") {
        if let Ok(document) = Source::open_within(&file, Some(Encoding::UTF_8), limits::SOURCE) {
            stale.retain(|picture| !names(document.text(), picture));
        }
    }
    let remove = |path| fs::remove_file(path).map_err(|cause| Error::io("remove", path, &cause));
    stale.iter().map(PathBuf::as_path).try_for_each(remove)
}
