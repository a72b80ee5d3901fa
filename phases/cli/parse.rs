//! `parse-phase`

use std::process::ExitCode;

use super::stage::{Stage, kept};
use super::trace::TraceFormat;
use base::files::subtree;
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

    /// Write only the subtree of the statement that starts on this line
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    line: Option<u32>,

    /// Show each shift and reduction on standard error, with the stack and the remaining input
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    trace_format: TraceFormat,
}

const EXAMPLES: &str = "\
Examples:
  parse-phase sum.tokens.ron -o sum.tree.ron
  lex-phase sum.z99 | parse-phase --abstract -o sum.svg
  lex-phase sum.z99 | parse-phase --line 4 -o statement.png";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let stage = arguments.stage;
    let output = stage.output()?;
    let tokens = kept(pipeline::read_tokens(&stage.input.read_phase_file()?)?);
    let language = stage
        .language
        .for_phase_file(&stage.input, &tokens.header)?;
    let mut tree = parse(tokens, &language);
    pipeline::modes::suggest(&mut tree.header, &language);
    // This comes first, since an abstract tree has lost the keywords that start statements.
    if let Some(line) = arguments.line {
        tree.tree = tree
            .tree
            .map(|root| subtree::at_line(root, line, &|rule| language.settings.is_list(rule)))
            .transpose()?;
        // No later phase may take a part of a program for the whole.
        tree.is_abstract = true;
    }
    if arguments.is_abstract {
        tree = abstract_tree(tree, &language);
    }
    if arguments.trace
        && tokens.header.errors.is_empty()
        && let Some(steps) = Trace::new(&tokens.tokens, &language)
    {
        arguments.trace_format.show(Trace::HEADINGS, steps.rows());
    }
    stage.finish(&output, kept(tree), &tokens.header, language)
}
