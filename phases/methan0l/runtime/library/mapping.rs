//! The class Mapping: what a function makes of each element of a source, computed on demand.
//!
//! Its slots are `[source, function]`, and the state of its stream is the source's iterator.

use super::{iterator, set_slots, slots};
use crate::runtime::Interpreter;
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome};
use crate::runtime::object::Body;
use crate::runtime::value::Value;

pub(super) const MAPPING: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERABLE],
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 2, construct),
        Native::new("iterator", 0, stream),
    ],
    ..NativeClass::new(ClassId::MAPPING)
};

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    set_slots(interpreter, arguments[0], [arguments[1], arguments[2]])?;
    Ok(Value::Nil)
}

fn stream(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [source, _] = slots(interpreter, arguments[0])?;
    let elements = iterator::start(interpreter, source)?;
    Ok(iterator::new_stream(interpreter, arguments[0], elements))
}

pub(super) fn produce(
    interpreter: &mut Interpreter,
    mapping: Value,
    elements: &mut Value,
) -> Outcome<Option<Value>> {
    let [_, function] = slots(interpreter, mapping)?;
    let element = iterator::advance(interpreter, *elements)?;
    element
        .map(|element| interpreter.call(function, &[element]))
        .transpose()
}
