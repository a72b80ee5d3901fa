//! `phasekit interpret` runs one program in a student's language and prints its run file. `grade`
//! starts it, confined. It is hidden, and no promise.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use super::terminal;
use base::files::{Format, PhaseFile};
use base::source::{Error, Source};
use exec::Options;
use grading::submission::NEEDS_FAULTY_TEMPLATE;
use language::Language;
use pipeline::exec;

#[derive(clap::Args)]
pub(super) struct Arguments {
    language: String,
    max_steps: u64,
    program: PathBuf,
}

/// A fault of the program stands in the run file, so an `Err` is a fault of the language.
pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let language = Language::find_despite_templates(&arguments.language)?;
    let rpn = match pipeline::compile(&Source::open(&arguments.program)?, &language) {
        Err(error) if (language.templates.as_ref()).is_some_and(|it| it.has_faults()) => {
            terminal::show_error(&error);
            return Ok(NEEDS_FAULTY_TEMPLATE.into());
        }
        compiled => compiled?.rpn,
    };
    let options = Options::default()
        .max_steps(arguments.max_steps)
        .no_files(true);
    terminal::print(|out| {
        let mut run = exec(&rpn, &mut io::stdin().lock(), &mut io::sink(), &options)?;
        // Which variables there are, and of what types, is the language's own business.
        run.variables.clear();
        run.write(Format::Json, out)
    })?;
    Ok(ExitCode::SUCCESS)
}
