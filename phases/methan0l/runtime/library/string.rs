//! String: a Collection of Characters. Only what sets it apart from a List is here.

use std::ops::Range;

use memchr::memmem;

use super::optional;
use crate::runtime::native::Place;
use crate::runtime::object::Bytes;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert, format, places,
    text,
};

pub(super) const STRING: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::Bytes(Bytes::new())),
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

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&original) = arguments.get(1) {
        places::append_text(machine, arguments[0], original)?;
    }
    Ok(Value::Nil)
}

fn add(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    places::append_text(machine, arguments[0], arguments[1])?;
    Ok(arguments[0])
}

fn end(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    let place = arguments[0].handle().map(Place::End);
    place.ok_or_else(|| convert::expected(machine, "a String", arguments[0]))
}

fn concat(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = convert::string(machine, arguments[0])?.len()
        + convert::string(machine, arguments[1])?.len();
    machine.make_room(size)?;
    let mut joined = Bytes::with_capacity(size);
    for &part in &arguments[..2] {
        joined.extend_from_slice(machine.heap.bytes(part)?);
    }
    Ok(machine
        .heap
        .new_object(ClassId::STRING, Body::Bytes(joined)))
}

fn find(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(position(machine, arguments)?.map_or(Value::Int(-1), Value::from))
}

fn contains(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(position(machine, arguments)?.is_some().into())
}

fn position(machine: &Machine, arguments: &[Value]) -> Outcome<Option<usize>> {
    let string = convert::string(machine, arguments[0])?;
    let from = convert::boundary(machine, optional(arguments, 2, Value::Int(0)), string.len())?;
    let found = memmem::find(&string[from..], piece(machine, &arguments[1])?);
    Ok(found.map(|offset| from + offset))
}

fn substr(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = convert::string(machine, arguments[0])?.len();
    let start = convert::boundary(machine, arguments[1], size)?;
    let end = match convert::count(machine, optional(arguments, 2, Value::Int(0)))? {
        0 => size,
        count => size.min(start.saturating_add(count)),
    };
    part(machine, arguments[0], start..end)
}

fn part(machine: &mut Machine, string: Value, range: Range<usize>) -> Outcome {
    machine.make_room(range.len())?;
    let bytes = Bytes::from_slice(&machine.heap.bytes(string)?[range]);
    Ok(machine.heap.new_object(ClassId::STRING, Body::Bytes(bytes)))
}

fn split(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = convert::string(machine, arguments[0])?.len();
    let separator = Bytes::from_slice(sought(machine, &arguments[1])?);
    let finder = memmem::Finder::new(&separator[..]);
    let pieces = machine.heap.new_list(Vec::new());
    machine.heap.pin(pieces);
    let mut start = 0;
    while start <= size {
        let rest = &machine.heap.bytes(arguments[0])?[start..];
        let end = start + finder.find(rest).unwrap_or(rest.len());
        machine.grow(pieces, 1)?;
        let piece = part(machine, arguments[0], start..end)?;
        machine.heap.list_mut(pieces)?.push(piece);
        start = end + separator.len();
    }
    Ok(pieces)
}

fn repeat(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let string = convert::string(machine, arguments[0])?;
    let count = convert::count(machine, arguments[1])?;
    let length = string.len().saturating_mul(count);
    machine.make_room(length)?;
    let repeated = machine.heap.bytes(arguments[0])?.repeat(count);
    Ok(machine.heap.new_string(repeated))
}

fn format(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let template = Bytes::from_slice(convert::string(machine, arguments[0])?);
    format::format(machine, &template, &arguments[1..])
}

fn insert(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let added = text::text(machine, arguments[2])?;
    let size = convert::string(machine, arguments[0])?.len();
    let offset = convert::boundary(machine, arguments[1], size)?;
    machine.insert_bytes(arguments[0], Some(offset), &added)?;
    Ok(Value::Nil)
}

fn erase(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = convert::string(machine, arguments[0])?.len();
    let start = convert::boundary(machine, arguments[1], size)?;
    let count = at_most(machine, arguments.get(2))?.min(size - start);
    let bytes = machine.heap.bytes_mut(arguments[0])?;
    bytes.drain(start..start + count);
    Ok(Value::Nil)
}

fn replace(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let new = text::text(machine, arguments[2])?;
    let string = convert::string(machine, arguments[0])?;
    let old = sought(machine, &arguments[1])?;
    let count = (memmem::find_iter(string, old).take(at_most(machine, arguments.get(3))?)).count();
    let size = (string.len() - count * old.len()).saturating_add(count.saturating_mul(new.len()));
    machine.make_room(size.saturating_add(new.len()))?;
    machine.heap.reserve(size)?;
    let (string, old) = (
        machine.heap.bytes(arguments[0])?,
        piece(machine, &arguments[1])?,
    );
    let mut result = Bytes::with_capacity(size);
    let mut start = 0;
    for end in memmem::find_iter(string, old).take(count) {
        result.extend_from_slice(&string[start..end]);
        result.extend_from_slice(&new);
        start = end + old.len();
    }
    result.extend_from_slice(&string[start..]);
    *machine.heap.bytes_mut(arguments[0])? = result;
    Ok(Value::Nil)
}

fn remove(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let length = piece(machine, &arguments[1])?.len();
    let Some(start) = position(machine, &arguments[..2])? else {
        return Ok(Value::Int(-1));
    };
    let bytes = machine.heap.bytes_mut(arguments[0])?;
    bytes.drain(start..start + length);
    Ok(start.into())
}

/// The bytes of a String or a Character.
fn piece<'a>(machine: &'a Machine, value: &'a Value) -> Outcome<&'a [u8]> {
    match value {
        Value::Character(byte) => Ok(std::slice::from_ref(byte)),
        _ => convert::as_string(machine, *value)
            .ok_or_else(|| convert::expected(machine, "a String or a Character", *value)),
    }
}

/// A [`piece`] whose every occurrence is wanted.
fn sought<'a>(machine: &'a Machine, value: &'a Value) -> Outcome<&'a [u8]> {
    match piece(machine, value)? {
        [] => Err(Unwind::error("the String to look for is empty")),
        piece => Ok(piece),
    }
}

/// An optional count, where -1 means all.
fn at_most(machine: &Machine, count: Option<&Value>) -> Outcome<usize> {
    match count {
        None | Some(Value::Int(-1)) => Ok(usize::MAX),
        Some(&count) => convert::count(machine, count),
    }
}
