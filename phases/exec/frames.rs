//! The call stack: activation records, and the registers and boxes that they are windows on.

use std::borrow::Cow;

use super::Stop;
use super::layout::{FrameLayout, Slot};
use super::memory::copied;
use super::operation::Callee;
use super::value::Value;
use base::source::limits;
use base::words::{Address, RoutineId};

/// The registers that an instruction can name, counted from its frame's base.
pub(super) const WINDOW: usize = 1 << u16::BITS;

/// In the register of a [boxed slot](Slot), says that its box is in use.
pub(super) const BOXED: u64 = i64::MIN as u64;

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
    /// The item that messages name as its call. That is `call`, until a tail call takes it over.
    pub site: Address,
}

pub(super) struct Frames {
    /// The main code's first.
    pub records: Vec<Frame>,
    /// There is always a whole window above the top frame's base.
    pub registers: Vec<u64>,
    /// Grown on demand. What a box holds is stale unless its register is [`BOXED`].
    pub boxes: Vec<Value>,
    /// Where the next string is built.
    pub spare_text: Vec<u8>,
    /// Bytes of the frames' blocks, the main code's aside.
    pub block_bytes: usize,
}

impl Frames {
    pub fn new(main: &FrameLayout) -> Self {
        let mut registers = vec![0; main.size + 2 * WINDOW];
        registers[..main.image.len()].copy_from_slice(&main.image);
        Self {
            records: vec![Frame::default()],
            registers,
            boxes: Vec::new(),
            spare_text: Vec::new(),
            block_bytes: 0,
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
        let own = self.registers.get_mut(frame.base as usize..)?;
        let locals = &mut own.get_mut(..layout.size.max(WINDOW))?[layout.parameters..];
        match (locals.first_chunk_mut(), layout.short_image) {
            (Some(slots), Some(image)) => *slots = image,
            _ => locals[..layout.image.len()].copy_from_slice(&layout.image),
        }
        self.records.push(frame);
        Some(())
    }

    /// A routine as a value: the frame of its parent in the high half, and its number.
    pub fn closure(&self, Callee { routine, hops }: Callee) -> u64 {
        (enclosing(&self.records, hops) as u64) << u32::BITS | u64::from(routine.0)
    }

    /// The routine and the static link of a closure, unless it is `nil` or its parent has returned.
    #[inline(always)]
    pub fn open_closure(&self, bits: u64, layouts: &[FrameLayout]) -> Option<(RoutineId, usize)> {
        let (routine, link) = (RoutineId(bits as u32), (bits >> u32::BITS) as usize);
        let is_live = layouts.get(routine.index())?.parent == self.records.get(link)?.routine;
        (is_live && routine != RoutineId::MAIN).then_some((routine, link))
    }

    /// A box is only lent, since a string in it may fill half the memory.
    #[inline(always)]
    pub fn read(&self, base: u32, slot: Slot) -> Cow<'_, Value> {
        let index = (base + slot.index) as usize;
        match slot.is_boxed() {
            true => self.boxes.get(index).map(Cow::Borrowed).unwrap_or_default(),
            false => Cow::Owned(Value::from_bits(
                self.registers[index],
                slot.kind,
                slot.declared,
            )),
        }
    }

    #[inline(always)]
    pub fn copy(&self, base: u32, slot: Slot) -> Result<Value, Stop> {
        Ok(match self.read(base, slot) {
            Cow::Borrowed(Value::Text(text)) => Value::Text(copied(text)?),
            value => value.into_owned(),
        })
    }

    /// As [`read`](Self::read), but the slot gives its box up.
    #[inline(always)]
    pub fn take(&mut self, base: u32, slot: Slot) -> Value {
        let index = (base + slot.index) as usize;
        match self.boxes.get_mut(index) {
            Some(boxed) if slot.is_boxed() => std::mem::take(boxed),
            _ => self.read(base, slot).into_owned(),
        }
    }

    /// Gives a boxed slot its value.
    #[inline(always)]
    pub fn put(&mut self, index: u32, value: Value) {
        let index = index as usize;
        if self.boxes.len() <= index {
            self.boxes.resize(index + 1, Value::Unassigned);
        }
        (self.registers[index], self.boxes[index]) = (BOXED, value);
    }

    /// Empties the boxes that are stale, or beyond the first `live` slots.
    pub fn sweep_boxes(&mut self, live: usize) {
        self.boxes.truncate(live);
        for (boxed, &bits) in self.boxes.iter_mut().zip(&self.registers) {
            if bits != BOXED {
                *boxed = Value::Unassigned;
            }
        }
    }
}

pub(super) fn fits_the_stack(block_bytes: usize, registers: usize) -> bool {
    block_bytes.saturating_add(registers * size_of::<u64>()) <= limits::STACK_BYTES
}

/// The number of the frame that is `hops` static links from the top one.
#[inline]
pub(super) fn enclosing(records: &[Frame], hops: u32) -> usize {
    (0..hops).fold(records.len() - 1, |frame, _| records[frame].link as usize)
}
