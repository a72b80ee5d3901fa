//! Converts a value to another type (`to:`, `:=`), or to the Rust value that an operator or a
//! native needs.

use super::{Body, ClassId, Handle, Machine, Outcome, Symbol, Unwind, Value, text};
use base::source::names::quoted;

/// `value to: target`.
pub fn convert(machine: &mut Machine, value: Value, target: ClassId) -> Outcome {
    let spelled = as_string(machine, value);
    let converted = match (target, value) {
        (ClassId::STRING, _) => {
            return text::build(machine, |machine, text| text::append(machine, value, text));
        }
        (ClassId::BOOLEAN, _) => Some(truth(machine, value)?.into()),
        (ClassId::INT, _) => {
            let number = spelled.map_or(Some(value), number);
            number.and_then(truncated).map(Value::Int)
        }
        (ClassId::FLOAT, _) => spelled.map_or(value.as_float(), decimal).map(Value::Float),
        (ClassId::CHARACTER, Value::Int(code)) => Some(Value::Character(code as u8)),
        (ClassId::CHARACTER, _) if let Some(&[byte, ..]) = spelled => Some(Value::Character(byte)),
        _ => (machine.heap.class_of(value) == target).then_some(value),
    };
    converted.ok_or_else(|| {
        let found = match spelled {
            Some(bytes) => format!("the String {}", quoted(&String::from_utf8_lossy(bytes))),
            None => machine.type_name(value).to_owned(),
        };
        let target = machine.class_name(target);
        Unwind::error(format!("cannot convert {found} to {target}"))
    })
}

/// What `%>` makes of a line. Digits that no Int can hold stay a String.
pub fn from_input(machine: &mut Machine, line: Vec<u8>) -> Value {
    match &line[..] {
        b"true" => true.into(),
        b"false" => false.into(),
        _ => number(&line).unwrap_or_else(|| machine.heap.new_string(line)),
    }
}

/// `-?digits` as an Int, or `-?digits.digits` as a Float.
fn number(text: &[u8]) -> Option<Value> {
    if text.contains(&b'.') {
        return decimal(text).map(Value::Float);
    }
    let text = str::from_utf8(text)
        .ok()
        .filter(|text| !text.starts_with('+'))?;
    text.parse().ok().map(Value::Int)
}

/// Either of those forms as a Float.
fn decimal(text: &[u8]) -> Option<f64> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let mut parts = unsigned.splitn(2, |&byte| byte == b'.');
    let is_number = parts.all(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit));
    let text = str::from_utf8(text).ok().filter(|_| is_number)?;
    text.parse().ok()
}

fn truncated(value: Value) -> Option<i64> {
    match value {
        Value::Float(number) => Some(number as i64),
        _ => value.as_int(),
    }
}

/// Of the numbers only 1 is true, and of the Strings only `"true"`.
pub fn truth(machine: &Machine, value: Value) -> Outcome<bool> {
    match value {
        Value::Boolean(truth) => Ok(truth),
        Value::Int(number) => Ok(number == 1),
        Value::Float(number) => Ok(number == 1.0),
        _ if let Some(text) = as_string(machine, value) => Ok(text == b"true"),
        _ => {
            let wanted = "a Boolean, a number or a String as a condition";
            Err(expected(machine, wanted, value))
        }
    }
}

/// A Float is truncated.
pub fn int(machine: &Machine, value: Value) -> Outcome<i64> {
    truncated(value).ok_or_else(|| expected(machine, "a number", value))
}

pub fn float(machine: &Machine, value: Value) -> Outcome<f64> {
    (value.as_float()).ok_or_else(|| expected(machine, "a number", value))
}

pub fn count(machine: &Machine, value: Value) -> Outcome<usize> {
    let count = int(machine, value)?;
    usize::try_from(count)
        .map_err(|_| Unwind::error(format!("expected a count of 0 or more, found {count}")))
}

/// The index of one of `size` elements.
pub fn index(machine: &Machine, value: Value, size: usize) -> Outcome<usize> {
    let index = int(machine, value)?;
    let within = usize::try_from(index).ok().filter(|&index| index < size);
    within.ok_or_else(|| Unwind::error(format!("index {index} is out of range for size {size}")))
}

/// As [`index`], but it may be the end.
pub fn boundary(machine: &Machine, value: Value, size: usize) -> Outcome<usize> {
    if int(machine, value)? == size as i64 {
        return Ok(size);
    }
    index(machine, value, size)
}

/// The bytes of a String, or of an object whose class extends String.
pub fn as_string<'a>(machine: &'a Machine, value: Value) -> Option<&'a [u8]> {
    match machine.heap.body(value)? {
        Body::Bytes(bytes) if machine.library_class(value) == ClassId::STRING => Some(bytes),
        _ => None,
    }
}

pub fn string<'a>(machine: &'a Machine, value: Value) -> Outcome<&'a [u8]> {
    as_string(machine, value).ok_or_else(|| expected(machine, "a String", value))
}

/// The name that a String spells.
pub fn symbol(machine: &mut Machine, value: Value) -> Outcome<Symbol> {
    let name = String::from_utf8_lossy(string(machine, value)?).into_owned();
    if machine.symbols.find(&name).is_none() {
        /// A name, its hash, a place in the index, and room for the table to double.
        const SYMBOL_BYTES: usize = 96;
        machine.heap.reserve_lasting(SYMBOL_BYTES + name.len())?;
    }
    Ok(machine.symbols.intern(&name))
}

/// `value` itself, if it is of `class`, which a message calls `what`.
pub fn require(machine: &Machine, value: Value, class: ClassId, what: &str) -> Outcome {
    let found = machine.is_instance(value, class).then_some(value);
    found.ok_or_else(|| expected(machine, what, value))
}

/// An object of `class`. A script can give a native method any object, through `get_method`.
pub fn instance(machine: &Machine, value: Value, class: ClassId) -> Outcome<Handle> {
    match value {
        Value::Object(handle) if machine.is_instance(value, class) => Ok(handle),
        _ => Err(expected(machine, machine.class_name(class), value)),
    }
}

/// The type that a type id or an object stands for.
pub fn type_operand(machine: &Machine, value: Value) -> Outcome<ClassId> {
    let class = match value {
        Value::Int(type_id) => machine.classes.with_type_id(type_id),
        Value::Object(handle) => Some(machine.classes.visible(machine.heap[handle].class)),
        _ => None,
    };
    class.ok_or_else(|| expected(machine, "a type, a type id or an object", value))
}

/// The type that `is:` and `require:` test for, where any value but nil may stand for its own.
pub fn tested_type(machine: &Machine, value: Value) -> Outcome<ClassId> {
    match value {
        Value::Nil | Value::Object(_) => type_operand(machine, value),
        Value::Int(type_id) => Ok(machine
            .classes
            .with_type_id(type_id)
            .unwrap_or(ClassId::INT)),
        _ => Ok(machine.heap.class_of(value)),
    }
}

#[cold]
pub fn expected(machine: &Machine, what: &str, found: Value) -> Unwind {
    let found = machine.type_name(found);
    Unwind::error(format!("expected {what}, found {found}"))
}
