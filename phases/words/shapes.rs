//! The types table goes in; each type's shape, size and field offsets come out.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::index::Index;
use super::{Set, Type, TypeId};
use crate::files::rpn::{Member, Mode, TypeKind, TypeRow};
use crate::source::names::quoted;
use crate::source::{Diagnostic, limits};

/// The built-in types, and then those that a file declares.
pub(crate) struct Types<'a> {
    layouts: Vec<Layout<'a>>,
    pub(super) index: Index<'a>,
}

struct Layout<'a> {
    name: &'a str,
    shape: Shape<'a>,
    size: u32,
    alignment: u32,
    holds_blocks: bool,
    /// Levels of arrays and records.
    depth: usize,
}

pub(crate) enum Shape<'a> {
    Ordinal(Ordinal<'a>),
    Real,
    Any,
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
    Dynamic(TypeId),
    /// A pointer to the address and the number of the elements.
    Open(TypeId),
    Record(Record<'a>),
    Set(Option<TypeId>),
    Pointer(Option<TypeId>),
    File,
    Routine(Signature),
}

#[derive(Clone, Copy)]
pub(crate) struct Ordinal<'a> {
    /// `Int`, `Unsigned`, `Bool` or `Char`.
    pub kind: Type,
    pub low: i128,
    pub high: i128,
    pub bytes: u8,
    /// Empty, unless this is an enumeration or a range of one.
    pub members: &'a [Member],
}

#[derive(Default)]
pub(crate) struct Record<'a> {
    pub fields: Vec<Field<'a>>,
    by_name: HashMap<&'a str, usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub name: &'a str,
    pub of: TypeId,
    pub offset: u32,
}

#[derive(Default)]
pub(crate) struct Signature {
    pub parameters: Vec<(TypeId, Mode)>,
    pub result: Option<TypeId>,
}

impl TypeId {
    /// The id of the built-in type whose values are of this kind.
    pub fn of(kind: Type) -> Option<Self> {
        Type::DECLARABLE
            .iter()
            .position(|&other| other == kind)
            .map(Self::from)
    }
}

impl<'a> Types<'a> {
    pub(super) fn read(rows: &'a [TypeRow]) -> Result<Self, Diagnostic> {
        let built_in = Type::DECLARABLE
            .into_iter()
            .map(|kind| -> &str { kind.name() });
        let index = Index::new("types", built_in.chain(rows.iter().map(|row| &*row.name)));
        let mut types = Self {
            layouts: Vec::new(),
            index,
        };
        for kind in Type::DECLARABLE {
            types.add(kind.name(), Shape::built_in(kind))?;
        }
        for row in rows {
            let added = types
                .shape_of(row)
                .and_then(|shape| types.add(&row.name, shape));
            added.map_err(|fault| Diagnostic {
                message: format!("the type {}: {}", quoted(&row.name), fault.message),
                ..fault
            })?;
        }
        Ok(types)
    }

    pub fn named(&self, name: &str) -> Result<TypeId, Diagnostic> {
        self.index.expect("unknown-type", name).map(TypeId::from)
    }

