//! Performs the words for input, output and files.

use super::conversion::{self, text_of};
use super::files::{Files, Handle, Outcome, Reader};
use super::{Context, numbers};
use crate::Stop;
use crate::memory::Pointer;
use crate::value::Value;
use base::source::system::Access;
use base::words::Types;
use base::words::library::Io;

/// What `read.char` gives at the end of a file.
const END_OF_FILE: u8 = 26;

pub(super) fn call(
    word: Io,
    arguments: &[Value],
    files: &mut Files,
    context: &mut Context,
) -> Result<Value, Stop> {
    let (file, arguments) = match (word, arguments) {
        (Io::Input, _) => return Ok(Value::File(Handle::INPUT.0)),
        (Io::Output, _) => return Ok(Value::File(Handle::OUTPUT.0)),
        (Io::Errors, _) => return Ok(Value::File(Handle::ERRORS.0)),
        (Io::Outcome, _) => return Ok(Value::Int(files.take_error().into())),
        (Io::Exists, [name]) => return Ok(Value::Bool(files.exists(&file_name(name, context)?)?)),
        (Io::Write | Io::WriteLine, _) => (Handle::OUTPUT, arguments),
        (_, [Value::File(file), rest @ ..]) => (Handle(*file), rest),
        _ => return Err(arguments[0].mismatch("text")),
    };
    Ok(match word {
        Io::Unchecked => Value::File(file.unchecked().0),
        Io::Iso => Value::File(file.iso().0),
        Io::Scratch => Value::File(files.or_scratch(file)?.0),
        Io::Buffer => Value::Pointer(buffer(file, &arguments[0], files, context)?),
        Io::Assign => Value::File(files.assign(file, file_name(&arguments[0], context)?)?.0),
        _ => {
            let result =
                files.attempt(file, |files| operate(word, file, arguments, files, context))?;
            result.unwrap_or_else(|| after_failure(word))
        }
    })
}

/// The words that `{$I-}` bears on. `arguments` are those after the file.
fn operate(
    word: Io,
    file: Handle,
    arguments: &[Value],
    files: &mut Files,
    context: &mut Context,
) -> Outcome<Value> {
    let (types, console) = (context.memory.types, &mut *context.console);
    let record_size = || conversion::named_type(&arguments[0]).map(|id| Some(types.size(id)));
    match word {
        Io::Write | Io::WriteTo => {
            files.write(file, &text_of(&arguments[0], context.memory)?, console)?
        }
        Io::WriteLine | Io::WriteLineTo => files.write(file, b"\n", console)?,
        Io::Flush => files.flush(file, console)?,
        Io::EndOfFile => return files.is_at_end(file, console).map(Value::Bool),

        Io::Reset => files.open(file, Access::Read, None)?,
        Io::Rewrite => files.open(file, Access::Write, None)?,
        Io::Append => files.open(file, Access::Append, None)?,
        Io::Close => files.close(file)?,
        Io::Erase => files.erase(file)?,
        Io::Rename => files.rename(file, file_name(&arguments[0], context)?)?,

        Io::ResetRecords => files.open(file, Access::ReadAndWrite, record_size()?)?,
        Io::RewriteRecords => files.open(file, Access::WriteAndRead, record_size()?)?,
        Io::ReadRecord => {
            let (at, size) = record(&arguments[0], types)?;
            (files.records(file)?).read(context.memory.bytes_mut(at, size)?)?;
        }
        Io::WriteRecord => {
            let (at, size) = record(&arguments[0], types)?;
            (files.records(file)?).write(context.memory.bytes(at, size)?)?;
        }
        Io::Seek => files.records(file)?.seek(arguments[0].int()?)?,
        Io::Position => return Ok(Value::Int(files.records(file)?.position()? as i64)),
        Io::Size => return Ok(Value::Int(files.records(file)?.count()? as i64)),
        Io::Truncate => files.records(file)?.truncate()?,

        Io::ReadChar if file.is_iso() => {
            return files.reader(file, console)?.iso_char().map(Value::Char);
        }
        _ => return read(word, &mut files.reader(file, console)?, arguments, types),
    }
    Ok(Value::Unassigned)
}

/// `f^`: a variable that lasts as long as the run, and holds the next item if there is one to read.
fn buffer(file: Handle, ty: &Value, files: &mut Files, context: &mut Context) -> Outcome<Pointer> {
    let (id, kept) = (conversion::named_type(ty)?, files.buffer(file)?);
    let at = match *kept {
        Some(at) => at,
        None => *kept.insert(context.memory.new_variable(id)?),
    };
    let (at, size) = record(&Value::Place(at, id), context.memory.types)?;
    files.peek(file, context.memory.bytes_mut(at, size)?, context.console)?;
    Ok(at)
}

/// The words that take text from a file.
fn read(word: Io, reader: &mut Reader, arguments: &[Value], types: &Types) -> Outcome<Value> {
    Ok(match word {
        Io::ReadInt => Value::Int(reader.number("an integer", numbers::integer)?),
        Io::ReadUnsigned => {
            Value::Unsigned(reader.number("an integer without a minus", numbers::unsigned)?)
        }
        Io::ReadReal if reader.peek()?.is_none() => return Err(reader.unexpected("a number", b"")),
        Io::ReadReal => {
            let word = reader.numeral(true)?;
            match conversion::real(&word)? {
                Err(_) if !word.is_empty() => return Err(reader.unexpected("a number", &word)),
                number => Value::Real(number.unwrap_or_default()),
            }
        }
        Io::ReadEnum => {
            let (id, word) = (conversion::named_type(&arguments[0])?, reader.word()?);
            let unknown =
                |_| reader.unexpected(&format!("a member of `{}`", types.name(id)), &word);
            Value::Int(conversion::member(&word, id, types).map_err(unknown)?)
        }
        Io::ReadChar => Value::Char(reader.next_if(|_| true)?.unwrap_or(END_OF_FILE)),
        Io::ReadString => Value::Text(reader.string(arguments[0].int()?.try_into().unwrap_or(0))?),
        Io::EndOfLine => Value::Bool(reader.is_at_line_end()?),
        Io::SeekEndOfFile => Value::Bool(reader.seek_end()?),
        Io::SeekEndOfLine => Value::Bool(reader.seek_line_end()?),
        _ => reader.finish_line().map(|()| Value::Unassigned)?,
    })
}

/// What a word leaves when `{$I-}` has kept its error. A loop up to an end stops.
fn after_failure(word: Io) -> Value {
    match word {
        Io::ReadInt | Io::ReadEnum | Io::Position | Io::Size => Value::Int(0),
        Io::ReadUnsigned => Value::Unsigned(0),
        Io::ReadReal => Value::Real(0.0),
        Io::ReadChar => Value::Char(0),
        Io::ReadString => Value::Text(Vec::new()),
        Io::EndOfFile | Io::EndOfLine | Io::SeekEndOfFile | Io::SeekEndOfLine => Value::Bool(true),
        _ => Value::Unassigned,
    }
}

fn file_name(name: &Value, context: &Context) -> Result<String, Stop> {
    let name = context.memory.text(name)?;
    // A char array is padded with #0.
    let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
    Ok(String::from_utf8_lossy(&context.console.outside(name)).into_owned())
}

/// Where a record's bytes lie, and how many they are.
fn record(place: &Value, types: &Types) -> Outcome<(Pointer, usize)> {
    let (at, id) = place.place()?;
    if types.holds_blocks(id) {
        let message = "a typed file cannot hold an ansistring or a dynamic array";
        return Err(Stop::fault("type-mismatch", message).into());
    }
    Ok((at, types.size(id) as usize))
}
