//! The iterator of a List, a String or a Buffer: an index that moves both ways.
//!
//! Its slots are `[sequence, index]`. The index may stand outside the sequence.

use super::sequence::Sequence;
use super::{optional, slots};
use crate::runtime::{Body, ClassId, Machine, Native, NativeClass, Outcome, Value, convert};

pub(super) const CURSOR: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERATOR],
    methods: &[
        Native::new("has_next", 0, has_next),
        Native::new("has_previous", 0, has_previous),
        Native::new("peek", 0, take::<0>),
        Native::new("next", 0, take::<1>),
        Native::new("previous", 0, take::<-1>),
        Native::new("skip", 0, skip),
        Native::new("can_skip", 0, can_skip),
        Native::new("reverse", 0, reverse),
        Native::new("remove", 0, remove),
    ],
    ..NativeClass::new(ClassId::CURSOR)
};

pub(super) fn new(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    let slots = Body::Slots(vec![sequence.value(), Value::Int(0)]);
    Ok(machine.heap.new_object(ClassId::CURSOR, slots))
}

/// `has_next` and `next` in one.
pub(super) fn advance(machine: &mut Machine, cursor: Value) -> Outcome<Option<Value>> {
    let (sequence, index) = state(machine, cursor)?;
    let element = sequence.get(&machine.heap, usize::try_from(index).unwrap_or(usize::MAX));
    move_to(machine, cursor, index + i64::from(element.is_some()))?;
    Ok(element)
}

fn state(machine: &Machine, cursor: Value) -> Outcome<(Sequence, i64)> {
    let [sequence, index] = slots(machine, cursor)?;
    let sequence = Sequence::of(machine, sequence)?;
    Ok((sequence, convert::int(machine, index)?))
}

fn move_to(machine: &mut Machine, cursor: Value, index: i64) -> Outcome<()> {
    machine.heap.slots_mut(cursor)?[1] = index.into();
    Ok(())
}

fn has_next(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(machine, arguments[0])?;
    Ok(has_element(machine, sequence, index))
}

fn has_previous(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (_, index) = state(machine, arguments[0])?;
    Ok((index >= 0).into())
}

fn has_element(machine: &Machine, sequence: Sequence, index: i64) -> Value {
    let size = sequence.len(&machine.heap) as i64;
    (0..size).contains(&index).into()
}

/// Yields the element at the index, then moves.
fn take<const DISTANCE: i64>(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(machine, arguments[0])?;
    let element = sequence.element(machine, index.into())?;
    move_to(machine, arguments[0], index + DISTANCE)?;
    Ok(element)
}

fn skip(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = destination(machine, arguments)?;
    let element = sequence.element(machine, index.into())?;
    move_to(machine, arguments[0], index)?;
    Ok(element)
}

fn can_skip(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = destination(machine, arguments)?;
    Ok(has_element(machine, sequence, index))
}

fn destination(machine: &Machine, arguments: &[Value]) -> Outcome<(Sequence, i64)> {
    let (sequence, index) = state(machine, arguments[0])?;
    let distance = convert::int(machine, optional(arguments, 1, Value::Int(1)))?;
    Ok((sequence, index.saturating_add(distance)))
}

fn reverse(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(machine, arguments[0])?;
    let last = sequence.len(&machine.heap) as i64 - 1;
    move_to(machine, arguments[0], if index <= 0 { last } else { 0 })?;
    Ok(Value::Nil)
}

fn remove(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sequence, index) = state(machine, arguments[0])?;
    sequence.remove(machine, index.into())
}
