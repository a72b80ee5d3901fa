//! The interface Iterator, the way natives walk any Iterable, and the iterator of those library
//! classes that go only forward.
//!
//! Such a *stream* has the slots `[source, state, is_held, element]`. Its source's class produces
//! the elements, and the stream holds one back for `has_next` and `peek`.

use super::{cursor, lazy, map, range, slots};
use crate::runtime::table::Entry;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Symbol, Unwind, Value, convert,
};

pub(super) const ITERATOR: NativeClass = NativeClass::new(ClassId::ITERATOR);

pub(super) const STREAM: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERATOR],
    methods: &[
        Native::new("has_next", 0, has_next),
        Native::new("peek", 0, peek),
        Native::new("next", 0, next),
    ],
    ..NativeClass::new(ClassId::STREAM)
};

/// Calls `visit` with each element of `iterable`, which the caller keeps alive.
pub(super) fn each(
    machine: &mut Machine,
    iterable: Value,
    mut visit: impl FnMut(&mut Machine, Value) -> Outcome<()>,
) -> Outcome<()> {
    let visit = |machine: &mut Machine, element| visit(machine, element).map(|()| false);
    find(machine, iterable, visit).map(drop)
}

/// The first element that passes `test`.
pub(super) fn find(
    machine: &mut Machine,
    iterable: Value,
    test: impl FnMut(&mut Machine, Value) -> Outcome<bool>,
) -> Outcome<Option<Value>> {
    let iterator = start(machine, iterable)?;
    machine.heap.pin(iterator);
    find_remaining(machine, iterator, test)
}

/// As [`find`], from where `iterator` stands.
pub(super) fn find_remaining(
    machine: &mut Machine,
    iterator: Value,
    mut test: impl FnMut(&mut Machine, Value) -> Outcome<bool>,
) -> Outcome<Option<Value>> {
    while let Some(element) = advance(machine, iterator)? {
        let mark = machine.heap.pins();
        machine.heap.pin(element);
        let passes = test(machine, element)?;
        machine.heap.unpin(mark);
        if passes {
            return Ok(Some(element));
        }
    }
    Ok(None)
}

/// A new List of all the elements, which stays alive until the running native returns.
pub(super) fn gather(machine: &mut Machine, iterable: Value) -> Outcome {
    let list = machine.heap.new_list(Vec::new());
    machine.heap.pin(list);
    each(machine, iterable, |machine, element| {
        machine.grow(list, 1)?;
        machine.heap.list_mut(list)?.push(element);
        Ok(())
    })?;
    Ok(list)
}

pub(super) fn start(machine: &mut Machine, iterable: Value) -> Outcome {
    if !matches!(iterable, Value::Object(_)) {
        return Err(convert::expected(machine, "an Iterable", iterable));
    }
    machine.invoke(iterable, Symbol::ITERATOR, &[])
}

/// The next element, if there is one.
pub fn advance(machine: &mut Machine, iterator: Value) -> Outcome<Option<Value>> {
    // No script can change the library's iterators, so their methods need not be called. The step
    // is counted all the same, since a range may be all but endless.
    match machine.heap.class_of(iterator) {
        ClassId::CURSOR => {
            machine.spend(1)?;
            return cursor::advance(machine, iterator);
        }
        ClassId::STREAM if !is_lazy(machine, iterator)? => {
            machine.start_step(1)?;
            return take(machine, iterator);
        }
        ClassId::STREAM => {
            machine.start_step(1)?;
            let mark = machine.heap.pins();
            let element = machine.nested(|machine| take(machine, iterator));
            machine.heap.unpin(mark);
            return element;
        }
        _ => {}
    }
    let has_next = machine.invoke(iterator, Symbol::HAS_NEXT, &[])?;
    if !convert::truth(machine, has_next)? {
        return Ok(None);
    }
    machine.invoke(iterator, Symbol::NEXT, &[]).map(Some)
}

/// Whether a stream draws on another iterator. A chain of such may be of any length, so its
/// depth must be bounded.
fn is_lazy(machine: &Machine, stream: Value) -> Outcome<bool> {
    let [source, _, _, _] = slots(machine, stream)?;
    let class = machine.library_class(source);
    Ok(matches!(class, ClassId::MAPPING | ClassId::FILTER))
}

pub(super) fn new_stream(machine: &mut Machine, source: Value, state: Value) -> Value {
    let slots = vec![source, state, false.into(), Value::Nil];
    machine.heap.new_object(ClassId::STREAM, Body::Slots(slots))
}

fn has_next(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(look_ahead(machine, arguments[0])?.is_some().into())
}

fn peek(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    look_ahead(machine, arguments[0])?.ok_or_else(exhausted)
}

fn next(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    take(machine, arguments[0])?.ok_or_else(exhausted)
}

fn exhausted() -> Unwind {
    Unwind::error("the iterator has no more elements")
}

fn look_ahead(machine: &mut Machine, stream: Value) -> Outcome<Option<Value>> {
    let element = take(machine, stream)?;
    if let Some(element) = element {
        machine.heap.slots_mut(stream)?[2..].copy_from_slice(&[true.into(), element]);
    }
    Ok(element)
}

#[inline(always)]
fn take(machine: &mut Machine, stream: Value) -> Outcome<Option<Value>> {
    let [source, mut state, is_held, held] = slots(machine, stream)?;
    if is_held == Value::Boolean(true) {
        machine.heap.slots_mut(stream)?[2..].copy_from_slice(&[false.into(), Value::Nil]);
        return Ok(Some(held));
    }
    let element = match machine.library_class(source) {
        ClassId::SET => map::next_entry(machine, source, state)?.map(|entry| entry.key),
        ClassId::MAP => map::next_entry(machine, source, state)?.map(|Entry { key, value }| {
            (machine.heap).new_object(ClassId::MAP_ENTRY, Body::Slots(vec![key, value]))
        }),
        ClassId::MAPPING | ClassId::FILTER => lazy::produce(machine, source, state)?,
        _ => range::produce(machine, source, &mut state)?,
    };
    if element.is_some() {
        machine.heap.slots_mut(stream)?[1] = state;
    }
    Ok(element)
}
