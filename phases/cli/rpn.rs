//! `rpn-phase`

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::{Input, LanguageChoice};
use super::output::{Output, format_among};
use crate::files::Format;
use crate::pipeline;
use crate::rpn::rpn;
use crate::source::{Error, Phase};

/// Checks a tree file, and translates it to tables and postfix code (RPN).
#[derive(clap::Parser)]
#[command(name = "rpn-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Write the RPN file here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as RON
    #[arg(long, value_parser = format_among(Format::offered_by(Phase::Rpn)))]
    format: Option<Format>,

    #[command(flatten)]
    language: LanguageChoice,
}

const EXAMPLES: &str = "\
Examples:
  rpn-phase sum.tree.ron -o sum.rpn.ron
  lex-phase sum.z99 | parse-phase | rpn-phase --format postfix";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let Arguments {
        input,
        output,
        format,
        language,
    } = arguments;
    let output = Output::new(Phase::Rpn, output, format)?;
    let file = input.read_phase_file()?;
    let tree = pipeline::read_tree(&file)?;
    let language = language.for_phase_file(&input, &file, &tree.header)?;
    let code = rpn(&tree, &language)?;
    output.spare(
        input
            .origins(&tree.header)
            .into_iter()
            .chain(language.paths),
    )?;
    output.finish(&code, &tree.header, &input)
}
