//! Gives a value the type that a place, a parameter or a word names.

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::memory::{Life, Memory, Pointer};
use super::value::Value;
use super::{Stop, arithmetic, unbounded};
use base::files::rpn::MachineSettings;
use base::source::names::shortened;
use base::words::{Ordinal, Shape, Type, TypeId, Types, Word};

/// What `=` and `call` do to a value on its way into a variable of the type `id`.
pub(super) fn convert(
    value: Value,
    id: TypeId,
    memory: &mut Memory,
    types: &Types,
) -> Result<Value, Stop> {
    match (types.shape(id), &value) {
        (Shape::Ordinal(ordinal), _) if ordinal.kind.accepts(value.kind()) => {
            checked(value.ordinal()?, id, ordinal, types)
        }
        (Shape::Ordinal(_), _) => Err(value.mismatch(types.name(id))),
        (Shape::Real, _) => value.real().map(Value::Real),
        (Shape::ShortString(_) | Shape::LongString, Value::Text(_)) => Ok(value),
        (Shape::ShortString(_) | Shape::LongString, _) => {
            Ok(Value::Text(memory.text(&value, types)?.into_owned()))
        }
        (Shape::Array { .. }, &Value::Place(_, other)) if types.are_alike(id, other) => Ok(value),
        (Shape::Array { .. }, _) => own_copy(&value, id, memory, types),
        (Shape::Dynamic(_), &Value::Array(array, _)) => {
            memory.share(array);
            Ok(value)
        }
        _ => Ok(value),
    }
}

/// What the settings make of a number or a bool that is stored in a place of the type `kind`.
/// `refuse` words the fault of one that they do not allow there.
pub(super) fn coerce(
    value: Value,
    kind: Type,
    settings: &MachineSettings,
    refuse: impl Fn(&Value) -> Stop,
) -> Result<Value, Stop> {
    if !kind.is_whole() && !matches!(kind, Type::Real | Type::Bool) {
        return Ok(value);
    }
    if !settings.allows(kind, value.kind()) {
        return Err(refuse(&value));
    }
    Ok(match (value, kind) {
        (value, Type::Bool) => Value::Bool(value.is_true(settings.truth)),
        (Value::Bool(truth), _) => Value::Int(truth.into()),
        (Value::Real(real), _) if kind.is_whole() => truncated(real, kind == Type::BigInt)?,
        (Value::Unsigned(int), Type::BigInt) => unbounded::value(int.into()),
        (Value::Big(big), Type::Int | Type::Unsigned) => {
            return Err(arithmetic::overflow(shortened(&big.to_string(), 40)));
        }
        (value, _) => value,
    })
}

/// A real without its fraction.
pub(super) fn truncated(real: f64, is_unbounded: bool) -> Result<Value, Stop> {
    match BigInt::from_f64(real).map(unbounded::value) {
        Some(whole) if is_unbounded || whole.kind() == Type::Int => Ok(whole),
        _ => Err(arithmetic::overflow(Value::Real(real).to_string())),
    }
}

/// A copy of an array or a record that no variable holds: a result, or an open array by value.
pub(super) fn own_copy(
    value: &Value,
    id: TypeId,
    memory: &mut Memory,
    types: &Types,
) -> Result<Value, Stop> {
    if types.is_open(id) {
        let elements = memory.elements(value, types)?;
        let first = memory.new_array(elements.of, elements.count, types)?;
        memory.copy(first, elements.first, elements.of, elements.count, types)?;
        return Ok(Value::Array(memory.open_array(first, elements.count)?, id));
    }
    let copy = memory.new_array(id, 1, types)?;
    memory.store(copy, id, value, types)?;
    Ok(Value::Place(copy, id))
}

/// `cast`, `check`, `array`, `open` and `new`: the words that take the type `id`.
pub(super) fn apply(
    word: Word,
    value: &Value,
    id: TypeId,
    memory: &mut Memory,
    types: &Types,
) -> Result<Value, Stop> {
    match (word, types.shape(id), value) {
        (Word::Check, Shape::Ordinal(ordinal), _) => checked(value.ordinal()?, id, ordinal, types),
        (Word::Cast, Shape::Ordinal(ordinal), _) => Ok(Value::from_bits(
            ordinal.wrap(value.ordinal()? as u64),
            ordinal.kind,
            None,
        )),
        (Word::Array, &Shape::Dynamic(of), Value::List(items)) => {
            let array = memory.new_array(of, items.len(), types)?;
            for (index, item) in items.iter().enumerate() {
                let item = convert(item.clone(), of, memory, types)?;
                memory.store(
                    array.plus(index * types.size(of) as usize),
                    of,
                    &item,
                    types,
                )?;
            }
            Ok(Value::Array(array, id))
        }
        (Word::Open, _, Value::Pointer(_)) => Ok(Value::Array(Pointer::NIL, id)),
        (Word::Open, &Shape::Open(of), Value::Text(text)) => {
            let first = memory.new_array(of, text.len(), types)?;
            memory.bytes_mut(first, text.len())?.copy_from_slice(text);
            Ok(Value::Array(memory.open_array(first, text.len())?, id))
        }
        (Word::Open, ..) => {
            let elements = memory.elements(value, types)?;
            Ok(Value::Array(
                memory.open_array(elements.first, elements.count)?,
                id,
            ))
        }
        (Word::New, &Shape::Pointer(Some(target)), _) => memory
            .allocate(
                types.size(target) as usize,
                Life::Heap,
                types.holds_blocks(target),
            )
            .map(Value::Pointer),
        _ => Ok(value.clone()),
    }
}

fn checked(number: i128, id: TypeId, ordinal: &Ordinal, types: &Types) -> Result<Value, Stop> {
    if ordinal.contains(number) {
        return Ok(Value::from_bits(number as u64, ordinal.kind, None));
    }
    let show = |number| {
        ordinal
            .member(number)
            .map_or_else(|| number.to_string(), str::to_owned)
    };
    let (range, name) = (
        format!("{}..{}", show(ordinal.low), show(ordinal.high)),
        types.name(id),
    );
    let is_nameless = name.contains("..") || ordinal.kind == Type::Bool;
    let range = if is_nameless {
        range
    } else {
        format!("of {name}, {range}")
    };
    Err(out_of_range(format!(
        "{} is outside the range {range}",
        show(number)
    )))
}

pub(super) fn out_of_range(message: String) -> Stop {
    Stop::numbered(201, "out-of-range", message)
}
