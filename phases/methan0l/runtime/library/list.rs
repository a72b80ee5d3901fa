//! The class List. Most of its methods are those of [Collection](super::collection).

use super::iterator;
use crate::runtime::Interpreter;
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome};
use crate::runtime::object::Body;
use crate::runtime::value::Value;

pub(super) const LIST: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::List(Vec::new())),
    methods: &[Native::new("construct", 0, construct)],
    ..NativeClass::new(ClassId::LIST)
};

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        *interpreter.heap.list_mut(arguments[0])? = iterator::gather(interpreter, source)?;
    }
    Ok(Value::Nil)
}
