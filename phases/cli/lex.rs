//! `lex-phase`

use std::process::ExitCode;

use super::stage::{Stage, kept};
use super::trace::TraceFormat;
use base::files::Header;
use base::source::{Error, Phase};
use pipeline::{lex, modes};

/// Splits a program into tokens.
#[derive(clap::Parser)]
#[command(name = "lex-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    stage: Stage<{ Phase::Lex as usize }>,

    /// Show each match on standard error: the rule that won, and the rules that it beat
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    trace_format: TraceFormat,
}

const EXAMPLES: &str = "\
Examples:
  lex-phase sum.z99 -o sum.tokens.ron
  lex-phase sum.z99 --format text
  lex-phase sum.z99 | parse-phase | rpn-phase | exec-phase";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let stage = arguments.stage;
    let output = stage.output()?;
    let source = stage.input.read_program()?;
    let language = stage.language.for_lexing(&stage.input)?;
    let mut tokens = lex(&source, &language);
    modes::suggest(&mut tokens.header, &language);
    if arguments.trace {
        arguments
            .trace_format
            .show(lex::TRACE_HEADINGS, lex::trace(&source, &language));
    }
    stage.finish(&output, kept(tokens), &Header::default(), language)
}
