//! The class Map and its interface AbstractMap.

use super::{iterator, map_entry, set_slots, slots};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Place};
use crate::runtime::object::Body;
use crate::runtime::table::{self, Entry, Table};
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const ABSTRACT_MAP: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERABLE],
    ..NativeClass::new(ClassId::ABSTRACT_MAP)
};

pub(super) const MAP: NativeClass = NativeClass {
    interfaces: &[ClassId::ABSTRACT_MAP],
    blank: Some(|| Body::Table(Box::default())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("iterator", 0, stream),
        Native::place("[]", 1, entry),
        Native::new("get", 1, get),
        Native::new("add", 2, add),
        Native::new("remove", 1, remove),
        Native::new("remove[]", 1, remove),
        Native::new("contains_key", 1, contains_key),
        Native::new("size", 0, size),
        Native::new("is_empty", 0, is_empty),
        Native::new("clear", 0, clear_map),
        Native::new("clear[]", 0, clear),
    ],
    ..NativeClass::new(ClassId::MAP)
};

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        if !interpreter
            .classes
            .is(interpreter.heap.class_of(source), ClassId::MAP)
        {
            return Err(convert::expected(interpreter, "a Map", source));
        }
        let heap = &mut interpreter.heap;
        heap.reserve(heap.table(source)?.len() * Table::ENTRY_BYTES)?;
        *heap.table_mut(arguments[0])? = heap.table(source)?.clone();
    }
    Ok(Value::Nil)
}

pub(super) fn produce(
    interpreter: &mut Interpreter,
    map: Value,
    state: &mut Value,
) -> Outcome<Option<Value>> {
    let entry = next_entry(interpreter, map, *state)?;
    Ok(entry.map(|entry| map_entry::new(&mut interpreter.heap, entry)))
}

/// The state of a Map's or a Set's stream is `[count, key]`: how far it has come, and what it met
/// there.
pub(super) fn stream(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let state = interpreter
        .heap
        .new_object(ClassId::PAIR, Body::Slots(vec![Value::Int(0), Value::Nil]));
    Ok(iterator::new_stream(interpreter, arguments[0], state))
}

/// A loop may remove the entry that it is at. Another then has that position, and comes next.
pub(super) fn next_entry(
    interpreter: &mut Interpreter,
    table: Value,
    state: Value,
) -> Outcome<Option<Entry>> {
    let [count, met] = slots(interpreter, state)?;
    let count = convert::count(interpreter, count)?;
    let table = interpreter.heap.table(table)?;
    let is_replaced = |&position: &usize| {
        table
            .get(position)
            .is_some_and(|entry| !is_identical(entry.key, met))
    };
    let position = count.checked_sub(1).filter(is_replaced).unwrap_or(count);
    let entry = table.get(position);
    if let Some(Entry { key, .. }) = entry {
        set_slots(interpreter, state, [(position + 1).into(), key])?;
    }
    Ok(entry)
}

/// Even NaN is identical to itself.
fn is_identical(one: Value, other: Value) -> bool {
    match (one, other) {
        (Value::Float(one), Value::Float(other)) => one.to_bits() == other.to_bits(),
        _ => one == other,
    }
}

/// Even a read inserts the key.
fn entry(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    let map = arguments[0]
        .handle()
        .ok_or_else(|| convert::expected(interpreter, "a Map", arguments[0]))?;
    let (position, _) = table::insert(interpreter, arguments[0], arguments[1])?;
    Ok(Place::Entry(map, position))
}

fn get(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let position = table::find(interpreter, arguments[0], arguments[1])?;
    let table = interpreter.heap.table(arguments[0])?;
    Ok(position
        .and_then(|position| table.get(position))
        .map_or(Value::Nil, |entry| entry.value))
}

fn add(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    table::put(interpreter, arguments[0], arguments[1], arguments[2])
}

fn remove(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(table::remove(interpreter, arguments[0], arguments[1])?
        .is_some()
        .into())
}

pub(super) fn contains_key(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(table::find(interpreter, arguments[0], arguments[1])?
        .is_some()
        .into())
}

pub(super) fn size(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(interpreter.heap.table(arguments[0])?.len().into())
}

fn is_empty(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok((interpreter.heap.table(arguments[0])?.len() == 0).into())
}

pub(super) fn clear(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    *interpreter.heap.table_mut(arguments[0])? = Table::default();
    Ok(arguments[0])
}

/// Unlike a Collection's `clear`, it yields nil.
fn clear_map(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    clear(interpreter, arguments).map(|_| Value::Nil)
}
