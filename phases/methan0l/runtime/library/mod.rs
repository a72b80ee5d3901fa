//! The classes and global functions that every script has, as tables of [natives](super::native).

mod buffer;
mod collection;
mod cursor;
mod defaults;
mod file;
mod filter;
mod frames;
mod iterable;
pub(super) mod iterator;
mod list;
mod map;
mod map_entry;
mod mapping;
mod mathematics;
mod modules;
mod mutable;
mod pair;
mod random;
pub(super) mod range;
mod sequence;
mod set;
mod string;
mod system;

use super::native::{Native, NativeClass, Outcome};
use super::value::Value;
use super::{Interpreter, convert};

/// Each class comes after those it inherits from.
pub(super) const CLASSES: &[NativeClass] = &[
    defaults::OBJECT,
    defaults::ANONYMOUS,
    iterable::ITERABLE,
    iterator::ITERATOR,
    iterator::STREAM,
    cursor::CURSOR,
    collection::COLLECTION,
    list::LIST,
    set::SET,
    map::ABSTRACT_MAP,
    map::MAP,
    map_entry::MAP_ENTRY,
    range::RANGE,
    range::INT_RANGE,
    range::FLOAT_RANGE,
    mapping::MAPPING,
    filter::FILTER,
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
    [
        mathematics::FUNCTIONS,
        frames::FUNCTIONS,
        modules::FUNCTIONS,
        system::FUNCTIONS,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// The slots of a library object that has `COUNT` of them.
fn slots<const COUNT: usize>(interpreter: &Interpreter, object: Value) -> Outcome<[Value; COUNT]> {
    let slots = interpreter.heap.slots(object)?.as_slice().try_into();
    slots.map_err(|_| convert::expected(interpreter, "an object of the method's own class", object))
}

/// Refuses an object with another count of slots, which a borrowed method may be given.
fn set_slots<const COUNT: usize>(
    interpreter: &mut Interpreter,
    object: Value,
    values: [Value; COUNT],
) -> Outcome<()> {
    slots::<COUNT>(interpreter, object)?;
    interpreter.heap.slots_mut(object)?.copy_from_slice(&values);
    Ok(())
}
