//! `parse-phase`

use std::process::ExitCode;

use super::stage::{Stage, kept};
use super::terminal;
use base::source::{Error, Phase};
use parse::{Trace, abstract_tree, parse};

/// Builds the syntax tree of a token file.
#[derive(clap::Parser)]
#[command(name = "parse-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    stage: Stage<{ Phase::Parse as usize }>,

    /// Write the abstract syntax tree: no punctuation, and each operator over its operands
    #[arg(long = "abstract")]
    is_abstract: bool,

    /// Show each shift and reduction on standard error, with the stack and the remaining input
    #[arg(long)]
    trace: bool,
}

const EXAMPLES: &str = "\
Examples:
  parse-phase sum.tokens.ron -o sum.tree.ron
  lex-phase sum.z99 | parse-phase --abstract -o sum.svg";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let stage = arguments.stage;
    let output = stage.output()?;
    let tokens = kept(pipeline::read_tokens(&stage.input.read_phase_file()?)?);
    let language = stage
        .language
        .for_phase_file(&stage.input, &tokens.header)?;
    let mut tree = parse(tokens, &language);
    if arguments.is_abstract {
        tree = abstract_tree(tree, &language);
    }
    if arguments.trace
        && tokens.header.errors.is_empty()
        && let Some(steps) = Trace::new(&tokens.tokens, &language)
    {
        terminal::show_trace(Trace::HEADINGS, steps.rows());
    }
    stage.finish(&output, kept(tree), &tokens.header, language)
}
