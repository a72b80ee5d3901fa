//! Finds elements and moves scalars between memory and registers. No result means a fault.

use super::instruction::{Bounds, Width};
use crate::memory::{Memory, Pointer};

#[inline(always)]
pub(super) fn element(first: Pointer, index: i64, bounds: Bounds) -> Option<Pointer> {
    let position = index.wrapping_sub(bounds.low.into()) as u64;
    (position < bounds.count.into()).then(|| first.plus(position as usize * bounds.stride as usize))
}

/// An element of an array that fills its block.
#[inline(always)]
pub(super) fn in_block(
    memory: &Memory,
    first: Pointer,
    index: i64,
    stride: u32,
) -> Option<Pointer> {
    let offset = usize::try_from(index).ok()?.checked_mul(stride as usize)?;
    (offset < memory.tail(first)?.len()).then(|| first.plus(offset))
}

#[inline(always)]
pub(super) fn in_open(memory: &Memory, array: Pointer, index: i64, stride: u32) -> Option<Pointer> {
    let (first, count) = memory.open_extent(array)?;
    let (low, count) = (0, count as u32);
    element(first, index, Bounds { low, count, stride })
}

#[inline(always)]
pub(super) fn load(memory: &Memory, at: Pointer, width: Width) -> Option<u64> {
    Some(match width {
        Width::U8 => u8::from_le_bytes(memory.read(at)?).into(),
        Width::I8 => i8::from_le_bytes(memory.read(at)?) as u64,
        Width::U16 => u16::from_le_bytes(memory.read(at)?).into(),
        Width::I16 => i16::from_le_bytes(memory.read(at)?) as u64,
        Width::U32 => u32::from_le_bytes(memory.read(at)?).into(),
        Width::I32 => i32::from_le_bytes(memory.read(at)?) as u64,
        Width::Word => u64::from_le_bytes(memory.read(at)?),
    })
}

#[inline(always)]
pub(super) fn store(memory: &mut Memory, at: Pointer, width: Width, bits: u64) -> Option<()> {
    match width {
        Width::U8 | Width::I8 => memory.write(at, [bits as u8]),
        Width::U16 | Width::I16 => memory.write(at, (bits as u16).to_le_bytes()),
        Width::U32 | Width::I32 => memory.write(at, (bits as u32).to_le_bytes()),
        Width::Word => memory.write(at, bits.to_le_bytes()),
    }
}
