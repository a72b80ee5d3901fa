//! The objects of a running program, and the account of their memory.
//!
//! Allocation never collects. The machine does, between instructions, so a native needs no care
//! until it calls back into a script: what it then holds only in Rust, it must [pin](Heap::pin).

mod collect;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashSet;

use super::object::{Bytes, INLINE_BYTES, Object, Unit};
use super::table::Table;
use super::walk::Walk;
use super::{Body, ClassId, CodeId, Outcome, SymbolMap, Unwind, Value};
use base::source::allowance::Allowance;
use base::source::collector::USUAL_GROWTH;
use base::source::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(usize);

impl Handle {
    pub fn index(self) -> usize {
        self.0
    }
}

pub struct Heap {
    objects: Vec<Object>,
    free: Vec<Handle>,
    pinned: Vec<Value>,
    pub walk: Walk,
    /// Lent to whoever builds a text, so that a short one allocates nothing.
    pub scratch: Vec<u8>,
    /// What survived the last collection, and all that was allocated since.
    used: usize,
    /// The part of that which is never freed.
    lasting: usize,
    /// The part of that which is the machine's stacks and code.
    outside: usize,
    next_collection: usize,
    allowance: Allowance,
    /// While a run is recorded, the objects that may have been changed.
    pub writes: Option<FxHashSet<Handle>>,
}

impl Heap {
    pub fn new(max_memory: usize) -> Self {
        Self {
            objects: Vec::new(),
            free: Vec::new(),
            pinned: Vec::new(),
            walk: Walk::default(),
            scratch: Vec::new(),
            used: 0,
            next_collection: USUAL_GROWTH.min(max_memory),
            lasting: 0,
            outside: 0,
            allowance: Allowance::new(max_memory),
            writes: None,
        }
    }

    #[inline]
    pub fn allocate(&mut self, object: Object) -> Handle {
        self.used += object.bytes();
        if let Some(handle) = self.free.pop() {
            *self.unnoted_mut(handle) = object;
            return handle;
        }
        self.objects.push(object);
        Handle(self.objects.len() - 1)
    }

    /// An object of a library class that has no fields.
    pub fn new_object(&mut self, class: ClassId, body: Body) -> Value {
        Value::Object(self.allocate(Object::new(class, body)))
    }

    #[inline]
    pub fn new_string(&mut self, bytes: impl AsRef<[u8]> + Into<Vec<u8>>) -> Value {
        let bytes = match bytes.as_ref() {
            short if short.len() <= INLINE_BYTES => Bytes::from_slice(short),
            _ => Bytes::from_vec(bytes.into()),
        };
        self.new_object(ClassId::STRING, Body::Bytes(bytes))
    }

    pub fn new_list(&mut self, elements: Vec<Value>) -> Value {
        self.new_object(ClassId::LIST, Body::List(elements))
    }

    pub fn new_unit(&mut self, code: CodeId, variables: Option<SymbolMap<Value>>) -> Value {
        let body = Body::Unit(Box::new(Unit { code, variables }));
        Value::Unit(self.allocate(Object::new(ClassId::UNIT, body)))
    }

    /// A shallow copy of an object or a unit. Any other value is its own copy.
    pub fn copy(&mut self, value: Value) -> Value {
        match value {
            Value::Object(handle) => Value::Object(self.allocate(self[handle].clone())),
            Value::Unit(handle) => Value::Unit(self.allocate(self[handle].clone())),
            _ => value,
        }
    }

    /// Changes an object, and accounts for what it gains or loses.
    pub fn resizing<T>(&mut self, handle: Handle, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self[handle].bytes();
        let result = change(self);
        self.used = (self.used + self[handle].bytes()).saturating_sub(before);
        result
    }

    /// Accounts for the present size of what the machine keeps outside the heap.
    pub fn set_outside(&mut self, bytes: usize) {
        self.used = (self.used + bytes).saturating_sub(self.outside);
        self.outside = bytes;
    }

    /// Accounts for `bytes` by which an object is about to grow.
    pub fn reserve(&mut self, bytes: usize) -> Outcome<()> {
        self.check_room(bytes)?;
        self.used += bytes;
        Ok(())
    }

    /// Accounts for `bytes` outside any object, which stay to the end of the run.
    pub fn reserve_lasting(&mut self, bytes: usize) -> Outcome<()> {
        self.reserve(bytes)?;
        self.lasting += bytes;
        Ok(())
    }

    /// Garbage counts as used until the next collection, so an eighth more than the limit may be.
    #[inline]
    pub fn has_room(&self, bytes: usize) -> bool {
        let most = self.max_memory();
        bytes <= most && self.used.saturating_add(bytes) <= most.saturating_add(most / 8)
    }

