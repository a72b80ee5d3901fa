//! The classes and global functions that every script has, as tables of [natives](super::native).

mod buffer;
mod collection;
mod cursor;
mod defaults;
mod file;
mod frames;
mod iterable;
pub(super) mod iterator;
mod lazy;
mod map;
mod mathematics;
pub(super) mod modules;
mod mutable;
mod pair;
mod random;
pub(super) mod range;
mod sequence;
mod set;
#[cfg(feature = "native-modules")]
mod shared;
mod string;
mod system;

use super::{Machine, Native, NativeClass, Outcome, Value, convert};

/// Each class comes after those it inherits from.
pub(super) const CLASSES: &[NativeClass] = &[
    defaults::OBJECT,
    defaults::ANONYMOUS,
    iterable::ITERABLE,
    iterator::ITERATOR,
    iterator::STREAM,
    cursor::CURSOR,
    collection::COLLECTION,
    collection::LIST,
    set::SET,
    map::ABSTRACT_MAP,
    map::MAP,
    map::MAP_ENTRY,
    range::RANGE,
    range::INT_RANGE,
    range::FLOAT_RANGE,
    lazy::MAPPING,
    lazy::FILTER,
    string::STRING,
    buffer::BUFFER,
    pair::PAIR,
    random::RANDOM,
    file::FILE,
    mutable::MUTABLE,
    mutable::INT,
    mutable::FLOAT,
    mutable::BOOLEAN,
    mutable::CHARACTER,
    mutable::UNIT,
    mutable::FUNCTION,
    mutable::EXPRESSION,
];

/// The global functions.
pub(super) fn functions() -> impl Iterator<Item = Native> {
    let tables = [
        mathematics::FUNCTIONS,
        frames::FUNCTIONS,
        modules::FUNCTIONS,
        system::FUNCTIONS,
    ];
    tables.into_iter().flatten().copied()
}

/// An argument that a call may leave out.
fn optional(arguments: &[Value], index: usize, default: impl Into<Value>) -> Value {
    arguments.get(index).copied().unwrap_or(default.into())
}

fn new_string(machine: &mut Machine, bytes: impl AsRef<[u8]> + Into<Vec<u8>>) -> Outcome {
    Ok(machine.heap.new_string(bytes))
}

const OWN_CLASS: &str = "an object of the method's own class";

/// The slots of a library object that has `COUNT` of them.
fn slots<const COUNT: usize>(machine: &Machine, object: Value) -> Outcome<[Value; COUNT]> {
    let slots = machine.heap.slots(object)?.as_slice().try_into();
    slots.map_err(|_| convert::expected(machine, OWN_CLASS, object))
}

/// The method that yields one of `COUNT` slots.
fn slot<const SLOT: usize, const COUNT: usize>(
    machine: &mut Machine,
    arguments: &[Value],
) -> Outcome {
    Ok(slots::<COUNT>(machine, arguments[0])?[SLOT])
}

/// Refuses an object with another count of slots, which a borrowed method may be given.
fn set_slots(machine: &mut Machine, object: Value, values: &[Value]) -> Outcome {
    if machine.heap.slots(object)?.len() != values.len() {
        return Err(convert::expected(machine, OWN_CLASS, object));
    }
    machine.heap.slots_mut(object)?.copy_from_slice(values);
    Ok(Value::Nil)
}