    pub fn name(&self, id: TypeId) -> &'a str {
        self.layouts[id.index()].name
    }

    pub fn shape(&self, id: TypeId) -> &Shape<'a> {
        &self.layouts[id.index()].shape
    }

    /// Bytes in memory: at least one, and a multiple of the alignment.
    pub fn size(&self, id: TypeId) -> u32 {
        self.layouts[id.index()].size
    }

    /// Whether a value holds a long string or a dynamic or open array, at any depth.
    pub fn holds_blocks(&self, id: TypeId) -> bool {
        self.layouts[id.index()].holds_blocks
    }

    /// What a value of this type is on the stack.
    pub fn kind(&self, id: TypeId) -> Type {
        match self.shape(id) {
            Shape::Ordinal(ordinal) => ordinal.kind,
            Shape::Real => Type::Real,
            Shape::Any => Type::Any,
            Shape::ShortString(_) | Shape::LongString => Type::Text,
            Shape::Array { .. } | Shape::Record(_) => Type::Structure,
            Shape::Dynamic(_) | Shape::Open(_) => Type::Array,
            Shape::Set(_) => Type::Set,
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

    /// The type of the elements of any array or string.
    pub fn element(&self, id: TypeId) -> Option<TypeId> {
        match *self.shape(id) {
            Shape::Array { of, .. } | Shape::Dynamic(of) | Shape::Open(of) => Some(of),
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
                (
                    &Array { count, of, .. },
                    &Array {
                        count: other_count,
                        of: other_of,
                        ..
                    },
                ) if count == other_count => (of, other_of),
                (&Dynamic(of), &Dynamic(other_of)) | (&Open(of), &Open(other_of)) => (of, other_of),
                (Ordinal(left), Ordinal(right)) => return left.bytes == right.bytes,
                (Set(_), Set(_))
                | (Pointer(_), Pointer(_))
                | (File, File)
                | (Routine(_), Routine(_)) => return true,
                (left, right) => return matches!((left, right), (ShortString(_), ShortString(_))),
            };
        }
        true
    }

    fn shape_of(&self, row: &'a TypeRow) -> Result<Shape<'a>, Diagnostic> {
        let needs = |field: &str| bad_type(format!("the kind `{}` needs `{field}`", row.kind));
        let target = row.of.as_ref().map(|name| self.named(name)).transpose()?;
        let of = || row.of.as_ref().ok_or_else(|| needs("of"));
        let bounds = || match row
            .low
            .zip(row.high)
            .ok_or_else(|| needs("low` and `high"))?
        {
            (low, high) if low <= high => Ok((i128::from(low), i128::from(high))),
            _ => Err(bad_type("`low` is above `high`")),
        };
        Ok(match row.kind {
            TypeKind::Range => {
                let base = row
                    .of
                    .as_ref()
                    .map_or(Ok(TypeId::default()), |name| self.contained(name))?;
                let base = self
                    .ordinal(base)
                    .ok_or_else(|| bad_type("`of` is not an ordinal type"))?;
                Shape::Ordinal(
                    base.narrowed(bounds()?)
                        .ok_or_else(|| bad_type("its bounds lie outside its base type"))?,
                )
            }
            TypeKind::Enum => {
                let values = row.members.iter().map(|member| i128::from(member.value));
                let (low, high) = values
                    .clone()
                    .min()
                    .zip(values.max())
                    .ok_or_else(|| needs("members"))?;
                let bytes = bytes_for(low, high).max(4);
                Shape::Ordinal(Ordinal {
                    kind: Type::Int,
                    low,
                    high,
                    bytes,
                    members: &row.members,
                })
            }
            TypeKind::String => Shape::ShortString(row.capacity.ok_or_else(|| needs("capacity"))?),
            TypeKind::Array => {
                let (low, high) = bounds()?;
                let count = (high - low + 1).try_into().map_err(|_| too_large())?;
                Shape::Array {
                    low: low as i64,
                    count,
                    of: self.contained(of()?)?,
                }
            }
            TypeKind::Dynamic => Shape::Dynamic(self.storable(of()?)?),
            TypeKind::Open => Shape::Open(self.storable(of()?)?),
            TypeKind::Record => Shape::Record(self.record(row)?),
            TypeKind::Set => Shape::Set(target),
            TypeKind::Pointer => Shape::Pointer(
                row.of
                    .as_ref()
                    .map(|name| self.storable(name))
                    .transpose()?,
            ),
            TypeKind::File => Shape::File,
            TypeKind::Routine => {
                let parameters = row
                    .parameters
                    .iter()
                    .map(|parameter| Ok((self.named(&parameter.type_name)?, parameter.mode)));
                Shape::Routine(Signature {
                    parameters: parameters.collect::<Result<_, Diagnostic>>()?,
                    result: target,
                })
            }
        })
    }

    fn record(&self, row: &'a TypeRow) -> Result<Record<'a>, Diagnostic> {
        let (mut record, mut end) = (Record::default(), 0u32);
        for field in &row.fields {
            let of = self.contained(&field.type_name)?;
            let offset = end.next_multiple_of(self.layouts[of.index()].alignment);
            end = within_limit(u64::from(offset) + u64::from(self.size(of)))?;
            if record
                .by_name
                .insert(&field.name, record.fields.len())
                .is_some()
            {
                return Err(bad_type(format!(
                    "it has two fields named {}",
                    quoted(&field.name)
                )));
            }
            record.fields.push(Field {
                name: &field.name,
                of,
                offset,
            });
        }
        Ok(record)
    }

    /// A type that lies inside another, whose size must be known by now.
    fn contained(&self, name: &SmolStr) -> Result<TypeId, Diagnostic> {
        let id = self.storable(name)?;
        if id.index() >= self.layouts.len() {
            return Err(bad_type(format!(
                "it contains {}, which must be an earlier row",
                quoted(name)
            )));
        }
        Ok(id)
    }

    fn storable(&self, name: &SmolStr) -> Result<TypeId, Diagnostic> {
        let id = Some(self.named(name)?).filter(|&id| Some(id) != TypeId::of(Type::Any));
        id.ok_or_else(|| bad_type("only a variable can have the type `any`"))
    }

    fn add(&mut self, name: &'a str, shape: Shape<'a>) -> Result<(), Diagnostic> {
        let parts: Vec<&Layout> = match &shape {
            Shape::Array { of, .. } => vec![&self.layouts[of.index()]],
            Shape::Record(record) => record
                .fields
                .iter()
                .map(|field| &self.layouts[field.of.index()])
                .collect(),
            _ => Vec::new(),
        };
        let widest = parts.iter().map(|part| part.alignment).max().unwrap_or(1);
        let (size, alignment) = match &shape {
            Shape::Ordinal(ordinal) => (ordinal.bytes.into(), ordinal.bytes.into()),
            Shape::ShortString(capacity) => (u64::from(*capacity) + 1, 1),
            Shape::Set(_) => (Set::BYTES as u64, 1),
            Shape::Array { count, of, .. } => {
                (u64::from(*count) * u64::from(self.size(*of)), widest)
            }
            Shape::Record(record) => (
                record
                    .fields
                    .last()
                    .map_or(1, |last| last.offset + self.size(last.of))
                    .into(),
                widest,
            ),
            _ => (8, 8),
        };
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > limits::TYPE_NESTING {
            return Err(Diagnostic::new(
                "limit",
                format!(
                    "it is over the nesting limit of {} types",
                    limits::TYPE_NESTING
                ),
            ));
        }
        let holds_blocks = matches!(
            shape,
            Shape::LongString | Shape::Dynamic(_) | Shape::Open(_)
        ) || parts.iter().any(|part| part.holds_blocks);
        let size = within_limit(size.next_multiple_of(u64::from(alignment)))?;
        self.layouts.push(Layout {
            name,
            shape,
            size,
            alignment,
            holds_blocks,
            depth,
        });
        Ok(())
    }
}

impl Shape<'_> {
    fn built_in(kind: Type) -> Self {
        let ordinal = |low: i128, high: i128| {
            Self::Ordinal(Ordinal {
                kind,
                low,
                high,
                bytes: bytes_for(low, high),
                members: &[],
            })
        };
        match kind {
            Type::Int => ordinal(i64::MIN.into(), i64::MAX.into()),
            Type::Unsigned => ordinal(0, u64::MAX.into()),
            Type::Bool => ordinal(0, 1),
            Type::Char => ordinal(0, 255),
            Type::Real => Self::Real,
            Type::Text => Self::LongString,
            Type::Pointer => Self::Pointer(None),
            Type::Set => Self::Set(None),
            Type::File => Self::File,
            _ => Self::Any,
        }
    }
}

impl Ordinal<'_> {
    pub fn contains(&self, number: i128) -> bool {
        (self.low..=self.high).contains(&number)
    }

    pub fn is_signed(&self) -> bool {
        self.low < 0
    }

    /// The low bytes of `bits`, widened again as a value of this type is.
    pub fn wrap(&self, bits: u64) -> u64 {
        let unused = 64 - 8 * u32::from(self.bytes);
        if self.is_signed() {
            ((bits << unused) as i64 >> unused) as u64
        } else {
            bits << unused >> unused
        }
    }

    pub fn member(&self, value: i128) -> Option<&str> {
        self.members
            .iter()
            .find(|member| i128::from(member.value) == value)
            .map(|member| &*member.name)
    }

    fn narrowed(self, (low, high): (i128, i128)) -> Option<Self> {
        let bytes = if self.members.is_empty() {
            bytes_for(low, high)
        } else {
            self.bytes
        };
        (self.contains(low) && self.contains(high)).then_some(Self {
            low,
            high,
            bytes,
            ..self
        })
    }
}

/// The fewest bytes that hold a range.
fn bytes_for(low: i128, high: i128) -> u8 {
    let fits = |bytes: &u8| {
        let values = 1i128 << (8 * bytes);
        if low < 0 {
            -values / 2 <= low && high < values / 2
        } else {
            high < values
        }
    };
    [1, 2, 4].into_iter().find(fits).unwrap_or(8)
}

fn within_limit(size: u64) -> Result<u32, Diagnostic> {
    if size < limits::BLOCK_BYTES as u64 {
        Ok(size as u32)
    } else {
        Err(too_large())
    }
}

fn too_large() -> Diagnostic {
    Diagnostic::new(
        "limit",
        format!(
            "it is over the size limit for one value, {} MiB",
            limits::BLOCK_BYTES >> 20
        ),
    )
}

fn bad_type(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("bad-type", message)
}
