//! Runs RPN on the machine that its `scope` setting asks for.

use std::io::{self, Read, Write};

use base::files::rpn::Scoping;
use base::files::{RpnFile, RunFile};
use base::words::Vocabulary;
use exec::journal::Journal;
use exec::{Globals, Observer, Options, Purpose};

/// Verifies a program and runs it. Its faults are the file's `errors`.
///
/// It is an `io::Error` only if `output` cannot be written.
pub fn exec(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
) -> io::Result<RunFile> {
    run(file, input, output, options, Purpose::Plain)
}

/// As [`exec()`], showing each step to `observer`.
pub fn trace(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    observer: Observer,
) -> io::Result<RunFile> {
    run(file, input, output, options, Purpose::Trace(observer))
}

/// As [`exec()`], keeping a journal of as many steps as fit.
pub fn record(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
) -> io::Result<(Journal, RunFile)> {
    let mut journal = Journal::default();
    let run = run(file, input, output, options, Purpose::Record(&mut journal))?;
    Ok((journal, run))
}

/// As [`exec()`], starting from the variables that an earlier run left in `globals`.
pub fn resume(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    globals: &mut Globals,
) -> io::Result<RunFile> {
    run(file, input, output, options, Purpose::Resume(globals))
}

fn run(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    purpose: Purpose,
) -> io::Result<RunFile> {
    if !file.header.errors.is_empty() {
        return Ok(RunFile {
            header: file.header.clone(),
            ..RunFile::default()
        });
    }
    match file.settings.scope {
        Scoping::Static => exec::exec(file, input, output, options, purpose),
        Scoping::Dynamic => methan0l::exec(file, input, output, options, purpose),
    }
}

/// The description of the words that a file's code is written in.
pub fn vocabulary(file: &RpnFile) -> &'static Vocabulary {
    match file.settings.scope {
        Scoping::Static => &base::words::VOCABULARY,
        Scoping::Dynamic => &methan0l::words::VOCABULARY,
    }
}

/// Whether the code has a word that writes to a file.
pub fn may_write_files(file: &RpnFile) -> bool {
    let writers = vocabulary(file).file_writers;
    file.code.iter().any(|item| writers.contains(&&*item.word))
}
