//! `rpn-phase`

use std::process::ExitCode;

use super::stage::{Stage, kept};
use base::source::{Error, Phase};
use pipeline::rpn;

/// Checks a tree file, and translates it to tables and postfix code (RPN).
#[derive(clap::Parser)]
#[command(name = "rpn-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    stage: Stage<{ Phase::Rpn as usize }>,
}

const EXAMPLES: &str = "\
Examples:
  rpn-phase sum.tree.ron -o sum.rpn.ron
  lex-phase sum.z99 | parse-phase | rpn-phase --format postfix";

pub(super) fn main(Arguments { stage }: Arguments) -> Result<ExitCode, Error> {
    let output = stage.output()?;
    let tree = kept(pipeline::read_tree(&stage.input.read_phase_file()?)?);
    let language = stage.language.for_phase_file(&stage.input, &tree.header)?;
    let code = kept(rpn(tree, &language)?);
    stage.finish(&output, code, &tree.header, language)
}
