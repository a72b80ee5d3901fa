//! Runs RPN on the machine that its `scope` setting asks for.

use std::io::{self, Read, Write};

use base::files::rpn::Scoping;
use base::files::{RpnFile, RunFile};
use base::words::Vocabulary;
use exec::{Options, Purpose};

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

/// As [`exec()`], for a trace, a recording or a session.
pub fn run(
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
