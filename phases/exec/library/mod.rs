//! Performs the words of the library, which `words::library` declares.

mod io;
mod math;

use super::console::Console;
use super::memory::Memory;
use super::value::Value;
use super::{Options, Stop};
use crate::words::{Builtin, Types};

/// What a library word may use.
pub(super) struct Context<'a, 'io> {
    pub types: &'a Types<'a>,
    pub memory: &'a mut Memory,
    pub console: &'a mut Console<'io>,
    pub options: &'a Options,
}

/// What the library keeps between words.
#[derive(Default)]
pub(super) struct Library {}

impl Library {
    /// A word that leaves nothing gives [`Value::Unassigned`].
    ///
    /// A string argument may be a [`Value::Char`] or a [`Value::Place`]: [`Memory::text`] reads each.
    pub fn call(
        &mut self,
        word: Builtin,
        arguments: &mut [Value],
        context: &mut Context,
    ) -> Result<Value, Stop> {
        match word {
            Builtin::Io(word) => io::call(word, arguments, context),
            Builtin::Math(word) => math::call(word, arguments),
            _ => Err(Stop::fault("unknown-word", word.name())),
        }
    }
}
