//! Types as they are written go in; rows of the table of types come out.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::layout::{RecordLayout, enumeration_size, set_size};
use super::scopes::{Symbol, duplicate};
use super::{Checker, all, sound};
use crate::model::{Checked, Field, Member, Reported, TypeId, TypeKind, Value};
use crate::syntax::{self, Name, TypeKind as Written};
use base::source::names::quoted;
use base::source::{Diagnostic, Span, limits};

/// A record's fields so far, with their numbers and declarations by lower-case name.
#[derive(Default)]
struct Record {
    fields: Vec<Field>,
    index: HashMap<SmolStr, (usize, Span)>,
}

impl Checker {
    pub(super) fn type_or_faulty(&mut self, node: &syntax::Type) -> TypeId {
        self.resolve(node).unwrap_or(TypeId::FAULTY)
    }

    fn resolve(&mut self, node: &syntax::Type) -> Checked<TypeId> {
        limits::descend(|| {
            let kind = match &node.kind {
                Written::Named { unit, name } => return self.named_type(unit.as_ref(), name),
                Written::String { is_long: true } => return Ok(TypeId::ANSI_STRING),
                Written::String { is_long: false } => return Ok(TypeId::SHORT_STRING),
                Written::Enumeration { members, packing } => {
                    return Ok(self.enumeration(members, *packing));
                }
                Written::Array { indices, element } => return self.array(indices, element),
                Written::Record { fields, packing } => return Ok(self.record(fields, *packing)),
                Written::Pointer(target) => return self.reference(target, TypeKind::Pointer),
                Written::ShortString(capacity) => self.short_string(capacity)?,
                Written::Subrange { low, high } => self.subrange(low, high)?,
                Written::DynamicArray(element) if self.is_being_declared(element) => {
                    return self.reference(element, TypeKind::Dynamic);
                }
                Written::DynamicArray(element) => TypeKind::Dynamic(self.resolve(element)?),
                Written::OpenArray(element) => TypeKind::Open(self.resolve(element)?),
                Written::Set { element, packing } => match (self.set_type(element)?, *packing) {
                    (TypeKind::Set(of), Some(packing)) => {
                        let size = set_size(self.types().bounds(of).unwrap_or_default(), packing);
                        return Ok(self.program.types.add_sized(TypeKind::Set(of), size));
                    }
                    (kind, _) => kind,
                },
                Written::File(element) => self.file_type(element)?,
                Written::Routine(signature) => TypeKind::Routine(self.signature(signature).0),
            };
            Ok(self.program.types.add(kind))
        })
    }

    pub(super) fn named_type(&mut self, unit: Option<&Name>, name: &Name) -> Checked<TypeId> {
        let declared = self.names.meanings(&name.key()).next().cloned();
        let fault = Diagnostic::new(
            "wrong-kind",
            format!("{} is not a type", quoted(&name.text)),
        );
        let fault = match declared.filter(|_| unit.is_none()) {
            Some(binding) => match binding.symbol {
                Symbol::Type(ty) => return sound(ty),
                Symbol::Faulty => return Err(Reported),
                _ => fault.note_at(binding.name.span, "declared here"),
            },
            None => match self.library_name(unit, name, None)? {
                found if found.is_type() => return Ok(found.ty),
                _ => fault,
            },
        };
        Err(self.report(fault.at(name.span)))
    }

    /// A type without a name that wraps another one. Equal ones share a row.
    pub(super) fn wrapper(&mut self, kind: TypeKind) -> TypeId {
        let (TypeKind::Pointer(inner) | TypeKind::Set(inner) | TypeKind::Dynamic(inner)) = kind
        else {
            return self.program.types.add(kind);
        };
        let (known, types) = (
            self.wrappers.entry(inner).or_default(),
            &mut self.program.types,
        );
        let equal = known.iter().copied().find(|&ty| *types.kind(ty) == kind);
        equal.unwrap_or_else(|| {
            let ty = types.add(kind);
            known.push(ty);
            ty
        })
    }

    fn short_string(&mut self, node: &syntax::Expression) -> Checked<TypeKind> {
        let (capacity, ty) = self.ordinal_constant(node)?;
        match u8::try_from(capacity) {
            Ok(capacity @ 1..) if self.types().is_integer(ty) => {
                Ok(TypeKind::ShortString { capacity })
            }
            _ => Err(self.report(
                Diagnostic::new(
                    "out-of-range",
                    "a string's capacity is a number within 1..255",
                )
                .at(node.span)
                .hint("an `ansistring` holds any number of bytes"),
            )),
        }
    }

