//! The fourth phase: RPN goes in, the program's output comes out.
//!
//! The code is verified, [lowered](lower) to operations on registers, and run by the
//! [machine]. Most operations also have a [fast] form for their usual case.

pub mod allowance;
mod arithmetic;
mod code_page;
mod compute;
pub mod console;
mod convert;
mod describe;
mod fast;
mod frames;
pub mod journal;
mod layout;
mod library;
mod lower;
mod machine;
mod memory;
mod numerals;
mod operation;
mod options;
pub mod orders;
mod unbounded;
mod value;

use std::io::{self, Read, Write};

use smol_str::SmolStr;

use base::files::{RpnFile, RunFile};
use base::source::{Diagnostic, Phase};
use base::words::verify;

pub use console::Console;
use journal::Journal;
pub use machine::Globals;
use machine::Machine;
pub use options::Loader;
pub use options::Options;

/// The code of the fault that ends a run at its limit on steps.
pub const STEP_LIMIT: &str = "step-limit";

/// The machine just after one RPN item.
pub struct Step {
    pub address: u32,
    pub word: SmolStr,
    /// Bottom first. A place or a label is shown by its name.
    pub stack: Vec<String>,
    /// The variable that the item changed, and its new value.
    pub changed: Option<(String, String)>,
}

pub type Observer<'a> = &'a mut dyn FnMut(&Step) -> io::Result<()>;

/// What a run is for, besides its output and its run file.
pub enum Purpose<'a> {
    Plain,
    Trace(Observer<'a>),
    Record(&'a mut Journal),
    Resume(&'a mut Globals),
}

/// Verifies a program and runs it. Its faults are the file's `errors`.
///
/// It is an `io::Error` only if `output` cannot be written.
pub fn exec(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    purpose: Purpose,
) -> io::Result<RunFile> {
    let verified = match verify(file) {
        Ok(verified) => verified,
        Err(faults) => {
            let faults = faults.into_iter().map(|fault| fault.naming_its_item(file));
            return Ok(RunFile {
                header: file.header.with(Phase::Exec, faults),
                ..RunFile::default()
            });
        }
    };
    let mut console = Console::new(input, output, options.keep_output);
    if !options.raw_bytes {
        console.convert(file.string_encoding());
    }
    let is_traced = matches!(purpose, Purpose::Trace(_) | Purpose::Record(_));
    let lowered = lower::lower(&verified, is_traced);
    let untraced;
    let machine = |observer| Machine::new(&verified, &lowered, console, options, observer);
    match purpose {
        Purpose::Plain => machine(None).run(None),
        Purpose::Trace(observer) => machine(Some(observer as Observer)).run(None),
        Purpose::Record(journal) => {
            untraced = lower::lower(&verified, false);
            machine(None).record(journal, &untraced)
        }
        Purpose::Resume(globals) => machine(None).run(Some(globals)),
    }
}

/// Why an operation did not finish.
pub enum Stop {
    /// The program is at fault. The machine adds the place, and may add Free Pascal's number.
    Fault(Box<Diagnostic>, Option<u16>),
    /// The program has ended itself, with this status.
    Halt(i32),
    Output(io::Error),
}

impl Stop {
    fn numbered(number: u16, code: &str, message: impl Into<String>) -> Self {
        Self::Fault(Box::new(Diagnostic::new(code, message)), Some(number))
    }

    pub fn fault(code: &str, message: impl Into<String>) -> Self {
        Diagnostic::new(code, message).into()
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic), None)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
