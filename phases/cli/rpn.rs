//! `rpn-phase`

use std::process::ExitCode;

use super::stage::{Stage, kept};
use super::{terminal, verdict};
use base::files::rpn::Item;
use base::files::{Format, Header};
use base::source::{Diagnostic, Error, Phase, expect_verdict};
use pipeline::{psm, rpn};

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
    if output.format != Format::Psm {
        return stage.finish(&output, code, &tree.header, language);
    }
    expect_verdict(&code.header.errors, &code.header.source)?;
    let faults = match code.header.errors.is_empty().then(|| psm::write(code)) {
        Some(Ok(files)) if files.len() > 1 && output.is_stdout() => {
            let start = code.code[code.routines[0].address as usize..]
                .iter()
                .find(|it| it.line > 0);
            let fault = Diagnostic::new("not-in-psm", "in PSM, a function needs a file of its own");
            let fault = fault.at(start.map(Item::position).unwrap_or_default());
            Some(
                fault.hint("add `-o NAME.postfix`, and each is written as `NAME$function.postfix`"),
            )
        }
        Some(Ok(files)) => {
            output.psm(
                &files,
                &[stage.input.origins(&code.header), language.paths].concat(),
            )?;
            None
        }
        other => other.and_then(Result::err),
    };
    let Header { errors, source, .. } = code.header.with(Phase::Rpn, faults);
    terminal::show_faults(&errors, &source);
    Ok(verdict(errors.is_empty()))
}
