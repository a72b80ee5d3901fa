//! Buffer: a Collection of bytes, read as Ints, that also packs numbers in little-endian order.

use super::optional;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert,
};

pub(super) const BUFFER: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::Bytes(Default::default())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("add", 1, add),
        Native::new("+=", 1, add),
        Native::new("add_integer", 1, |machine, arguments| {
            append(machine, arguments, integer_bytes)
        }),
        Native::new("add_float", 1, |machine, arguments| {
            append(machine, arguments, float_bytes)
        }),
        Native::new("insert_integer", 2, |machine, arguments| {
            insert(machine, arguments, integer_bytes)
        }),
        Native::new("insert_float", 2, |machine, arguments| {
            insert(machine, arguments, float_bytes)
        }),
        Native::new("get_integer", 1, |machine, arguments| {
            Ok(i64::from_le_bytes(get(machine, arguments)?).into())
        }),
        Native::new("get_float", 1, |machine, arguments| {
            Ok(f64::from_le_bytes(get(machine, arguments)?).into())
        }),
    ],
    ..NativeClass::new(ClassId::BUFFER)
};

const NUMBER_BYTES: usize = 8;
type Packed = [u8; NUMBER_BYTES];
type Pack = fn(&Machine, Value) -> Outcome<Packed>;

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&original) = arguments.get(1) {
        machine.make_room(machine.heap.bytes(original)?.len())?;
        let bytes = machine.heap.bytes(original)?.to_vec();
        machine.insert_bytes(arguments[0], None, &bytes)?;
    }
    Ok(Value::Nil)
}

fn add(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let byte = convert::int(machine, arguments[1])? as u8;
    machine.insert_bytes(arguments[0], None, &[byte])?;
    Ok(arguments[0])
}

fn append(machine: &mut Machine, arguments: &[Value], pack: Pack) -> Outcome {
    let bytes = &pack(machine, arguments[1])?[..width(machine, arguments, 2)?];
    Ok(machine.insert_bytes(arguments[0], None, bytes)?.into())
}

fn insert(machine: &mut Machine, arguments: &[Value], pack: Pack) -> Outcome {
    let size = machine.heap.bytes(arguments[0])?.len();
    let offset = convert::boundary(machine, arguments[1], size)?;
    let bytes = &pack(machine, arguments[2])?[..width(machine, arguments, 3)?];
    machine.insert_bytes(arguments[0], Some(offset), bytes)?;
    Ok(Value::Nil)
}

fn get(machine: &Machine, arguments: &[Value]) -> Outcome<Packed> {
    let bytes = machine.heap.bytes(arguments[0])?;
    let offset = convert::index(machine, arguments[1], bytes.len())?;
    let width = width(machine, arguments, 2)?;
    let Some(part) = bytes.get(offset..offset + width) else {
        let size = bytes.len();
        let message = format!("a Buffer of size {size} has no {width} bytes at index {offset}");
        return Err(Unwind::error(message));
    };
    let mut packed = Packed::default();
    packed[..width].copy_from_slice(part);
    Ok(packed)
}

fn integer_bytes(machine: &Machine, number: Value) -> Outcome<Packed> {
    Ok(convert::int(machine, number)?.to_le_bytes())
}

fn float_bytes(machine: &Machine, number: Value) -> Outcome<Packed> {
    Ok(convert::float(machine, number)?.to_le_bytes())
}

fn width(machine: &Machine, arguments: &[Value], index: usize) -> Outcome<usize> {
    let width = convert::count(machine, optional(arguments, index, NUMBER_BYTES))?;
    if width > NUMBER_BYTES {
        let message = format!("a number has {NUMBER_BYTES} bytes, not {width}");
        return Err(Unwind::error(message));
    }
    Ok(width)
}
