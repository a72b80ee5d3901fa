//! Reads and writes the [places](Place) that library methods yield.
//!
//! A container may have shrunk since its place was found, so each access checks again.

use super::native::Place;
use super::{Body, ClassId, Handle, Machine, Outcome, Unwind, Value, convert, text};

pub fn read(machine: &mut Machine, place: Place) -> Outcome {
    let heap = &mut machine.heap;
    match place {
        Place::Main(name) => machine.main_variable(name),
        Place::End(_) => Ok(Value::Nil),
        Place::Character(string, index) => Ok(Value::Character(*byte(machine, string, index)?)),
        Place::Byte(buffer, index) => Ok(Value::Int((*byte(machine, buffer, index)?).into())),
        Place::Element(owner, index) => element(&mut heap[owner].body, index).copied(),
        Place::Field(owner, slot) => (heap[owner].fields.get(slot).copied()).ok_or_else(vanished),
    }
}

pub fn write(machine: &mut Machine, place: Place, value: Value) -> Outcome<()> {
    match place {
        Place::Main(name) => machine.set_main_variable(name, value)?,
        Place::End(string) => append_text(machine, Value::Object(string), value)?,
        Place::Character(string, index) => {
            let character = convert::convert(machine, value, ClassId::CHARACTER)?;
            *byte(machine, string, index)? = convert::int(machine, character)? as u8;
        }
        Place::Byte(buffer, index) => {
            *byte(machine, buffer, index)? = convert::int(machine, value)? as u8
        }
        Place::Element(owner, index) => {
            *element(&mut machine.heap[owner].body, index)? = value;
        }
        Place::Field(owner, slot) => {
            let field = machine.heap[owner].fields.get_mut(slot);
            *field.ok_or_else(vanished)? = value;
        }
    }
    Ok(())
}

/// Appends the text of `value` to a String.
pub fn append_text(machine: &mut Machine, string: Value, value: Value) -> Outcome<()> {
    let mark = machine.heap.pins();
    machine.heap.pin(string);
    let mut text = std::mem::take(&mut machine.heap.scratch);
    let outcome = text::append(machine, value, &mut text)
        .and_then(|()| machine.insert_bytes(string, None, &text));
    machine.heap.unpin(mark);
    text::give_back(machine, text);
    outcome.map(drop)
}

fn element(body: &mut Body, index: usize) -> Outcome<&mut Value> {
    let held = match body {
        Body::List(values) | Body::Slots(values) => values.get_mut(index),
        Body::Table(table) => table.value_mut(index),
        _ => None,
    };
    held.ok_or_else(vanished)
}

fn byte<'a>(machine: &'a mut Machine, owner: Handle, index: usize) -> Outcome<&'a mut u8> {
    let bytes = machine.heap.bytes_mut(Value::Object(owner))?;
    bytes.get_mut(index).ok_or_else(vanished)
}

#[cold]
fn vanished() -> Unwind {
    Unwind::error("the element is no longer in its container")
}
