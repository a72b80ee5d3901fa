//! The types of a program: each one's shape, size and field offsets.

mod ordinal;
mod read;

use std::collections::HashMap;
use std::ops::Range;

use super::index::Index;
use super::{Type, TypeId};
use crate::files::rpn::Mode;
use crate::source::{Diagnostic, limits};

pub use ordinal::Ordinal;

/// The built-in types, and then those that a file declares.
pub struct Types<'a> {
    layouts: Vec<Layout<'a>>,
    pub(super) index: Index<'a>,
    /// By enumeration and name.
    member_values: HashMap<(TypeId, &'a str), i64>,
    /// Whether a packed record may put a reference elsewhere than at a multiple of eight bytes.
    pub has_unaligned_references: bool,
}

struct Layout<'a> {
    name: &'a str,
    shape: Shape<'a>,
    size: u32,
    alignment: u32,
    holds_blocks: bool,
    holds_references: bool,
    /// Levels of arrays and records.
    depth: usize,
}

pub enum Shape<'a> {
    Ordinal(Ordinal<'a>),
    Real(Precision),
    Any,
    BigInt,
    Symbol,
    /// A length byte, then room for this many bytes.
    ShortString(u8),
    /// A pointer to a block that nothing else points to.
    LongString,
    Array {
        low: i64,
        count: u32,
        of: TypeId,
    },
    /// A pointer to a block of elements, which copies share.
    DynamicArray(TypeId),
    /// A pointer to the address and the number of the elements.
    Open(TypeId),
    Record(Record<'a>),
    Set {
        of: Option<TypeId>,
        /// The bytes of a whole [`Set`](super::Set) that are stored.
        held: Range<usize>,
    },
    Pointer(Option<TypeId>),
    File,
    Routine(Signature),
}

/// How a real is stored, and in how many bytes. On the stack each is a double.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Single = 4,
    Double = 8,
    Extended = 10,
}

#[derive(Default)]
pub struct Record<'a> {
    pub fields: Vec<Field<'a>>,
    by_name: HashMap<&'a str, usize>,
    /// Its size, if its row gives one.
    bytes: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    pub of: TypeId,
    pub offset: u32,
}

#[derive(Default)]
pub struct Signature {
    pub parameters: Vec<(TypeId, Mode)>,
    pub result: Option<TypeId>,
}

impl TypeId {
    /// Its place in [`Type::DECLARABLE`].
    pub const ANY: Self = Self(3);

    /// The id of the built-in type whose values are of this kind.
    pub fn of(kind: Type) -> Option<Self> {
        (Type::DECLARABLE.iter().position(|&other| other == kind)).map(Self::from)
    }
}

impl<'a> Types<'a> {
    pub fn named(&self, name: &str) -> Result<TypeId, Diagnostic> {
        self.index.expect("unknown-type", name).map(TypeId::from)
    }

    pub fn name(&self, id: TypeId) -> &'a str {
        self.layouts[id.index()].name
    }

    pub fn shape(&self, id: TypeId) -> &Shape<'a> {
        &self.layouts[id.index()].shape
    }

    /// Bytes in memory: at least one.
    pub fn size(&self, id: TypeId) -> u32 {
        self.layouts[id.index()].size
    }

    /// Whether a value holds a long string, a dynamic or open array or a tagged word, at any depth.
    pub fn holds_blocks(&self, id: TypeId) -> bool {
        self.layouts[id.index()].holds_blocks
    }

    /// The same, or a pointer, which may be all that keeps a record from being collected.
    pub fn holds_references(&self, id: TypeId) -> bool {
        self.layouts[id.index()].holds_references
    }

    /// What a value of this type is on the stack.
    pub fn kind(&self, id: TypeId) -> Type {
        match self.shape(id) {
            Shape::Ordinal(ordinal) => ordinal.kind,
            Shape::Real(_) => Type::Real,
            Shape::Any => Type::Any,
            Shape::BigInt => Type::BigInt,
            Shape::Symbol => Type::Symbol,
            Shape::ShortString(_) | Shape::LongString => Type::Text,
            Shape::Array { .. } | Shape::Record(_) => Type::Structure,
            Shape::DynamicArray(_) | Shape::Open(_) => Type::Array,
            Shape::Set { .. } => Type::Set,
            Shape::Pointer(_) => Type::Pointer,
            Shape::File => Type::File,
            Shape::Routine(_) => Type::Routine,
        }
    }

    pub fn ordinal(&self, id: TypeId) -> Option<Ordinal<'a>> {
        match self.shape(id) {
            Shape::Ordinal(ordinal) => Some(*ordinal),
            _ => None,
        }
    }

    /// The value of a member of an enumeration, or of the one that a range is cut from.
    pub fn member_value(&self, id: TypeId, name: &'a str) -> Option<i64> {
        let enumeration = self.ordinal(id)?.enumeration;
        self.member_values.get(&(enumeration, name)).copied()
    }

    /// The type of the elements of any array or string.
    pub fn element(&self, id: TypeId) -> Option<TypeId> {
        match *self.shape(id) {
            Shape::Array { of, .. } | Shape::DynamicArray(of) | Shape::Open(of) => Some(of),
            Shape::ShortString(_) | Shape::LongString => TypeId::of(Type::Char),
            _ => None,
        }
    }

    pub fn field(&self, id: TypeId, name: &str) -> Option<Field<'a>> {
        match self.shape(id) {
            Shape::Record(record) => record.by_name.get(name).map(|&index| record.fields[index]),
            _ => None,
        }
    }

    pub fn is_open(&self, id: TypeId) -> bool {
        matches!(self.shape(id), Shape::Open(_))
    }

    /// A static array of chars can stand for a string.
    pub fn is_char_array(&self, id: TypeId) -> bool {
        matches!(*self.shape(id), Shape::Array { of, .. } if self.kind(of) == Type::Char)
    }

    /// Whether the bytes of one type can be taken for the other.
    pub fn are_alike(&self, mut one: TypeId, mut other: TypeId) -> bool {
        use Shape::*;
        // A dynamic array may hold its own type.
        for _ in 0..limits::TYPE_NESTING {
            (one, other) = match (self.shape(one), self.shape(other)) {
                _ if one == other => return true,
                (&Array { count, .. }, &Array { count: other, .. }) if count != other => {
                    return false;
                }
                (&Array { of, .. }, &Array { of: other_of, .. }) => (of, other_of),
                (&DynamicArray(of), &DynamicArray(other_of)) | (&Open(of), &Open(other_of)) => {
                    (of, other_of)
                }
                (Ordinal(left), Ordinal(right)) => return left.bytes == right.bytes,
                (Set { held, .. }, Set { held: other, .. }) => return held == other,
                (Pointer(_), Pointer(_)) | (File, File) => return true,
                (Routine(_), Routine(_)) | (ShortString(_), ShortString(_)) => return true,
                _ => return false,
            };
        }
        true
    }
}