    /// Refuses to build something of `bytes` that cannot fit beside the garbage.
    #[inline]
    pub fn check_room(&self, bytes: usize) -> Outcome<()> {
        if !self.has_room(bytes) {
            return Err(exhausted(self.allowance.exceeded()));
        }
        if bytes > limits::BLOCK_BYTES {
            return Err(limits::exceeded("one object", limits::BLOCK_BYTES >> 20, "MiB").into());
        }
        self.expect_granted(bytes)
    }

    /// Any container may double its capacity, so the system must have all that the heap would
    /// hold once more.
    fn expect_granted(&self, growth: usize) -> Outcome<()> {
        let (used, wanted) = (self.used, self.used + 2 * growth);
        (self.allowance.expect_granted(used, wanted)).map_err(exhausted)
    }

    pub fn used(&self) -> usize {
        self.used.saturating_sub(self.outside)
    }

    pub fn max_memory(&self) -> usize {
        self.allowance.limit
    }

    /// Keeps `value` alive until the running native returns, or until [`unpin`](Self::unpin).
    pub fn pin(&mut self, value: Value) -> Value {
        if value.handle().is_some() {
            self.pinned.push(value);
        }
        value
    }

    /// A mark to give to [`unpin`](Self::unpin).
    pub fn pins(&self) -> usize {
        self.pinned.len()
    }

    /// Releases all that was pinned since `mark`.
    pub fn unpin(&mut self, mark: usize) {
        self.pinned.truncate(mark);
    }

    /// For the fast loop, which a recorded run does not use.
    pub fn unnoted_mut(&mut self, handle: Handle) -> &mut Object {
        &mut self.objects[handle.index()]
    }

    /// The bytes of a String that is of no subclass, and so has no script's methods.
    #[inline]
    pub fn plain_string(&self, value: Value) -> Option<&[u8]> {
        let object = &self[value.handle()?];
        match &object.body {
            Body::Bytes(bytes) if object.class == ClassId::STRING => Some(bytes),
            _ => None,
        }
    }

    pub fn body(&self, value: Value) -> Option<&Body> {
        Some(&self[value.handle()?].body)
    }

    /// The variables that a box keeps. Any other object has none.
    pub fn box_variables(&self, handle: Handle) -> Option<&SymbolMap<Value>> {
        match &self[handle].body {
            Body::Unit(unit) => unit.variables.as_ref(),
            _ => None,
        }
    }

    pub fn box_variables_mut(&mut self, handle: Handle) -> &mut SymbolMap<Value> {
        match &mut self[handle].body {
            Body::Unit(unit) => unit.variables.get_or_insert_default(),
            _ => unreachable!("a box stays a box"),
        }
    }

    pub fn as_box(&self, value: Value) -> Option<Handle> {
        (value.handle()).filter(|&handle| self.box_variables(handle).is_some())
    }

    /// The class of an object, or the type of any other value.
    pub fn class_of(&self, value: Value) -> ClassId {
        match value {
            Value::Nil => ClassId::NIL,
            Value::Int(_) => ClassId::INT,
            Value::Float(_) => ClassId::FLOAT,
            Value::Boolean(_) => ClassId::BOOLEAN,
            Value::Character(_) => ClassId::CHARACTER,
            Value::Unit(_) => ClassId::UNIT,
            Value::Function(_) | Value::Native(_) => ClassId::FUNCTION,
            Value::Expression(_) => ClassId::EXPRESSION,
            Value::Object(handle) => self[handle].class,
        }
    }
}

/// Defines the two accessors of one kind of body. They throw for a value of another kind.
macro_rules! accessors {
    ($($read:ident $write:ident $variant:ident $content:ty, $what:literal;)*) => {
        impl Heap {$(
            pub fn $read(&self, value: Value) -> Outcome<&$content> {
                match self.body(value) {
                    Some(Body::$variant(content)) => Ok(content),
                    _ => Err(Unwind::error(concat!("expected ", $what))),
                }
            }

            pub fn $write(&mut self, value: Value) -> Outcome<&mut $content> {
                match value.handle().map(|handle| &mut self[handle].body) {
                    Some(Body::$variant(content)) => Ok(content),
                    _ => Err(Unwind::error(concat!("expected ", $what))),
                }
            }
        )*}
    };
}

accessors! {
    bytes bytes_mut Bytes Bytes, "a String or a Buffer";
    list list_mut List Vec<Value>, "a List";
    table table_mut Table Table, "a Set or a Map";
    slots slots_mut Slots Vec<Value>, "an object of the method's own class";
    unit unit_mut Unit Unit, "a Unit";
}

impl Index<Handle> for Heap {
    type Output = Object;

    fn index(&self, handle: Handle) -> &Object {
        &self.objects[handle.index()]
    }
}

impl IndexMut<Handle> for Heap {
    fn index_mut(&mut self, handle: Handle) -> &mut Object {
        if let Some(writes) = &mut self.writes {
            writes.insert(handle);
        }
        self.unnoted_mut(handle)
    }
}

fn exhausted(message: String) -> Unwind {
    exec::Stop::fault("memory-limit", message).into()
}
