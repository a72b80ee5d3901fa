//! The text of a value: what `<%`, `::` and `$$` make of it.
//!
//! A container that is met inside itself is written `{...}`.

use std::io::Write;

use super::{Body, ClassId, Handle, Heap, Machine, Outcome, Symbol, Value, convert, walk};

/// A longer text is moved to its String, and not copied.
const SCRATCH_BYTES: usize = 1024;
/// The longest text of an Int.
const NUMBER_BYTES: usize = 20;
const DECIMALS: usize = 6;
/// The largest number that so many decimals round to zero.
const TINY: f64 = 5e-7;
/// Every double is written exactly with this many decimals.
const EXACT_DECIMALS: usize = 1074;

pub fn text(machine: &mut Machine, value: Value) -> Outcome<Vec<u8>> {
    let mut text = Vec::new();
    append(machine, value, &mut text)?;
    Ok(text)
}

/// A new String of what `write` appends to an empty text.
#[inline]
pub fn build(
    machine: &mut Machine,
    write: impl FnOnce(&mut Machine, &mut Vec<u8>) -> Outcome<()>,
) -> Outcome {
    let mut text = std::mem::take(&mut machine.heap.scratch);
    write(machine, &mut text)?;
    if text.capacity() > SCRATCH_BYTES {
        text.shrink_to_fit();
        return Ok(machine.heap.new_string(text));
    }
    let string = machine.heap.new_string(&text[..]);
    give_back(machine, text);
    Ok(string)
}

/// Keeps a small buffer for the next text.
pub fn give_back(machine: &mut Machine, mut text: Vec<u8>) {
    if text.capacity() <= SCRATCH_BYTES {
        text.clear();
        machine.heap.scratch = text;
    }
}

/// `left :: right`.
pub fn concatenate(machine: &mut Machine, left: Value, right: Value) -> Outcome {
    let size = |value| machine.heap.plain_string(value).map_or(0, <[u8]>::len);
    let size = size(left) + size(right);
    let mark = machine.heap.pins();
    machine.heap.pin(left);
    machine.heap.pin(right);
    let joined = build(machine, |machine, text| {
        machine.make_room(size)?;
        text.reserve(size + NUMBER_BYTES);
        append(machine, left, text)?;
        append(machine, right, text)
    });
    machine.heap.unpin(mark);
    joined
}

/// The text of the usual values, which no script has a say in, if it is short.
#[inline(always)]
pub fn plain<'a>(
    heap: &'a Heap,
    value: &'a Value,
    digits: &'a mut itoa::Buffer,
) -> Option<&'a [u8]> {
    match value {
        Value::Int(number) => Some(digits.format(*number).as_bytes()),
        Value::Character(byte) => Some(std::slice::from_ref(byte)),
        _ => (heap.plain_string(*value)).filter(|bytes| bytes.len() <= SCRATCH_BYTES),
    }
}

pub fn append(machine: &mut Machine, value: Value, text: &mut Vec<u8>) -> Outcome<()> {
    if let Some(bytes) = plain(&machine.heap, &value, &mut itoa::Buffer::new()) {
        text.extend_from_slice(bytes);
        return Ok(());
    }
    match machine.replacement(value, Symbol::TO_STRING) {
        Some(method) => walk::descend(machine, &[value], |machine| {
            match machine.call(method, &[value])? {
                result if result == value => append_default(machine, value, text),
                result => append(machine, result, text),
            }
        }),
        None => append_default(machine, value, text),
    }
}

/// The text that the default `to_string` gives.
pub fn append_default(machine: &mut Machine, value: Value, text: &mut Vec<u8>) -> Outcome<()> {
    match value {
        Value::Nil => text.extend(b"nil"),
        Value::Int(number) => text.extend(itoa::Buffer::new().format(number).as_bytes()),
        Value::Float(number)
            if machine.heap.walk.shows_tiny_floats && number != 0.0 && number.abs() <= TINY =>
        {
            write!(text, "{number:.DECIMALS$e}")?
        }
        Value::Float(number) => append_float(number, DECIMALS, text),
        Value::Boolean(truth) => write!(text, "{truth}")?,
        Value::Character(byte) => text.push(byte),
        Value::Object(handle) => match convert::as_string(machine, value) {
            Some(bytes) => {
                let (size, mark) = (text.len() + bytes.len(), machine.heap.pins());
                machine.heap.pin(value);
                machine.make_room(size)?;
                machine.heap.unpin(mark);
                text.extend_from_slice(machine.heap.bytes(value)?);
            }
            None => walk::descend(machine, &[value], |machine| {
                append_once(machine, handle, text)
            })?,
        },
        _ => write!(text, "<{}>", machine.type_name(value))?,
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

fn append_once(machine: &mut Machine, handle: Handle, text: &mut Vec<u8>) -> Outcome<()> {
    if !machine.heap.walk.printing.insert(handle) {
        text.extend(b"{...}");
        return Ok(());
    }
    let outcome = append_object(machine, handle, text);
    machine.heap.walk.printing.pop();
    outcome
}

fn append_object(machine: &mut Machine, handle: Handle, text: &mut Vec<u8>) -> Outcome<()> {
    let (value, object) = (Value::Object(handle), &machine.heap[handle]);
    let (frame, parts): (&[&str], _) = match (machine.library_class(value), &object.body) {
        (_, Body::List(_) | Body::Table(_) | Body::Bytes(_)) => {
            return append_elements(machine, handle, text);
        }
        (ClassId::PAIR, Body::Slots(parts)) => (&["{Pair: [", ", ", "]}"], parts.clone()),
        (ClassId::MAP_ENTRY, Body::Slots(parts)) => (ENTRY, parts.clone()),
        (ClassId::INT_RANGE | ClassId::FLOAT_RANGE, Body::Slots(parts)) => {
            (&["Range [", "; ", "), step = ", ""], parts.clone())
        }
        _ if machine.is_instance(value, ClassId::MUTABLE) => (&["", ""], object.fields.to_vec()),
        _ => return Ok(write!(text, "<{}>", machine.type_name(value))?),
    };
    append_framed(machine, frame, &parts, text)
}

const ENTRY: &[&str] = &["{", ": ", "}"];

/// Writes one of `parts` in each gap of `frame`.
fn append_framed(
    machine: &mut Machine,
    frame: &[&str],
    parts: &[Value],
    text: &mut Vec<u8>,
) -> Outcome<()> {
    walk::descend(machine, parts, |machine| {
        text.extend(frame[0].bytes());
        for (&part, after) in parts.iter().zip(&frame[1..]) {
            append(machine, part, text)?;
            text.extend(after.bytes());
        }
        Ok(())
    })
}

/// Each element is fetched afresh, since the `to_string` of one may change the container.
fn append_elements(machine: &mut Machine, handle: Handle, text: &mut Vec<u8>) -> Outcome<()> {
    let is_map = machine.library_class(Value::Object(handle)) == ClassId::MAP;
    text.push(b'{');
    for position in 0..machine.heap[handle].body.size() {
        machine.make_room(text.len())?;
        let Some((element, value)) = machine.heap[handle].body.element(position) else {
            break;
        };
        if position > 0 {
            text.extend(b", ");
        }
        match (&machine.heap[handle].body, element) {
            (Body::Bytes(_), Value::Int(byte)) => write!(text, "{byte:X}")?,
            _ if is_map => append_framed(machine, ENTRY, &[element, value], text)?,
            _ => append(machine, element, text)?,
        }
    }
    text.push(b'}');
    Ok(())
}
