//! Performs the words of the library, which `words::library` declares.

mod arrays;
mod chance;
mod conversion;
mod crt;
mod decimal;
mod field;
mod files;
mod format;
mod io;
pub(super) mod math;
mod numbers;
mod real_text;
mod stdio;
pub(super) mod strings;
mod sysutils;

use super::console::Console;
use super::memory::Memory;
use super::value::Value;
use super::{Options, Stop};
use base::words::Builtin;

/// What a library word may use.
pub(super) struct Context<'a, 'types, 'io> {
    pub memory: &'a mut Memory<'types>,
    pub console: &'a mut Console<'io>,
    pub options: &'a Options,
}

/// What the library keeps between words.
pub(super) struct Library {
    files: files::Files,
    screen: crt::Screen,
    twister: chance::Twister,
    /// What `val.code` gives.
    val_code: usize,
}

impl Library {
    pub fn new(options: &Options) -> Self {
        Self {
            files: files::Files::new(options),
            screen: crt::Screen::default(),
            twister: chance::Twister::default(),
            val_code: 0,
        }
    }

    /// Ends the run's use of files.
    pub fn finish(&mut self) -> Result<(), Stop> {
        Ok(self.files.close_all()?)
    }

    /// A word that leaves nothing gives [`Value::Unassigned`].
    ///
    /// A string argument may be a [`Value::Char`] or a [`Value::Place`]: [`Memory::text`] reads each.
    pub fn call(
        &mut self,
        word: Builtin,
        operands: &[Value],
        context: &mut Context,
    ) -> Result<Value, Stop> {
        match word {
            Builtin::Io(word) => io::call(word, operands, &mut self.files, context),
            Builtin::Conversion(word) => {
                conversion::call(word, operands, &mut self.val_code, context.memory)
            }
            Builtin::Crt(word) => self.screen.call(word, operands, context),
            Builtin::Math(word) => math::call(
                word,
                operands,
                context.memory.program.file.settings.ieee_reals,
            ),
            Builtin::Arrays(word) => arrays::call(word, operands, context.memory),
            Builtin::Chance(word) => chance::call(word, operands, &mut self.twister, context),
            Builtin::Stdio(word) => stdio::call(word, operands, context.memory),
            Builtin::Strings(word) => strings::call(word, operands, context.memory),
            Builtin::SysUtils(word) => sysutils::call(word, operands, context),
        }
    }
}
