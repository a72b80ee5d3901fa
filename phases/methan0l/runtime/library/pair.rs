//! Pair: two values, in the slots `[x, y]`.

use crate::runtime::class_table::ClassId;
use crate::runtime::heap::Handle;
use crate::runtime::native::{Native, NativeClass, Outcome, Place};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const PAIR: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 2, construct),
        Native::place("x", 0, |interpreter, arguments| {
            Ok(Place::Element(pair(interpreter, arguments[0])?, 0))
        }),
        Native::place("y", 0, |interpreter, arguments| {
            Ok(Place::Element(pair(interpreter, arguments[0])?, 1))
        }),
        Native::new("swap", 1, swap),
        Native::new("swap_contents", 0, swap_contents),
    ],
    ..NativeClass::new(ClassId::PAIR)
};

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    pair(interpreter, arguments[0])?;
    interpreter
        .heap
        .slots_mut(arguments[0])?
        .copy_from_slice(&arguments[1..=2]);
    Ok(Value::Nil)
}

fn swap(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (one, other) = (
        pair(interpreter, arguments[0])?,
        pair(interpreter, arguments[1])?,
    );
    let heap = &mut interpreter.heap;
    let contents = heap[one].body.clone();
    heap[one].body = std::mem::replace(&mut heap[other].body, contents);
    Ok(Value::Nil)
}

fn swap_contents(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    pair(interpreter, arguments[0])?;
    interpreter.heap.slots_mut(arguments[0])?.reverse();
    Ok(Value::Nil)
}

fn pair(interpreter: &Interpreter, value: Value) -> Outcome<Handle> {
    convert::instance(interpreter, value, ClassId::PAIR)
}
