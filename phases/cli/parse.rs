//! `parse-phase`

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::{Input, LanguageChoice};
use super::output::{Output, format_among};
use super::terminal;
use crate::files::Format;
use crate::parse::{Trace, parse};
use crate::pipeline;
use crate::source::{Error, Phase};

/// Builds the syntax tree of a token file.
#[derive(clap::Parser)]
#[command(name = "parse-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Write the tree file here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as RON
    #[arg(long, value_parser = format_among(Format::offered_by(Phase::Parse)))]
    format: Option<Format>,

    /// Show each shift and reduction on standard error, with the stack and the remaining input
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    language: LanguageChoice,
}

const EXAMPLES: &str = "\
Examples:
  parse-phase sum.tokens.ron -o sum.tree.ron
  lex-phase sum.z99 | parse-phase -o sum.svg";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let Arguments {
        input,
        output,
        format,
        trace,
        language,
    } = arguments;
    let output = Output::new(Phase::Parse, output, format)?;
    let file = input.read_phase_file()?;
    let tokens = pipeline::read_tokens(&file)?;
    let language = language.for_phase_file(&input, &file, &tokens.header)?;
    let tree = parse(&tokens, &language);
    if trace
        && tokens.header.errors.is_empty()
        && let Some(steps) = Trace::new(&tokens.tokens, &language)
    {
        terminal::show_trace(Trace::HEADINGS, steps.rows());
    }
    output.spare(
        input
            .origins(&tokens.header)
            .into_iter()
            .chain(language.paths),
    )?;
    output.finish(&tree, &tokens.header, &input)
}
