//! The standard streams. A closed pipe is no error, so that `| head` works.

use std::ffi::c_int;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anstream::{AutoStream, ColorChoice};

use base::source::{Diagnostic, Error, Severity, Source, render};
use language::Language;

/// Writes to standard output.
pub(super) fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    unless_closed(content(&mut out).and_then(|()| out.flush())).map(drop)
}

/// Standard output for a running program, which may print any bytes.
pub(super) fn program_output() -> Box<dyn Write> {
    match cfg!(windows) && io::stdout().is_terminal() {
        true => Box::new(WindowsConsole::default()),
        false => Box::new(io::stdout().lock()),
    }
}

/// Shows bytes that are not UTF-8 as `�`, as other terminals do. Writing them would be an error.
#[derive(Default)]
struct WindowsConsole {
    /// The start of a character whose rest may come with the next write.
    unfinished: Vec<u8>,
}

impl Write for WindowsConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut text = [&self.unfinished, bytes].concat();
        let last = text.utf8_chunks().last();
        let held = last.map_or(0, |chunk| chunk.invalid().len());
        self.unfinished = text.split_off(text.len() - held);
        io::stdout().write_all(String::from_utf8_lossy(&text).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// The result of work that writes to standard output, or none if its reader has gone.
pub(super) fn unless_closed<T>(result: io::Result<T>) -> Result<Option<T>, Error> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(None),
        Err(cause) => Err(Error::io("write", Path::new("<stdout>"), &cause)),
    }
}

/// From now on `signal` sets `flag`, and does not end the process.
pub(super) fn catch(signal: c_int, flag: &Arc<AtomicBool>) -> Result<(), Error> {
    (signal_hook::flag::register(signal, Arc::clone(flag)).map(drop))
        .map_err(|cause| Error::new("io", format!("cannot catch Ctrl+C: {cause}")))
}

pub(super) fn show_error(error: &Error) {
    show(&error.render(is_coloured()));
}

/// Shows the faults of a program.
pub(super) fn show_faults(faults: &[Diagnostic], source: &Source) {
    show(&render(faults, source, Severity::Error, is_coloured()));
}

/// Shows what is doubtful in the files of a user's language.
pub(super) fn show_warnings(language: &Language) {
    show_file_warnings(&language.warnings);
}

pub(super) fn show_file_warnings(files: &[(Source, Vec<Diagnostic>)]) {
    for (file, warnings) in files {
        show(&render(warnings, file, Severity::Warning, is_coloured()));
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn show(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn is_coloured() -> bool {
    io::stderr().is_terminal() && AutoStream::choice(&io::stderr()) != ColorChoice::Never
}
