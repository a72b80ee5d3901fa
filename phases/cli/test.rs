//! `phasekit test` runs a folder of fixtures, and shows how each result differs from its file.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Style};
use rayon::prelude::*;

use super::input::{LanguageChoice, Saved};
use super::terminal;
use base::source::{Diagnostic, Error, path_as_typed};
use grading::case::{self, Case, Found};
use grading::fixtures::{self, Finding, Mode};
use language::Language;

const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();

/// Run programs and compare their results with the files beside them
#[derive(clap::Args)]
#[command(after_help = "\
Beside NAME.z99, each optional:
  NAME.in       standard input
  NAME.out      the exact output
  NAME.err      the phase and line of the first error, such as `parse 4`
  NAME.kinds    the kinds of the tokens
  NAME.postfix  the RPN words, then the labels
  NAME.tokens.ron, NAME.tree.ron, NAME.rpn.ron, NAME.run.ron (or .json)

Example:
  phasekit test fixtures/z99 --filter repeat")]
pub(super) struct Arguments {
    /// The folder to search, with the folders below it, or one program
    #[arg(value_name = "DIR", default_value = "fixtures")]
    folder: PathBuf,
    /// Run only the fixtures whose path below DIR contains this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Rewrite the expectations that are not met, and say which
    #[arg(long)]
    bless: bool,
    #[command(flatten)]
    choice: LanguageChoice,
    #[command(flatten)]
    saved: Saved,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let Found { cases, strays, .. } = select(&arguments)?;
    let mode = if arguments.bless {
        Mode::Bless
    } else {
        Mode::Compare
    };
    let results: Vec<(&Case, Vec<Finding>)> = cases
        .par_iter()
        .map(|case| (case, fixtures::test(case, mode)))
        .collect();
    let failed = results
        .iter()
        .filter(|(_, findings)| findings.iter().any(Finding::is_failure))
        .count();
    let (passed, failed) = (cases.len() - failed, failed + strays.len());

    let mut out = anstream::stdout().lock();
    let report = write_report(&mut out, &results, &strays)
        .and_then(|()| writeln!(out, "{passed} passed, {failed} failed"));
    terminal::unless_closed(report).map(|_| super::verdict(failed == 0))
}

/// Finding no fixture is an error, so that a mistyped filter cannot pass for success.
fn select(arguments: &Arguments) -> Result<Found, Error> {
    let Arguments { folder, filter, .. } = arguments;
    if grading::is_stream(folder) {
        let message = format!(
            "`{}` is a pipe, which has no expectations beside it",
            path_as_typed(folder)
        );
        let hint = "`phasekit check PROGRAM NAME.out` holds a piped program against its output";
        return Err(Diagnostic::new("no-fixtures", message).hint(hint).into());
    }
    let find = |name: &String| Language::find_from(name, &[folder]);
    let language = arguments.choice.language.as_ref().map(find).transpose()?;
    let mut found = case::find(folder, language, arguments.saved.encoding)?;
    let mut message = format!("found no fixture in `{}`", path_as_typed(folder));
    if let Some(filter) = filter {
        let base = if folder.is_file() {
            folder.parent()
        } else {
            Some(folder.as_path())
        };
        let is_chosen = |path: &Path| {
            let below = base.and_then(|base| path.strip_prefix(base).ok());
            path_as_typed(below.unwrap_or(path)).contains(filter)
        };
        found.cases.retain(|case| is_chosen(&case.program));
        found.strays.retain(|stray| is_chosen(stray));
        found.refused.retain(|(program, _)| is_chosen(program));
        message += &format!(" whose name contains `{filter}`");
    }
    if let Some((_, fault)) = found.refused.first() {
        return Err(fault.clone());
    }
    let mut seen = HashSet::new();
    for Case { language, .. } in &found.cases {
        if seen.insert(&language.paths) {
            terminal::show_warnings(language);
        }
    }
    if found.cases.is_empty() {
        let hint = "a fixture is a program such as `NAME.z99`; list a language of your own in a `phasekit.ron`: `(languages: [\"PATH\"])`";
        return Err(Diagnostic::new("no-fixtures", message).hint(hint).into());
    }
    Ok(found)
}

fn write_report(
    out: &mut impl Write,
    results: &[(&Case, Vec<Finding>)],
    strays: &[PathBuf],
) -> io::Result<()> {
    for (case, findings) in results {
        if findings.iter().any(Finding::is_failure) {
            writeln!(out, "{RED}FAIL{RED:#} {}", path_as_typed(&case.program))?;
        }
        findings
            .iter()
            .try_for_each(|finding| write_finding(out, finding))?;
    }
    for stray in strays {
        writeln!(
            out,
            "{RED}FAIL{RED:#} {} has no program beside it",
            path_as_typed(stray)
        )?;
    }
    Ok(())
}

fn write_finding(out: &mut impl Write, finding: &Finding) -> io::Result<()> {
    match finding {
        Finding::Wrote(path) => writeln!(out, "wrote {}", path_as_typed(path)),
        Finding::Removed(path) => writeln!(out, "removed {}", path_as_typed(path)),
        Finding::Broken(error) => error
            .to_string()
            .lines()
            .try_for_each(|line| writeln!(out, "  {line}")),
        Finding::Differs { path, diff } => {
            writeln!(out, "  {} differs (-expected +actual)", path_as_typed(path))?;
            diff.trim_end_matches('\n').lines().try_for_each(|line| {
                let style = match line.chars().next() {
                    Some('-') => RED,
                    Some('+') => GREEN,
                    _ => Style::new(),
                };
                writeln!(out, "    {style}{line}{style:#}")
            })
        }
    }
}
