//! A value with its type, and how it is printed.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::any::{Any, Decoded, Kind};
use super::memory::Pointer;
use super::stop::{REAL_OVERFLOW, TYPE_MISMATCH};
use super::{Stop, arithmetic, numerals};
use base::files::rpn::{MachineSettings, Truth};
use base::source::names::shortened;
use base::words::{Literal, Set, Type, TypeId};

#[derive(Clone, Debug, Default, PartialEq)]
// With a tag as wide as the fields, a move is not stalled by the narrower store before it.
#[repr(u64)]
pub(super) enum Value {
    /// No value: that of a variable never assigned, or of a word that leaves none.
    #[default]
    Unassigned,
    Int(i64),
    Unsigned(u64),
    /// An integer that does not fit in an `Int`.
    Big(Arc<BigInt>),
    Real(f64),
    Bool(bool),
    Char(u8),
    Text(Vec<u8>),
    Set(Set),
    List(Vec<Value>),
    Pointer(Pointer),
    /// A number that the library gave out. Zero is a file that has no name yet.
    File(u64),
    /// The frame of its enclosing routine in the high half, and its number. Zero is `nil`.
    Routine(u64),
    /// A dynamic or an open array.
    Array(Pointer, TypeId),
    /// What lies at an address: a place, a static array, a record, or a string not yet copied.
    Place(Pointer, TypeId),
    /// An item of the kind `type`.
    Type(TypeId),
    /// `nil`, a symbol or a block, as an `any` holds it.
    Any(Any),
}

impl Value {
    /// The value that a register's bits stand for.
    #[inline]
    pub fn from_bits(bits: u64, kind: Type, declared: Option<TypeId>) -> Self {
        match (kind, declared) {
            (Type::Int, _) => Self::Int(bits as i64),
            _ if kind.is_tagged() => Any(bits).into(),
            (Type::Unsigned, _) => Self::Unsigned(bits),
            (Type::Real, _) => Self::Real(f64::from_bits(bits)),
            (Type::Bool, _) => Self::Bool(bits != 0),
            (Type::Char, _) => Self::Char(bits as u8),
            (Type::File, _) => Self::File(bits),
            (Type::Routine, _) => Self::Routine(bits),
            (Type::Array, Some(id)) => Self::Array(Pointer(bits), id),
            (Type::Structure, Some(id)) => Self::Place(Pointer(bits), id),
            (Type::Name, Some(id)) => Self::Type(id),
            _ => Self::Pointer(Pointer(bits)),
        }
    }

