//! The interface Iterator, the way natives walk any Iterable, and the iterator of those library
//! classes that go only forward.
//!
//! Such a *stream* has the slots `[source, state, is_held, element]`. Its source's class supplies a
//! [`Produce`], and the stream holds one element back for `has_next` and `peek`.

use super::{cursor, filter, map, mapping, range, set, slots};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Unwind};
use crate::runtime::object::Body;
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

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
    interpreter: &mut Interpreter,
    iterable: Value,
    mut visit: impl FnMut(&mut Interpreter, Value) -> Outcome<()>,
) -> Outcome<()> {
    let visit =
        |interpreter: &mut Interpreter, element| visit(interpreter, element).map(|()| false);
    any(interpreter, iterable, visit).map(drop)
}

/// Whether an element passes `test`. It stops at the first that does.
pub(super) fn any(
    interpreter: &mut Interpreter,
    iterable: Value,
    test: impl FnMut(&mut Interpreter, Value) -> Outcome<bool>,
) -> Outcome<bool> {
    let iterator = start(interpreter, iterable)?;
    interpreter.heap.pin(iterator);
    any_remaining(interpreter, iterator, test)
}

/// As [`any`], from where `iterator` stands.
pub(super) fn any_remaining(
    interpreter: &mut Interpreter,
    iterator: Value,
    mut test: impl FnMut(&mut Interpreter, Value) -> Outcome<bool>,
) -> Outcome<bool> {
    while let Some(element) = advance(interpreter, iterator)? {
        let mark = interpreter.heap.pins();
        interpreter.heap.pin(element);
        let passes = test(interpreter, element)?;
        interpreter.heap.unpin(mark);
        if passes {
            return Ok(true);
        }
    }
    Ok(false)
}

/// All the elements, which stay alive until the running native returns.
pub(super) fn gather(interpreter: &mut Interpreter, iterable: Value) -> Outcome<Vec<Value>> {
    let list = interpreter.heap.new_list(Vec::new());
    interpreter.heap.pin(list);
    each(interpreter, iterable, |interpreter, element| {
        interpreter.heap.reserve_values(1)?;
        interpreter.heap.list_mut(list)?.push(element);
        Ok(())
    })?;
    let elements = interpreter.heap.list(list)?.clone();
    Ok(elements)
}

pub(super) fn start(interpreter: &mut Interpreter, iterable: Value) -> Outcome {
    if !matches!(iterable, Value::Object(_)) {
        return Err(convert::expected(interpreter, "an Iterable", iterable));
    }
    interpreter.invoke(iterable, Symbol::ITERATOR, &[])
}

/// The next element, if there is one.
pub fn advance(interpreter: &mut Interpreter, iterator: Value) -> Outcome<Option<Value>> {
    // No script can change the library's iterators, so their methods need not be called. The step
    // is counted all the same, since a range may be all but endless.
    match interpreter.heap.class_of(iterator) {
        ClassId::CURSOR => {
            interpreter.tick()?;
            return cursor::advance(interpreter, iterator);
        }
        ClassId::STREAM if !is_lazy(interpreter, iterator)? => {
            interpreter.tick()?;
            return take(interpreter, iterator);
        }
        _ => {}
    }
    let has_next = interpreter.invoke(iterator, Symbol::HAS_NEXT, &[])?;
    if !convert::truth(interpreter, has_next)? {
        return Ok(None);
    }
    interpreter.invoke(iterator, Symbol::NEXT, &[]).map(Some)
}

/// Whether a stream draws on another iterator. A chain of such may be of any length, so it must
/// go through calls, whose depth is bounded.
fn is_lazy(interpreter: &Interpreter, stream: Value) -> Outcome<bool> {
    let [source, _, _, _] = slots(interpreter, stream)?;
    let class = interpreter.classes[interpreter.heap.class_of(source)].library;
    Ok(matches!(class, ClassId::MAPPING | ClassId::FILTER))
}

/// Given a source and a stream's state, it makes the next element and moves the state on.
type Produce = fn(&mut Interpreter, Value, &mut Value) -> Outcome<Option<Value>>;

pub(super) fn new_stream(interpreter: &mut Interpreter, source: Value, state: Value) -> Value {
    let slots = vec![source, state, false.into(), Value::Nil];
    interpreter
        .heap
        .new_object(ClassId::STREAM, Body::Slots(slots))
}

fn has_next(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(look_ahead(interpreter, arguments[0])?.is_some().into())
}

fn peek(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    look_ahead(interpreter, arguments[0])?.ok_or_else(exhausted)
}

fn next(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    take(interpreter, arguments[0])?.ok_or_else(exhausted)
}

fn exhausted() -> Unwind {
    Unwind::error("the iterator has no more elements")
}

fn take(interpreter: &mut Interpreter, stream: Value) -> Outcome<Option<Value>> {
    let element = look_ahead(interpreter, stream)?;
    interpreter.heap.slots_mut(stream)?[2..].copy_from_slice(&[false.into(), Value::Nil]);
    Ok(element)
}

fn look_ahead(interpreter: &mut Interpreter, stream: Value) -> Outcome<Option<Value>> {
    let [source, mut state, is_held, held] = slots(interpreter, stream)?;
    if is_held == Value::Boolean(true) {
        return Ok(Some(held));
    }
    let produce: Produce = match interpreter.classes[interpreter.heap.class_of(source)].library {
        ClassId::SET => set::produce,
        ClassId::MAP => map::produce,
        ClassId::MAPPING => mapping::produce,
        ClassId::FILTER => filter::produce,
        _ => range::produce,
    };
    let element = produce(interpreter, source, &mut state)?;
    if let Some(element) = element {
        interpreter.heap.slots_mut(stream)?[1..].copy_from_slice(&[state, true.into(), element]);
    }
    Ok(element)
}
