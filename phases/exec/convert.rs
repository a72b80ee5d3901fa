//! Gives a value the type that a place, a parameter or a word names.

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::describe::spell_ordinal;
use super::memory::{Memory, Pointer};
use super::stop::{OUT_OF_RANGE, REAL_OVERFLOW};
use super::value::Value;
use super::{Stop, arithmetic};
use base::files::rpn::MachineSettings;
use base::source::names::shortened;
use base::words::{Ordinal, Precision, Shape, Type, TypeId, Word};

/// What `=` and `call` do to a value on its way into a variable of the type `id`.
pub(super) fn convert(mut value: Value, id: TypeId, memory: &mut Memory) -> Result<Value, Stop> {
    let types = memory.types;
    if !types.kind(id).is_tagged() {
        memory.unpack(&mut value);
    }
    match (types.shape(id), &value) {
        (Shape::Ordinal(ordinal), _) if ordinal.kind.accepts(value.kind()) => {
            checked(value.ordinal()?, ordinal, types.name(id))
        }
        (Shape::Ordinal(_), _) => Err(value.mismatch(types.name(id))),
        (Shape::Real(Precision::Single), _) => as_single(value.real()?),
        (Shape::Real(_), _) => value.real().map(Value::Real),
        (Shape::ShortString(_) | Shape::LongString, _) if value.kind() != Type::Text => {
            Ok(Value::Text(memory.text(&value)?.to_vec()))
        }
        (Shape::Array { .. }, &Value::Place(_, other)) if types.are_alike(id, other) => Ok(value),
        (Shape::Array { .. }, _) => own_copy(&value, id, memory),
        (Shape::DynamicArray(_), &Value::Array(array, _)) => {
            memory.share(array);
            Ok(value)
        }
        _ => Ok(value),
    }
}

fn as_single(real: f64) -> Result<Value, Stop> {
    match real as f32 {
        single if single.is_finite() == real.is_finite() => Ok(Value::Real(single.into())),
        _ => Err(REAL_OVERFLOW.stop(format!("{real:e} is too large for a single"))),
    }
}

/// What the settings make of a plain value that is stored in a place of the type `kind`.
/// `refuse` words the fault of one that they do not allow there.
pub(super) fn coerce(
    mut value: Value,
    kind: Type,
    settings: &MachineSettings,
    memory: &Memory,
    refuse: impl Fn(&Value) -> Stop,
) -> Result<Value, Stop> {
    match (kind, value.kind()) {
        (Type::BigInt, Type::BigInt) | (Type::Text, Type::Structure) => return Ok(value),
        (Type::Real | Type::Bool | Type::Text | Type::Symbol, _) => {}
        _ if !kind.is_whole() => return Ok(value),
        _ => {}
    }
    memory.unpack(&mut value);
    if !settings.allows(kind, value.kind()) {
        return Err(refuse(&value));
    }
    Ok(match (value, kind) {
        (value, Type::Text | Type::Symbol) => value,
        (value, Type::Bool) => Value::Bool(value.is_true(settings.truth)),
        (Value::Bool(truth), _) => Value::Int(truth.into()),
        (Value::Real(real), _) if kind.is_whole() => truncated(real, kind == Type::BigInt)?,
        (Value::Unsigned(int), Type::BigInt) => BigInt::from(int).into(),
        (Value::Big(big), Type::Int | Type::Unsigned) => {
            return Err(arithmetic::overflow(shortened(&big.to_string(), 40)));
        }
        (value, _) => value,
    })
}

/// A real without its fraction.
pub(super) fn truncated(real: f64, is_unbounded: bool) -> Result<Value, Stop> {
    match BigInt::from_f64(real).map(Value::from) {
        Some(whole) if is_unbounded || whole.kind() == Type::Int => Ok(whole),
        _ => Err(arithmetic::overflow(Value::Real(real).to_string())),
    }
}

