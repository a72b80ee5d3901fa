//! The fourth phase: RPN goes in, the program's output comes out.
//!
//! The code is verified, [lowered](lower) to operations on registers, and run by the
//! [machine]. Most operations also have a [fast] form for their usual case.

mod arithmetic;
mod assigned;
mod console;
mod fast;
mod lower;
mod machine;
mod operation;
mod select;
mod value;

use std::io::{self, Read, Write};

use smol_str::SmolStr;

use crate::files::{RpnFile, RunFile};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Phase};
use crate::words::{Fault, verify};

use console::Console;
use machine::Machine;

/// Bounds on a run. By default there are none.
#[derive(Clone, Debug)]
pub struct Options {
    max_steps: Option<u64>,
    keep_output: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_steps: None,
            keep_output: true,
        }
    }
}

impl Options {
    /// Ends the run with an error after this many RPN items.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    /// Whether the run file holds a copy of the output, as it does by default.
    pub fn keep_output(mut self, keep: bool) -> Self {
        self.keep_output = keep;
        self
    }
}

/// The machine just after one RPN item.
pub(crate) struct Step {
    pub address: u32,
    pub word: SmolStr,
    /// Bottom first. A place or a label is shown by its name.
    pub stack: Vec<String>,
    /// The variable that the item changed, and its new value.
    pub changed: Option<(String, String)>,
}

type Observer<'a> = &'a mut dyn FnMut(&Step) -> io::Result<()>;

/// Verifies a program and runs it. Its faults are the file's `errors`.
///
/// It is an `io::Error` only if `output` cannot be written.
pub fn exec(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
) -> io::Result<RunFile> {
    run(
        file,
        Console::new(input, output, options.keep_output),
        options,
        None,
    )
}

/// As [`exec`], showing each step to `observer`.
pub(crate) fn trace(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    observer: Observer,
) -> io::Result<RunFile> {
    run(
        file,
        Console::new(input, output, options.keep_output),
        options,
        Some(observer),
    )
}

fn run(
    file: &RpnFile,
    console: Console,
    options: &Options,
    observer: Option<Observer>,
) -> io::Result<RunFile> {
    let refuse = |faults: Vec<Diagnostic>| {
        Ok(RunFile {
            header: file.header.with(Phase::Exec, faults),
            ..RunFile::default()
        })
    };
    if !file.header.errors.is_empty() {
        return refuse(Vec::new());
    }
    let verified = match verify(file) {
        Ok(verified) => verified,
        Err(faults) => {
            return refuse(
                faults
                    .into_iter()
                    .map(|fault| naming_its_item(fault, file))
                    .collect(),
            );
        }
    };
    let lowered = lower::lower(&verified, observer.is_some());
    let observer = observer.map(|observer| observer as Observer);
    Machine::new(&verified, &lowered, console, options, observer).run()
}

/// RPN that a student wrote may have no positions, so its address is the only sure guide.
fn naming_its_item(
    Fault {
        address,
        mut diagnostic,
    }: Fault,
    file: &RpnFile,
) -> Diagnostic {
    if let Some(address) = address {
        let word = quoted(&file.code[address.index()].word);
        let Diagnostic { message, .. } = &diagnostic;
        diagnostic.message = if message.contains(&word) {
            format!("item {}: {message}", address.0)
        } else {
            format!("item {} ({word}): {message}", address.0)
        };
    }
    diagnostic
}

/// Why an operation did not finish.
enum Stop {
    /// The program is at fault. The machine adds the place.
    Fault(Box<Diagnostic>),
    Output(io::Error),
}

impl Stop {
    fn fault(code: &str, message: impl Into<String>) -> Self {
        Diagnostic::new(code, message).into()
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
