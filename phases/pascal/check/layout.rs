//! Where fpc puts the fields of a record, and the sizes that `packed` or a directive makes smaller.

use crate::model::{Field, Member, Type, TypeId, TypeKind, Types, bytes_for};

/// `packing` is the fewest bytes that it may have.
pub(super) fn enumeration_size(members: &[Member], packing: u64) -> u64 {
    let value = |member: Option<&Member>| member.map_or(0, |member| member.value);
    bytes_for(value(members.first()), value(members.last())).max(packing)
}

/// A packed set has only those blocks of `packing` bytes in which its members lie.
/// Gives its first bit and its size.
pub(super) fn packed_set((low, high): (i128, i128), packing: u64) -> (u8, u64) {
    let block = |member: i128| member.clamp(0, 255) as u64 / (8 * packing);
    let size = (block(high) + 1).saturating_sub(block(low)) * packing;
    (
        (block(low) * 8 * packing) as u8,
        if size == 3 { 4 } else { size },
    )
}

/// Whether the machine, left to itself, gives a field of this type fpc's size and alignment.
pub(super) fn is_regular(types: &Types, ty: TypeId) -> bool {
    let ty = innermost_element(types, ty);
    match types.kind(ty) {
        TypeKind::Record(fields) => fields.iter().all(|field| field.offset.is_none()),
        TypeKind::Real => ty == TypeId::REAL,
        _ => !types.is_set(ty) && !types.is_file(ty),
    }
}

/// What a static array of any dimensions is made of, and any other type itself.
pub(super) fn innermost_element(types: &Types, mut ty: TypeId) -> TypeId {
    while let TypeKind::Array { element, .. } = *types.kind(ty) {
        ty = element;
    }
    ty
}

/// The fields of a record that have been placed so far.
#[derive(Clone, Copy)]
pub(super) struct RecordLayout {
    end: u64,
    pub alignment: u64,
    /// No field is aligned more widely than this.
    packing: u64,
}

impl RecordLayout {
    pub fn new(packing: Option<u64>) -> Self {
        Self {
            end: 0,
            alignment: 1,
            packing: packing.unwrap_or(u64::MAX),
        }
    }

    /// Gives the field's offset.
    pub fn add_field(&mut self, field: &Type) -> u64 {
        self.add(field.size, field.alignment)
    }

    /// The layout in which one variant of this record starts.
    pub fn variant(&self) -> Self {
        Self::new(Some(self.packing))
    }

    /// The variants of a record lie over one another. Their `fields` move to where they start.
    pub fn add_variants(&mut self, variants: &[Self], fields: &mut [Field]) {
        let size = variants.iter().map(|variant| variant.end).max();
        let alignment = variants.iter().map(|variant| variant.alignment).max();
        let start = self.add(size.unwrap_or(0), alignment.unwrap_or(1));
        for offset in fields.iter_mut().filter_map(|field| field.offset.as_mut()) {
            *offset = offset.saturating_add(start);
        }
    }

    pub fn size(&self) -> u64 {
        aligned(self.end, self.alignment.min(self.packing))
    }

    /// Even a packed record is aligned as widely as any field that happens to be.
    fn add(&mut self, size: u64, alignment: u64) -> u64 {
        let offset = aligned(self.end, alignment.min(self.packing));
        self.alignment = (self.alignment).max(1 << (offset | alignment).trailing_zeros());
        self.end = offset.saturating_add(size);
        offset
    }
}

fn aligned(offset: u64, alignment: u64) -> u64 {
    (offset.checked_next_multiple_of(alignment)).unwrap_or(u64::MAX)
}
