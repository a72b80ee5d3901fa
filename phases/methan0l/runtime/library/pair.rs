//! Pair: two values, in the slots `[x, y]`.

use super::set_slots;
use crate::runtime::native::Place;
use crate::runtime::{
    Body, ClassId, Handle, Machine, Native, NativeClass, Outcome, Value, convert,
};

pub(super) const PAIR: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 2, construct),
        Native::place("x", 0, part::<0>),
        Native::place("y", 0, part::<1>),
        Native::new("swap", 1, swap),
        Native::new("swap_contents", 0, swap_contents),
    ],
    ..NativeClass::new(ClassId::PAIR)
};

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    pair(machine, arguments[0])?;
    set_slots(machine, arguments[0], &arguments[1..=2])
}

fn part<const SLOT: usize>(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    Ok(Place::Element(pair(machine, arguments[0])?, SLOT))
}

fn swap(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (one, other) = (pair(machine, arguments[0])?, pair(machine, arguments[1])?);
    let heap = &mut machine.heap;
    let contents = heap[one].body.clone();
    heap[one].body = std::mem::replace(&mut heap[other].body, contents);
    Ok(Value::Nil)
}

fn swap_contents(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    pair(machine, arguments[0])?;
    machine.heap.slots_mut(arguments[0])?.reverse();
    Ok(Value::Nil)
}

fn pair(machine: &Machine, value: Value) -> Outcome<Handle> {
    convert::instance(machine, value, ClassId::PAIR)
}
