//! `phasekit coverage` tells an instructor what an assignment's cases leave untested.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::Saved;
use super::terminal;
use base::source::Error;
use grading::coverage;
use grading::grader::{Assignment, Request};

/// List what an assignment's cases leave untested
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  phasekit coverage lab1")]
pub(super) struct Arguments {
    /// A folder of programs, with an optional assignment.ron
    assignment: PathBuf,
    /// A built-in language, or the path of your own without extension
    #[arg(long, value_name = "L")]
    language: Option<String>,
    #[command(flatten)]
    saved: Saved,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let assignment = Assignment::open(Request {
        path: &arguments.assignment,
        encoding: arguments.saved.encoding,
        language: arguments.language.as_deref(),
        phases: None,
        submissions: &[],
        class: None,
    })?;
    if assignment.cases.is_empty() {
        let message =
            "the assignment has exercises, and no programs whose coverage could be measured";
        return Err(Error::new("no-cases", message));
    }
    let untested = coverage::untested(&assignment);
    terminal::print(|out| writeln!(out, "{}", report(&untested)))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn report(untested: &[String]) -> String {
    match untested {
        [] => "the cases leave nothing untested".to_owned(),
        lines => format!("the cases leave untested:\n  {}", lines.join("\n  ")),
    }
}
