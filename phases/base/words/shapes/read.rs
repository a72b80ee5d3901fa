//! Checks the rows of the types table, and lays each type out in memory.

use std::collections::HashMap;

use super::{Field, Layout, Ordinal, Precision, Record, Shape, Signature, Types};
use crate::files::rpn::{TypeKind, TypeRow};
use crate::source::names::quoted;
use crate::source::{Diagnostic, limits};
use crate::words::fault::in_row;
use crate::words::index::Index;
use crate::words::{Set, Type, TypeId};

impl<'a> Types<'a> {
    pub(in crate::words) fn read(rows: &'a [TypeRow]) -> Result<Self, Diagnostic> {
        // `symbol` is a common name for a program's own type, which then hides the built-in one.
        let is_hidden = |kind| kind == Type::Symbol && rows.iter().any(|row| row.name == "symbol");
        let name = |kind: Type| if is_hidden(kind) { "" } else { kind.name() };
        let built_in = Type::DECLARABLE
            .into_iter()
            .map(|kind| -> &str { name(kind) });
        let index = Index::new("types", built_in.chain(rows.iter().map(|row| &*row.name)));
        let mut types = Self {
            layouts: Vec::new(),
            index,
            member_values: HashMap::new(),
            has_unaligned_references: false,
        };
        for kind in Type::DECLARABLE {
            types.add(kind.name(), Shape::built_in(kind))?;
        }
        for row in rows {
            let id = types.layouts.len().into();
            for member in &row.members {
                let key = (id, &*member.name);
                types.member_values.entry(key).or_insert(member.value);
            }
            let blame = |fault| in_row("type", &row.name, fault);
            let shape = types.shape_of(row).map_err(blame)?;
            types.add(&row.name, shape).map_err(blame)?;
        }
        Ok(types)
    }

