//! Connects a running program to the terminal, for `exec-phase` and `phasekit run` alike.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::input::{self, Input};
use super::terminal;
use super::trace::{StepTable, TraceFormat};
use base::files::{Format, PhaseFile, RpnFile, RunFile};
use base::source::{Diagnostic, Error};
use exec::{Loader, Options, Purpose};

#[derive(clap::Args)]
pub(super) struct Machine {
    /// What the program reads; by default standard input, or the terminal if FILE came from there
    #[arg(long = "input", value_name = "FILE")]
    pub data: Option<PathBuf>,

    /// Print each step on standard error: address, word, stack and changed variable
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    trace_format: TraceFormat,

    /// Stop with an error after N steps, a step being one RPN item
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    #[command(flatten)]
    pub flags: RunFlags,

    /// Let a Methan0l program load shared libraries, whose code can do all that you can
    #[arg(long)]
    allow_native: bool,

    /// Keep input and output in the source's code page, such as CP1251, and not in UTF-8
    #[arg(long)]
    raw_bytes: bool,

    /// Whether the run file is to hold the call stack, for the debug view.
    #[arg(skip)]
    pub keeps_calls: bool,
}

/// What `explore` has in common with the commands that only run.
#[derive(clap::Args)]
pub(super) struct RunFlags {
    /// Stop with an error when the program's data need more than SIZE: bytes, or 64K, 100M, 2G
    #[arg(long, value_name = "SIZE", value_parser = size_in_bytes)]
    max_memory: Option<u64>,

    /// Stop with an error when the program tries to use a file
    #[arg(long)]
    pub no_files: bool,

    /// What the program gets as its arguments
    #[arg(last = true, value_name = "ARGUMENT")]
    arguments: Vec<String>,
}

impl RunFlags {
    pub fn options(&self, max_steps: Option<u64>) -> Options {
        let mut options = Options::default()
            .no_files(self.no_files)
            .arguments(&self.arguments);
        options.max_steps = max_steps;
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        options
    }
}

/// Where a program's output goes: to standard output, to its run file, or to both.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Printing {
    Shown,
    Kept,
    ShownAndKept,
}

impl Machine {
    /// Runs `code`, which came from `origin`. There is no run file if a closed pipe ended the
    /// run, which is an error only if some file may have been left unfinished.
    pub fn run(
        &self,
        code: &RpnFile,
        origin: &Input,
        printing: Printing,
    ) -> Result<Option<RunFile>, Error> {
        let writes_files = printing == Printing::ShownAndKept || pipeline::may_write_files(code);
        let writes_files = Arc::new(AtomicBool::new(writes_files));
        let loader = pipeline::loader_for(&code.header, origin.path());
        let mut options = (self.flags.options(self.max_steps))
            .keep_output(printing != Printing::Shown)
            .keep_calls(self.keeps_calls)
            .raw_bytes(self.raw_bytes)
            .allow_native(self.allow_native)
            .program(origin.program(&code.header))
            .loader(noting_writes(loader, writes_files.clone()));
        options.errors = |bytes| drop(io::stderr().write_all(bytes));
        options.terminal = printing != Printing::Kept && io::stdout().is_terminal();
        let mut input = match &self.data {
            Some(path) => input::open(path)?,
            None if origin.path().is_none() => keyboard(),
            None => Box::new(io::stdin().lock()),
        };
        let mut output: Box<dyn Write> = match printing {
            Printing::Kept => Box::new(io::sink()),
            Printing::Shown | Printing::ShownAndKept => terminal::program_output(),
        };
        let mut run =
            |purpose: Purpose| pipeline::run(code, &mut input, &mut output, &options, purpose);
        let run = match (self.trace, self.trace_format.format) {
            (false, _) => run(Purpose::Plain),
            (true, Format::Text) => {
                let mut table = StepTable::new(code);
                run(Purpose::Trace(&mut |step| table.show(step)))
            }
            (true, _) => self.trace_format.paged(StepTable::HEADINGS, |show| {
                run(Purpose::Trace(&mut |step| show(StepTable::cells(step))))
            }),
        };
        let run = terminal::unless_closed(run)?;
        if run.is_none() && writes_files.load(Ordering::Relaxed) {
            let message = "a closed pipe ended the run, so its files may be unfinished";
            let hint = "send the output to a file, or to a command that reads all of it";
            return Err(Diagnostic::new("closed-pipe", message).hint(hint).into());
        }
        Ok(run)
    }
}

/// A loader that sets `writes_files` when it loads a module that may do so.
fn noting_writes(Loader(load): Loader, writes_files: Arc<AtomicBool>) -> Loader {
    Loader(Arc::new(move |path, text| {
        let module = load(path, text)?;
        writes_files.fetch_or(pipeline::may_write_files(&module), Ordering::Relaxed);
        Ok(module)
    }))
}

fn size_in_bytes(size: &str) -> Result<u64, String> {
    let unit = size.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let shift = match unit.trim().to_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let number = size[..size.len() - unit.len()].parse::<u64>().ok();
    let bytes = number
        .zip(shift)
        .and_then(|(number, shift)| number.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, or a size such as 64K, 100M or 2G".to_owned())
}

/// The exit code that the program set itself, cut to a byte as Unix does.
pub(super) fn own_status(run: &RunFile) -> Option<ExitCode> {
    run.errors()
        .is_empty()
        .then(|| ExitCode::from(run.status() as u8))
}

/// Where there is no terminal, the input is empty.
fn keyboard() -> Box<dyn Read> {
    match File::open(if cfg!(windows) { "CONIN$" } else { "/dev/tty" }) {
        Ok(terminal) => Box::new(terminal),
        Err(_) => Box::new(io::empty()),
    }
}
