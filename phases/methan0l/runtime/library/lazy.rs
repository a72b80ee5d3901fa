//! The classes Mapping and Filter, which draw on a source only as their own elements are asked for.
//!
//! The slots are `[source, function]`, and the state of a stream is the source's iterator.

use super::{iterator, set_slots, slots};
use crate::runtime::{Body, ClassId, Machine, Native, NativeClass, Outcome, Value, convert};

pub(super) const MAPPING: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERABLE],
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 2, |machine, arguments| {
            set_slots(machine, arguments[0], &arguments[1..=2])
        }),
        Native::new("iterator", 0, stream),
    ],
    ..NativeClass::new(ClassId::MAPPING)
};

pub(super) const FILTER: NativeClass = NativeClass {
    id: ClassId::FILTER,
    ..MAPPING
};

fn stream(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let [source, _] = slots(machine, arguments[0])?;
    let elements = iterator::start(machine, source)?;
    Ok(iterator::new_stream(machine, arguments[0], elements))
}

/// The next element of a Mapping or a Filter, whose source has the iterator `elements`.
#[inline]
pub(super) fn produce(
    machine: &mut Machine,
    lazy: Value,
    elements: Value,
) -> Outcome<Option<Value>> {
    let [_, function] = slots(machine, lazy)?;
    if machine.library_class(lazy) == ClassId::MAPPING {
        let element = iterator::advance(machine, elements)?;
        return (element.map(|element| machine.call(function, &[element]))).transpose();
    }
    iterator::find_remaining(machine, elements, |machine, element| {
        let verdict = machine.call(function, &[element])?;
        convert::truth(machine, verdict)
    })
}