    fn shape_of(&self, row: &'a TypeRow) -> Result<Shape<'a>, Diagnostic> {
        let needs = |field: &str| bad_type(format!("the kind `{}` needs `{field}`", row.kind));
        let target = row.of.as_ref().map(|name| self.named(name)).transpose()?;
        let of = || row.of.as_ref().ok_or_else(|| needs("of"));
        let bounds = || match row.low.zip(row.high) {
            Some((low, high)) if low <= high => Ok((i128::from(low), i128::from(high))),
            Some(_) => Err(bad_type("`low` is above `high`")),
            None => Err(needs("low` and `high")),
        };
        Ok(match row.kind {
            TypeKind::Range => {
                let base = of().map_or(Ok(TypeId::default()), |name| self.contained(name))?;
                let base = (self.ordinal(base)).ok_or(bad_type("`of` is not an ordinal type"))?;
                let range = base.narrowed(bounds()?);
                Shape::Ordinal(range.ok_or(bad_type("its bounds lie outside its base type"))?)
            }
            TypeKind::Enum => {
                let values = row.members.iter().map(|member| i128::from(member.value));
                let range = values.clone().min().zip(values.max());
                let (low, high) = range.ok_or_else(|| needs("members"))?;
                let least @ (1 | 2 | 4) = row.bytes.unwrap_or(4) else {
                    return Err(bad_type("`bytes` is not 1, 2 or 4"));
                };
                let range = Ordinal::new(Type::Int, low, high);
                Shape::Ordinal(Ordinal {
                    bytes: range.bytes.max(least as u8),
                    members: &row.members,
                    enumeration: self.layouts.len().into(),
                    ..range
                })
            }
            TypeKind::Real => Shape::Real(match row.bytes {
                Some(4) => Precision::Single,
                Some(8) | None => Precision::Double,
                Some(10) => Precision::Extended,
                _ => return Err(bad_type("`bytes` is not 4, 8 or 10")),
            }),
            TypeKind::String => Shape::ShortString(row.capacity.ok_or_else(|| needs("capacity"))?),
            TypeKind::Array => {
                let (low, high) = bounds()?;
                let count = (high - low + 1).try_into().map_err(|_| too_large())?;
                let (low, of) = (low as i64, self.contained(of()?)?);
                Shape::Array { low, count, of }
            }
            TypeKind::Dynamic => Shape::DynamicArray(self.named(of()?)?),
            TypeKind::Open => Shape::Open(self.named(of()?)?),
            TypeKind::Record => Shape::Record(self.record(row)?),
            TypeKind::Set => {
                let first = usize::try_from(row.low.unwrap_or(0)).map_or(Set::BYTES, |low| low / 8);
                let bytes = row.bytes.map_or(Set::BYTES, |bytes| bytes as usize);
                if first >= Set::BYTES || !(1..=Set::BYTES).contains(&bytes) {
                    return Err(bad_type("`low` is not 0 to 255, or `bytes` not 1 to 32"));
                }
                let held = first..first + bytes;
                Shape::Set { of: target, held }
            }
            TypeKind::Pointer if target.is_none() => Shape::Pointer(None),
            TypeKind::Pointer => Shape::Pointer(Some(self.named(of()?)?)),
            TypeKind::File => Shape::File,
            TypeKind::Routine => {
                let parameters = (row.parameters.iter())
                    .map(|parameter| Ok((self.named(&parameter.type_name)?, parameter.mode)));
                Shape::Routine(Signature {
                    parameters: parameters.collect::<Result<_, Diagnostic>>()?,
                    result: target,
                })
            }
        })
    }

    fn record(&self, row: &'a TypeRow) -> Result<Record<'a>, Diagnostic> {
        let (mut record, mut end, mut shareable_from) = (Record::default(), 0u32, 0);
        for field in &row.fields {
            let of = self.contained(&field.type_name)?;
            let aligned = end.next_multiple_of(self.layouts[of.index()].alignment);
            let (offset, owns_blocks) = (field.offset.unwrap_or(aligned), self.holds_blocks(of));
            if offset < if owns_blocks { end } else { shareable_from } {
                return Err(bad_type("a string or a dynamic array shares its bytes"));
            }
            end = end.max(within_limit(u64::from(offset) + u64::from(self.size(of)))?);
            if owns_blocks {
                shareable_from = end;
            }
            let name = &*field.name;
            if record.by_name.insert(name, record.fields.len()).is_some() {
                let message = format!("it has two fields named {}", quoted(name));
                return Err(bad_type(message));
            }
            record.fields.push(Field { name, of, offset });
        }
        if row.bytes.is_some_and(|bytes| bytes < end.max(1)) {
            return Err(bad_type("its fields do not fit in its `bytes`"));
        }
        record.bytes = row.bytes;
        Ok(record)
    }

    /// A type that lies inside another, whose size must be known by now.
    fn contained(&self, name: &str) -> Result<TypeId, Diagnostic> {
        let id = self.named(name)?;
        if id.index() >= self.layouts.len() {
            let message = format!("it contains {}, which must be an earlier row", quoted(name));
            return Err(bad_type(message));
        }
        Ok(id)
    }

    fn add(&mut self, name: &'a str, shape: Shape<'a>) -> Result<(), Diagnostic> {
        let parts = match &shape {
            Shape::Array { of, .. } => vec![*of],
            Shape::Record(record) => record.fields.iter().map(|field| field.of).collect(),
            _ => Vec::new(),
        };
        let parts = Vec::from_iter(parts.iter().map(|part| &self.layouts[part.index()]));
        let widest = parts.iter().map(|part| part.alignment).max().unwrap_or(1);
        let (size, alignment) = match &shape {
            Shape::Ordinal(ordinal) => (ordinal.bytes.into(), ordinal.bytes.into()),
            Shape::ShortString(capacity) => (u64::from(*capacity) + 1, 1),
            Shape::Set { held, .. } => (held.len() as u64, 1),
            Shape::Real(Precision::Single) => (4, 4),
            Shape::Real(Precision::Extended) => (10, 2),
            Shape::Array { count, of, .. } => {
                (u64::from(*count) * u64::from(self.size(*of)), widest)
            }
            Shape::Record(record) if let Some(bytes) = record.bytes => (bytes.into(), 1),
            Shape::Record(record) => {
                let ends = (record.fields.iter()).map(|field| field.offset + self.size(field.of));
                (ends.max().unwrap_or(1).into(), widest)
            }
            _ => (8, 8),
        };
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let most = limits::TYPE_NESTING;
        if depth > most {
            let message = format!("it is over the nesting limit of {most} types");
            return Err(Diagnostic::new("limit", message));
        }
        let holds_blocks = match shape {
            Shape::LongString | Shape::DynamicArray(_) | Shape::Open(_) => true,
            Shape::Any | Shape::BigInt | Shape::Symbol => true,
            _ => parts.iter().any(|part| part.holds_blocks),
        };
        let holds_references = holds_blocks
            || matches!(shape, Shape::Pointer(_))
            || parts.iter().any(|part| part.holds_references);
        let size = within_limit(size.next_multiple_of(u64::from(alignment)))?;
        if let Shape::Record(record) = &shape {
            let is_unaligned = |field: &Field| !(field.offset | size).is_multiple_of(8);
            self.has_unaligned_references |= (record.fields.iter())
                .any(|field| self.holds_references(field.of) && is_unaligned(field));
        }
        self.layouts.push(Layout {
            name,
            shape,
            size,
            alignment,
            holds_blocks,
            holds_references,
            depth,
        });
        Ok(())
    }
}

impl Shape<'_> {
    fn built_in(kind: Type) -> Self {
        let ordinal = |low, high| Self::Ordinal(Ordinal::new(kind, low, high));
        match kind {
            Type::Int => ordinal(i64::MIN.into(), i64::MAX.into()),
            Type::Unsigned => ordinal(0, u64::MAX.into()),
            Type::Bool => ordinal(0, 1),
            Type::Char => ordinal(0, 255),
            Type::Real => Self::Real(Precision::Double),
            Type::Text => Self::LongString,
            Type::Pointer => Self::Pointer(None),
            Type::Set => Self::Set {
                of: None,
                held: 0..Set::BYTES,
            },
            Type::File => Self::File,
            Type::BigInt => Self::BigInt,
            Type::Symbol => Self::Symbol,
            _ => Self::Any,
        }
    }
}

fn within_limit(size: u64) -> Result<u32, Diagnostic> {
    let fits = size < limits::BLOCK_BYTES as u64;
    fits.then_some(size as u32).ok_or_else(too_large)
}

fn too_large() -> Diagnostic {
    let most = limits::BLOCK_BYTES >> 20;
    let message = format!("it is over the size limit for one value, {most} MiB");
    Diagnostic::new("limit", message)
}

fn bad_type(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("bad-type", message)
}
