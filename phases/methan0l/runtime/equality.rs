//! `==` and `hash_code:`. Collections and Maps go by content, other objects by identity, and a
//! class may replace either rule.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::class_table::Method;
use super::{Body, Handle, Machine, Outcome, Symbol, Value, convert, table, walk};

/// Containers below this many levels add only their size to a hash, so one that holds itself
/// has a hash too.
const HASHED_LEVELS: usize = 3;

/// Whether `left == right` holds, as containers ask it.
pub fn equals(machine: &mut Machine, left: Value, right: Value) -> Outcome<bool> {
    let verdict = verdict(machine, left, right)?;
    convert::truth(machine, verdict)
}

/// The result of `left == right`. That of a method `==` may be of any type.
pub fn verdict(machine: &mut Machine, left: Value, right: Value) -> Outcome {
    let operator = overload(machine, left).filter(|_| !right.is_nil());
    // Of the two methods, `==` is taken only if it is written in a later class than `equals`.
    let is_later = |operator: Method| {
        let equals = machine.method_of(left, Symbol::EQUALS);
        equals.is_some_and(|it| machine.classes[operator.owner].ancestors.contains(it.owner))
    };
    if let Value::Object(_) = right
        && let Some(method) = machine.replacement(left, Symbol::EQUALS)
        && !operator.is_some_and(is_later)
    {
        let verdict = call_holding(machine, method, &[left, right])?;
        return convert::truth(machine, verdict).map(Value::from);
    }
    match operator {
        Some(operator) => call_holding(machine, operator.function, &[left, right]),
        None => default_equals(machine, left, right).map(Value::from),
    }
}

/// The method `==`, which no class of the library has.
fn overload(machine: &Machine, value: Value) -> Option<Method> {
    let is_built_in = machine.heap.class_of(value).is_built_in();
    (!is_built_in).then(|| machine.method_of(value, Symbol::EQUAL))?
}

/// What the default `equals` answers.
pub fn default_equals(machine: &mut Machine, left: Value, right: Value) -> Outcome<bool> {
    let (Value::Object(one), Value::Object(other)) = (left, right) else {
        return Ok(left == right);
    };
    if one == other || machine.library_class(left) != machine.library_class(right) {
        return Ok(one == other);
    }
    match (&machine.heap[one].body, &machine.heap[other].body) {
        (Body::Bytes(one), Body::Bytes(other)) => Ok(one == other),
        (Body::List(_), Body::List(_)) | (Body::Table(_), Body::Table(_)) => {
            walk::descend(machine, &[left, right], |machine| {
                containers_equal(machine, one, other)
            })
        }
        _ => Ok(false),
    }
}

/// A pair that is met again is taken to be equal: if it is not, its first visit will say so.
fn containers_equal(machine: &mut Machine, left: Handle, right: Handle) -> Outcome<bool> {
    let (earlier, is_new) = machine.heap.walk.assumed_equal.insert_full((left, right));
    if !is_new {
        return Ok(true);
    }
    let verdict = elements_equal(machine, left, right);
    if earlier == 0 || !matches!(verdict, Ok(true)) {
        machine.heap.walk.assumed_equal.truncate(earlier);
    }
    verdict
}

/// Each element is fetched afresh, since the `equals` of one may change the containers.
fn elements_equal(machine: &mut Machine, left: Handle, right: Handle) -> Outcome<bool> {
    let size = machine.heap[left].body.size();
    if size != machine.heap[right].body.size() {
        return Ok(false);
    }
    for position in 0..size {
        let Some((element, value)) = machine.heap[left].body.element(position) else {
            return Ok(false);
        };
        let pair = if let Body::Table(_) = machine.heap[left].body {
            machine.heap.pin(element);
            machine.heap.pin(value);
            let found = table::find(machine, Value::Object(right), element)?;
            let other = found.and_then(|position| machine.heap[right].body.element(position));
            other.map(|(_, other)| (value, other))
        } else {
            let other = machine.heap[right].body.element(position);
            other.map(|(other, _)| (element, other))
        };
        match pair {
            Some((one, other)) if equals(machine, one, other)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

pub fn hash(machine: &mut Machine, value: Value) -> Outcome<i64> {
    hash_within(machine, value, HASHED_LEVELS)
}

/// What the default `hash_code` answers.
pub fn default_hash(machine: &mut Machine, value: Value) -> Outcome<i64> {
    hash_content(machine, value, HASHED_LEVELS)
}

fn hash_within(machine: &mut Machine, value: Value, levels: usize) -> Outcome<i64> {
    if let Some(method) = machine.replacement(value, Symbol::HASH_CODE) {
        let code = call_holding(machine, method, &[value])?;
        return convert::int(machine, code);
    }
    // Any two objects that share a method `==` may be equal, so they must share a hash.
    if let Some(operator) = overload(machine, value) {
        return Ok(scramble(machine.classes.type_id(operator.owner) as u64));
    }
    hash_content(machine, value, levels)
}

fn hash_content(machine: &mut Machine, value: Value, levels: usize) -> Outcome<i64> {
    let Value::Object(handle) = value else {
        return Ok(identity(value));
    };
    let body = &machine.heap[handle].body;
    let (size, is_ordered) = match body {
        Body::Bytes(bytes) => return Ok(hash_of_bytes(bytes)),
        Body::List(_) | Body::Table(_) => (body.size(), matches!(body, Body::List(_))),
        _ => return Ok(identity(value)),
    };
    if levels == 0 {
        return Ok(size as i64);
    }
    walk::descend(machine, &[value], |machine| {
        let mut sum = size as i64;
        for position in 0..size {
            let found = machine.heap[handle].body.element(position);
            let (element, value) = found.unwrap_or_default();
            machine.heap.pin(value);
            let parts = (
                is_ordered.then_some(position),
                hash_within(machine, element, levels - 1)?,
                hash_within(machine, value, levels - 1)?,
            );
            sum = sum.wrapping_add(scramble(FxBuildHasher.hash_one(parts)));
        }
        Ok(sum)
    })
}

pub fn hash_of_bytes(bytes: &[u8]) -> i64 {
    FxBuildHasher.hash_one(bytes) as i64
}

/// The fast hash is nearly linear, so without this many lists would have the same sum.
fn scramble(hash: u64) -> i64 {
    fastrand::Rng::with_seed(hash).i64(..)
}

/// A number that no other living object has. For other values, one that equal values share.
pub fn identity(value: Value) -> i64 {
    match value {
        Value::Object(handle) | Value::Unit(handle) => handle.index() as i64 + 1,
        Value::Function(code) | Value::Expression(code) => -1 - 2 * i64::from(code.0),
        Value::Native(native) => -2 - 2 * i64::from(native.0),
        // Adding zero makes the two zeros one.
        Value::Float(number) => (number + 0.0).to_bits() as i64,
        _ => value.as_int().unwrap_or(0),
    }
}

/// A script may assign to its parameters, which would leave the arguments to the collector.
fn call_holding(machine: &mut Machine, method: Value, arguments: &[Value]) -> Outcome {
    walk::descend(machine, arguments, |machine| {
        machine.call(method, arguments)
    })
}
