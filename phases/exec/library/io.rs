//! Input, output and files.

use super::Context;
use crate::exec::Stop;
use crate::exec::value::Value;
use crate::words::library::Io;

pub(super) fn call(word: Io, _: &[Value], _: &mut Context) -> Result<Value, Stop> {
    Err(Stop::fault("unknown-word", word.name()))
}
