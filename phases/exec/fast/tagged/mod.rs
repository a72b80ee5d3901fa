//! The second loop, for values that carry their type and are not all small ints.
//!
//! It takes over where the [inner loop](super::typed) stops, and knows ints, reals and bools.

mod scalar;
mod select;

use super::Code;
use crate::any::{Any, Decoded};
use crate::frames::Frames;
use crate::operation::Edge;
use base::files::rpn::MachineSettings;
use base::words::{Type, Word};

use scalar::Scalar;
pub(super) use select::select;

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    word: Word,
    left: Operand,
    right: Option<Operand>,
    target: Target,
}

/// A slot, counted from the frame's base.
#[derive(Clone, Copy)]
struct Operand {
    index: u32,
    kind: Type,
}

#[derive(Clone, Copy)]
enum Target {
    Slot(Operand),
    Jump { when: bool, edge: Edge },
}

/// As [`Code::run`], but it gives nothing if the first instruction cannot succeed. It also stops
/// after a jump, since the next round of a loop may well have small ints again.
#[inline(never)]
pub(super) fn run(code: &Code, first: usize, frames: &mut Frames, fuel: &mut i64) -> Option<usize> {
    let base = frames.top().base as usize;
    let mut slots = Slots {
        registers: &mut frames.registers[base..],
        settings: &code.program.file.settings,
    };
    let mut next = first;
    while let Some(instruction) = &code.tagged[next]
        && let Some(value) = slots.compute(instruction)
    {
        match instruction.target {
            Target::Slot(slot) if slots.put(value, slot).is_some() => next += 1,
            Target::Jump { when, edge } => match value.truth(slots.settings.truth) {
                Some(holds) if holds != when => next += 1,
                Some(_) if *fuel >= edge.steps.into() => {
                    *fuel -= i64::from(edge.steps);
                    return Some(edge.target as usize);
                }
                _ => break,
            },
            Target::Slot(_) => break,
        }
    }
    (next != first).then_some(next)
}

struct Slots<'a> {
    registers: &'a mut [u64],
    settings: &'a MachineSettings,
}

impl Slots<'_> {
    #[inline]
    fn compute(&self, instruction: &Instruction) -> Option<Scalar> {
        let (word, left) = (instruction.word, self.get(instruction.left)?);
        match instruction.right {
            Some(right) => scalar::binary(word, left, self.get(right)?, self.settings),
            None => scalar::unary(word, left, self.settings),
        }
    }

    #[inline]
    fn get(&self, Operand { index, kind }: Operand) -> Option<Scalar> {
        let bits = *self.registers.get(index as usize)?;
        Some(match kind {
            Type::Real => Scalar::Real(f64::from_bits(bits)),
            Type::Bool => Scalar::Bool(bits != 0),
            Type::Int => Scalar::Int(bits as i64),
            _ => match Any(bits).decode() {
                Decoded::Int(int) => Scalar::Int(int),
                Decoded::Real(real) => Scalar::Real(real),
                Decoded::Bool(truth) => Scalar::Bool(truth),
                _ => return None,
            },
        })
    }

    #[inline]
    fn put(&mut self, value: Scalar, Operand { index, kind }: Operand) -> Option<()> {
        let register = self.registers.get_mut(index as usize)?;
        *register = match (kind, value) {
            (Type::Int | Type::Real | Type::Bool, _) => value.to_bits(kind, self.settings)?,
            (_, Scalar::Int(int)) => Any::int(int)?.0,
            (Type::BigInt, _) => return None,
            (_, Scalar::Real(real)) => Any::real(real).0,
            (_, Scalar::Bool(truth)) => Any::bool(truth).0,
        };
        Some(())
    }
}
