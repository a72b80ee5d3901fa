//! The sizes that fpc gives the types which `packed` or a directive can make smaller.

use crate::model::{Member, Type, bytes_for};

/// `packing` is the fewest bytes that it may have.
pub(super) fn enumeration_size(members: &[Member], packing: u64) -> u64 {
    let value = |member: Option<&Member>| member.map_or(0, |member| member.value);
    bytes_for(value(members.first()), value(members.last())).max(packing)
}

/// A packed set has only those blocks of `packing` bytes in which its members lie.
pub(super) fn set_size((low, high): (i128, i128), packing: u64) -> u64 {
    let block = |member: i128| member.clamp(0, 255) as u64 / (8 * packing);
    match (block(high) + 1).saturating_sub(block(low)) * packing {
        3 => 4,
        size => size,
    }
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

    pub fn add_field(&mut self, field: &Type) {
        self.add(field.size, field.alignment);
    }

    /// The layout in which one variant of this record starts.
    pub fn variant(&self) -> Self {
        Self::new(Some(self.packing))
    }

    /// The variants of a record lie over one another.
    pub fn add_variants(&mut self, variants: &[Self]) {
        let size = variants.iter().map(|variant| variant.end).max();
        let alignment = variants.iter().map(|variant| variant.alignment).max();
        self.add(size.unwrap_or(0), alignment.unwrap_or(1));
    }

    pub fn size(&self) -> u64 {
        aligned(self.end, self.alignment.min(self.packing))
    }

    /// Even a packed record is aligned as widely as any field that happens to be.
    fn add(&mut self, size: u64, alignment: u64) {
        let offset = aligned(self.end, alignment.min(self.packing));
        self.alignment = (self.alignment).max(1 << (offset | alignment).trailing_zeros());
        self.end = offset.saturating_add(size);
    }
}

fn aligned(offset: u64, alignment: u64) -> u64 {
    (offset.checked_next_multiple_of(alignment)).unwrap_or(u64::MAX)
}
