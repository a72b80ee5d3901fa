//! The interface Iterable: all that can be done with an object that has `iterator()`.

use super::iterator;
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome};
use crate::runtime::object::Body;
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, equality};

pub(super) const ITERABLE: NativeClass = NativeClass {
    methods: &[
        Native::new("for_each", 1, for_each),
        Native::new("foreach[]", 1, for_each),
        Native::new("map", 1, |interpreter, arguments| {
            lazy(interpreter, ClassId::MAPPING, arguments)
        }),
        Native::new("filter", 1, |interpreter, arguments| {
            lazy(interpreter, ClassId::FILTER, arguments)
        }),
        Native::new("collect", 1, collect),
        Native::new("accumulate", 1, accumulate),
        Native::new("contains", 1, contains),
        Native::new("count", 0, count),
        Native::new("sum", 0, sum),
        Native::new("product", 0, product),
        Native::new("mean", 0, mean),
        Native::new("rms", 0, root_mean_square),
        Native::new("deviation", 0, deviation),
    ],
    ..NativeClass::new(ClassId::ITERABLE)
};

fn for_each(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (iterable, action) = (arguments[0], arguments[1]);
    if interpreter.heap.list(iterable).is_ok() {
        let mut index = 0;
        while index < interpreter.heap.list(iterable)?.len() {
            interpreter.call_on_element(action, iterable, index)?;
            index += 1;
        }
    } else {
        iterator::each(interpreter, iterable, |interpreter, element| {
            interpreter.call(action, &[element]).map(drop)
        })?;
    }
    Ok(iterable)
}

fn lazy(interpreter: &mut Interpreter, class: ClassId, arguments: &[Value]) -> Outcome {
    Ok(interpreter
        .heap
        .new_object(class, Body::Slots(arguments[..2].to_vec())))
}

fn collect(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    iterator::each(interpreter, arguments[0], |interpreter, element| {
        interpreter
            .invoke(arguments[1], Symbol::ADD, &[element])
            .map(drop)
    })?;
    Ok(arguments[1])
}

fn accumulate(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    // The total must outlive the script code that makes the next element.
    let total = interpreter.heap.new_list(vec![Value::Float(0.0)]);
    interpreter.heap.pin(total);
    iterator::each(interpreter, arguments[0], |interpreter, element| {
        let so_far = interpreter.heap.list(total)?[0];
        interpreter.heap.list_mut(total)?[0] =
            interpreter.call(arguments[1], &[so_far, element])?;
        Ok(())
    })?;
    Ok(interpreter.heap.list(total)?[0])
}

fn contains(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let is_wanted = |interpreter: &mut Interpreter, element| {
        equality::equals(interpreter, element, arguments[1])
    };
    iterator::any(interpreter, arguments[0], is_wanted).map(Value::from)
}

fn count(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let mut count = 0;
    iterator::each(interpreter, arguments[0], |_, _| {
        count += 1;
        Ok(())
    })?;
    Ok(Value::Int(count))
}

fn sum(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sum, _) = fold(interpreter, arguments[0], 0.0, |sum, number| sum + number)?;
    Ok(sum.into())
}

fn product(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (product, _) = fold(interpreter, arguments[0], 1.0, |product, number| {
        product * number
    })?;
    Ok(product.into())
}

fn mean(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (sum, count) = fold(interpreter, arguments[0], 0.0, |sum, number| sum + number)?;
    Ok((sum / count).into())
}

fn root_mean_square(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (squares, count) = fold(interpreter, arguments[0], 0.0, |sum, number| {
        sum + number * number
    })?;
    Ok((squares / count).sqrt().into())
}

/// By Welford's method, which takes one pass: a Mapping's function must run once for each element.
fn deviation(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (mut seen, mut mean) = (0.0, 0.0);
    let (squares, count) = fold(interpreter, arguments[0], 0.0, |squares, number| {
        let distance = number - mean;
        seen += 1.0;
        mean += distance / seen;
        squares + distance * (number - mean)
    })?;
    Ok((squares / count).sqrt().into())
}

/// Folds the elements as Floats, and counts them.
fn fold(
    interpreter: &mut Interpreter,
    iterable: Value,
    mut total: f64,
    mut combine: impl FnMut(f64, f64) -> f64,
) -> Outcome<(f64, f64)> {
    let mut count = 0.0;
    iterator::each(interpreter, iterable, |interpreter, element| {
        total = combine(total, convert::float(interpreter, element)?);
        count += 1.0;
        Ok(())
    })?;
    Ok((total, count))
}
