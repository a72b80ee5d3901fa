//! Makes a row of the table of types for each type that the program writes.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::layout::{RecordLayout, enumeration_size, innermost_element, is_regular, packed_set};
use super::library::string_type;
use super::scopes::{Symbol, duplicate};
use super::tree::as_name;
use super::{Checked, Checker, Reported, all, sound};
use crate::model::{Field, Member, TypeId, TypeKind, Value};
use crate::switches::{Packed, Switches};
use crate::syntax::{bare_type, extent, main_token, production, type_extent};
use base::files::Node;
use base::source::names::quoted;
use base::source::{Diagnostic, Span, limits};
use rpn::reading::Name;

/// A record's fields so far, with their numbers and declarations by lower-case name.
#[derive(Default)]
struct Record {
    fields: Vec<Field>,
    index: HashMap<SmolStr, (usize, Span)>,
    has_variants: bool,
}

impl Checker {
    pub(super) fn type_or_faulty(&mut self, node: &Node) -> TypeId {
        self.resolve(node).unwrap_or(TypeId::FAULTY)
    }

    /// `type`, and each rule that stands for some of the types.
    fn resolve(&mut self, written: &Node) -> Checked<TypeId> {
        let node = bare_type(written);
        let switches = main_token(node).map(Switches::at).unwrap_or_default();
        limits::descend(|| {
            let kind = match production(node) {
                ("name", [name]) => return self.named_type(None, &self.identifier(name)?),
                ("name", [unit, _, name]) => {
                    let (unit, name) = (self.identifier(unit)?, self.identifier(name)?);
                    return self.named_type(Some(&unit), &name);
                }
                ("String", [_]) => return Ok(string_type(switches)),
                ("String", [_, _, capacity, _]) => self.short_string(capacity)?,
                ("bound", [low, _, high]) => self.subrange(low, high)?,
                ("LParen", [_, members, _]) => {
                    return self.enumeration(members, switches.packing(Packed::Enums));
                }
                ("Array", [_, _, indices, _, _, element]) => return self.array(indices, element),
                ("Array", [_, _, element]) if node.symbol() == "openArray" => {
                    TypeKind::OpenArray(self.resolve(element)?)
                }
                ("Array", [_, _, element]) if self.is_being_declared(element) => {
                    return self.reference(element, TypeKind::DynamicArray);
                }
                ("Array", [_, _, element]) => TypeKind::DynamicArray(self.resolve(element)?),
                // On other types `packed` means nothing.
                ("Record", [_, fields, _]) if production(written).0 == "Packed" => {
                    return self.record(fields, Some(1));
                }
                ("Record", [_, fields, _]) => {
                    return self.record(fields, switches.packing(Packed::Records));
                }
                ("Set", [_, _, of]) => return self.set_type(of, switches.packing(Packed::Sets)),
                ("File", [_, _, element]) => self.file_type(element)?,
                ("Caret", [_, target]) => return self.reference(target, TypeKind::Pointer),
                ("Procedure" | "Function", [keyword, rest @ ..]) => {
                    TypeKind::Routine(self.heading(keyword, rest)?.signature)
                }
                _ => return self.unknown(node),
            };
            Ok(self.program.types.add(kind))
        })
    }

