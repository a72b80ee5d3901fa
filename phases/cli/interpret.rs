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
    /// With 0, every faulty template is shown, and not only those that the program needs.
    max_steps: u64,
    program: PathBuf,
}

/// A fault of the program stands in the run file, so an `Err` is a fault of the language.
pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let language = Language::find_despite_templates(&arguments.language)?;
    let faulty = language.templates.as_ref().filter(|it| it.has_faults());
    let checked = faulty.map_or(Ok(()), |templates| {
        templates.expect_sound(&language.yacc_file, |_| arguments.max_steps == 0)
    });
    let program = Source::open(&arguments.program)?;
    let rpn = match checked.and_then(|()| pipeline::compile(&program, &language)) {
        Err(error) if faulty.is_some() => {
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
