//! The interface Iterable: all that can be done with an object that has `iterator()`.

use super::iterator;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Symbol, Value, convert, equality,
};

pub(super) const ITERABLE: NativeClass = NativeClass {
    methods: &[
        Native::new("for_each", 1, for_each),
        Native::new("foreach[]", 1, for_each),
        Native::new("map", 1, |machine, arguments| {
            lazy(machine, ClassId::MAPPING, arguments)
        }),
        Native::new("filter", 1, |machine, arguments| {
            lazy(machine, ClassId::FILTER, arguments)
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

fn for_each(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (iterable, action) = (arguments[0], arguments[1]);
    if machine.heap.list(iterable).is_ok() {
        let mut index = 0;
        while index < machine.heap.list(iterable)?.len() {
            machine.call_on_element(action, iterable, index)?;
            index += 1;
        }
    } else {
        iterator::each(machine, iterable, |machine, element| {
            machine.call(action, &[element]).map(drop)
        })?;
    }
    Ok(iterable)
}

fn lazy(machine: &mut Machine, class: ClassId, arguments: &[Value]) -> Outcome {
    let body = Body::Slots(arguments[..2].to_vec());
    Ok(machine.heap.new_object(class, body))
}

fn collect(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    iterator::each(machine, arguments[0], |machine, element| {
        machine.invoke(arguments[1], Symbol::ADD, &[element])?;
        Ok(())
    })?;
    Ok(arguments[1])
}

fn accumulate(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    // The total must outlive the script code that makes the next element.
    let total = machine.heap.new_list(vec![Value::Float(0.0)]);
    machine.heap.pin(total);
    iterator::each(machine, arguments[0], |machine, element| {
        let so_far = machine.heap.list(total)?[0];
        machine.heap.list_mut(total)?[0] = machine.call(arguments[1], &[so_far, element])?;
        Ok(())
    })?;
    Ok(machine.heap.list(total)?[0])
}

fn contains(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let is_wanted =
        |machine: &mut Machine, element| equality::equals(machine, element, arguments[1]);
    let found = iterator::find(machine, arguments[0], is_wanted)?;
    Ok(found.is_some().into())
}

fn count(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let mut count = 0;
    iterator::each(machine, arguments[0], |_, _| {
        count += 1;
        Ok(())
    })?;
    Ok(Value::Int(count))
}

fn sum(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sum, _) = fold(machine, arguments[0], 0.0, |sum, number| sum + number)?;
    Ok(sum.into())
}

fn product(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (product, _) = fold(machine, arguments[0], 1.0, |product, number| {
        product * number
    })?;
    Ok(product.into())
}

fn mean(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (sum, count) = fold(machine, arguments[0], 0.0, |sum, number| sum + number)?;
    Ok((sum / count).into())
}

fn root_mean_square(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (squares, count) = fold(machine, arguments[0], 0.0, |sum, number| {
        sum + number * number
    })?;
    Ok((squares / count).sqrt().into())
}

/// By Welford's method, which takes one pass: a Mapping's function must run once for each element.
fn deviation(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (mut seen, mut mean) = (0.0, 0.0);
    let (squares, count) = fold(machine, arguments[0], 0.0, |squares, number| {
        let distance = number - mean;
        seen += 1.0;
        mean += distance / seen;
        squares + distance * (number - mean)
    })?;
    Ok((squares / count).sqrt().into())
}

/// Folds the elements as Floats, and counts them.
fn fold(
    machine: &mut Machine,
    iterable: Value,
    mut total: f64,
    mut combine: impl FnMut(f64, f64) -> f64,
) -> Outcome<(f64, f64)> {
    let mut count = 0.0;
    iterator::each(machine, iterable, |machine, element| {
        total = combine(total, convert::float(machine, element)?);
        count += 1.0;
        Ok(())
    })?;
    Ok((total, count))
}
