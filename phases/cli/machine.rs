//! Connects a running program to the terminal, for `exec-phase` and `phasekit run` alike.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use unicode_width::UnicodeWidthStr;

use super::input::{Input, is_dash};
use super::terminal;
use base::files::{PhaseFile, RpnFile, RunFile};
use base::source::names::shortened;
use base::source::{Diagnostic, Error};
use exec::{Loader, Options, Step};

#[derive(clap::Args)]
pub(super) struct Machine {
    /// What the program reads; by default standard input, or the terminal if FILE came from there
    #[arg(long = "input", value_name = "FILE")]
    pub data: Option<PathBuf>,

    /// Print each step on standard error: address, word, stack and changed variable
    #[arg(long)]
    trace: bool,

    /// Stop with an error after N steps, a step being one RPN item
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Stop with an error when the program's data need more than SIZE: bytes, or 64K, 100M, 2G
    #[arg(long, value_name = "SIZE", value_parser = size_in_bytes)]
    max_memory: Option<u64>,

    /// Stop with an error when the program tries to use a file
    #[arg(long)]
    no_files: bool,

    /// Keep input and output in the source's code page, such as CP1251, and not in UTF-8
    #[arg(long)]
    raw_bytes: bool,

    /// What the program gets as its arguments
    #[arg(last = true, value_name = "ARGUMENT")]
    arguments: Vec<String>,

    /// Whether the run file is to hold the call stack, for the debug view.
    #[arg(skip)]
    pub keeps_calls: bool,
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
        let mut options = Options::default().keep_output(printing != Printing::Shown);
        if let Some(steps) = self.max_steps {
            options = options.max_steps(steps);
        }
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        let writes_files = printing == Printing::ShownAndKept || pipeline::may_write_files(code);
        let writes_files = Arc::new(AtomicBool::new(writes_files));
        let loader = pipeline::loader_for(&code.header, origin.path());
        let options = options
            .no_files(self.no_files)
            .raw_bytes(self.raw_bytes)
            .program(origin.program(&code.header))
            .arguments(&self.arguments)
            .loader(noting_writes(loader, writes_files.clone()))
            .errors(|bytes| drop(io::stderr().write_all(bytes)))
            .terminal(printing != Printing::Kept && io::stdout().is_terminal());
        let options = options.keep_calls(self.keeps_calls);
        let mut input = self.open_data(origin)?;
        let mut output: Box<dyn Write> = match printing {
            Printing::Kept => Box::new(io::sink()),
            Printing::Shown | Printing::ShownAndKept => Box::new(io::stdout().lock()),
        };
        let run = terminal::unless_closed(if self.trace {
            let mut table = TraceTable::new(code);
            pipeline::trace(code, &mut input, &mut output, &options, &mut |step| {
                table.show(step)
            })
        } else {
            pipeline::exec(code, &mut input, &mut output, &options)
        })?;
        if run.is_none() && writes_files.load(Ordering::Relaxed) {
            let message = "a closed pipe ended the run, so its files may be unfinished";
            let hint = "send the output to a file, or to a command that reads all of it";
            return Err(Diagnostic::new("closed-pipe", message).hint(hint).into());
        }
        Ok(run)
    }

    fn open_data(&self, origin: &Input) -> Result<Box<dyn Read>, Error> {
        Ok(match self.data.as_deref() {
            Some(path) if !is_dash(path) => {
                Box::new(open_file(path).map_err(|cause| Error::io("read", path, &cause))?)
            }
            None if origin.path().is_none() => Box::new(Keyboard(None)),
            _ => Box::new(io::stdin().lock()),
        })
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

pub(super) fn size_in_bytes(size: &str) -> Result<u64, String> {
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

/// Unix opens a folder as a file, and would fail only in the middle of the run.
pub(super) fn open_file(path: &Path) -> io::Result<File> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    File::open(path)
}

/// The terminal, opened at the first read. Where there is none, the input is empty.
struct Keyboard(Option<File>);

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_none() {
            self.0 = File::open(if cfg!(windows) { "CONIN$" } else { "/dev/tty" }).ok();
        }
        self.0
            .as_mut()
            .map_or(Ok(0), |terminal| terminal.read(buffer))
    }
}

/// The table of `--trace`. Rows appear as the program runs, so the widths are fixed beforehand.
struct TraceTable {
    word_width: usize,
    has_heading: bool,
}

impl TraceTable {
    const WIDEST_WORD: usize = 24;
    const STACK_WIDTH: usize = 32;

    fn new(code: &RpnFile) -> Self {
        let widths = code.code.iter().map(|item| item.word.width());
        Self {
            word_width: widths
                .max()
                .unwrap_or(0)
                .clamp("word".len(), Self::WIDEST_WORD),
            has_heading: false,
        }
    }

    fn show(&mut self, step: &Step) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_heading, true) {
            let rule = |width| "-".repeat(width);
            self.row("address", "word", "stack", "changed")?;
            self.row(
                &rule(7),
                &rule(self.word_width),
                &rule(Self::STACK_WIDTH),
                &rule(7),
            )?;
        }
        let changed = step
            .changed
            .as_ref()
            .map(|(name, value)| format!("{name} = {value}"));
        let (address, stack) = (step.address.to_string(), step.stack.join(" "));
        self.row(&address, &step.word, &stack, &changed.unwrap_or_default())
    }

    fn row(&self, address: &str, word: &str, stack: &str, changed: &str) -> io::Result<()> {
        let mut line = format!("{address:>7}");
        for (cell, width) in [
            (word, self.word_width),
            (stack, Self::STACK_WIDTH),
            (changed, 0),
        ] {
            let cell = shortened(cell, usize::MAX);
            line.extend(["  ", &cell, &" ".repeat(width.saturating_sub(cell.width()))]);
        }
        io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes())
    }
}
