//! Reads and writes the [places](Place) that library methods yield.
//!
//! A container may have shrunk since its place was found, so each access checks again.

use super::class_table::ClassId;
use super::heap::Handle;
use super::native::{Outcome, Place, Unwind};
use super::object::Body;
use super::value::Value;
use super::{Interpreter, convert, text};

#[inline]
pub fn read(interpreter: &mut Interpreter, place: Place) -> Outcome {
    let heap = &mut interpreter.heap;
    match place {
        Place::Main(name) => interpreter.main_variable(name),
        Place::End(_) => Ok(Value::Nil),
        Place::Character(string, index) => Ok(Value::Character(*byte(interpreter, string, index)?)),
        Place::Byte(buffer, index) => Ok(Value::Int((*byte(interpreter, buffer, index)?).into())),
        Place::Element(owner, index) | Place::Entry(owner, index) => {
            element(&mut heap[owner].body, index).copied()
        }
        Place::Field(owner, slot) => heap[owner].fields.get(slot).copied().ok_or_else(vanished),
    }
}

#[inline]
pub fn write(interpreter: &mut Interpreter, place: Place, value: Value) -> Outcome<()> {
    match place {
        Place::Main(name) => interpreter.set_main_variable(name, value)?,
        Place::End(string) => append_text(interpreter, Value::Object(string), value)?,
        Place::Character(string, index) => {
            let character = convert::convert(interpreter, value, ClassId::CHARACTER)?;
            *byte(interpreter, string, index)? = convert::int(interpreter, character)? as u8;
        }
        Place::Byte(buffer, index) => {
            *byte(interpreter, buffer, index)? = convert::int(interpreter, value)? as u8
        }
        Place::Element(owner, index) | Place::Entry(owner, index) => {
            *element(&mut interpreter.heap[owner].body, index)? = value;
        }
        Place::Field(owner, slot) => {
            *interpreter.heap[owner]
                .fields
                .get_mut(slot)
                .ok_or_else(vanished)? = value
        }
    }
    Ok(())
}

/// Appends the text of `value` to a String.
pub fn append_text(interpreter: &mut Interpreter, string: Value, value: Value) -> Outcome<()> {
    let mark = interpreter.heap.pins();
    interpreter.heap.pin(string);
    let text = text::text(interpreter, value);
    interpreter.heap.unpin(mark);
    interpreter
        .heap
        .insert_bytes(string, None, &text?)
        .map(drop)
}

#[inline]
fn element(body: &mut Body, index: usize) -> Outcome<&mut Value> {
    let held = match body {
        Body::List(values) | Body::Slots(values) => values.get_mut(index),
        Body::Table(table) => table.value_mut(index),
        _ => None,
    };
    held.ok_or_else(vanished)
}

fn byte<'a>(interpreter: &'a mut Interpreter, owner: Handle, index: usize) -> Outcome<&'a mut u8> {
    interpreter
        .heap
        .bytes_mut(Value::Object(owner))?
        .get_mut(index)
        .ok_or_else(vanished)
}

#[cold]
fn vanished() -> Unwind {
    Unwind::error("the element is no longer in its container")
}