    pub(super) fn named_type(&mut self, unit: Option<&Name>, name: &Name) -> Checked<TypeId> {
        let declared = match unit {
            Some(unit) if self.is_own_unit(unit) => Some(self.member(unit, name)?),
            Some(_) => None,
            None => self.names.meanings(&name.key()).next().cloned(),
        };
        let message = format!("{} is not a type", quoted(&name.text));
        let fault = Diagnostic::new("wrong-kind", message);
        let fault = match declared {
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
        let (TypeKind::Pointer(inner) | TypeKind::Set(inner) | TypeKind::DynamicArray(inner)) =
            kind
        else {
            return self.program.types.add(kind);
        };
        let known = self.wrappers.entry(inner).or_default();
        let types = &mut self.program.types;
        let equal = known.iter().copied().find(|&ty| *types.kind(ty) == kind);
        equal.unwrap_or_else(|| {
            let ty = types.add(kind);
            known.push(ty);
            ty
        })
    }

    fn short_string(&mut self, node: &Node) -> Checked<TypeKind> {
        let (capacity, ty) = self.ordinal_constant(node)?;
        if let (Ok(capacity @ 1..), true) = (capacity.try_into(), self.types().is_integer(ty)) {
            return Ok(TypeKind::ShortString { capacity });
        }
        let message = "a string's capacity is a number within 1..255";
        let fault = Diagnostic::new("out-of-range", message).at(extent(node));
        Err(self.report(fault.hint("an `ansistring` holds any number of bytes")))
    }

    fn subrange(&mut self, first: &Node, last: &Node) -> Checked<TypeKind> {
        let bounds = (self.ordinal_constant(first), self.ordinal_constant(last));
        let ((low, low_type), (high, high_type)) = (bounds.0?, bounds.1?);
        if !self.is_same_family(low_type, high_type) {
            let [low, high] = [low_type, high_type].map(|ty| self.literal_type(ty));
            let message = format!("the bounds of a range are of two types, {low} and {high}");
            return self.fail("type-mismatch", message, extent(last));
        }
        self.require_rising(low, high, low_type, extent(last))?;
        let (Ok(low), Ok(high)) = (low.try_into(), high.try_into()) else {
            let message = "a range beyond `int64` is not supported";
            return self.fail("unsupported", message, extent(last));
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

    fn enumeration(&mut self, list: &Node, packing: Option<u64>) -> Checked<TypeId> {
        // The row comes first, since a member's value may use the members before it.
        let ty = self.program.types.add(TypeKind::Enum(Vec::new()));
        let mut next = None;
        for member in self.items(list)? {
            let (name, given) = match member.children() {
                [name] => (self.identifier(name)?, None),
                [name, _, value] => (self.identifier(name)?, self.member_value(value, next).ok()),
                _ => return self.unknown(member),
            };
            let value = given.or(next).unwrap_or(0);
            next = Some(value + 1);
            if let TypeKind::Enum(members) = &mut self.program.types[ty].kind {
                let name = name.text.clone();
                members.push(Member { name, value });
            }
            self.declare(&name, Symbol::Constant(Value::Ordinal(value.into()), ty));
        }
        let row = &mut self.program.types[ty];
        if let (TypeKind::Enum(members), Some(packing)) = (&row.kind, packing) {
            row.size = enumeration_size(members, packing);
            row.alignment = row.size;
        }
        Ok(ty)
    }

    fn member_value(&mut self, node: &Node, least: Option<i64>) -> Checked<i64> {
        let (value, _) = self.ordinal_constant(node)?;
        let (code, message) = match i32::try_from(value).map(i64::from) {
            Ok(value) if Some(value) >= least => return Ok(value),
            Ok(_) => ("bad-range", "the values of an enumeration must rise"),
            Err(_) => ("out-of-range", "a member's value must fit `integer`"),
        };
        self.fail(code, message, extent(node))
    }

    fn array(&mut self, indices: &Node, element: &Node) -> Checked<TypeId> {
        let indices = self.items(indices)?;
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
                return self.fail("limit", message, type_extent(node));
            }
        }
        Ok(element)
    }

    fn ordinal_type(&mut self, node: &Node) -> Checked<TypeId> {
        let ty = self.resolve(node)?;
        if self.types().is_ordinal(ty) {
            return Ok(ty);
        }
        let found = self.types().quoted(ty);
        let message = format!("expected an ordinal type, found {found}");
        self.fail("type-mismatch", message, type_extent(node))
    }

    fn set_type(&mut self, node: &Node, packing: Option<u64>) -> Checked<TypeId> {
        let element = self.ordinal_type(node)?;
        let types = &mut self.program.types;
        if let Some(bounds @ (0.., ..=255)) = types.bounds(element) {
            return Ok(match packing {
                Some(packing) => {
                    let (first_bit, size) = packed_set(bounds, packing);
                    let ty = types.add_sized(TypeKind::Set(element), size);
                    types[ty].first_bit = first_bit;
                    ty
                }
                None => types.add(TypeKind::Set(element)),
            });
        }
        let element = self.types().quoted(element);
        let message = format!("a set's members lie within 0..255, and {element} does not");
        let fault = Diagnostic::new("out-of-range", message).hint("`set of byte` holds them all");
        Err(self.report(fault.at(type_extent(node))))
    }

    fn file_type(&mut self, node: &Node) -> Checked<TypeKind> {
        let element = self.resolve(node)?;
        let is_unfit =
            |kind: &_| is_managed(kind) || matches!(kind, TypeKind::Text | TypeKind::File(_));
        match self.find_part(vec![element], is_unfit) {
            Some(part) => Err(self.cannot_hold("a file", part, type_extent(node))),
            None => Ok(TypeKind::File(element)),
        }
    }

    /// One of these types, or of the elements and fields in them, that passes a test.
    fn find_part(&self, mut parts: Vec<TypeId>, test: fn(&TypeKind) -> bool) -> Option<TypeId> {
        let mut seen = HashSet::new();
        while let Some(part) = parts.pop() {
            let part = innermost_element(self.types(), part);
            if test(self.kind(part)) {
                return Some(part);
            } else if seen.insert(part) {
                parts.extend(self.fields_of(part).iter().map(|field| field.ty));
            }
        }
        None
    }

    fn cannot_hold(&mut self, holder: &str, part: TypeId, span: Span) -> Reported {
        let message = format!("{holder} cannot hold {}", self.types().quoted(part));
        let hint = (part == TypeId::ANSI_STRING).then(|| "a `string[n]` can be stored".to_owned());
        self.report(
            Diagnostic::new("type-mismatch", message)
                .maybe_hint(hint)
                .at(span),
        )
    }

    /// Whether a type names the record that it stands in.
    fn is_being_declared(&self, node: &Node) -> bool {
        let record = self.section.as_ref().and_then(|it| it.record.as_ref());
        type_name(node).is_some_and(|name| Some(&name.key()) == record)
    }

    /// A pointer or a dynamic array. In a `type` section its target's name is looked up last.
    fn reference(&mut self, target: &Node, kind: fn(TypeId) -> TypeKind) -> Checked<TypeId> {
        if let (Some(section), Some(name)) = (&mut self.section, type_name(target)) {
            let ty = self.program.types.add(kind(TypeId::FAULTY));
            section.references.push((ty, name));
            return Ok(ty);
        }
        let target = self.resolve(target)?;
        Ok(self.program.types.add(kind(target)))
    }

    fn record(&mut self, fields: &Node, packing: Option<u64>) -> Checked<TypeId> {
        // A record that is written inside a packed one is packed too.
        let outer = self.record_packing;
        self.record_packing = packing.into_iter().chain(outer).min();
        let (mut record, mut layout) = (Record::default(), RecordLayout::new(self.record_packing));
        self.add_fields(fields, &mut record, &mut layout)?;
        let is_packed = std::mem::replace(&mut self.record_packing, outer).is_some();
        let is_regular = |field: &Field| is_regular(self.types(), field.ty);
        if !is_packed && !record.has_variants && record.fields.iter().all(is_regular) {
            record
                .fields
                .iter_mut()
                .for_each(|field| field.offset = None);
        }
        let kind = TypeKind::Record(record.fields);
        let ty = self.program.types.add_sized(kind, layout.size());
        self.program.types[ty].alignment = layout.alignment;
        for key in record.index.keys() {
            self.field_owners.entry(key.clone()).or_default().push(ty);
        }
        self.fields.insert(ty, record.index);
        Ok(ty)
    }

    /// The inside of a record, or of one of its variants.
    fn add_fields(
        &mut self,
        fields: &Node,
        record: &mut Record,
        layout: &mut RecordLayout,
    ) -> Checked<()> {
        let part = |rule| fields.children().iter().find(|part| part.symbol() == rule);
        let groups = part("fieldList").map(|list| self.items(list)).transpose()?;
        for group in groups.into_iter().flatten() {
            let [names, _, of] = self.parts(group)?;
            let (names, ty) = (self.identifiers(names)?, self.type_or_faulty(of));
            for name in names {
                self.add_field(name, ty, record, layout);
            }
        }
        let Some(part) = part("variantPart") else {
            return Ok(());
        };
        let [_, tag, _, variants, ..] = part.children() else {
            return self.unknown(part);
        };
        match tag.children() {
            [of] => _ = self.ordinal_type(of),
            [name, _, of] => {
                let ty = self.ordinal_type(of).unwrap_or(TypeId::FAULTY);
                self.add_field(self.identifier(name)?, ty, record, layout);
            }
            _ => return self.unknown(tag),
        }
        let (variants, first) = (self.items(variants)?, record.fields.len());
        let mut overlaid = vec![layout.variant(); variants.len()];
        for (variant, own_layout) in variants.into_iter().zip(&mut overlaid) {
            let [labels, _, _, fields, _] = self.parts(variant)?;
            // The labels select nothing, so fpc asks only that they be constants.
            for label in self.items(labels)? {
                for bound in self.items(label)? {
                    _ = self.ordinal_constant(bound);
                }
            }
            limits::descend(|| self.add_fields(fields, record, own_layout))?;
        }
        layout.add_variants(&overlaid, &mut record.fields[first..]);
        record.has_variants = true;
        self.check_variants(&record.fields, first, extent(tag));
        Ok(())
    }

    /// The variants' fields are those from `first` on.
    fn check_variants(&mut self, fields: &[Field], first: usize, span: Span) {
        let of_variants = Vec::from_iter(fields[first..].iter().map(|field| field.ty));
        if let Some(part) = self.find_part(of_variants, is_managed) {
            self.cannot_hold("a variant", part, span);
        }
        // With no field before them to tell them apart, such variants turn addresses into numbers.
        let leading = || {
            fields
                .iter()
                .filter(|field| first == 0 && field.offset == Some(0))
        };
        let types = self.types();
        if leading().any(|field| types.is_pointer(field.ty))
            && leading().any(|field| !types.is_pointer(field.ty))
        {
            let fault = Diagnostic::unsupported("variants that lay a pointer over other data")
                .hint("if only the field that was last set is read, add a tag: `case kind: T of`");
            self.report(fault.at(span));
        }
    }

    fn add_field(
        &mut self,
        name: Name,
        ty: TypeId,
        record: &mut Record,
        layout: &mut RecordLayout,
    ) {
        // The machine gives every value a byte, which would be the next field's.
        if self.types()[ty].size == 0
            && matches!(self.kind(ty), TypeKind::Record(fields) if fields.is_empty())
        {
            self.report(Diagnostic::unsupported("fields that are empty records").at(name.span));
        }
        let (key, number) = (name.key(), record.fields.len());
        if let Some(&(_, earlier)) = record.index.get(&key) {
            self.report(duplicate(&name, earlier));
            return;
        }
        record.index.insert(key, (number, name.span));
        let (name, offset) = (name.text, Some(layout.add_field(&self.types()[ty])));
        record.fields.push(Field { name, ty, offset });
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

/// Whether a value is a reference that an assignment must copy or count.
fn is_managed(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::AnsiString | TypeKind::DynamicArray(_))
}

/// The name that a type is, if it has no unit before it.
fn type_name(node: &Node) -> Option<Name> {
    let node = bare_type(node);
    as_name(node).filter(|_| production(node).0 == "name")
}
