//! The interface Range and its classes IntRange and FloatRange.
//!
//! The slots are `[start, end, step]`, all Ints or all Floats, and the step is never 0.

use super::{iterator, set_slots, slots};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Unwind};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const RANGE: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERABLE],
    ..NativeClass::new(ClassId::RANGE)
};

pub(super) const INT_RANGE: NativeClass = NativeClass {
    interfaces: &[ClassId::RANGE],
    blank: Some(|| Body::Slots([0, 0, 1].map(Value::Int).to_vec())),
    methods: &[
        Native::new("construct", 2, construct),
        Native::new("iterator", 0, stream),
        Native::new("get_start", 0, part::<0>),
        Native::new("get_end", 0, part::<1>),
        Native::new("get_step", 0, part::<2>),
    ],
    ..NativeClass::new(ClassId::INT_RANGE)
};

pub(super) const FLOAT_RANGE: NativeClass = NativeClass {
    id: ClassId::FLOAT_RANGE,
    blank: Some(|| Body::Slots([0.0, 0.0, 1.0].map(Value::Float).to_vec())),
    ..INT_RANGE
};

/// `start..end..step`
pub fn new(interpreter: &mut Interpreter, start: Value, end: Value, step: Value) -> Outcome {
    let parts = [start, end, step];
    let has_float = parts.iter().any(|part| matches!(part, Value::Float(_)));
    let class = if has_float {
        ClassId::FLOAT_RANGE
    } else {
        ClassId::INT_RANGE
    };
    let parts = convert(interpreter, class, parts)?;
    Ok(interpreter
        .heap
        .new_object(class, Body::Slots(parts.to_vec())))
}

/// The global function `range`.
pub(super) fn function(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match *arguments {
        [start, end, step, ..] => new(interpreter, start, end, step),
        [start, end] => new(interpreter, start, end, Value::Int(1)),
        _ => new(interpreter, Value::Int(0), arguments[0], Value::Int(1)),
    }
}

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let class = interpreter.classes[interpreter.heap.class_of(arguments[0])].library;
    let step = arguments.get(3).copied().unwrap_or(Value::Int(1));
    let parts = convert(interpreter, class, [arguments[1], arguments[2], step])?;
    set_slots(interpreter, arguments[0], parts)?;
    Ok(Value::Nil)
}

fn convert(
    interpreter: &Interpreter,
    class: ClassId,
    mut parts: [Value; 3],
) -> Outcome<[Value; 3]> {
    for part in &mut parts {
        *part = match class {
            ClassId::FLOAT_RANGE => convert::float(interpreter, *part)?.into(),
            _ => convert::int(interpreter, *part)?.into(),
        };
    }
    if parts[2].as_float() == Some(0.0) {
        return Err(Unwind::error("the step of a range cannot be 0"));
    }
    Ok(parts)
}

fn part<const SLOT: usize>(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(slots::<3>(interpreter, arguments[0])?[SLOT])
}

/// Throws unless `value` is a range.
pub(super) fn require(interpreter: &Interpreter, value: Value) -> Outcome<()> {
    if interpreter
        .classes
        .is(interpreter.heap.class_of(value), ClassId::RANGE)
    {
        return Ok(());
    }
    Err(convert::expected(interpreter, "a range", value))
}

/// Its state is the count of elements so far.
fn stream(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(iterator::new_stream(
        interpreter,
        arguments[0],
        Value::Int(0),
    ))
}

/// Each element is computed from the start, so rounding errors do not add up.
pub(super) fn produce(
    interpreter: &mut Interpreter,
    range: Value,
    state: &mut Value,
) -> Outcome<Option<Value>> {
    let count = convert::int(interpreter, *state)?;
    *state = Value::Int(count.wrapping_add(1));
    Ok(match slots(interpreter, range)? {
        [Value::Int(start), Value::Int(end), Value::Int(step)] => {
            let element = i128::from(start) + i128::from(count) * i128::from(step);
            is_before(element, end.into(), step > 0).then_some(Value::Int(element as i64))
        }
        [Value::Float(start), Value::Float(end), Value::Float(step)] => {
            let element = start + count as f64 * step;
            is_before(element, end, step > 0.0).then_some(Value::Float(element))
        }
        _ => return Err(convert::expected(interpreter, "a range", range)),
    })
}

fn is_before<T: PartialOrd>(element: T, end: T, is_rising: bool) -> bool {
    if is_rising {
        element < end
    } else {
        element > end
    }
}
