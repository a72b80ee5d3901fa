//! `phasekit grammar`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{input, output, terminal};
use crate::classroom::workbench::automaton::Method;
use crate::classroom::workbench::files::Files;
use crate::classroom::workbench::{Detail, Workbench, text};
use crate::files::write_whole;
use crate::source::{Error, limits};

/// Explains a grammar: FIRST and FOLLOW, its class, its table and its conflicts.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A built-in language, the path of your own, or a .y file
    #[arg(value_name = "LANGUAGE|FILE.y")]
    language: String,

    /// The lexer, if it is not beside the grammar under the same name
    #[arg(value_name = "FILE.l")]
    lexer: Option<PathBuf>,

    /// Show this table and its item sets; by default `pager`, which parse-phase uses
    #[arg(long, value_parser = PossibleValuesParser::new(Method::NAMES).try_map(|name| name.parse::<Method>()))]
    table: Option<Method>,

    /// Also list the conflicts that precedence settled
    #[arg(long)]
    settled: bool,

    /// Write here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as text
    #[arg(long)]
    format: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

const EXAMPLES: &str = "\
Examples:
  phasekit grammar z99
  phasekit grammar parser.y lexer.l -o report.html
  phasekit grammar expr.y --table slr1";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let path = arguments.output.filter(|path| !input::is_dash(path));
    let implied = path.as_deref().and_then(Format::of_path);
    let format = arguments.format.or(implied).unwrap_or(Format::Text);
    let files = Files::open(&arguments.language, arguments.lexer.as_deref())?;
    terminal::show_file_warnings(&files.warnings);
    output::spare(path.as_deref(), files.paths)?;
    let workbench = Workbench::new(files.yacc_file, &files.yacc)?;

    let table = workbench.table(arguments.table.unwrap_or(Method::Pager));
    let is_long =
        (table.automaton.as_ref()).is_some_and(|one| one.states.len() > limits::SHOWN_STATES);
    let detail = Detail {
        states: format != Format::Text || arguments.table.is_some() || !is_long,
        settled: arguments.settled,
    };
    let report = workbench.report(&table, detail);
    let write = |out: &mut dyn Write| -> io::Result<()> {
        match format {
            Format::Text => text::write(&report, out),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &report)?;
                writeln!(out)
            }
        }
    };
    match &path {
        Some(path) => write_whole(path, write)?,
        None => terminal::print(write)?,
    }
    Ok(ExitCode::SUCCESS)
}

impl Format {
    fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }
}
