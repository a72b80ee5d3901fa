//! The fourth phase: RPN goes in, the program's output comes out.
//!
//! The code is verified, [lowered](lower) to operations on registers, and run by the
//! [machine]. Most operations also have a [fast] form for their usual case.

mod allowance;
mod arithmetic;
mod code_page;
mod compute;
mod console;
mod convert;
mod describe;
mod dynamic;
mod fast;
mod frames;
pub(crate) mod journal;
mod layout;
mod library;
mod lower;
mod machine;
mod memory;
mod numerals;
mod operation;
mod options;
mod orders;
mod unbounded;
mod value;

use std::io::{self, Read, Write};

use smol_str::SmolStr;

use crate::files::rpn::Scoping;
use crate::files::{RpnFile, RunFile};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Phase};
use crate::words::{Fault, verify};

use console::Console;
pub(crate) use dynamic::{Callback, Callee, Ending, Host, HostClass, Streams};
pub use dynamic::{Handle, Value};
use journal::Journal;
pub(crate) use machine::Globals;
use machine::Machine;
pub(crate) use options::Loader;
pub use options::Options;

/// The code of the fault that ends a run at its limit on steps.
pub(crate) const STEP_LIMIT: &str = "step-limit";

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

/// What a run is for, besides its output and its run file.
enum Purpose<'io, 'a> {
    Plain,
    Trace(Observer<'io>),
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
) -> io::Result<RunFile> {
    run(
        file,
        Console::new(input, output, options.keep_output),
        options,
        Purpose::Plain,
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
        Purpose::Trace(observer),
    )
}

/// As [`exec`], keeping a journal of as many steps as fit.
pub(crate) fn record(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
) -> io::Result<(Journal, RunFile)> {
    let console = Console::new(input, output, options.keep_output);
    let mut journal = Journal::default();
    let run = run(file, console, options, Purpose::Record(&mut journal))?;
    Ok((journal, run))
}

/// As [`exec`], starting from the variables that an earlier run left in `globals`.
pub(crate) fn resume(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    globals: &mut Globals,
) -> io::Result<RunFile> {
    let console = Console::new(input, output, options.keep_output);
    run(file, console, options, Purpose::Resume(globals))
}

/// Whether the code has a word that writes to a file, of Pascal's library or of Methan0l's.
pub(crate) fn may_write_files(file: &RpnFile) -> bool {
    let words: &[&str] = match file.settings.scope {
        Scoping::Static => &[
            "text.rewrite",
            "system.append",
            "file.rewrite",
            "file.write",
        ],
        Scoping::Dynamic => &[
            "write_contents",
            "write_buffer",
            "write_line",
            "write",
            "copy_to",
        ],
    };
    file.code.iter().any(|item| words.contains(&&*item.word))
}

fn run<'io>(
    file: &RpnFile,
    mut console: Console<'io>,
    options: &Options,
    purpose: Purpose<'io, '_>,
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
    if file.settings.scope == Scoping::Dynamic {
        let mut session = dynamic::Session::new(options);
        return match purpose {
            Purpose::Trace(observer) => session.run(file, console, Some(observer)),
            Purpose::Record(journal) => session.record(file, console, journal),
            Purpose::Plain | Purpose::Resume(_) => session.run(file, console, None),
        };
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

    fn fault(code: &str, message: impl Into<String>) -> Self {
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
