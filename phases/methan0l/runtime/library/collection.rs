//! The interface Collection. List, String and Buffer inherit all of it, and Set what needs no
//! index.
//!
//! The operators and the `_all` methods go through `add`, `remove` and the like, so that they
//! serve a script's own collections too.

use super::sequence::Sequence;
use super::{cursor, iterator, range};
use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Place};
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, equality};

pub(super) const COLLECTION: NativeClass = NativeClass {
    interfaces: &[ClassId::ITERABLE],
    methods: &[
        Native::new("iterator", 0, cursor::new),
        Native::new("size", 0, size),
        Native::new("is_empty", 0, is_empty),
        Native::place("get", 1, get),
        Native::place("[]", 1, index),
        Native::new("add", 1, add),
        Native::new("+=", 1, add_assign),
        Native::new("insert[]", 1, insert_index),
        Native::place("append", 0, append),
        Native::place("append[]", 0, append),
        Native::new("insert", 2, insert),
        Native::new("remove_at", 1, remove_at),
        Native::new("remove[]", 1, remove_index),
        Native::new("remove", 1, remove),
        Native::new("-=", 1, remove_assign),
        Native::new("index_of", 1, index_of),
        Native::new("clear", 0, clear),
        Native::new("clear[]", 0, clear_index),
        Native::new("resize", 1, resize),
        Native::new("fill", 1, fill),
        Native::new("slice", 1, slice),
        Native::new("slice[]", 1, slice),
        Native::new("add_all", 1, add_all),
        Native::new("remove_all", 1, remove_all),
        Native::new("retain_all", 1, retain_all),
    ],
    ..NativeClass::new(ClassId::COLLECTION)
};

fn size(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(Sequence::of(interpreter, arguments[0])?
        .len(&interpreter.heap)
        .into())
}

fn is_empty(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let size = interpreter.invoke(arguments[0], Symbol::SIZE, &[])?;
    Ok((size == Value::Int(0)).into())
}

fn get(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    Ok(sequence.place(sequence.index(interpreter, arguments[1])?))
}

fn index(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    if Sequence::of(interpreter, arguments[0]).is_ok() {
        return get(interpreter, arguments);
    }
    // What a script's `get` yields is no real place, so it is given one that nothing else sees.
    let element = interpreter.invoke(arguments[0], Symbol::GET, &arguments[1..])?;
    let holder = interpreter.heap.new_list(vec![element]);
    get(interpreter, &[holder, Value::Int(0)])
}

fn add(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Sequence::of(interpreter, arguments[0])?.push(interpreter, arguments[1])?;
    Ok(arguments[0])
}

fn add_assign(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if interpreter.heap.class_of(arguments[0]) == ClassId::LIST {
        return add(interpreter, arguments);
    }
    interpreter.invoke(arguments[0], Symbol::ADD, &arguments[1..])?;
    Ok(arguments[0])
}

fn insert_index(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    add_assign(interpreter, arguments).map(|_| Value::Nil)
}

fn append(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    let end = sequence.len(&interpreter.heap);
    sequence.resize(&mut interpreter.heap, end + 1)?;
    Ok(sequence.place(end))
}

fn insert(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    let index = convert::boundary(interpreter, arguments[1], sequence.len(&interpreter.heap))?;
    sequence.insert(interpreter, index, arguments[2])?;
    Ok(Value::Nil)
}

fn remove_at(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Sequence::of(interpreter, arguments[0])?.remove(interpreter, arguments[1])
}

fn remove_index(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    interpreter.invoke(arguments[0], Symbol::REMOVE_AT, &arguments[1..])
}

fn remove(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    match position(interpreter, sequence, arguments[1])? {
        Some(index) => sequence.remove(interpreter, index.into()),
        None => Ok(Value::Nil),
    }
}

fn remove_assign(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    interpreter.invoke(arguments[0], Symbol::REMOVE, &arguments[1..])?;
    Ok(arguments[0])
}

fn index_of(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    Ok(position(interpreter, sequence, arguments[1])?.map_or(Value::Int(-1), Value::from))
}

/// A script's `equals` may change the sequence, so each element is fetched afresh.
fn position(
    interpreter: &mut Interpreter,
    sequence: Sequence,
    wanted: Value,
) -> Outcome<Option<usize>> {
    let mut index = 0;
    while let Some(element) = sequence.get(&interpreter.heap, index) {
        if equality::equals(interpreter, element, wanted)? {
            return Ok(Some(index));
        }
        index += 1;
    }
    Ok(None)
}

fn clear(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    resize(interpreter, &[arguments[0], Value::Int(0)])
}

fn clear_index(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    interpreter.invoke(arguments[0], Symbol::CLEAR, &[])?;
    Ok(arguments[0])
}

fn resize(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let size = convert::count(interpreter, arguments[1])?;
    Sequence::of(interpreter, arguments[0])?.resize(&mut interpreter.heap, size)?;
    Ok(arguments[0])
}

fn fill(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    let size = arguments
        .get(2)
        .map_or(Ok(0), |&size| convert::count(interpreter, size))?;
    if size != 0 {
        sequence.resize(&mut interpreter.heap, size)?;
    }
    sequence.fill(interpreter, arguments[1])?;
    Ok(arguments[0])
}

fn slice(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(interpreter, arguments[0])?;
    range::require(interpreter, arguments[1])?;
    let slice = sequence.new_empty(&mut interpreter.heap);
    interpreter.heap.pin(slice.value());
    iterator::each(interpreter, arguments[1], |interpreter, index| {
        let element = sequence.element(interpreter, index)?;
        slice.push(interpreter, element)
    })?;
    Ok(slice.value())
}

fn add_all(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    invoke_with_each(interpreter, arguments[0], Symbol::ADD, arguments[1])
}

fn remove_all(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    invoke_with_each(interpreter, arguments[0], Symbol::REMOVE, arguments[1])
}

/// The elements are gathered first, since `source` may be `collection` itself.
fn invoke_with_each(
    interpreter: &mut Interpreter,
    collection: Value,
    method: Symbol,
    source: Value,
) -> Outcome {
    for element in iterator::gather(interpreter, source)? {
        interpreter.invoke(collection, method, &[element])?;
    }
    Ok(collection)
}

fn retain_all(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (collection, wanted) = (arguments[0], arguments[1]);
    let mut kept = Vec::new();
    for element in iterator::gather(interpreter, collection)? {
        if interpreter.invoke(wanted, Symbol::CONTAINS, &[element])? == Value::Boolean(true) {
            kept.push(element);
        }
    }
    interpreter.invoke(collection, Symbol::CLEAR, &[])?;
    for element in kept {
        interpreter.invoke(collection, Symbol::ADD, &[element])?;
    }
    Ok(collection)
}
