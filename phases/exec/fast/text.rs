//! Instructions on strings, which are read where they lie.
//!
//! A result is built in a spare buffer, which then changes places with the buffer in its slot's
//! box. So a loop allocates nothing.

use super::Code;
use super::instruction::{Binary, Register};
use crate::frames::{BOXED, WINDOW};
use crate::library::strings;
use crate::memory::{Memory, Pointer};
use crate::orders::Orders;
use crate::value::Value;
use base::words::{ConstantId, Literal, TypeId};

/// A box keeps its buffer after use, so longer strings are left to the machine, which frees them.
const LONGEST: usize = u8::MAX as usize;

/// Where a string is.
#[derive(Clone, Copy)]
pub(super) enum Text {
    Place(Register, TypeId),
    Boxed(Register),
    Char(Register),
    Constant(ConstantId),
}

/// The first register is that of the result.
#[derive(Clone, Copy)]
pub(super) enum OnText {
    Length(Register, Text),
    Compare(Register, Orders, Text, Text),
    Position(Register, Text, Text),
    /// The number is an offset from the address of a place.
    Copy(Register, Text, u32),
    Concat(Register, Text, Text),
    /// `left` holds the first position and `right` the count.
    Part(Binary, Text),
    Digits(Register, Register),
    /// To the address in the register and an offset.
    Store(Register, u32, TypeId, Text),
    Append(Register, TypeId, Text),
}

/// What the strings of one frame are made of.
pub(super) struct Strings<'a, 'types> {
    pub registers: &'a mut [u64; WINDOW],
    pub boxes: &'a mut [Value],
    pub memory: &'a mut Memory<'types>,
    pub code: &'a Code<'a>,
}

impl Strings<'_, '_> {
    #[inline(never)]
    pub fn perform(&mut self, instruction: &OnText, spare: &mut Vec<u8>) -> Option<()> {
        spare.clear();
        match *instruction {
            OnText::Length(to, text) => self.set(to, self.bytes(text)?.len() as u64),
            OnText::Compare(to, orders, left, right) => {
                let order = self.bytes(left)?.cmp(self.bytes(right)?);
                self.set(to, orders.hold(order as i8, 0).into())
            }
            OnText::Position(to, part, whole) => {
                let position = strings::position(self.bytes(part)?, self.bytes(whole)?, 1);
                self.set(to, position as u64)
            }
            OnText::Copy(to, text, offset) => {
                extend(spare, self.bytes_after(text, offset)?)?;
                self.exchange(to, spare)
            }
            OnText::Concat(to, left, right) => {
                extend(spare, self.bytes(left)?)?;
                extend(spare, self.bytes(right)?)?;
                self.exchange(to, spare)
            }
            OnText::Part(Binary { to, left, right }, text) => {
                let (first, count) = (self.bits(left) as i64, self.bits(right) as i64);
                extend(spare, strings::part(self.bytes(text)?, first, count))?;
                self.exchange(to, spare)
            }
            OnText::Digits(to, from) => {
                let mut digits = itoa::Buffer::new();
                extend(spare, digits.format(self.bits(from) as i64).as_bytes())?;
                self.exchange(to, spare)
            }
            OnText::Store(to, offset, id, text) => {
                extend(spare, self.bytes(text)?)?;
                self.splice(Pointer(self.bits(to)).plus(offset as usize), id, 0, spare)
            }
            OnText::Append(to, id, text) => {
                let at = Pointer(self.bits(to));
                extend(spare, self.bytes(text)?)?;
                let kept = self.memory.text_at(at, id).ok()?.len();
                self.splice(at, id, kept, spare)
            }
        }
    }

    fn bits(&self, register: Register) -> u64 {
        self.registers[usize::from(register)]
    }

    fn set(&mut self, register: Register, bits: u64) -> Option<()> {
        self.registers[usize::from(register)] = bits;
        Some(())
    }

    #[inline(always)]
    fn bytes(&self, text: Text) -> Option<&[u8]> {
        self.bytes_after(text, 0)
    }

    #[inline(always)]
    fn bytes_after(&self, text: Text, offset: u32) -> Option<&[u8]> {
        static BYTES: [u8; 256] = every_byte();
        let program = self.code.program;
        match text {
            Text::Place(address, id) => {
                let at = Pointer(self.bits(address)).plus(offset as usize);
                self.memory.text_at(at, id).ok()
            }
            Text::Boxed(slot) => (self.boxes.get(usize::from(slot))?.as_text())
                .filter(|text| text.len() <= LONGEST && self.bits(slot) == BOXED),
            Text::Char(code) => Some(std::slice::from_ref(
                &BYTES[usize::from(self.bits(code) as u8)],
            )),
            Text::Constant(constant) => match &program.constants[constant.index()].0 {
                Literal::Text(text) => Some(text),
                _ => None,
            },
        }
    }

    fn exchange(&mut self, slot: Register, spare: &mut Vec<u8>) -> Option<()> {
        match self.boxes.get_mut(usize::from(slot))? {
            Value::Text(text) if text.capacity() <= 2 * LONGEST => std::mem::swap(text, spare),
            other => *other = Value::Text(std::mem::take(spare)),
        }
        self.set(slot, BOXED)
    }

    /// Only the machine can collect, so it must store the string if a collection is due.
    fn splice(&mut self, at: Pointer, id: TypeId, kept: usize, text: &[u8]) -> Option<()> {
        (!self.memory.wants_collection()).then_some(())?;
        self.memory.splice_text(at, id, kept, text).ok()
    }
}

#[inline(always)]
fn extend(spare: &mut Vec<u8>, bytes: &[u8]) -> Option<()> {
    (spare.len() + bytes.len() <= LONGEST).then(|| spare.extend_from_slice(bytes))
}

const fn every_byte() -> [u8; 256] {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < bytes.len() {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
}
