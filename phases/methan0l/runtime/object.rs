//! What one cell of the heap holds.

use std::any::Any;
use std::rc::Rc;

use smallvec::SmallVec;

use super::table::{Entry, Table};
use super::{ClassId, CodeId, Symbol, SymbolMap, Value};

/// A script's class may extend a library class, so any object may have both fields and a body.
#[derive(Clone)]
pub struct Object {
    pub class: ClassId,
    /// In the order of the class's `fields`.
    pub fields: Box<[Value]>,
    pub body: Body,
}

/// As many bytes as fit in a cell need no allocation.
pub const INLINE_BYTES: usize = 23;
pub type Bytes = SmallVec<[u8; INLINE_BYTES]>;

/// The part of an object that only native methods reach.
#[derive(Clone, Default)]
pub enum Body {
    #[default]
    Plain,
    /// A String or a Buffer.
    Bytes(Bytes),
    List(Vec<Value>),
    /// A Map, or a Set, whose values are nil.
    Table(Box<Table>),
    /// A few values: `[x, y]` of a Pair, `[key, value]` of a MapEntry, `[start, end, step]` of a
    /// range, the state of an iterator.
    Slots(Vec<Value>),
    Unit(Box<Unit>),
    /// Rust data that hold no values: an open file, or something of the host's.
    Opaque(Rc<dyn Any>),
    /// The receiver of a static call, `C@m()`.
    Placeholder,
}

#[derive(Clone)]
pub struct Unit {
    pub code: CodeId,
    /// The variables that a box keeps. Other units have none.
    pub variables: Option<SymbolMap<Value>>,
}

impl Object {
    /// One that has no fields.
    pub fn new(class: ClassId, body: Body) -> Self {
        let fields = Box::default();
        Self {
            class,
            fields,
            body,
        }
    }

    /// Every value that this object keeps alive.
    pub fn each_value(&self, mut visit: impl FnMut(Value)) {
        self.fields.iter().copied().for_each(&mut visit);
        match &self.body {
            Body::List(values) | Body::Slots(values) => values.iter().copied().for_each(visit),
            Body::Table(table) => table.entries().for_each(|Entry { key, value }| {
                visit(key);
                visit(value);
            }),
            Body::Unit(unit) => {
                (unit.variables.iter().flatten()).for_each(|(_, &value)| visit(value))
            }
            Body::Plain | Body::Bytes(_) | Body::Opaque(_) | Body::Placeholder => {}
        }
    }

    /// About how much memory it takes.
    #[inline]
    pub fn bytes(&self) -> usize {
        let body = match &self.body {
            Body::Bytes(bytes) if bytes.spilled() => allocated(bytes.capacity()),
            Body::List(values) | Body::Slots(values) => {
                allocated(values.capacity() * size_of::<Value>())
            }
            Body::Table(table) => {
                allocated(size_of::<Table>()) + hashed(table.capacity(), Table::ENTRY_BYTES)
            }
            Body::Unit(unit) => {
                let capacity = unit.variables.as_ref().map_or(0, SymbolMap::capacity);
                allocated(size_of::<Unit>()) + hashed(capacity, size_of::<(usize, Symbol, Value)>())
            }
            Body::Opaque(data) => allocated(size_of_val(&**data)),
            Body::Plain | Body::Placeholder | Body::Bytes(_) => 0,
        };
        size_of::<Self>() + allocated(size_of_val(&*self.fields)) + body
    }
}

/// What a hash table has for each entry beside the entry itself.
const INDEX_BYTES: usize = 11;

fn hashed(capacity: usize, entry_bytes: usize) -> usize {
    allocated(capacity * entry_bytes) + allocated(capacity * INDEX_BYTES)
}

/// What a usual allocator spends on a request: it adds a header and rounds up.
fn allocated(bytes: usize) -> usize {
    match bytes {
        0 => 0,
        _ => (bytes + 8).next_multiple_of(16).max(32),
    }
}

impl Body {
    /// How many elements a container has.
    pub fn size(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::List(elements) => elements.len(),
            Self::Table(table) => table.len(),
            _ => 0,
        }
    }

    /// The bytes by which a container must grow to take `count` more elements.
    #[inline]
    pub fn shortfall(&self, count: usize) -> usize {
        let (size, capacity, width) = match self {
            Self::Bytes(bytes) => (bytes.len(), bytes.capacity(), 1),
            Self::List(values) => (values.len(), values.capacity(), size_of::<Value>()),
            Self::Table(table) => (
                table.len(),
                table.capacity(),
                Table::ENTRY_BYTES + INDEX_BYTES,
            ),
            _ => return 0,
        };
        match size.saturating_add(count).saturating_sub(capacity) {
            0 => 0,
            missing => missing.max(capacity).saturating_mul(width),
        }
    }

    /// Makes up for the [`shortfall`](Self::shortfall).
    pub fn reserve(&mut self, count: usize) {
        match self {
            Self::Bytes(bytes) => bytes.grow((bytes.len() + count).max(2 * bytes.capacity())),
            Self::List(values) => values.reserve(count),
            Self::Table(table) => table.reserve(count),
            _ => {}
        }
    }

    /// An element of a container and, for a key of a Map, its value. A byte is given as an Int.
    pub fn element(&self, position: usize) -> Option<(Value, Value)> {
        match self {
            Self::Bytes(bytes) => Some((Value::Int((*bytes.get(position)?).into()), Value::Nil)),
            Self::List(elements) => Some((*elements.get(position)?, Value::Nil)),
            Self::Table(table) => table.get(position).map(|entry| (entry.key, entry.value)),
            _ => None,
        }
    }
}
