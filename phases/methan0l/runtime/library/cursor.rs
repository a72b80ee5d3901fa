//! The iterator of a List, a String or a Buffer: an index that moves both ways.
//!
//! Its slots are `[sequence, index]`. The index may stand outside the sequence.

use super::sequence::Sequence;
use super::slots;
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const CURSOR: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERATOR],
    methods: &[
        Native::new("has_next", 0, has_next),
        Native::new("has_previous", 0, has_previous),
        Native::new("peek", 0, |interpreter, arguments| {
            take(interpreter, arguments[0], 0)
        }),
        Native::new("next", 0, |interpreter, arguments| {
            take(interpreter, arguments[0], 1)
        }),
        Native::new("previous", 0, |interpreter, arguments| {
            take(interpreter, arguments[0], -1)
        }),
        Native::new("skip", 0, skip),
        Native::new("can_skip", 0, can_skip),
        Native::new("reverse", 0, reverse),
        Native::new("remove", 0, remove),
    ],
    ..NativeClass::new(ClassId::CURSOR)
};

pub(super) fn new(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    let slots = vec![sequence.value(), Value::Int(0)];
    Ok(interpreter
        .heap
        .new_object(ClassId::CURSOR, Body::Slots(slots)))
}

/// `has_next` and `next` in one.
pub(super) fn advance(interpreter: &mut Interpreter, cursor: Value) -> Outcome<Option<Value>> {
    let (sequence, index) = state(interpreter, cursor)?;
    let element = usize::try_from(index)
        .ok()
        .and_then(|index| sequence.get(&interpreter.heap, index));
    move_to(interpreter, cursor, index + i64::from(element.is_some()))?;
    Ok(element)
}

fn state(interpreter: &Interpreter, cursor: Value) -> Outcome<(Sequence, i64)> {
    let [sequence, index] = slots(interpreter, cursor)?;
    Ok((
        Sequence::of(interpreter, sequence)?,
        convert::int(interpreter, index)?,
    ))
}

fn move_to(interpreter: &mut Interpreter, cursor: Value, index: i64) -> Outcome<()> {
    interpreter.heap.slots_mut(cursor)?[1] = index.into();
    Ok(())
}

fn has_next(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(interpreter, arguments[0])?;
    Ok(has_element(interpreter, sequence, index))
}

fn has_previous(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (_, index) = state(interpreter, arguments[0])?;
    Ok((index >= 0).into())
}

fn has_element(interpreter: &Interpreter, sequence: Sequence, index: i64) -> Value {
    (0..sequence.len(&interpreter.heap) as i64)
        .contains(&index)
        .into()
}

/// Yields the element at the index, then moves.
fn take(interpreter: &mut Interpreter, cursor: Value, distance: i64) -> Outcome {
    let (sequence, index) = state(interpreter, cursor)?;
    let element = sequence.element(interpreter, index.into())?;
    move_to(interpreter, cursor, index + distance)?;
    Ok(element)
}

fn skip(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sequence, index) = destination(interpreter, arguments)?;
    let element = sequence.element(interpreter, index.into())?;
    move_to(interpreter, arguments[0], index)?;
    Ok(element)
}

fn can_skip(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sequence, index) = destination(interpreter, arguments)?;
    Ok(has_element(interpreter, sequence, index))
}

fn destination(interpreter: &Interpreter, arguments: &[Value]) -> Outcome<(Sequence, i64)> {
    let (sequence, index) = state(interpreter, arguments[0])?;
    let distance = arguments
        .get(1)
        .map_or(Ok(1), |&distance| convert::int(interpreter, distance))?;
    Ok((sequence, index.saturating_add(distance)))
}

fn reverse(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(interpreter, arguments[0])?;
    let last = sequence.len(&interpreter.heap) as i64 - 1;
    move_to(interpreter, arguments[0], if index <= 0 { last } else { 0 })?;
    Ok(Value::Nil)
}

fn remove(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(interpreter, arguments[0])?;
    sequence.remove(interpreter, index.into())
}
