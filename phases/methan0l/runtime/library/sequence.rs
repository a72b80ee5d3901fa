//! A List, a String or a Buffer, seen as numbered elements, so that one method serves all three.

use crate::runtime::class_table::ClassId;
use crate::runtime::heap::{Handle, Heap};
use crate::runtime::native::{Outcome, Place};
use crate::runtime::object::{Body, Object};
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

#[derive(Clone, Copy)]
pub(super) struct Sequence {
    handle: Handle,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    List,
    String,
    Buffer,
}

impl Sequence {
    #[inline]
    pub fn of(interpreter: &Interpreter, value: Value) -> Outcome<Self> {
        if let Value::Object(handle) = value {
            let object = &interpreter.heap[handle];
            let is_string = || interpreter.classes[object.class].library == ClassId::STRING;
            match object.body {
                Body::List(_) => {
                    return Ok(Self {
                        handle,
                        kind: Kind::List,
                    });
                }
                Body::Bytes(_) if is_string() => {
                    return Ok(Self {
                        handle,
                        kind: Kind::String,
                    });
                }
                Body::Bytes(_) => {
                    return Ok(Self {
                        handle,
                        kind: Kind::Buffer,
                    });
                }
                _ => {}
            }
        }
        Err(convert::expected(
            interpreter,
            "a List, a String or a Buffer",
            value,
        ))
    }

    /// Another of the same kind.
    pub fn new_empty(self, heap: &mut Heap) -> Self {
        let (class, body) = match self.kind {
            Kind::List => (ClassId::LIST, Body::List(Vec::new())),
            Kind::String => (ClassId::STRING, Body::Bytes(Vec::new())),
            Kind::Buffer => (ClassId::BUFFER, Body::Bytes(Vec::new())),
        };
        let handle = heap.allocate(Object {
            class,
            fields: Box::default(),
            body,
        });
        Self { handle, ..self }
    }

    pub fn value(self) -> Value {
        Value::Object(self.handle)
    }

    #[inline]
    pub fn len(self, heap: &Heap) -> usize {
        match &heap[self.handle].body {
            Body::List(values) => values.len(),
            Body::Bytes(bytes) => bytes.len(),
            _ => 0,
        }
    }

    #[inline]
    pub fn get(self, heap: &Heap, index: usize) -> Option<Value> {
        match (&heap[self.handle].body, self.kind) {
            (Body::List(values), _) => values.get(index).copied(),
            (Body::Bytes(bytes), Kind::String) => Some(Value::Character(*bytes.get(index)?)),
            (Body::Bytes(bytes), _) => Some(Value::Int((*bytes.get(index)?).into())),
            _ => None,
        }
    }

    /// An argument that must be the index of an element.
    #[inline]
    pub fn index(self, interpreter: &Interpreter, index: Value) -> Outcome<usize> {
        convert::index(interpreter, index, self.len(&interpreter.heap))
    }

    /// As [`get`](Self::get), but it throws if there is none.
    pub fn element(self, interpreter: &Interpreter, index: Value) -> Outcome {
        let index = self.index(interpreter, index)?;
        Ok(self.get(&interpreter.heap, index).unwrap_or_default())
    }

    pub fn place(self, index: usize) -> Place {
        match self.kind {
            Kind::List => Place::Element(self.handle, index),
            Kind::String => Place::Character(self.handle, index),
            Kind::Buffer => Place::Byte(self.handle, index),
        }
    }

    #[inline]
    pub fn push(self, interpreter: &mut Interpreter, element: Value) -> Outcome<()> {
        self.insert(interpreter, self.len(&interpreter.heap), element)
    }

    /// `index` is at most the size.
    #[inline]
    pub fn insert(
        self,
        interpreter: &mut Interpreter,
        index: usize,
        element: Value,
    ) -> Outcome<()> {
        self.reserve(&mut interpreter.heap, 1)?;
        if self.kind == Kind::List {
            interpreter
                .heap
                .list_mut(self.value())?
                .insert(index, element);
        } else {
            let byte = convert::int(interpreter, element)? as u8;
            interpreter
                .heap
                .bytes_mut(self.value())?
                .insert(index, byte);
        }
        Ok(())
    }

    pub fn remove(self, interpreter: &mut Interpreter, index: Value) -> Outcome {
        let element = self.element(interpreter, index)?;
        let index = self.index(interpreter, index)?;
        let heap = &mut interpreter.heap;
        if self.kind == Kind::List {
            heap.list_mut(self.value())?.remove(index);
        } else {
            heap.bytes_mut(self.value())?.remove(index);
        }
        Ok(element)
    }

    /// Pads with nil, or with zero bytes.
    pub fn resize(self, heap: &mut Heap, size: usize) -> Outcome<()> {
        self.reserve(heap, size.saturating_sub(self.len(heap)))?;
        if self.kind == Kind::List {
            resize(heap.list_mut(self.value())?, size);
        } else {
            resize(heap.bytes_mut(self.value())?, size);
        }
        Ok(())
    }

    pub fn fill(self, interpreter: &mut Interpreter, element: Value) -> Outcome<()> {
        if self.kind == Kind::List {
            interpreter.heap.list_mut(self.value())?.fill(element);
        } else {
            let byte = convert::int(interpreter, element)? as u8;
            interpreter.heap.bytes_mut(self.value())?.fill(byte);
        }
        Ok(())
    }

    fn reserve(self, heap: &mut Heap, count: usize) -> Outcome<()> {
        match self.kind {
            Kind::List => heap.reserve_values(count),
            Kind::String | Kind::Buffer => heap.reserve(count),
        }
    }
}

/// The heap counts elements, so room that is no longer used must be given back.
fn resize<T: Clone + Default>(elements: &mut Vec<T>, size: usize) {
    elements.resize(size, T::default());
    elements.shrink_to(size * 4);
}
