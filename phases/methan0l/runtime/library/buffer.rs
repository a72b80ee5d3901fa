//! Buffer: a Collection of bytes, read as Ints, that also packs numbers in little-endian order.

use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Unwind};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const BUFFER: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::Bytes(Vec::new())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("add", 1, add),
        Native::new("+=", 1, add),
        Native::new("add_integer", 1, |interpreter, arguments| {
            append(interpreter, arguments, integer_bytes)
        }),
        Native::new("add_float", 1, |interpreter, arguments| {
            append(interpreter, arguments, float_bytes)
        }),
        Native::new("insert_integer", 2, |interpreter, arguments| {
            insert(interpreter, arguments, integer_bytes)
        }),
        Native::new("insert_float", 2, |interpreter, arguments| {
            insert(interpreter, arguments, float_bytes)
        }),
        Native::new("get_integer", 1, |interpreter, arguments| {
            Ok(i64::from_le_bytes(get(interpreter, arguments)?).into())
        }),
        Native::new("get_float", 1, |interpreter, arguments| {
            Ok(f64::from_le_bytes(get(interpreter, arguments)?).into())
        }),
    ],
    ..NativeClass::new(ClassId::BUFFER)
};

const NUMBER_BYTES: usize = 8;
type Packed = [u8; NUMBER_BYTES];
type Pack = fn(&Interpreter, Value) -> Outcome<Packed>;

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&original) = arguments.get(1) {
        let bytes = interpreter.heap.bytes(original)?.clone();
        interpreter.heap.insert_bytes(arguments[0], None, &bytes)?;
    }
    Ok(Value::Nil)
}

fn add(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let byte = convert::int(interpreter, arguments[1])? as u8;
    interpreter.heap.insert_bytes(arguments[0], None, &[byte])?;
    Ok(arguments[0])
}

fn append(interpreter: &mut Interpreter, arguments: &[Value], pack: Pack) -> Outcome {
    let bytes = &pack(interpreter, arguments[1])?[..width(interpreter, arguments.get(2))?];
    Ok(interpreter
        .heap
        .insert_bytes(arguments[0], None, bytes)?
        .into())
}

fn insert(interpreter: &mut Interpreter, arguments: &[Value], pack: Pack) -> Outcome {
    let size = interpreter.heap.bytes(arguments[0])?.len();
    let offset = convert::boundary(interpreter, arguments[1], size)?;
    let bytes = &pack(interpreter, arguments[2])?[..width(interpreter, arguments.get(3))?];
    interpreter
        .heap
        .insert_bytes(arguments[0], Some(offset), bytes)?;
    Ok(Value::Nil)
}

fn get(interpreter: &Interpreter, arguments: &[Value]) -> Outcome<Packed> {
    let bytes = interpreter.heap.bytes(arguments[0])?;
    let offset = convert::index(interpreter, arguments[1], bytes.len())?;
    let width = width(interpreter, arguments.get(2))?;
    let Some(part) = bytes.get(offset..offset + width) else {
        let size = bytes.len();
        return Err(Unwind::error(format!(
            "a Buffer of size {size} has no {width} bytes at index {offset}"
        )));
    };
    let mut packed = Packed::default();
    packed[..width].copy_from_slice(part);
    Ok(packed)
}

fn integer_bytes(interpreter: &Interpreter, number: Value) -> Outcome<Packed> {
    Ok(convert::int(interpreter, number)?.to_le_bytes())
}

fn float_bytes(interpreter: &Interpreter, number: Value) -> Outcome<Packed> {
    Ok(convert::float(interpreter, number)?.to_le_bytes())
}

fn width(interpreter: &Interpreter, given: Option<&Value>) -> Outcome<usize> {
    match given.map_or(Ok(NUMBER_BYTES), |&width| {
        convert::count(interpreter, width)
    })? {
        width @ 0..=NUMBER_BYTES => Ok(width),
        width => Err(Unwind::error(format!(
            "a number has {NUMBER_BYTES} bytes, not {width}"
        ))),
    }
}
