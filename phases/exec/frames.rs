//! The call stack: activation records, and the registers and boxes that they are windows on.

use super::layout::{FrameLayout, Slot};
use super::value::Value;
use crate::words::{Address, RoutineId};

/// The registers that an instruction can name, counted from its frame's base.
pub(super) const WINDOW: usize = 1 << u16::BITS;

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub routine: RoutineId,
    /// Its first slot.
    pub base: u32,
    /// The static link: the frame of the routine that encloses this one in the source.
    pub link: u32,
    /// The `call` that made it, and the operation after that.
    pub call: Address,
    pub resume: u32,
}

pub(super) struct Frames {
    /// The main code's first.
    pub records: Vec<Frame>,
    /// There is always a whole window above the top frame's base.
    pub registers: Vec<u64>,
    /// Grown on demand. A variable in a register has a mark in its box once it is assigned.
    pub boxes: Vec<Value>,
}

impl Frames {
    pub fn new(main: &FrameLayout) -> Self {
        let mut registers = vec![0; main.size + 2 * WINDOW];
        registers[..main.image.len()].copy_from_slice(&main.image);
        Self {
            records: vec![Frame::default()],
            registers,
            boxes: Vec::new(),
        }
    }

    #[inline]
    pub fn top(&self) -> Frame {
        self.records.last().copied().unwrap_or_default()
    }

    /// Starts a call, unless the stack must grow first.
    #[inline(always)]
    pub fn push(&mut self, frame: Frame, layout: &FrameLayout) -> Option<()> {
        if self.records.len() == self.records.capacity() {
            return None;
        }
        let window = self
            .registers
            .get_mut(frame.base as usize..)?
            .get_mut(..layout.size.max(WINDOW))?;
        match (
            window[layout.parameters..].first_chunk_mut(),
            layout.short_image,
        ) {
            (Some(slots), Some(image)) => *slots = image,
            _ => window[layout.parameters..][..layout.image.len()].copy_from_slice(&layout.image),
        }
        self.records.push(frame);
        Some(())
    }

    /// Whether a box holds a value or a mark.
    #[inline]
    pub fn is_assigned(&self, index: usize) -> bool {
        !matches!(self.boxes.get(index), None | Some(Value::Unassigned))
    }

    pub fn read(&self, base: u32, slot: Slot) -> Value {
        let index = (base + slot.index) as usize;
        if slot.is_boxed() {
            return self.boxes.get(index).cloned().unwrap_or_default();
        }
        Value::from_bits(self.registers[index], slot.kind, slot.declared)
    }

    pub fn box_mut(&mut self, index: u32) -> &mut Value {
        if self.boxes.len() <= index as usize {
            self.boxes.resize(index as usize + 1, Value::Unassigned);
        }
        &mut self.boxes[index as usize]
    }
}

/// The number of the frame that is `hops` static links from the top one.
#[inline]
pub(super) fn enclosing(records: &[Frame], hops: u32) -> usize {
    (0..hops).fold(records.len() - 1, |frame, _| records[frame].link as usize)
}
