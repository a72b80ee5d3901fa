//! Methan0l: a scripting language with dynamic scope, which therefore has its own RPN [`words`] and
//! its own machine. A Rust program can [`embed`] it.
//!
//! ```text
//! tree > translate > RPN > words: verify > runtime
//! ```

pub mod embed;
pub mod runtime;
mod translate;
pub mod words;

use std::io::{self, Read, Write};

use base::files::{RpnFile, RunFile};
use exec::{Console, Options, Purpose};

pub use translate::translate;

/// As [`exec::exec`], for code whose `scope` is `"dynamic"`.
pub fn exec(
    file: &RpnFile,
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: &Options,
    purpose: Purpose,
) -> io::Result<RunFile> {
    let console = Console::new(input, output, options.keep_output);
    runtime::Machine::new(console, options).run_program(file, purpose)
}
