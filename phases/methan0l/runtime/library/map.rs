//! The class Map, its interface AbstractMap, and MapEntry, whose slots are `[key, value]`.

use super::{iterator, set_slots, slot, slots};
use crate::runtime::native::Place;
use crate::runtime::table::{self, Entry, Table};
use crate::runtime::{Body, ClassId, Machine, Native, NativeClass, Outcome, Value, convert};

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

pub(super) const MAP_ENTRY: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("key", 0, slot::<0, 2>),
        Native::new("value", 0, slot::<1, 2>),
    ],
    ..NativeClass::new(ClassId::MAP_ENTRY)
};

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        convert::require(machine, source, ClassId::MAP, "a Map")?;
        let copy = machine.copy(source)?;
        *machine.heap.table_mut(arguments[0])? = std::mem::take(machine.heap.table_mut(copy)?);
    }
    Ok(Value::Nil)
}

/// The state of a Map's or a Set's stream is `[count, key]`: how far it has come, and what it met
/// there.
pub(super) fn stream(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let slots = Body::Slots(vec![Value::Int(0), Value::Nil]);
    let state = machine.heap.new_object(ClassId::PAIR, slots);
    Ok(iterator::new_stream(machine, arguments[0], state))
}

/// A loop may remove the entry that it is at. Another then has that position, and comes next.
pub(super) fn next_entry(
    machine: &mut Machine,
    table: Value,
    state: Value,
) -> Outcome<Option<Entry>> {
    let [count, met] = slots(machine, state)?;
    let count = convert::count(machine, count)?;
    let table = machine.heap.table(table)?;
    let is_replaced = |&position: &usize| {
        (table.get(position)).is_some_and(|entry| !is_identical(entry.key, met))
    };
    let position = count.checked_sub(1).filter(is_replaced).unwrap_or(count);
    let entry = table.get(position);
    if let Some(Entry { key, .. }) = entry {
        set_slots(machine, state, &[(position + 1).into(), key])?;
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
fn entry(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    let map =
        (arguments[0].handle()).ok_or_else(|| convert::expected(machine, "a Map", arguments[0]))?;
    let (position, _) = table::insert(machine, arguments[0], arguments[1])?;
    Ok(Place::Element(map, position))
}

fn get(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let position = table::find(machine, arguments[0], arguments[1])?;
    let table = machine.heap.table(arguments[0])?;
    let entry = position.and_then(|position| table.get(position));
    Ok(entry.map_or(Value::Nil, |entry| entry.value))
}

fn add(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    table::put(machine, arguments[0], arguments[1], arguments[2])
}

fn remove(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let entry = table::remove(machine, arguments[0], arguments[1])?;
    Ok(entry.is_some().into())
}

pub(super) fn contains_key(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let position = table::find(machine, arguments[0], arguments[1])?;
    Ok(position.is_some().into())
}

pub(super) fn size(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(machine.heap.table(arguments[0])?.len().into())
}

fn is_empty(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok((machine.heap.table(arguments[0])?.len() == 0).into())
}

pub(super) fn clear(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    *machine.heap.table_mut(arguments[0])? = Table::default();
    Ok(arguments[0])
}

/// Unlike a Collection's `clear`, it yields nil.
fn clear_map(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    clear(machine, arguments).map(|_| Value::Nil)
}
