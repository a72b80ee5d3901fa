//! `phasekit new`: a folder's name goes in; a working start for a course comes out.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::terminal;
use crate::classroom::scaffold;
use crate::language::{Language, builtin};
use crate::source::{Error, path_as_typed};

/// Write a working assignment to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

const EXAMPLE: &str = "\
Example:
  phasekit new assignment lab1
  phasekit grade lab1 lab1/starter";

#[derive(clap::Subcommand)]
enum Kind {
    /// Cases, a Python starter for each phase, a Gradescope autograder and a GitHub workflow
    #[command(after_help = EXAMPLE)]
    Assignment {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// A built-in language, or the path of your own without extension
        #[arg(long, value_name = "L", default_value = builtin::DEFAULT)]
        language: String,
    },
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    match arguments.kind {
        Kind::Assignment { folder, language } => assignment(&folder, &language),
    }
}

fn assignment(folder: &Path, language: &str) -> Result<ExitCode, Error> {
    let cases = scaffold::assignment(folder, Language::find(language)?)?;
    let folder = path_as_typed(folder);
    terminal::print(|out| {
        writeln!(out, "wrote an assignment of {cases} cases to `{folder}`")?;
        writeln!(out, "try it there with `phasekit grade . starter`")?;
        writeln!(
            out,
            "its README.md tells how to put it on Gradescope or GitHub"
        )
    })?;
    Ok(ExitCode::SUCCESS)
}
