//! The types of values on the stack, and which of them may stand for which.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use crate::source::names::{choices, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Every signed integer, and a member of an enumeration.
    Int,
    Unsigned,
    /// An integer of any size.
    BigInt,
    Real,
    Bool,
    Char,
    /// A string of bytes.
    Text,
    /// An interned name.
    Symbol,
    Set,
    List,
    Pointer,
    /// The constant `nil`, until it is taken as a pointer, a routine, an array or an `any`.
    Nil,
    File,
    Routine,
    /// A dynamic or an open array.
    Array,
    /// A static array or a record, which the stack holds by its address.
    Structure,
    /// A number, a bool, a char, a string, a symbol, `nil`, a tagged value, a map or a function.
    /// Which, is checked when the program runs.
    Any,
    /// An int by the static rules, which may turn out real: `7 / 2`.
    Number,
    Label,
    /// A type, a field or a routine.
    Name,
    /// What a faulty item leaves. It fits everywhere, so that one fault is reported once.
    Unknown,
}

impl Type {
    /// The types that a table can name without declaring them.
    pub const DECLARABLE: [Self; 12] = [
        Self::Int,
        Self::Real,
        Self::Bool,
        Self::Any,
        Self::Unsigned,
        Self::Char,
        Self::Text,
        Self::Pointer,
        Self::Set,
        Self::File,
        Self::BigInt,
        Self::Symbol,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Int | Self::Number => "int",
            Self::Unsigned => "unsigned",
            Self::BigInt => "bigint",
            Self::Real => "real",
            Self::Bool => "bool",
            Self::Char => "char",
            Self::Text => "string",
            Self::Symbol => "symbol",
            Self::Nil => "nil",
            Self::Set => "set",
            Self::List => "list",
            Self::Pointer => "pointer",
            Self::File => "text",
            Self::Routine => "routine",
            Self::Array => "array",
            Self::Structure => "structure",
            Self::Any => "any",
            Self::Label => "label",
            Self::Name => "name",
            Self::Unknown => "unknown",
        }
    }

    /// Whether a value of type `value` may be stored in a variable of this type.
    pub fn accepts(self, value: Self) -> bool {
        match (self, value) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Any, Self::List)
            | (Self::Any | Self::Pointer | Self::Routine | Self::Array, Self::Nil) => true,
            (Self::Any, other) | (other, Self::Any) => other.is_plain(),
            (
                Self::Real | Self::Int | Self::Unsigned | Self::BigInt,
                Self::Int | Self::Unsigned | Self::BigInt | Self::Number,
            ) => true,
            (Self::Text, Self::Char)
            | (Self::Routine | Self::Array, Self::Pointer)
            | (Self::Pointer, Self::Routine) => true,
            _ => self == value,
        }
    }

    /// The type of a value that has one of two types, by the way that the program came.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::Unknown, _) | (_, Self::Unknown) => Some(Self::Unknown),
            (Self::Int, Self::Number) | (Self::Number, Self::Int) => Some(Self::Number),
            (Self::Int, Self::BigInt) | (Self::BigInt, Self::Int) => Some(Self::BigInt),
            (Self::Nil, kind @ (Self::Pointer | Self::Routine | Self::Array))
            | (kind @ (Self::Pointer | Self::Routine | Self::Array), Self::Nil) => Some(kind),
            _ => (Self::Any.accepts(self) && Self::Any.accepts(other)).then_some(Self::Any),
        }
    }

    /// The type of a value that has this tag, as far as the tag tells.
    pub fn with_tag(tag: &[u8], has_bigints: bool) -> Self {
        match tag {
            b"int" if has_bigints => Self::BigInt,
            b"int" => Self::Int,
            b"real" => Self::Real,
            b"bool" => Self::Bool,
            b"string" => Self::Text,
            _ => Self::Any,
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Unsigned | Self::BigInt)
    }

    /// Whether the machine holds such a value as one word that also tells its type.
    #[inline]
    pub fn is_tagged(self) -> bool {
        matches!(self, Self::Any | Self::Number | Self::BigInt | Self::Symbol)
    }

    pub fn may_be_ordinal(self) -> bool {
        Self::Int.accepts(self) || matches!(self, Self::Bool | Self::Char)
    }

    /// Whether such a value can be put into an `any`, and taken out again.
    fn is_plain(self) -> bool {
        use Type::*;
        matches!(
            self,
            Int | Unsigned | BigInt | Real | Bool | Char | Text | Symbol | Any | Number
        )
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Type {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::DECLARABLE.map(Self::name);
        let found = Self::DECLARABLE.into_iter().find(|it| it.name() == name);
        found.ok_or_else(|| format!("unknown type {}; {}", quoted(name), choices(name, &known)))
    }
}

impl<'de> Deserialize<'de> for Type {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}
