//! Types, as they are written.

use super::{Expression, Name, Range, Signature};
use base::source::Span;
use base::source::limits::descend;

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

/// A `packing` is the number of bytes that a directive has set there, if one has.
#[derive(Debug)]
pub enum TypeKind {
    /// `integer`, `system.integer`
    Named { unit: Option<Name>, name: Name },
    /// A bare `string`, which is long under `{$H+}`.
    String { is_long: bool },
    /// `string[capacity]`
    ShortString(Box<Expression>),
    /// `low..high`
    Subrange {
        low: Box<Expression>,
        high: Box<Expression>,
    },
    /// `(a, b = 5)`
    Enumeration {
        members: Vec<(Name, Option<Expression>)>,
        packing: Option<u64>,
    },
    /// `array[indices] of element`
    Array {
        indices: Vec<Type>,
        element: Box<Type>,
    },
    /// `array of T`
    DynamicArray(Box<Type>),
    /// `array of T` as the type of a parameter.
    OpenArray(Box<Type>),
    /// `packed` gives it a packing of 1. On other types it means nothing.
    Record {
        fields: Fields,
        packing: Option<u64>,
    },
    /// `set of T`
    Set {
        element: Box<Type>,
        packing: Option<u64>,
    },
    /// `file of T`
    File(Box<Type>),
    /// `^T`, where `T` is a name or `string`.
    Pointer(Box<Type>),
    /// `function(x: real): real`
    Routine(Signature),
}

impl Drop for Type {
    fn drop(&mut self) {
        descend(|| self.kind = TypeKind::String { is_long: false });
    }
}

/// The inside of a record, or of one of its variants.
#[derive(Debug)]
pub struct Fields {
    pub fixed: Vec<FieldGroup>,
    pub variant_part: Option<Box<VariantPart>>,
}

impl Drop for Fields {
    fn drop(&mut self) {
        descend(|| self.variant_part = None);
    }
}

/// `names: of`
#[derive(Debug)]
pub struct FieldGroup {
    pub names: Vec<Name>,
    pub of: Type,
}

/// `case tag: of of variants`
#[derive(Debug)]
pub struct VariantPart {
    pub tag: Option<Name>,
    pub of: Type,
    pub variants: Vec<Variant>,
}

/// `labels: (fields)`
#[derive(Debug)]
pub struct Variant {
    pub labels: Vec<Range>,
    pub fields: Fields,
}
