//! The class Filter: the elements of a source that pass a test, found on demand.
//!
//! It is laid out, constructed and started as a [Mapping](super::mapping) is.

use super::mapping::MAPPING;
use super::{iterator, slots};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{NativeClass, Outcome};
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const FILTER: NativeClass = NativeClass {
    id: ClassId::FILTER,
    ..MAPPING
};

pub(super) fn produce(
    interpreter: &mut Interpreter,
    filter: Value,
    elements: &mut Value,
) -> Outcome<Option<Value>> {
    let [_, test] = slots(interpreter, filter)?;
    let mut last = Value::Nil;
    let is_found = iterator::any_remaining(interpreter, *elements, |interpreter, element| {
        last = element;
        let verdict = interpreter.call(test, &[element])?;
        convert::truth(interpreter, verdict)
    })?;
    Ok(is_found.then_some(last))
}
