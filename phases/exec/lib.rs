//! The fourth phase: runs RPN.
//!
//! [`reference`](mod@reference) is the stack machine of the textbook, and the place to learn what
//! the words do. The machine that runs programs gives the same results, but has no operand stack.
//! The verifier has found how high the stack is at each item, so [`lower`] can give each level a
//! numbered slot, and `x a b + =` becomes one operation. [`machine`] can perform any operation,
//! and [`fast`] has a shortcut for the usual case of most.

mod any;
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
pub mod reference;
mod stop;
mod unbounded;
mod value;

use std::io::{self, Read, Write};

use base::files::{RpnFile, RunFile};
use base::source::Phase;
use base::words::verify;

pub use console::Console;
pub use machine::Globals;
use machine::Machine;
pub use numerals::real as spell_real;
pub use options::{Loader, Observer, Options, Purpose, Step};
pub use stop::{STEP_LIMIT, Stop};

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
    let lowered = lower::lower(&verified, purpose.shows_each_item());
    let mut console = Console::new(input, output, options.keep_output);
    if !options.raw_bytes {
        console.convert(file.string_encoding());
    }
    Machine::new(&verified, &lowered, console, options).run(purpose)
}
