//! The interface Collection, and List, which is no more than that. String and Buffer inherit all of
//! it too, and Set what needs no index.
//!
//! The operators and the `_all` methods go through `add`, `remove` and the like, so that they
//! serve a script's own collections too.

use super::sequence::Sequence;
use super::{cursor, iterator, optional};
use crate::runtime::native::Place;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Symbol, Value, convert, equality,
};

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

pub(super) const LIST: NativeClass = NativeClass {
    interfaces: &[ClassId::COLLECTION],
    blank: Some(|| Body::List(Vec::new())),
    methods: &[Native::new("construct", 0, construct_list)],
    ..NativeClass::new(ClassId::LIST)
};

fn construct_list(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&source) = arguments.get(1) {
        let gathered = iterator::gather(machine, source)?;
        *machine.heap.list_mut(arguments[0])? = std::mem::take(machine.heap.list_mut(gathered)?);
    }
    Ok(Value::Nil)
}

fn size(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    Ok(sequence.len(&machine.heap).into())
}

fn is_empty(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = machine.invoke(arguments[0], Symbol::SIZE, &[])?;
    Ok((size == Value::Int(0)).into())
}

fn get(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    let sequence = Sequence::of(machine, arguments[0])?;
    Ok(sequence.place(sequence.index(machine, arguments[1])?))
}

fn index(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    if Sequence::of(machine, arguments[0]).is_ok() {
        return get(machine, arguments);
    }
    // What a script's `get` yields is no real place, so it is given one that nothing else sees.
    let element = machine.invoke(arguments[0], Symbol::GET, &arguments[1..])?;
    let holder = machine.heap.new_list(vec![element]);
    get(machine, &[holder, Value::Int(0)])
}

fn add(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Sequence::of(machine, arguments[0])?.push(machine, arguments[1])?;
    Ok(arguments[0])
}

fn add_assign(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if machine.heap.class_of(arguments[0]) == ClassId::LIST {
        return add(machine, arguments);
    }
    machine.invoke(arguments[0], Symbol::ADD, &arguments[1..])?;
    Ok(arguments[0])
}

fn insert_index(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    add_assign(machine, arguments).map(|_| Value::Nil)
}

fn append(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    let sequence = Sequence::of(machine, arguments[0])?;
    let end = sequence.len(&machine.heap);
    sequence.resize(machine, end + 1)?;
    Ok(sequence.place(end))
}

fn insert(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    let index = convert::boundary(machine, arguments[1], sequence.len(&machine.heap))?;
    sequence.insert(machine, index, arguments[2])?;
    Ok(Value::Nil)
}

fn remove_at(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Sequence::of(machine, arguments[0])?.remove(machine, arguments[1])
}

fn remove_index(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    machine.invoke(arguments[0], Symbol::REMOVE_AT, &arguments[1..])
}

fn remove(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    match position(machine, sequence, arguments[1])? {
        Some(index) => sequence.remove(machine, index.into()),
        None => Ok(Value::Nil),
    }
}

fn remove_assign(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    machine.invoke(arguments[0], Symbol::REMOVE, &arguments[1..])?;
    Ok(arguments[0])
}

fn index_of(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    Ok(position(machine, sequence, arguments[1])?.map_or(Value::Int(-1), Value::from))
}

/// A script's `equals` may change the sequence, so each element is fetched afresh.
fn position(machine: &mut Machine, sequence: Sequence, wanted: Value) -> Outcome<Option<usize>> {
    let mut index = 0;
    while let Some(element) = sequence.get(&machine.heap, index) {
        if equality::equals(machine, element, wanted)? {
            return Ok(Some(index));
        }
        index += 1;
    }
    Ok(None)
}

fn clear(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    resize(machine, &[arguments[0], Value::Int(0)])
}

fn clear_index(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    machine.invoke(arguments[0], Symbol::CLEAR, &[])?;
    Ok(arguments[0])
}

fn resize(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = convert::count(machine, arguments[1])?;
    Sequence::of(machine, arguments[0])?.resize(machine, size)?;
    Ok(arguments[0])
}

fn fill(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    let size = convert::count(machine, optional(arguments, 2, Value::Int(0)))?;
    if size != 0 {
        sequence.resize(machine, size)?;
    }
    sequence.fill(machine, arguments[1])?;
    Ok(arguments[0])
}

fn slice(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let sequence = Sequence::of(machine, arguments[0])?;
    convert::require(machine, arguments[1], ClassId::RANGE, "a range")?;
    let empty = machine.new_instance(sequence.class);
    let slice = Sequence::of(machine, empty)?;
    machine.heap.pin(empty);
    iterator::each(machine, arguments[1], |machine, index| {
        let element = sequence.element(machine, index)?;
        slice.push(machine, element)
    })?;
    Ok(slice.value())
}

fn add_all(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    invoke_with_each(machine, arguments[0], Symbol::ADD, arguments[1])
}

fn remove_all(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    invoke_with_each(machine, arguments[0], Symbol::REMOVE, arguments[1])
}

/// The elements are gathered first, since `source` may be `collection` itself.
fn invoke_with_each(
    machine: &mut Machine,
    collection: Value,
    method: Symbol,
    source: Value,
) -> Outcome {
    let gathered = iterator::gather(machine, source)?;
    for index in 0..machine.heap.list(gathered)?.len() {
        machine.invoke(collection, method, &[machine.heap.list(gathered)?[index]])?;
    }
    Ok(collection)
}

fn retain_all(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let (collection, wanted) = (arguments[0], arguments[1]);
    let gathered = iterator::gather(machine, collection)?;
    let mut kept = 0;
    for index in 0..machine.heap.list(gathered)?.len() {
        let element = machine.heap.list(gathered)?[index];
        if machine.invoke(wanted, Symbol::CONTAINS, &[element])? == Value::Boolean(true) {
            machine.heap.list_mut(gathered)?[kept] = element;
            kept += 1;
        }
    }
    machine.invoke(collection, Symbol::CLEAR, &[])?;
    for index in 0..kept {
        machine.invoke(
            collection,
            Symbol::ADD,
            &[machine.heap.list(gathered)?[index]],
        )?;
    }
    Ok(collection)
}
