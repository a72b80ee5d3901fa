//! `lex-phase`

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::{Input, LanguageChoice};
use super::output::{Output, format_among};
use super::terminal;
use crate::files::{Format, Header};
use crate::lex::{self, lex};
use crate::source::{Error, Phase};

/// Splits a program into tokens.
#[derive(clap::Parser)]
#[command(name = "lex-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Write the token file here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as RON
    #[arg(long, value_parser = format_among(Format::offered_by(Phase::Lex)))]
    format: Option<Format>,

    /// Show each match on standard error: the rule that won, and the rules that it beat
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    language: LanguageChoice,
}

const EXAMPLES: &str = "\
Examples:
  lex-phase sum.z99 -o sum.tokens.ron
  lex-phase sum.z99 --format text
  lex-phase sum.z99 | parse-phase | rpn-phase | exec-phase";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let Arguments {
        input,
        output,
        format,
        trace,
        language,
    } = arguments;
    let output = Output::new(Phase::Lex, output, format)?;
    let source = input.read_program()?;
    let language = language.for_program(&input)?;
    let tokens = lex(&source, &language);
    if trace {
        terminal::show_trace(lex::TRACE_HEADINGS, lex::trace(&source, &language));
    }
    output.spare(
        input
            .origins(&tokens.header)
            .into_iter()
            .chain(language.paths),
    )?;
    output.finish(&tokens, &Header::default(), &input)
}
