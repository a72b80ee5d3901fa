//! The class Set: a [table](table::Table) whose values are nil.

use super::{iterator, map};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, table};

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

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        extend(interpreter, arguments[0], source)?;
    }
    Ok(Value::Nil)
}

pub(super) fn produce(
    interpreter: &mut Interpreter,
    set: Value,
    state: &mut Value,
) -> Outcome<Option<Value>> {
    let entry = map::next_entry(interpreter, set, *state)?;
    Ok(entry.map(|entry| entry.key))
}

fn add(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (_, is_new) = table::insert(interpreter, arguments[0], arguments[1])?;
    Ok(is_new.into())
}

fn remove(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    table::remove(interpreter, arguments[0], arguments[1])?;
    Ok(arguments[1])
}

fn union(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let union = pinned_set(interpreter);
    extend(interpreter, union, arguments[0])?;
    extend(interpreter, union, arguments[1])?;
    Ok(union)
}

fn intersect(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    select(interpreter, arguments[0], arguments[1], Membership::Inside)
}

fn difference(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    select(interpreter, arguments[0], arguments[1], Membership::Outside)
}

fn symmetric_difference(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let left = select(interpreter, arguments[0], arguments[1], Membership::Outside)?;
    let right = select(interpreter, arguments[1], arguments[0], Membership::Outside)?;
    extend(interpreter, left, right)?;
    Ok(left)
}

#[derive(PartialEq)]
enum Membership {
    Inside,
    Outside,
}

/// A new, pinned Set of those elements of `source` that are inside or outside the Set `other`.
fn select(
    interpreter: &mut Interpreter,
    source: Value,
    other: Value,
    wanted: Membership,
) -> Outcome {
    let selection = pinned_set(interpreter);
    iterator::each(interpreter, source, |interpreter, element| {
        if table::find(interpreter, other, element)?.is_some() == (wanted == Membership::Inside) {
            table::insert(interpreter, selection, element)?;
        }
        Ok(())
    })?;
    Ok(selection)
}

fn pinned_set(interpreter: &mut Interpreter) -> Value {
    let set = interpreter
        .heap
        .new_object(ClassId::SET, Body::Table(Box::default()));
    interpreter.heap.pin(set)
}

fn extend(interpreter: &mut Interpreter, set: Value, source: Value) -> Outcome<()> {
    iterator::each(interpreter, source, |interpreter, element| {
        table::insert(interpreter, set, element).map(drop)
    })
}