    fn subrange(
        &mut self,
        first: &syntax::Expression,
        last: &syntax::Expression,
    ) -> Checked<TypeKind> {
        let bounds = (self.ordinal_constant(first), self.ordinal_constant(last));
        let ((low, low_type), (high, high_type)) = (bounds.0?, bounds.1?);
        if !self.is_same_family(low_type, high_type) {
            let [low, high] = [low_type, high_type].map(|ty| self.literal_type(ty));
            let message = format!("the bounds of a range are of two types, {low} and {high}");
            return self.fail("type-mismatch", message, last.span);
        }
        self.require_rising(low, high, low_type, last.span)?;
        let (Ok(low), Ok(high)) = (low.try_into(), high.try_into()) else {
            return self.fail(
                "unsupported",
                "a range beyond `int64` is not supported",
                last.span,
            );
        };
        let of = match self.types().is_integer(low_type) {
            true => TypeId::INT64,
            false => self.types().base(low_type),
        };
        Ok(TypeKind::Range { low, high, of })
    }

    pub(super) fn require_rising(
        &mut self,
        low: i128,
        high: i128,
        ty: TypeId,
        span: Span,
    ) -> Checked<()> {
        if low <= high {
            return Ok(());
        }
        let [low, high] = [low, high].map(|bound| self.types().spell_ordinal(bound, ty));
        let fault = Diagnostic::new("bad-range", format!("the range {low}..{high} is reversed"))
            .at(span)
            .hint(format!("the lower bound comes first: {high}..{low}"));
        Err(self.report(fault))
    }

    fn enumeration(
        &mut self,
        written: &[(Name, Option<syntax::Expression>)],
        packing: Option<u64>,
    ) -> TypeId {
        // The row comes first, since a member's value may use the members before it.
        let ty = self.program.types.add(TypeKind::Enum(Vec::new()));
        let mut next = None;
        for (name, node) in written {
            let given = node
                .as_ref()
                .and_then(|node| self.member_value(node, next).ok());
            let value = given.or(next).unwrap_or(0);
            next = Some(value + 1);
            if let TypeKind::Enum(members) = &mut self.program.types[ty].kind {
                let name = name.text.clone();
                members.push(Member { name, value });
            }
            self.declare(name, Symbol::Constant(Value::Ordinal(value.into()), ty));
        }
        let row = &mut self.program.types[ty];
        if let (TypeKind::Enum(members), Some(packing)) = (&row.kind, packing) {
            row.size = enumeration_size(members, packing);
            row.alignment = row.size;
        }
        ty
    }

    fn member_value(&mut self, node: &syntax::Expression, least: Option<i64>) -> Checked<i64> {
        let (value, _) = self.ordinal_constant(node)?;
        match i32::try_from(value).map(i64::from) {
            Ok(value) if Some(value) >= least => Ok(value),
            Ok(_) => self.fail(
                "bad-range",
                "the values of an enumeration must rise",
                node.span,
            ),
            Err(_) => self.fail(
                "out-of-range",
                "a member's value must fit `integer`",
                node.span,
            ),
        }
    }

    fn array(&mut self, indices: &[syntax::Type], element: &syntax::Type) -> Checked<TypeId> {
        let index_types = all(indices.iter().map(|index| self.ordinal_type(index)));
        let mut element = self.resolve(element)?;
        for (index, node) in index_types?.into_iter().zip(indices).rev() {
            element = self.program.types.add(TypeKind::Array { index, element });
            // Empty records count a byte each, so that the size bounds the number of elements.
            let bytes = i128::from(self.types()[element].size).max(self.types().count(index));
            self.program.types[element].size = u64::try_from(bytes).unwrap_or(u64::MAX);
            if bytes > limits::BLOCK_BYTES as i128 {
                let most = limits::BLOCK_BYTES >> 20;
                let message =
                    format!("this array is over the size limit for one value, {most} MiB");
                return self.fail("limit", message, node.span);
            }
        }
        Ok(element)
    }

    fn ordinal_type(&mut self, node: &syntax::Type) -> Checked<TypeId> {
        let ty = self.resolve(node)?;
        if self.types().is_ordinal(ty) {
            return Ok(ty);
        }
        let message = format!(
            "expected an ordinal type, found {}",
            self.types().quoted(ty)
        );
        self.fail("type-mismatch", message, node.span)
    }

    fn set_type(&mut self, node: &syntax::Type) -> Checked<TypeKind> {
        let element = self.ordinal_type(node)?;
        if let Some((0.., ..=255)) = self.types().bounds(element) {
            return Ok(TypeKind::Set(element));
        }
        let element = self.types().quoted(element);
        let message = format!("a set's members lie within 0..255, and {element} does not");
        let fault = Diagnostic::new("out-of-range", message).hint("`set of byte` holds them all");
        Err(self.report(fault.at(node.span)))
    }

