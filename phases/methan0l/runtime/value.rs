//! What a variable, a field or the operand stack holds.
//!
//! A value is two words and is copied freely. Whatever is shared lives in the
//! [heap](super::heap), behind a handle.

use super::Handle;
use super::native::NativeId;

/// Rust's `==` on values is identity. The language's is [`super::equality::equals`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
// With a tag as wide as the fields, a move is not stalled by the narrower store before it.
#[repr(u64)]
pub enum Value {
    #[default]
    Nil,
    Int(i64),
    Float(f64),
    Boolean(bool),
    Character(u8),
    /// An instance of any class, Strings and Lists among them.
    Object(Handle),
    /// A unit or a box. It is in the heap because `make_box` changes it in place.
    Unit(Handle),
    /// Nothing is captured, so a function is only its code.
    Function(CodeId),
    /// A Function that is written in Rust.
    Native(NativeId),
    Expression(CodeId),
}

/// A lowered routine, among those of all the files that one machine has loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodeId(pub u32);

impl Value {
    /// Booleans and Characters count as Ints.
    pub fn as_int(self) -> Option<i64> {
        match self {
            Self::Int(number) => Some(number),
            Self::Boolean(truth) => Some(truth.into()),
            Self::Character(byte) => Some(byte.into()),
            _ => None,
        }
    }

    /// A Float, or anything that counts as an Int.
    pub fn as_float(self) -> Option<f64> {
        match self {
            Self::Float(number) => Some(number),
            _ => self.as_int().map(|number| number as f64),
        }
    }

    /// The heap cell that this value keeps alive.
    pub fn handle(self) -> Option<Handle> {
        match self {
            Self::Object(handle) | Self::Unit(handle) => Some(handle),
            _ => None,
        }
    }

    pub fn is_nil(self) -> bool {
        matches!(self, Self::Nil)
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function(_) | Self::Native(_))
    }

    pub fn is_callable(self) -> bool {
        self.is_function() || matches!(self, Self::Unit(_))
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

/// A size or an index.
impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Int(count as i64)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}
