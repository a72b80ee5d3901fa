//! Methan0l: a scripting language with dynamic scope, which therefore has its own RPN [`words`] and
//! its own machine, in [`runtime`]. A Rust program can [`embed`] it.
//!
//! ```text
//! tree > syntax > what was written > translate > RPN > words: verify > runtime
//! ```

pub mod embed;
pub mod runtime;
mod syntax;
mod translate;
pub mod words;

use std::io::{self, Read, Write};

use base::files::{Header, Node, RpnFile, RunFile};
use base::source::Diagnostic;
use exec::{Console, Options, Purpose};
use language::Language;
use rpn::Draft;

/// Translates the program under `root`.
pub fn translate(root: &Node, language: &Language, _: &Header) -> Result<Draft, Vec<Diagnostic>> {
    let mut faults = Vec::new();
    let program = syntax::read(root, language, &mut faults).map_err(|fault| vec![fault])?;
    let file = translate::translate(&program, faults)?;
    let faults = words::verify(&file).err();
    Ok(Draft::new(file, faults))
}

/// As [`exec::exec`], for code whose `scope` is `"dynamic"`.
pub fn exec(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    purpose: Purpose,
) -> io::Result<RunFile> {
    let console = Console::new(input, output, options.keep_output);
    let mut session = runtime::Session::new(options);
    match purpose {
        Purpose::Trace(observer) => session.run(file, console, Some(observer as exec::Observer)),
        Purpose::Record(journal) => session.record(file, console, journal),
        Purpose::Plain | Purpose::Resume(_) => session.run(file, console, None),
    }
}
