//! `exec-phase`

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::Input;
use super::machine::{self, Machine, Printing};
use super::output::{Output, format_among, report};
use base::files::Format;
use base::source::{Error, Phase};

/// Verifies and runs an RPN file, postfix code as on a blackboard, or a PSM file.
#[derive(clap::Parser)]
#[command(name = "exec-phase", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Also write the run file here; `-` prints it in place of the program's output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write the run file; without -o, it is printed in place of the program's output
    #[arg(long, value_parser = format_among(Format::offered_by(Phase::Exec)))]
    format: Option<Format>,

    #[command(flatten)]
    machine: Machine,
}

const EXAMPLES: &str = "\
Examples:
  exec-phase sum.rpn.ron --input numbers.txt -o sum.run.ron
  lex-phase sum.z99 | parse-phase | rpn-phase | exec-phase --trace
  echo \"x 2 3 + = x write\" | exec-phase";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let Arguments { input, machine, .. } = arguments;
    let wants_file = arguments.output.is_some() || arguments.format.is_some();
    let output = wants_file
        .then(|| Output::new(Phase::Exec, arguments.output, arguments.format))
        .transpose()?;
    let file = input.read_phase_file()?;
    let code = pipeline::read_rpn(&file)?;
    // The faults of a PSM file have been found here, so no earlier phase has shown them.
    let follows_a_phase = input.is_pipe() && !pipeline::psm::is_psm(&file.text);
    drop(file);
    if let Some(output) = &output {
        let inputs = input.origins(&code.header).into_iter();
        output.spare(inputs.chain(machine.data.clone()))?;
    }
    let printing = match &output {
        None => Printing::Shown,
        Some(output) if output.is_stdout() => Printing::Kept,
        Some(_) => Printing::ShownAndKept,
    };
    let Some(run) = machine.run(&code, &input, printing)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let verdict = match output {
        Some(output) => output.finish(&run, &code.header, &input)?,
        None if follows_a_phase => report(&run, code.header.errors.len()),
        None => report(&run, 0),
    };
    Ok(machine::own_status(&run).unwrap_or(verdict))
}
