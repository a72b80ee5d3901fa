//! A List, a String or a Buffer, seen as numbered elements, so that one method serves all three.

use crate::runtime::native::Place;
use crate::runtime::{Body, ClassId, Handle, Heap, Machine, Outcome, Value, convert};

#[derive(Clone, Copy)]
pub(super) struct Sequence {
    handle: Handle,
    /// `LIST`, `STRING` or `BUFFER`.
    pub class: ClassId,
}

const SEQUENCES: &str = "a List, a String or a Buffer";

impl Sequence {
    #[inline]
    pub fn of(machine: &Machine, value: Value) -> Outcome<Self> {
        let class = machine.library_class(value);
        match (value, machine.heap.body(value)) {
            (Value::Object(handle), Some(Body::List(_) | Body::Bytes(_))) => {
                Ok(Self { handle, class })
            }
            _ => Err(convert::expected(machine, SEQUENCES, value)),
        }
    }

    pub fn value(self) -> Value {
        Value::Object(self.handle)
    }

    pub fn len(self, heap: &Heap) -> usize {
        heap[self.handle].body.size()
    }

    pub fn get(self, heap: &Heap, index: usize) -> Option<Value> {
        Some(match (heap[self.handle].body.element(index)?, self.class) {
            ((Value::Int(byte), _), ClassId::STRING) => Value::Character(byte as u8),
            ((element, _), _) => element,
        })
    }

    /// An argument that must be the index of an element.
    pub fn index(self, machine: &Machine, index: Value) -> Outcome<usize> {
        convert::index(machine, index, self.len(&machine.heap))
    }

    /// As [`get`](Self::get), but it throws if there is none.
    pub fn element(self, machine: &Machine, index: Value) -> Outcome {
        let index = self.index(machine, index)?;
        Ok(self.get(&machine.heap, index).unwrap_or_default())
    }

    pub fn place(self, index: usize) -> Place {
        match self.class {
            ClassId::LIST => Place::Element(self.handle, index),
            ClassId::STRING => Place::Character(self.handle, index),
            _ => Place::Byte(self.handle, index),
        }
    }

    pub fn push(self, machine: &mut Machine, element: Value) -> Outcome<()> {
        self.insert(machine, self.len(&machine.heap), element)
    }

    /// `index` is at most the size.
    pub fn insert(self, machine: &mut Machine, index: usize, element: Value) -> Outcome<()> {
        machine.grow(self.value(), 1)?;
        if self.class == ClassId::LIST {
            machine.heap.list_mut(self.value())?.insert(index, element);
        } else {
            let byte = convert::int(machine, element)? as u8;
            machine.heap.bytes_mut(self.value())?.insert(index, byte);
        }
        Ok(())
    }

    pub fn remove(self, machine: &mut Machine, index: Value) -> Outcome {
        let element = self.element(machine, index)?;
        let index = self.index(machine, index)?;
        let heap = &mut machine.heap;
        if self.class == ClassId::LIST {
            heap.list_mut(self.value())?.remove(index);
        } else {
            heap.bytes_mut(self.value())?.remove(index);
        }
        Ok(element)
    }

    /// Pads with nil, or with zero bytes.
    pub fn resize(self, machine: &mut Machine, size: usize) -> Outcome<()> {
        machine.grow(self.value(), size.saturating_sub(self.len(&machine.heap)))?;
        // Room that is no longer used is given back.
        match &mut machine.heap[self.handle].body {
            Body::List(elements) => {
                elements.resize(size, Value::Nil);
                elements.shrink_to(size * 4);
            }
            Body::Bytes(bytes) => {
                bytes.resize(size, 0);
                if size < bytes.capacity() / 4 {
                    bytes.shrink_to_fit();
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn fill(self, machine: &mut Machine, element: Value) -> Outcome<()> {
        if self.class == ClassId::LIST {
            machine.heap.list_mut(self.value())?.fill(element);
        } else {
            let byte = convert::int(machine, element)? as u8;
            machine.heap.bytes_mut(self.value())?.fill(byte);
        }
        Ok(())
    }
}
