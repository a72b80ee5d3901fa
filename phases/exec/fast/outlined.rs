//! Instructions that do enough work to pay for a call. They are outlined, that is, kept out of the
//! inner loop, and so leave it the processor's registers.

use super::Code;
use super::instruction::{Binary, Register, Unary};
use crate::frames::{WINDOW, fits_the_stack};
use crate::library::math;
use crate::memory::{Life, Memory, Pointer};
use crate::orders::Orders;
use crate::value::Value;
use base::words::library::Math;
use base::words::{ConstantId, Literal, RoutineId, Set, Type, TypeId, Word};

#[derive(Clone, Copy)]
pub(super) enum Outlined {
    /// The types are those of the operands. A function of one number has it twice.
    Math(Math, Binary, [Type; 2]),
    Unsigned(Word, Binary, [Type; 2]),
    CompareUnsigned(Orders, Binary, [Type; 2]),
    /// Of a dynamic or an open array.
    Length(Unary, TypeId),
    InConstant(Unary, ConstantId),
    /// The load of a set from `right` and an offset, and the `in` after it.
    InVariable(Binary, u32),
    /// Of an array or a record that owns no blocks, to the address in `to` and an offset.
    CopyBytes {
        places: Unary,
        offset: u32,
        size: u32,
    },
    New(Register, TypeId),
    Dispose(Register),
    /// The register is the one for the address of the frame's block.
    Enter(Register, RoutineId),
    Leave(Register),
}

impl Outlined {
    /// Gives the number of operations done. `stack` is the frame's base, and
    /// [`Frames::block_bytes`](crate::frames::Frames::block_bytes).
    #[inline(never)]
    pub fn perform(
        &self,
        registers: &mut [u64; WINDOW],
        (base, block_bytes): (u32, &mut usize),
        memory: &mut Memory,
        code: &Code,
    ) -> Option<usize> {
        let bits = |register: Register| registers[usize::from(register)];
        let pointer = |register: Register| Pointer(bits(register));
        let unsigned = |register: Register, kind: Type| {
            Some(bits(register)).filter(|&bits| kind == Type::Unsigned || bits as i64 >= 0)
        };
        let has = |set: &Set, member: Register| {
            u8::try_from(bits(member)).is_ok_and(|member| set.contains(member))
        };
        let (to, result) = match *self {
            Self::Math(word, Binary { to, left, right }, kinds) => {
                (to, math::on_bits(word, [bits(left), bits(right)], kinds)?)
            }
            Self::Unsigned(word, Binary { to, left, right }, [left_kind, right_kind]) => {
                let (left, right) = (unsigned(left, left_kind)?, unsigned(right, right_kind)?);
                (to, of_unsigned(word, left, right)?)
            }
            Self::CompareUnsigned(orders, Binary { to, left, right }, [left_kind, right_kind]) => {
                let (left, right) = (unsigned(left, left_kind)?, unsigned(right, right_kind)?);
                (to, orders.hold(left, right).into())
            }
            Self::Length(Unary { to, from }, id) => {
                let array = Value::Array(pointer(from), id);
                (to, memory.elements(&array).ok()?.count as u64)
            }
            Self::InConstant(Unary { to, from }, constant) => {
                let (Literal::Set(set), _) = &code.program.constants[constant.index()] else {
                    return None;
                };
                (to, has(set, from).into())
            }
            Self::InVariable(Binary { to, left, right }, offset) => {
                let set = Set(memory.read(pointer(right).plus(offset as usize))?);
                registers[usize::from(to)] = has(&set, left).into();
                return Some(2);
            }
            Self::CopyBytes {
                places,
                offset,
                size,
            } => {
                let to = pointer(places.to).plus(offset as usize);
                let copied = memory.copy_bytes(to, pointer(places.from), size as usize);
                return copied.ok().map(|()| 1);
            }
            // Only the machine can collect, so it must make the block if a collection is due.
            Self::New(..) | Self::Enter(..) if memory.wants_collection() => return None,
            Self::New(to, of) => (to, memory.new_variable(of).ok()?.0),
            Self::Dispose(block) => return memory.free(pointer(block), Life::Heap).map(|_| 1),
            Self::Enter(to, routine) => {
                let layout = &code.layouts[routine.index()];
                let total = block_bytes.saturating_add(layout.block_bytes);
                fits_the_stack(total, base as usize).then_some(())?;
                let block =
                    memory.allocate(layout.block_bytes, Life::Frame, layout.holds_references);
                let block = block.ok()?;
                *block_bytes = total;
                (to, block.0)
            }
            Self::Leave(block) => {
                *block_bytes -= memory.free(pointer(block), Life::Frame)?;
                return Some(1);
            }
        };
        registers[usize::from(to)] = result;
        Some(1)
    }
}

fn of_unsigned(word: Word, left: u64, right: u64) -> Option<u64> {
    match word {
        Word::Add => left.checked_add(right),
        Word::Subtract => left.checked_sub(right),
        Word::Multiply => left.checked_mul(right),
        Word::Quotient => left.checked_div(right),
        Word::Remainder => left.checked_rem(right),
        _ => None,
    }
}
