//! `phasekit test` runs a folder of fixtures, and shows how each result differs from its file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Style};

use super::input::{LanguageChoice, Saved};
use super::terminal;
use base::source::{Diagnostic, Error, path_as_typed};
use grading::case::{self, Found};
use grading::coverage::{self, Reach};
use grading::fixtures::{self, Finding, Mode, Tested};
use grading::reports::Junit;

const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();

/// Run programs and compare their results with the files beside them
#[derive(clap::Args)]
#[command(after_help = "\
Beside NAME.z99, each optional:
  NAME.in       standard input
  NAME.out      the exact output
  NAME.err      the phase and line of the first error, and its code if you wish: `parse 4 missing-token`
  NAME.2.in     another input, with NAME.2.out and NAME.2.err; and so on
  NAME.kinds    the kinds of the tokens
  NAME.postfix  the RPN words, then the labels
  NAME.tokens.ron, NAME.tree.ron, NAME.rpn.ron, NAME.run.ron (or .json)

A PSM file with no program of its name beside it is run as a program.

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
    /// List the productions and the kinds of token that no fixture reaches
    #[arg(long)]
    coverage: bool,
    /// Write the verdicts as JUnit XML too
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    choice: LanguageChoice,
    #[command(flatten)]
    saved: Saved,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let found = select(&arguments)?;
    let title = path_as_typed(&arguments.folder);
    let junit = (arguments.junit.as_ref()).map(|path| Junit::new(path, &title));
    let junit = junit.transpose()?;
    let mode = if arguments.bless {
        Mode::Bless
    } else {
        Mode::Compare
    };
    let results = fixtures::test_all(&found, mode);
    let reaches = arguments.coverage.then(|| coverage::reach(&found.cases));
    let report = write_report(
        &mut anstream::stdout().lock(),
        &results,
        &reaches.transpose()?.unwrap_or_default(),
    );
    if let Some(mut junit) = junit {
        junit.add_fixtures(&results)?;
        junit.finish()?;
    }
    let report = terminal::unless_closed(report);
    if let Some((_, fault)) = found.refused.first() {
        return Err(fault.clone());
    }
    let is_passed = results.iter().all(|tested| tested.failure().is_none());
    report.map(|_| super::verdict(is_passed))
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
    let choice = &arguments.choice;
    let find = |name| choice.in_mode(pipeline::find_language(name, &[folder])?);
    let language = choice.name().map(find).transpose()?;
    let mut found = case::find_fixtures(folder, language, arguments.saved.encoding)?;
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
        found
            .cases
            .retain(|case| is_chosen(&case.program) || is_chosen(&case.stem()));
        found.strays.retain(|stray| is_chosen(stray));
        found.refused.retain(|(program, _)| is_chosen(program));
        message += &format!(" whose name contains `{filter}`");
    }
    case::languages_of(&found.cases).for_each(|language| terminal::show_warnings(language));
    if found.cases.is_empty() && found.refused.is_empty() {
        let hint = "a fixture is a program such as `NAME.z99`; list a language of your own in a `phasekit.ron`: `(languages: [\"PATH\"])`";
        return Err(Diagnostic::new("no-fixtures", message).hint(hint).into());
    }
    Ok(found)
}

fn write_report(out: &mut impl Write, results: &[Tested], reaches: &[Reach]) -> io::Result<()> {
    for tested in results {
        if let Some(Finding::Differs { .. } | Finding::Broken(_)) = tested.failure() {
            writeln!(out, "{RED}FAIL{RED:#} {}", tested.title)?;
        }
        (tested.findings.iter()).try_for_each(|finding| write_finding(out, finding))?;
    }
    (reaches.iter()).try_for_each(|reach| write_reach(out, reach))?;
    let failed = results.iter().filter_map(Tested::failure).count();
    writeln!(out, "{} passed, {failed} failed", results.len() - failed)
}

fn write_finding(out: &mut impl Write, finding: &Finding) -> io::Result<()> {
    let text = finding.to_string();
    let mut lines = text.lines();
    match finding {
        Finding::Wrote(_) | Finding::Removed(_) => writeln!(out, "{text}"),
        Finding::Unsound(_) => writeln!(out, "{RED}FAIL{RED:#} {text}"),
        Finding::Broken(_) => lines.try_for_each(|line| writeln!(out, "  {line}")),
        Finding::Differs { .. } => {
            writeln!(out, "  {}", lines.next().unwrap_or_default())?;
            lines.try_for_each(|line| {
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

fn write_reach(out: &mut impl Write, reach: &Reach) -> io::Result<()> {
    let Reach {
        language,
        productions,
        token_kinds,
    } = reach;
    let [rules, kinds] =
        [productions, token_kinds].map(|it| format!("{} of {}", it.reached, it.total()));
    let name = language.name();
    writeln!(
        out,
        "{name}: the fixtures reach {rules} productions and {kinds} token kinds"
    )?;
    for production in &productions.missed {
        writeln!(out, "  not reached: production `{production}`")?;
    }
    for kind in &token_kinds.missed {
        writeln!(out, "  not reached: token {kind}")?;
    }
    Ok(())
}
