//! String: a Collection of Characters. Only what sets it apart from a List is here.

use memchr::memmem;

use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Place, Unwind};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, format, places, text};

pub(super) const STRING: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::Bytes(Vec::new())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("add", 1, add),
        Native::new("+=", 1, add),
        Native::new("append", 1, add),
        Native::place("append[]", 0, end),
        Native::new("concat", 1, concat),
        Native::new("+", 1, concat),
        Native::new("find", 1, find),
        Native::new("index_of", 1, find),
        Native::new("contains", 1, contains),
        Native::new("substr", 1, substr),
        Native::new("split", 1, split),
        Native::new("repeat", 1, repeat),
        Native::new("format", 0, format),
        Native::new("insert", 2, insert),
        Native::new("erase", 1, erase),
        Native::new("replace", 2, replace),
        Native::new("remove", 1, remove),
    ],
    ..NativeClass::new(ClassId::STRING)
};

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&original) = arguments.get(1) {
        places::append_text(interpreter, arguments[0], original)?;
    }
    Ok(Value::Nil)
}

fn add(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    places::append_text(interpreter, arguments[0], arguments[1])?;
    Ok(arguments[0])
}

fn end(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    let place = arguments[0].handle().map(Place::End);
    place.ok_or_else(|| convert::expected(interpreter, "a String", arguments[0]))
}

fn concat(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let left = convert::string(interpreter, arguments[0])?;
    let right = convert::string(interpreter, arguments[1])?;
    interpreter.heap.check_room(left.len() + right.len())?;
    let joined = [left, right].concat();
    Ok(interpreter.heap.new_string(joined))
}

fn find(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(position(interpreter, arguments)?.map_or(Value::Int(-1), Value::from))
}

fn contains(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(position(interpreter, arguments)?.is_some().into())
}

fn position(interpreter: &Interpreter, arguments: &[Value]) -> Outcome<Option<usize>> {
    let string = convert::string(interpreter, arguments[0])?;
    let from = arguments.get(2).map_or(Ok(0), |&from| {
        convert::boundary(interpreter, from, string.len())
    })?;
    let found = memmem::find(&string[from..], piece(interpreter, &arguments[1])?);
    Ok(found.map(|offset| from + offset))
}

fn substr(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let string = convert::string(interpreter, arguments[0])?;
    let rest = &string[convert::boundary(interpreter, arguments[1], string.len())?..];
    let part = match arguments
        .get(2)
        .map_or(Ok(0), |&count| convert::count(interpreter, count))?
    {
        0 => rest.to_vec(),
        count => rest[..count.min(rest.len())].to_vec(),
    };
    Ok(interpreter.heap.new_string(part))
}

fn split(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let string = convert::string(interpreter, arguments[0])?.to_vec();
    let separator = sought(interpreter, &arguments[1])?.to_vec();
    let mut pieces = Vec::new();
    let mut start = 0;
    for end in memmem::find_iter(&string, &separator).chain([string.len()]) {
        interpreter.heap.check_room(end - start)?;
        pieces.push(interpreter.heap.new_string(&string[start..end]));
        start = end + separator.len();
    }
    Ok(interpreter.heap.new_list(pieces))
}

fn repeat(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let string = convert::string(interpreter, arguments[0])?;
    let count = convert::count(interpreter, arguments[1])?;
    interpreter
        .heap
        .check_room(string.len().saturating_mul(count))?;
    let repeated = string.repeat(count);
    Ok(interpreter.heap.new_string(repeated))
}

fn format(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let template = convert::string(interpreter, arguments[0])?.to_vec();
    format::format(interpreter, &template, &arguments[1..])
}

fn insert(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let added = text::text(interpreter, arguments[2])?;
    let size = convert::string(interpreter, arguments[0])?.len();
    let offset = convert::boundary(interpreter, arguments[1], size)?;
    interpreter
        .heap
        .insert_bytes(arguments[0], Some(offset), &added)?;
    Ok(Value::Nil)
}

fn erase(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let size = convert::string(interpreter, arguments[0])?.len();
    let start = convert::boundary(interpreter, arguments[1], size)?;
    let count = at_most(interpreter, arguments.get(2))?.min(size - start);
    interpreter
        .heap
        .bytes_mut(arguments[0])?
        .drain(start..start + count);
    Ok(Value::Nil)
}

fn replace(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let new = text::text(interpreter, arguments[2])?;
    let string = convert::string(interpreter, arguments[0])?;
    let old = sought(interpreter, &arguments[1])?;
    let mut result = Vec::new();
    let mut start = 0;
    for end in memmem::find_iter(string, old).take(at_most(interpreter, arguments.get(3))?) {
        interpreter.heap.check_room(result.len() + new.len())?;
        result.extend_from_slice(&string[start..end]);
        result.extend_from_slice(&new);
        start = end + old.len();
    }
    result.extend_from_slice(&string[start..]);
    let growth = result.len().saturating_sub(string.len());
    interpreter.heap.reserve(growth)?;
    *interpreter.heap.bytes_mut(arguments[0])? = result;
    Ok(Value::Nil)
}

fn remove(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let length = piece(interpreter, &arguments[1])?.len();
    let Some(start) = position(interpreter, &arguments[..2])? else {
        return Ok(Value::Int(-1));
    };
    interpreter
        .heap
        .bytes_mut(arguments[0])?
        .drain(start..start + length);
    Ok(start.into())
}

/// The bytes of a String or a Character.
fn piece<'a>(interpreter: &'a Interpreter, value: &'a Value) -> Outcome<&'a [u8]> {
    match value {
        Value::Character(byte) => Ok(std::slice::from_ref(byte)),
        _ => convert::as_string(interpreter, *value)
            .ok_or_else(|| convert::expected(interpreter, "a String or a Character", *value)),
    }
}

/// A [`piece`] whose every occurrence is wanted.
fn sought<'a>(interpreter: &'a Interpreter, value: &'a Value) -> Outcome<&'a [u8]> {
    match piece(interpreter, value)? {
        [] => Err(Unwind::error("the String to look for is empty")),
        piece => Ok(piece),
    }
}

/// An optional count, where -1 means all.
fn at_most(interpreter: &Interpreter, count: Option<&Value>) -> Outcome<usize> {
    match count {
        None | Some(Value::Int(-1)) => Ok(usize::MAX),
        Some(&count) => convert::count(interpreter, count),
    }
}
