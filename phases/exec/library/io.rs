//! Input, output and files.

use super::Context;
use crate::exec::Stop;
use crate::exec::value::Value;
use crate::words::library::Io;

pub(super) fn call(word: Io, arguments: &[Value], context: &mut Context) -> Result<Value, Stop> {
    match word {
        Io::Output => return Ok(Value::File(2)),
        Io::WriteText => context
            .console
            .write(&context.memory.text(&arguments[1], context.types)?)?,
    }
    Ok(Value::Unassigned)
}
