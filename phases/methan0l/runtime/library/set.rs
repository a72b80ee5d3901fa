//! The class Set: a [table](table::Table) whose values are nil.

use super::{iterator, map};
use crate::runtime::{Body, ClassId, Machine, Native, NativeClass, Outcome, Value, table};

pub(super) const SET: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::Table(Box::default())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("iterator", 0, map::stream),
        Native::new("size", 0, map::size),
        Native::new("clear", 0, map::clear),
        Native::new("add", 1, add),
        Native::new("insert[]", 1, add),
        Native::new("contains", 1, map::contains_key),
        Native::new("[]", 1, map::contains_key),
        Native::new("remove", 1, remove),
        Native::new("remove[]", 1, remove),
        Native::new("union", 1, union),
        Native::new("intersect", 1, intersect),
        Native::new("diff", 1, difference),
        Native::new("symdiff", 1, symmetric_difference),
    ],
    ..NativeClass::new(ClassId::SET)
};

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        extend(machine, arguments[0], source)?;
    }
    Ok(Value::Nil)
}

fn add(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (_, is_new) = table::insert(machine, arguments[0], arguments[1])?;
    Ok(is_new.into())
}

fn remove(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    table::remove(machine, arguments[0], arguments[1])?;
    Ok(arguments[1])
}

fn union(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let union = machine.new_instance(ClassId::SET);
    machine.heap.pin(union);
    extend(machine, union, arguments[0])?;
    extend(machine, union, arguments[1])?;
    Ok(union)
}

fn intersect(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    select(machine, arguments[0], arguments[1], INSIDE)
}

fn difference(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    select(machine, arguments[0], arguments[1], OUTSIDE)
}

fn symmetric_difference(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let left = select(machine, arguments[0], arguments[1], OUTSIDE)?;
    let right = select(machine, arguments[1], arguments[0], OUTSIDE)?;
    extend(machine, left, right)?;
    Ok(left)
}

const INSIDE: bool = true;
const OUTSIDE: bool = false;

/// A new, pinned Set of those elements of `source` that are inside or outside the Set `other`.
fn select(machine: &mut Machine, source: Value, other: Value, is_inside: bool) -> Outcome {
    let selection = machine.new_instance(ClassId::SET);
    machine.heap.pin(selection);
    iterator::each(machine, source, |machine, element| {
        if table::find(machine, other, element)?.is_some() == is_inside {
            table::insert(machine, selection, element)?;
        }
        Ok(())
    })?;
    Ok(selection)
}

fn extend(machine: &mut Machine, set: Value, source: Value) -> Outcome<()> {
    iterator::each(machine, source, |machine, element| {
        table::insert(machine, set, element).map(drop)
    })
}