    fn file_type(&mut self, node: &syntax::Type) -> Checked<TypeKind> {
        let element = self.resolve(node)?;
        let (mut parts, mut seen) = (vec![element], HashSet::new());
        while let Some(part) = parts.pop() {
            let hint = match self.kind(part) {
                _ if !seen.insert(part) => continue,
                TypeKind::Array { element, .. } => {
                    parts.push(*element);
                    continue;
                }
                TypeKind::AnsiString => Some("a `string[n]` can be stored".to_owned()),
                TypeKind::Dynamic(_) | TypeKind::Text | TypeKind::File(_) => None,
                _ => {
                    parts.extend(self.fields_of(part).iter().map(|field| field.ty));
                    continue;
                }
            };
            let message = format!("a file cannot hold {}", self.types().quoted(part));
            let fault = Diagnostic::new("type-mismatch", message).maybe_hint(hint);
            return Err(self.report(fault.at(node.span)));
        }
        Ok(TypeKind::File(element))
    }

    /// Whether a type names the record that it stands in.
    fn is_being_declared(&self, node: &syntax::Type) -> bool {
        let record = self
            .section
            .as_ref()
            .and_then(|section| section.record.as_ref());
        matches!(&node.kind, Written::Named { unit: None, name } if Some(&name.key()) == record)
    }

    /// A pointer or a dynamic array. In a `type` section its target's name is looked up last.
    fn reference(
        &mut self,
        target: &syntax::Type,
        kind: fn(TypeId) -> TypeKind,
    ) -> Checked<TypeId> {
        if let (Some(section), Written::Named { unit: None, name }) =
            (&mut self.section, &target.kind)
        {
            let ty = self.program.types.add(kind(TypeId::FAULTY));
            section.references.push((ty, name.clone()));
            return Ok(ty);
        }
        let target = self.resolve(target)?;
        Ok(self.program.types.add(kind(target)))
    }

    fn record(&mut self, fields: &syntax::Fields, packing: Option<u64>) -> TypeId {
        // A record that is written inside a packed one is packed too.
        let outer = self.record_packing;
        self.record_packing = packing.into_iter().chain(outer).min();
        let (mut record, mut layout) = (Record::default(), RecordLayout::new(self.record_packing));
        self.add_fields(fields, &mut record, &mut layout);
        self.record_packing = outer;
        let kind = TypeKind::Record(record.fields);
        let ty = self.program.types.add_sized(kind, layout.size());
        self.program.types[ty].alignment = layout.alignment;
        for key in record.index.keys() {
            self.field_owners.entry(key.clone()).or_default().push(ty);
        }
        self.fields.insert(ty, record.index);
        ty
    }

    fn add_fields(
        &mut self,
        fields: &syntax::Fields,
        record: &mut Record,
        layout: &mut RecordLayout,
    ) {
        for group in &fields.fixed {
            let ty = self.type_or_faulty(&group.of);
            for name in &group.names {
                self.add_field(name, ty, record);
                layout.add_field(&self.types()[ty]);
            }
        }
        let Some(part) = &fields.variant_part else {
            return;
        };
        let tag_type = self.ordinal_type(&part.of).unwrap_or(TypeId::FAULTY);
        if let Some(tag) = &part.tag {
            self.add_field(tag, tag_type, record);
            layout.add_field(&self.types()[tag_type]);
        }
        let mut overlaid = vec![layout.variant(); part.variants.len()];
        for (variant, own_layout) in part.variants.iter().zip(&mut overlaid) {
            // The labels select nothing, so fpc asks only that they be constants.
            for label in &variant.labels {
                for bound in std::iter::once(&label.low).chain(&label.high) {
                    _ = self.ordinal_constant(bound);
                }
            }
            limits::descend(|| self.add_fields(&variant.fields, record, own_layout));
        }
        layout.add_variants(&overlaid);
    }

    fn add_field(&mut self, name: &Name, ty: TypeId, record: &mut Record) {
        if let Some(&(_, earlier)) = record.index.get(&name.key()) {
            self.report(duplicate(name, earlier));
            return;
        }
        record
            .index
            .insert(name.key(), (record.fields.len(), name.span));
        let name = name.text.clone();
        record.fields.push(Field { name, ty });
    }

    pub(super) fn field_names(&self, record: TypeId) -> impl Iterator<Item = &str> {
        self.fields_of(record)
            .iter()
            .map(|field| field.name.as_str())
    }

    pub(super) fn fields_of(&self, record: TypeId) -> &[Field] {
        match self.kind(record) {
            TypeKind::Record(fields) => fields,
            _ => &[],
        }
    }

    /// The number of a record's field, by its lower-case name.
    pub(super) fn field_number(&self, record: TypeId, key: &str) -> Option<usize> {
        Some(self.fields.get(&record)?.get(key)?.0)
    }
}