    /// The bits of this value as one of type `kind`, if it can be one.
    pub fn to_bits(&self, kind: Type) -> Option<u64> {
        match (self, kind) {
            (_, Type::Real) => self.as_real().map(f64::to_bits),
            (&Self::Int(int), Type::Int | Type::Unsigned) => Some(int as u64),
            (&Self::Unsigned(bits), Type::Int | Type::Unsigned)
            | (&Self::File(bits), Type::File) => Some(bits),
            (&Self::Bool(truth), Type::Bool) => Some(truth.into()),
            (&Self::Char(byte), Type::Char) => Some(byte.into()),
            (_, Type::Pointer | Type::Routine | Type::Array | Type::Structure) => {
                self.as_pointer().map(|pointer| pointer.0)
            }
            _ => None,
        }
    }

    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Int(int) => Some(int as f64),
            Self::Unsigned(int) => Some(int as f64),
            Self::Big(ref big) => big.to_f64().filter(|real| real.is_finite()),
            Self::Real(real) => Some(real),
            _ => None,
        }
    }

    /// The number of an int, a bool or a char.
    pub fn as_ordinal(&self) -> Option<i128> {
        match *self {
            Self::Int(int) => Some(int.into()),
            Self::Unsigned(int) => Some(int.into()),
            Self::Bool(truth) => Some(truth.into()),
            Self::Char(byte) => Some(byte.into()),
            _ => None,
        }
    }

    /// The bytes of a string or a char that is not in memory.
    pub fn as_text(&self) -> Option<&[u8]> {
        match self {
            Self::Text(text) => Some(text),
            Self::Char(byte) => Some(std::slice::from_ref(byte)),
            _ => None,
        }
    }

    pub fn as_pointer(&self) -> Option<Pointer> {
        match *self {
            Self::Pointer(pointer) | Self::Array(pointer, _) | Self::Place(pointer, _) => {
                Some(pointer)
            }
            Self::Routine(bits) => Some(Pointer(bits)),
            Self::Any(Any::NIL) => Some(Pointer::NIL),
            _ => None,
        }
    }

    /// As [`as_ordinal`](Self::as_ordinal). Only an `any` or a `bigint` can fail here.
    pub fn ordinal(&self) -> Result<i128, Stop> {
        self.as_ordinal().ok_or_else(|| match self {
            Self::Big(big) => arithmetic::overflow(shortened(&big.to_string(), 40)),
            _ => self.mismatch("ordinal"),
        })
    }

    /// An ordinal as an `i64`, or the nearest one.
    pub fn int(&self) -> Result<i64, Stop> {
        Ok(self.ordinal()?.try_into().unwrap_or(i64::MAX))
    }

    pub fn real(&self) -> Result<f64, Stop> {
        self.as_real().ok_or_else(|| match self {
            Self::Big(_) => REAL_OVERFLOW.stop("overflow: this integer is too large for a real"),
            _ => self.mismatch("real"),
        })
    }

    pub fn pointer(&self) -> Result<Pointer, Stop> {
        self.as_pointer().ok_or_else(|| self.mismatch("pointer"))
    }

    pub fn place(&self) -> Result<(Pointer, TypeId), Stop> {
        match *self {
            Self::Place(at, id) => Ok((at, id)),
            _ => Err(self.mismatch("place")),
        }
    }

    pub fn list(&self) -> Result<&[Value], Stop> {
        match self {
            Self::List(items) => Ok(items),
            _ => Err(self.mismatch("list")),
        }
    }

    /// The fault of finding this value where one of the type `wanted` is needed.
    pub fn mismatch(&self, wanted: &str) -> Stop {
        let message = format!("expected a value of type {wanted}, found {}", self.kind());
        Stop::fault(TYPE_MISMATCH, message)
    }

    pub fn is_true(&self, truth: Truth) -> bool {
        match (self, truth) {
            (&Self::Bool(holds), _) => holds,
            (Self::Any(Any::NIL) | Self::Pointer(Pointer::NIL), Truth::NotFalseOrNil) => false,
            (_, Truth::NotFalse | Truth::NotFalseOrNil) => true,
            (Self::Big(big), _) => big.is_positive() || truth != Truth::Positive,
            (_, Truth::Positive) => self.as_real().is_some_and(|real| real > 0.0),
            _ => self.as_real().is_some_and(|real| real != 0.0),
        }
    }

    /// A number or a bool as `write` prints it.
    pub fn printed(&self, settings: &MachineSettings) -> String {
        match *self {
            Self::Real(real) => numerals::real(real, &settings.numbers),
            Self::Bool(truth) if settings.bools_are_ints => u8::from(truth).to_string(),
            Self::Bool(truth) => settings.bool_word(truth).to_owned(),
            _ => numerals::with_own_minus(self.to_string(), &settings.numbers),
        }
    }

    /// The word by which it may keep a block alive.
    pub fn as_root(&self) -> Option<u64> {
        match self {
            Self::Any(any) => Some(any.0),
            _ => self.as_pointer().map(|pointer| pointer.0),
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Unassigned => Type::Any,
            Self::Int(_) => Type::Int,
            Self::Unsigned(_) => Type::Unsigned,
            Self::Big(_) => Type::BigInt,
            Self::Real(_) => Type::Real,
            Self::Bool(_) => Type::Bool,
            Self::Char(_) => Type::Char,
            Self::Text(_) => Type::Text,
            Self::Set(_) => Type::Set,
            Self::List(_) => Type::List,
            Self::Pointer(_) => Type::Pointer,
            Self::File(_) => Type::File,
            Self::Routine(_) => Type::Routine,
            Self::Array(..) => Type::Array,
            Self::Place(..) => Type::Structure,
            Self::Type(_) => Type::Name,
            Self::Any(any) => match any.decode() {
                Decoded::Nil => Type::Nil,
                Decoded::Symbol(_) => Type::Symbol,
                Decoded::Block(Kind::Text, _) => Type::Text,
                Decoded::Block(Kind::Int, _) => Type::BigInt,
                Decoded::Block(Kind::Unsigned, _) => Type::Unsigned,
                // No word computes with a tagged value, a map or a function, as none does with a list.
                _ => Type::List,
            },
        }
    }
}

impl From<Any> for Value {
    #[inline(always)]
    fn from(any: Any) -> Self {
        match any.decode() {
            Decoded::Int(int) => Self::Int(int),
            Decoded::Real(real) => Self::Real(real),
            Decoded::Bool(truth) => Self::Bool(truth),
            Decoded::Char(byte) => Self::Char(byte),
            Decoded::Unset => Self::Unassigned,
            Decoded::Nil | Decoded::Symbol(_) | Decoded::Block(..) => Self::Any(any),
        }
    }
}

/// An integer that fits in 64 bits is a plain int.
impl From<BigInt> for Value {
    fn from(number: BigInt) -> Self {
        (number.to_i64()).map_or_else(|| Self::Big(Arc::new(number)), Self::Int)
    }
}

/// A symbol gives only its name: [`Memory::constant`](crate::memory::Memory::constant) interns it.
impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match *literal {
            Literal::Int(int) => Self::Int(int),
            Literal::Unsigned(int) => Self::Unsigned(int),
            Literal::Big(ref big) => big.to_i64().map_or(Self::Big(big.clone()), Self::Int),
            Literal::Real(bits) => Self::Real(f64::from_bits(bits)),
            Literal::Bool(truth) => Self::Bool(truth),
            Literal::Char(byte) => Self::Char(byte),
            Literal::Text(ref text) | Literal::Symbol(ref text) => Self::Text(text.clone()),
            Literal::Set(set) => Self::Set(set),
            Literal::Nil => Self::Pointer(Pointer::NIL),
        }
    }
}

/// A number or a bool in the usual format. [`Describer`](super::describe::Describer) shows the rest.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Int(int) => int.fmt(formatter),
            Self::Unsigned(int) => int.fmt(formatter),
            Self::Big(ref big) => big.fmt(formatter),
            Self::Real(real) => formatter.write_str(&numerals::real(real, &Default::default())),
            Self::Bool(truth) => truth.fmt(formatter),
            _ => formatter.write_str(&String::from_utf8_lossy(self.as_text().unwrap_or(b"?"))),
        }
    }
}
