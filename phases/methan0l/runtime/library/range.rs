//! The interface Range and its classes IntRange and FloatRange.
//!
//! The slots are `[start, end, step]`, all Ints or all Floats, and the step is never 0.

use super::{iterator, optional, set_slots, slot, slots};
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert,
};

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
        Native::new("get_start", 0, slot::<0, 3>),
        Native::new("get_end", 0, slot::<1, 3>),
        Native::new("get_step", 0, slot::<2, 3>),
    ],
    ..NativeClass::new(ClassId::INT_RANGE)
};

pub(super) const FLOAT_RANGE: NativeClass = NativeClass {
    id: ClassId::FLOAT_RANGE,
    blank: Some(|| Body::Slots([0.0, 0.0, 1.0].map(Value::Float).to_vec())),
    ..INT_RANGE
};

/// `start..end..step`
pub fn new(machine: &mut Machine, start: Value, end: Value, step: Value) -> Outcome {
    let parts = [start, end, step];
    let class = match parts.iter().find(|part| matches!(part, Value::Float(_))) {
        Some(_) => ClassId::FLOAT_RANGE,
        None => ClassId::INT_RANGE,
    };
    let parts = convert(machine, class, parts)?;
    Ok(machine.heap.new_object(class, Body::Slots(parts.to_vec())))
}

/// The global function `range`.
pub(super) fn function(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    match *arguments {
        [start, end, step, ..] => new(machine, start, end, step),
        [start, end] => new(machine, start, end, Value::Int(1)),
        _ => new(machine, Value::Int(0), arguments[0], Value::Int(1)),
    }
}

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let class = machine.library_class(arguments[0]);
    let step = optional(arguments, 3, Value::Int(1));
    let parts = convert(machine, class, [arguments[1], arguments[2], step])?;
    set_slots(machine, arguments[0], &parts)
}

fn convert(machine: &Machine, class: ClassId, mut parts: [Value; 3]) -> Outcome<[Value; 3]> {
    for part in &mut parts {
        *part = match class {
            ClassId::FLOAT_RANGE => convert::float(machine, *part)?.into(),
            _ => convert::int(machine, *part)?.into(),
        };
    }
    if parts[2].as_float() == Some(0.0) {
        return Err(Unwind::error("the step of a range cannot be 0"));
    }
    Ok(parts)
}

/// Its state is the count of elements so far.
fn stream(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(iterator::new_stream(machine, arguments[0], Value::Int(0)))
}

/// Each element is computed from the start, so rounding errors do not add up.
pub(super) fn produce(
    machine: &mut Machine,
    range: Value,
    state: &mut Value,
) -> Outcome<Option<Value>> {
    let count = convert::int(machine, *state)?;
    *state = Value::Int(count.wrapping_add(1));
    Ok(match slots(machine, range)? {
        [Value::Int(start), Value::Int(end), Value::Int(step)] => {
            let element = i128::from(start) + i128::from(count) * i128::from(step);
            is_before(element, end.into(), step > 0).then_some(Value::Int(element as i64))
        }
        [Value::Float(start), Value::Float(end), Value::Float(step)] => {
            let element = start + count as f64 * step;
            is_before(element, end, step > 0.0).then_some(Value::Float(element))
        }
        _ => return Err(convert::expected(machine, "a range", range)),
    })
}

pub fn is_before<T: PartialOrd>(element: T, end: T, is_rising: bool) -> bool {
    if is_rising {
        element < end
    } else {
        element > end
    }
}
