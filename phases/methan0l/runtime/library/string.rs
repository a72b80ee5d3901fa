//! String: a Collection of Characters. Only what sets it apart from a List is here.

use memchr::memmem;

use super::optional;
use crate::runtime::native::Place;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert, format, places,
    text,
};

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
    let left = convert::string(machine, arguments[0])?;
    let right = convert::string(machine, arguments[1])?;
    machine.heap.check_room(left.len() + right.len())?;
    let joined = [left, right].concat();
    Ok(machine.heap.new_string(joined))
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
    let string = convert::string(machine, arguments[0])?;
    let rest = &string[convert::boundary(machine, arguments[1], string.len())?..];
    let part = match convert::count(machine, optional(arguments, 2, Value::Int(0)))? {
        0 => rest.to_vec(),
        count => rest[..count.min(rest.len())].to_vec(),
    };
    Ok(machine.heap.new_string(part))
}

fn split(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let string = convert::string(machine, arguments[0])?.to_vec();
    let separator = sought(machine, &arguments[1])?.to_vec();
    let mut pieces = Vec::new();
    let mut start = 0;
    for end in memmem::find_iter(&string, &separator).chain([string.len()]) {
        machine.heap.check_room(end - start)?;
        pieces.push(machine.heap.new_string(&string[start..end]));
        start = end + separator.len();
    }
    Ok(machine.heap.new_list(pieces))
}

fn repeat(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let string = convert::string(machine, arguments[0])?;
    let count = convert::count(machine, arguments[1])?;
    let length = string.len().saturating_mul(count);
    machine.heap.check_room(length)?;
    let repeated = string.repeat(count);
    Ok(machine.heap.new_string(repeated))
}

fn format(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let template = convert::string(machine, arguments[0])?.to_vec();
    format::format(machine, &template, &arguments[1..])
}

fn insert(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let added = text::text(machine, arguments[2])?;
    let size = convert::string(machine, arguments[0])?.len();
    let offset = convert::boundary(machine, arguments[1], size)?;
    machine
        .heap
        .insert_bytes(arguments[0], Some(offset), &added)?;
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
    let mut result = Vec::new();
    let mut start = 0;
    for end in memmem::find_iter(string, old).take(at_most(machine, arguments.get(3))?) {
        machine.heap.check_room(result.len() + new.len())?;
        result.extend_from_slice(&string[start..end]);
        result.extend_from_slice(&new);
        start = end + old.len();
    }
    result.extend_from_slice(&string[start..]);
    let growth = result.len().saturating_sub(string.len());
    machine.heap.reserve(growth)?;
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