/// A copy of an array or a record that no variable holds: a result, or an open array by value.
pub(super) fn own_copy(value: &Value, id: TypeId, memory: &mut Memory) -> Result<Value, Stop> {
    if memory.types.is_open(id) {
        let elements = memory.elements(value)?;
        let first = memory.new_array(elements.of, elements.count)?;
        memory.copy(first, elements.first, elements.of, elements.count)?;
        return memory.open_array(first, elements.count, id);
    }
    let copy = memory.new_array(id, 1)?;
    memory.store(copy, id, value)?;
    Ok(Value::Place(copy, id))
}

/// `cast`, `check`, `array`, `open` and `new`: the words that take the type `id`.
pub(super) fn apply(
    word: Word,
    value: &Value,
    id: TypeId,
    memory: &mut Memory,
) -> Result<Value, Stop> {
    let types = memory.types;
    match (word, types.shape(id), value) {
        (Word::Check, Shape::Ordinal(range), _) => checked(value.ordinal()?, range, types.name(id)),
        (Word::Cast, Shape::Ordinal(range), _) => {
            let bits = range.wrap(value.ordinal()? as u64);
            Ok(Value::from_bits(bits, range.kind, None))
        }
        (Word::Cast, Shape::Real(_), _) => convert(value.clone(), id, memory),
        (Word::Array, &Shape::DynamicArray(of), Value::List(items)) => {
            let array = memory.new_array(of, items.len())?;
            for (index, item) in items.iter().enumerate() {
                let item = convert(item.clone(), of, memory)?;
                memory.store(array.plus(index * memory.size_of(of)), of, &item)?;
            }
            Ok(Value::Array(array, id))
        }
        (Word::Open, _, Value::Pointer(_)) => Ok(Value::Array(Pointer::NIL, id)),
        (Word::Open, &Shape::Open(of), _) if value.kind() == Type::Text => {
            let text = memory.own_text(value)?;
            let first = memory.new_array(of, text.len())?;
            memory.bytes_mut(first, text.len())?.copy_from_slice(&text);
            memory.open_array(first, text.len(), id)
        }
        (Word::Open, ..) => {
            let elements = memory.elements(value)?;
            memory.open_array(elements.first, elements.count, id)
        }
        (Word::New, &Shape::Pointer(Some(of)), _) => memory.new_variable(of).map(Value::Pointer),
        _ => Ok(value.clone()),
    }
}

/// `record` and `array.fill`, whose values have the types of their places already.
pub(super) fn build(values: &[Value], id: TypeId, memory: &mut Memory) -> Result<Value, Stop> {
    let types = memory.types;
    match (types.shape(id), values) {
        (&Shape::DynamicArray(of), [count, filler]) => Ok(Value::Array(
            memory.new_filled(of, length(count)?, filler)?,
            id,
        )),
        (&Shape::Pointer(Some(of)), _) if let Shape::Record(record) = types.shape(of) => {
            let block = memory.new_collected(of, 1)?;
            for (field, value) in record.fields.iter().zip(values) {
                memory.store(block.plus(field.offset as usize), field.of, value)?;
            }
            Ok(Value::Pointer(block))
        }
        _ => unreachable!("the verifier has found a dynamic array or a pointer to a record"),
    }
}

/// The length that a new array is to have.
pub(super) fn length(value: &Value) -> Result<usize, Stop> {
    match value.int()? {
        length @ ..0 => Err(OUT_OF_RANGE.stop(format!("an array cannot have the length {length}"))),
        length => Ok(length.try_into().unwrap_or(usize::MAX)),
    }
}

/// `number` as a value of the type `name`, if its range holds it.
fn checked(number: i128, range: &Ordinal, name: &str) -> Result<Value, Stop> {
    if range.contains(number) {
        return Ok(Value::from_bits(number as u64, range.kind, None));
    }
    let [number, low, high] = [number, range.low, range.high].map(|it| spell_ordinal(it, range));
    let is_nameless = name.contains("..") || range.kind == Type::Bool;
    Err(OUT_OF_RANGE.stop(match is_nameless {
        true => format!("{number} is outside the range {low}..{high}"),
        false => format!("{number} is outside the range of {name}, {low}..{high}"),
    }))
}
