//! A value goes in. Out comes a value of another type (`to:`, `:=`), or the Rust value that an
//! operator or a native needs.

use super::class_table::ClassId;
use super::heap::Handle;
use super::native::{Outcome, Unwind};
use super::object::Body;
use super::value::Value;
use super::{Interpreter, text};
use base::source::names::quoted;

/// `value to: target`.
pub fn convert(interpreter: &mut Interpreter, value: Value, target: ClassId) -> Outcome {
    let spelled = as_string(interpreter, value);
    let converted = match (target, value) {
        (ClassId::STRING, _) => {
            let text = text::text(interpreter, value)?;
            return Ok(interpreter.heap.new_string(text));
        }
        (ClassId::BOOLEAN, _) => Some(truth(interpreter, value)?.into()),
        (ClassId::INT, _) => {
            let number = spelled.map_or(Some(value), number);
            number.and_then(truncated).map(Value::Int)
        }
        (ClassId::FLOAT, _) => spelled.map_or(value.as_float(), decimal).map(Value::Float),
        (ClassId::CHARACTER, Value::Int(code)) => Some(Value::Character(code as u8)),
        (ClassId::CHARACTER, Value::Object(_)) => spelled
            .and_then(<[u8]>::first)
            .map(|&byte| Value::Character(byte)),
        _ => (interpreter.heap.class_of(value) == target).then_some(value),
    };
    converted.ok_or_else(|| {
        let found = match spelled {
            Some(bytes) => format!("the String {}", quoted(&String::from_utf8_lossy(bytes))),
            None => text::type_name(interpreter, value).to_owned(),
        };
        let target = interpreter.symbols.name(interpreter.classes[target].name);
        Unwind::error(format!("cannot convert {found} to {target}"))
    })
}

/// What `%>` makes of a line. Digits that no Int can hold stay a String.
pub fn from_input(interpreter: &mut Interpreter, line: Vec<u8>) -> Value {
    match &line[..] {
        b"true" => true.into(),
        b"false" => false.into(),
        _ => number(&line).unwrap_or_else(|| interpreter.heap.new_string(line)),
    }
}

/// `-?digits` as an Int, or `-?digits.digits` as a Float.
fn number(text: &[u8]) -> Option<Value> {
    let float = decimal(text)?;
    if text.contains(&b'.') {
        return Some(Value::Float(float));
    }
    str::from_utf8(text).ok()?.parse().ok().map(Value::Int)
}

/// Either of those forms as a Float.
fn decimal(text: &[u8]) -> Option<f64> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let mut parts = unsigned.splitn(2, |&byte| byte == b'.');
    let is_number = parts.all(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit));
    str::from_utf8(text)
        .ok()
        .filter(|_| is_number)?
        .parse()
        .ok()
}

fn truncated(value: Value) -> Option<i64> {
    match value {
        Value::Float(number) => Some(number as i64),
        _ => value.as_int(),
    }
}

/// Of the numbers only 1 is true, and of the Strings only `"true"`.
#[inline]
pub fn truth(interpreter: &Interpreter, value: Value) -> Outcome<bool> {
    match value {
        Value::Boolean(truth) => Ok(truth),
        Value::Int(number) => Ok(number == 1),
        Value::Float(number) => Ok(number == 1.0),
        _ => as_string(interpreter, value)
            .map(|text| text == b"true")
            .ok_or_else(|| {
                expected(
                    interpreter,
                    "a Boolean, a number or a String as a condition",
                    value,
                )
            }),
    }
}

/// A Float is truncated.
#[inline]
pub fn int(interpreter: &Interpreter, value: Value) -> Outcome<i64> {
    truncated(value).ok_or_else(|| expected(interpreter, "a number", value))
}

#[inline]
pub fn float(interpreter: &Interpreter, value: Value) -> Outcome<f64> {
    value
        .as_float()
        .ok_or_else(|| expected(interpreter, "a number", value))
}

pub fn count(interpreter: &Interpreter, value: Value) -> Outcome<usize> {
    let count = int(interpreter, value)?;
    usize::try_from(count)
        .map_err(|_| Unwind::error(format!("expected a count of 0 or more, found {count}")))
}

/// The index of one of `size` elements.
#[inline]
pub fn index(interpreter: &Interpreter, value: Value, size: usize) -> Outcome<usize> {
    let index = int(interpreter, value)?;
    usize::try_from(index)
        .ok()
        .filter(|&index| index < size)
        .ok_or_else(|| out_of_range(index, size))
}

/// As [`index`], but it may be the end.
pub fn boundary(interpreter: &Interpreter, value: Value, size: usize) -> Outcome<usize> {
    if int(interpreter, value)? == size as i64 {
        return Ok(size);
    }
    index(interpreter, value, size)
}

#[cold]
fn out_of_range(index: i64, size: usize) -> Unwind {
    Unwind::error(format!("index {index} is out of range for size {size}"))
}

/// The bytes of a String, or of an object whose class extends String.
#[inline]
pub fn as_string<'a>(interpreter: &'a Interpreter, value: Value) -> Option<&'a [u8]> {
    let object = &interpreter.heap[value.handle()?];
    match &object.body {
        Body::Bytes(bytes) if interpreter.classes[object.class].library == ClassId::STRING => {
            Some(bytes)
        }
        _ => None,
    }
}

pub fn string<'a>(interpreter: &'a Interpreter, value: Value) -> Outcome<&'a [u8]> {
    as_string(interpreter, value).ok_or_else(|| expected(interpreter, "a String", value))
}

/// An object of `class`. A script can give a native method any object, through `get_method`.
pub fn instance(interpreter: &Interpreter, value: Value, class: ClassId) -> Outcome<Handle> {
    match value {
        Value::Object(handle)
            if interpreter
                .classes
                .is(interpreter.heap[handle].class, class) =>
        {
            Ok(handle)
        }
        _ => Err(expected(
            interpreter,
            interpreter.symbols.name(interpreter.classes[class].name),
            value,
        )),
    }
}

/// The type that a type id or an object stands for.
pub fn type_operand(interpreter: &Interpreter, value: Value) -> Outcome<ClassId> {
    let class = match value {
        Value::Int(type_id) => interpreter.classes.with_type_id(type_id),
        Value::Object(handle) => Some(interpreter.classes.visible(interpreter.heap[handle].class)),
        _ => None,
    };
    class.ok_or_else(|| expected(interpreter, "a type, a type id or an object", value))
}

#[cold]
pub fn expected(interpreter: &Interpreter, what: &str, found: Value) -> Unwind {
    Unwind::error(format!(
        "expected {what}, found {}",
        text::type_name(interpreter, found)
    ))
}
