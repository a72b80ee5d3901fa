//! `phasekit supervise`, which `grade` starts for each run of a student's program. It is hidden,
//! and no promise.

use std::io;
use std::path::PathBuf;
use std::process::{self, ExitCode};

use super::terminal;
use grading::sandbox::supervisor::{NOT_STARTED, enter, supervise};

#[derive(clap::Args)]
pub(super) struct Arguments {
    plan: PathBuf,
    /// Become the program instead of watching it.
    #[arg(long)]
    enter: bool,
}

pub(super) fn main(arguments: Arguments) -> ExitCode {
    let result = match arguments.enter {
        true => enter(&arguments.plan).map(|code| process::exit(code)),
        false => supervise(&arguments.plan, io::stdin(), io::stdout(), io::stderr()),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            terminal::show(&format!("{cause}\n"));
            NOT_STARTED.into()
        }
    }
}
