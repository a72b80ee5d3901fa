//! `==` and `hash_code:`. Collections and Maps go by content, other objects by identity, and a
//! class may replace either rule.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::heap::Handle;
use super::native::Outcome;
use super::object::Body;
use super::symbols::Symbol;
use super::value::Value;
use super::{Interpreter, convert, table, walk};

/// Containers below this many levels add only their size to a hash, so one that holds itself
/// has a hash too.
const HASHED_LEVELS: usize = 3;

#[inline]
pub fn equals(interpreter: &mut Interpreter, left: Value, right: Value) -> Outcome<bool> {
    let (Value::Object(handle), Value::Object(_)) = (left, right) else {
        return Ok(left == right);
    };
    match interpreter
        .classes
        .replacement(&interpreter.heap[handle], Symbol::EQUALS)
    {
        Some(method) => {
            let verdict = call_holding(interpreter, method, &[left, right])?;
            convert::truth(interpreter, verdict)
        }
        None => default_equals(interpreter, left, right),
    }
}

/// What the default `equals` answers.
pub fn default_equals(interpreter: &mut Interpreter, left: Value, right: Value) -> Outcome<bool> {
    let (Value::Object(one), Value::Object(other)) = (left, right) else {
        return Ok(left == right);
    };
    let (heap, classes) = (&interpreter.heap, &interpreter.classes);
    if one == other || classes[heap[one].class].library != classes[heap[other].class].library {
        return Ok(one == other);
    }
    match (&heap[one].body, &heap[other].body) {
        (Body::Bytes(one), Body::Bytes(other)) => Ok(one == other),
        (Body::List(_), Body::List(_)) | (Body::Table(_), Body::Table(_)) => {
            walk::descend(interpreter, &[left, right], |interpreter| {
                containers_equal(interpreter, one, other)
            })
        }
        _ => Ok(false),
    }
}

/// A pair that is met again is taken to be equal: if it is not, its first visit will say so.
fn containers_equal(interpreter: &mut Interpreter, left: Handle, right: Handle) -> Outcome<bool> {
    let (earlier, is_new) = interpreter
        .heap
        .walk
        .assumed_equal
        .insert_full((left, right));
    if !is_new {
        return Ok(true);
    }
    let verdict = elements_equal(interpreter, left, right);
    if earlier == 0 || !matches!(verdict, Ok(true)) {
        interpreter.heap.walk.assumed_equal.truncate(earlier);
    }
    verdict
}

fn elements_equal(interpreter: &mut Interpreter, left: Handle, right: Handle) -> Outcome<bool> {
    let size = interpreter.heap[left].body.size();
    if size != interpreter.heap[right].body.size() {
        return Ok(false);
    }
    for position in 0..size {
        let is_equal = match interpreter.heap[left].body {
            Body::Table(_) => entry_matches(interpreter, left, right, position)?,
            _ => match [left, right].map(|list| interpreter.heap[list].body.element(position)) {
                [Some((one, _)), Some((other, _))] => equals(interpreter, one, other)?,
                _ => false,
            },
        };
        if !is_equal {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the table `right` has the entry that `left` has at `position`.
fn entry_matches(
    interpreter: &mut Interpreter,
    left: Handle,
    right: Handle,
    position: usize,
) -> Outcome<bool> {
    let Some((key, value)) = interpreter.heap[left].body.element(position) else {
        return Ok(false);
    };
    interpreter.heap.pin(key);
    interpreter.heap.pin(value);
    let found = table::find(interpreter, Value::Object(right), key)?;
    match found.and_then(|position| interpreter.heap[right].body.element(position)) {
        Some((_, other)) => equals(interpreter, value, other),
        None => Ok(false),
    }
}

pub fn hash(interpreter: &mut Interpreter, value: Value) -> Outcome<i64> {
    hash_within(interpreter, value, HASHED_LEVELS)
}

/// What the default `hash_code` answers.
pub fn default_hash(interpreter: &mut Interpreter, value: Value) -> Outcome<i64> {
    hash_content(interpreter, value, HASHED_LEVELS)
}

fn hash_within(interpreter: &mut Interpreter, value: Value, levels: usize) -> Outcome<i64> {
    if let Value::Object(handle) = value
        && let Some(method) = interpreter
            .classes
            .replacement(&interpreter.heap[handle], Symbol::HASH_CODE)
    {
        let code = call_holding(interpreter, method, &[value])?;
        return convert::int(interpreter, code);
    }
    hash_content(interpreter, value, levels)
}

fn hash_content(interpreter: &mut Interpreter, value: Value, levels: usize) -> Outcome<i64> {
    let Value::Object(handle) = value else {
        return Ok(identity(value));
    };
    let body = &interpreter.heap[handle].body;
    let (size, is_ordered) = match body {
        Body::Bytes(bytes) => return Ok(hash_of_bytes(bytes)),
        Body::List(_) | Body::Table(_) => (body.size(), matches!(body, Body::List(_))),
        _ => return Ok(identity(value)),
    };
    if levels == 0 {
        return Ok(size as i64);
    }
    walk::descend(interpreter, &[value], |interpreter| {
        let mut sum = size as i64;
        for position in 0..size {
            let (element, value) = interpreter.heap[handle]
                .body
                .element(position)
                .unwrap_or_default();
            interpreter.heap.pin(value);
            let parts = (
                is_ordered.then_some(position),
                hash_within(interpreter, element, levels - 1)?,
                hash_within(interpreter, value, levels - 1)?,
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
fn call_holding(interpreter: &mut Interpreter, method: Value, arguments: &[Value]) -> Outcome {
    walk::descend(interpreter, arguments, |interpreter| {
        interpreter.call(method, arguments)
    })
}
