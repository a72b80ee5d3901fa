//! A value goes in, its text comes out: what `<%`, `::` and `$$` make of it.
//!
//! A container that is met inside itself is written `{...}`.

use std::io::Write;

use super::class_table::ClassId;
use super::heap::Handle;
use super::native::Outcome;
use super::object::Body;
use super::symbols::Symbol;
use super::value::Value;
use super::{Interpreter, convert, walk};

const DECIMALS: usize = 6;
/// Every double is written exactly with this many decimals.
const EXACT_DECIMALS: usize = 1074;

pub fn text(interpreter: &mut Interpreter, value: Value) -> Outcome<Vec<u8>> {
    let mut text = Vec::new();
    append(interpreter, value, &mut text)?;
    Ok(text)
}

/// `left :: right`.
pub fn concatenate(interpreter: &mut Interpreter, left: Value, right: Value) -> Outcome {
    let mark = interpreter.heap.pins();
    interpreter.heap.pin(right);
    let start = text(interpreter, left);
    interpreter.heap.unpin(mark);
    let mut text = start?;
    append(interpreter, right, &mut text)?;
    Ok(interpreter.heap.new_string(text))
}

pub fn append(interpreter: &mut Interpreter, value: Value, text: &mut Vec<u8>) -> Outcome<()> {
    let Value::Object(handle) = value else {
        return append_default(interpreter, value, text);
    };
    match interpreter
        .classes
        .replacement(&interpreter.heap[handle], Symbol::TO_STRING)
    {
        Some(method) => walk::descend(interpreter, &[value], |interpreter| {
            match interpreter.call(method, &[value])? {
                result if result == value => append_default(interpreter, value, text),
                result => append(interpreter, result, text),
            }
        }),
        None => append_default(interpreter, value, text),
    }
}

/// The text that the default `to_string` gives.
pub fn default_text(interpreter: &mut Interpreter, value: Value) -> Outcome<Vec<u8>> {
    let mut text = Vec::new();
    append_default(interpreter, value, &mut text)?;
    Ok(text)
}

fn append_default(interpreter: &mut Interpreter, value: Value, text: &mut Vec<u8>) -> Outcome<()> {
    match value {
        Value::Nil => text.extend(b"nil"),
        Value::Int(number) => text.extend(itoa::Buffer::new().format(number).as_bytes()),
        Value::Float(number) => append_float(number, DECIMALS, text),
        Value::Boolean(truth) => write!(text, "{truth}")?,
        Value::Character(byte) => text.push(byte),
        Value::Object(handle) => match convert::as_string(interpreter, value) {
            Some(bytes) => {
                interpreter.heap.check_room(text.len() + bytes.len())?;
                text.extend_from_slice(bytes);
            }
            None => walk::descend(interpreter, &[value], |interpreter| {
                append_once(interpreter, handle, text)
            })?,
        },
        _ => write!(text, "<{}>", type_name(interpreter, value))?,
    }
    Ok(())
}

/// Rounds as C's `printf` does.
pub fn append_float(number: f64, decimals: usize, text: &mut Vec<u8>) {
    let exact = decimals.min(EXACT_DECIMALS);
    text.extend(format!("{number:.exact$}").to_ascii_lowercase().bytes());
    if number.is_finite() {
        text.resize(text.len() + decimals - exact, b'0');
    }
}

fn append_once(interpreter: &mut Interpreter, handle: Handle, text: &mut Vec<u8>) -> Outcome<()> {
    if !interpreter.heap.walk.printing.insert(handle) {
        text.extend(b"{...}");
        return Ok(());
    }
    let outcome = append_object(interpreter, handle, text);
    interpreter.heap.walk.printing.pop();
    outcome
}

fn append_object(interpreter: &mut Interpreter, handle: Handle, text: &mut Vec<u8>) -> Outcome<()> {
    let object = &interpreter.heap[handle];
    let classes = &interpreter.classes;
    let (frame, parts): (&[&str], _) = match (classes[object.class].library, &object.body) {
        (_, Body::List(_) | Body::Table(_) | Body::Bytes(_)) => {
            return append_elements(interpreter, handle, text);
        }
        (ClassId::PAIR, Body::Slots(parts)) => (&["{Pair: [", ", ", "]}"], parts.clone()),
        (ClassId::MAP_ENTRY, Body::Slots(parts)) => (ENTRY, parts.clone()),
        (ClassId::INT_RANGE | ClassId::FLOAT_RANGE, Body::Slots(parts)) => {
            (&["Range [", "; ", "), step = ", ""], parts.clone())
        }
        _ if classes.is(object.class, ClassId::MUTABLE) => (&["", ""], object.fields.to_vec()),
        _ => {
            return Ok(write!(
                text,
                "<{}>",
                type_name(interpreter, Value::Object(handle))
            )?);
        }
    };
    append_framed(interpreter, frame, &parts, text)
}

const ENTRY: &[&str] = &["{", ": ", "}"];

/// Writes one of `parts` in each gap of `frame`.
fn append_framed(
    interpreter: &mut Interpreter,
    frame: &[&str],
    parts: &[Value],
    text: &mut Vec<u8>,
) -> Outcome<()> {
    walk::descend(interpreter, parts, |interpreter| {
        text.extend(frame[0].bytes());
        for (&part, after) in parts.iter().zip(&frame[1..]) {
            append(interpreter, part, text)?;
            text.extend(after.bytes());
        }
        Ok(())
    })
}

/// Each element is fetched afresh, since the `to_string` of one may change the container.
fn append_elements(
    interpreter: &mut Interpreter,
    handle: Handle,
    text: &mut Vec<u8>,
) -> Outcome<()> {
    let is_map = interpreter.classes[interpreter.heap[handle].class].library == ClassId::MAP;
    text.push(b'{');
    for position in 0..interpreter.heap[handle].body.size() {
        let Some((element, value)) = interpreter.heap[handle].body.element(position) else {
            break;
        };
        interpreter.heap.check_room(text.len())?;
        if position > 0 {
            text.extend(b", ");
        }
        match (&interpreter.heap[handle].body, element) {
            (Body::Bytes(_), Value::Int(byte)) => write!(text, "{byte:X}")?,
            _ if is_map => append_framed(interpreter, ENTRY, &[element, value], text)?,
            _ => append(interpreter, element, text)?,
        }
    }
    text.push(b'}');
    Ok(())
}

pub fn type_name<'a>(interpreter: &'a Interpreter, value: Value) -> &'a str {
    let class = interpreter.heap.class_of(value);
    interpreter.symbols.name(interpreter.classes[class].name)
}
