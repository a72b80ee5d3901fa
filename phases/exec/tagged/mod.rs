//! The second inner loop, for values that carry their type: those of `any` and `bigint`.
//!
//! It takes over where [`fast`](super::fast) has no instruction, and knows small ints, reals and
//! bools. Like that loop it only ever succeeds: at anything else it stops with nothing changed.

mod scalar;
mod select;

use super::frames::Frames;
use super::operation::Edge;
use super::value::Value;
use crate::files::rpn::MachineSettings;
use crate::words::{Type, Word};

use scalar::Scalar;
pub(super) use select::select;

/// One for each operation. Slots are counted from the frame's base.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Instruction {
    /// The operation is left to the other loop, or to the machine.
    Absent,
    Jump(Edge),
    CheckAssigned(u32),
    /// Copies from box to box. Unless `to` is of type `any`, the value must be an int.
    Move {
        to: u32,
        from: u32,
        is_any: bool,
    },
    /// Jumps if the truth of a box is `when`.
    Test {
        condition: u32,
        when: bool,
        edge: Edge,
    },
    Unary(Word, Operand, Target),
    Binary(Word, Operand, Operand, Target),
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Box(u32),
    Register(u32, Type),
    Int(i64),
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Box { slot: u32, is_any: bool },
    Register(u32, Type),
    Jump { when: bool, edge: Edge },
}

/// As [`fast::run`](super::fast::run). It never leaves the frame that it starts in.
#[inline(never)]
pub(super) fn run(
    code: &[Instruction],
    mut next: usize,
    frames: &mut Frames,
    settings: &MachineSettings,
    fuel: &mut i64,
) -> usize {
    let base = frames.top().base as usize;
    let mut slots = Slots {
        registers: &mut frames.registers[base..],
        boxes: frames.boxes.get_mut(base..).unwrap_or_default(),
        settings,
        fuel: *fuel,
    };
    while let Some(following) = slots.perform(&code[next], next + 1) {
        next = following;
    }
    *fuel = slots.fuel;
    next
}

struct Slots<'a> {
    registers: &'a mut [u64],
    boxes: &'a mut [Value],
    settings: &'a MachineSettings,
    fuel: i64,
}

impl Slots<'_> {
    /// Gives the instruction to go on with, which is `next` unless this one jumps.
    #[inline(always)]
    fn perform(&mut self, instruction: &Instruction, next: usize) -> Option<usize> {
        match *instruction {
            Instruction::Absent => None,
            Instruction::Jump(edge) => self.jump_if(true, edge, next),
            Instruction::CheckAssigned(slot) => self.unbox(slot).map(|_| next),
            Instruction::Move { to, from, is_any } => self
                .put_in_box(self.unbox(from)?, to, is_any)
                .map(|()| next),
            Instruction::Test {
                condition,
                when,
                edge,
            } => {
                let holds = self.unbox(condition)?.truth(self.settings.truth)?;
                self.jump_if(holds == when, edge, next)
            }
            Instruction::Unary(word, ref operand, ref target) => {
                let result = scalar::unary(word, self.get(operand)?, self.settings)?;
                self.deliver(result, target, next)
            }
            Instruction::Binary(word, ref left, ref right, ref target) => {
                let result =
                    scalar::binary(word, self.get(left)?, self.get(right)?, self.settings)?;
                self.deliver(result, target, next)
            }
        }
    }

    #[inline(always)]
    fn get(&self, operand: &Operand) -> Option<Scalar> {
        match *operand {
            Operand::Box(slot) => self.unbox(slot),
            Operand::Int(int) => Some(Scalar::Int(int)),
            Operand::Register(slot, kind) => {
                let bits = *self.registers.get(slot as usize)?;
                Some(match kind {
                    Type::Int => Scalar::Int(bits as i64),
                    Type::Real => Scalar::Real(f64::from_bits(bits)),
                    _ => Scalar::Bool(bits != 0),
                })
            }
        }
    }

    #[inline(always)]
    fn unbox(&self, slot: u32) -> Option<Scalar> {
        match *self.boxes.get(slot as usize)? {
            Value::Int(int) => Some(Scalar::Int(int)),
            ref other => {
                std::hint::cold_path();
                match *other {
                    Value::Real(real) => Some(Scalar::Real(real)),
                    Value::Bool(truth) => Some(Scalar::Bool(truth)),
                    _ => None,
                }
            }
        }
    }

    #[inline(always)]
    fn deliver(&mut self, value: Scalar, target: &Target, next: usize) -> Option<usize> {
        match *target {
            Target::Box { slot, is_any } => self.put_in_box(value, slot, is_any)?,
            Target::Register(slot, kind) => {
                *self.registers.get_mut(slot as usize)? = value.to_bits(kind, self.settings)?
            }
            Target::Jump { when, edge } => {
                let holds = value.truth(self.settings.truth)?;
                return self.jump_if(holds == when, edge, next);
            }
        }
        Some(next)
    }

    #[inline(always)]
    fn put_in_box(&mut self, value: Scalar, slot: u32, is_any: bool) -> Option<()> {
        match (self.boxes.get_mut(slot as usize)?, value) {
            (Value::Int(old), Scalar::Int(int)) => *old = int,
            (Value::Real(old), Scalar::Real(real)) if is_any => *old = real,
            (old, Scalar::Int(int)) => *old = Value::Int(int),
            (old, Scalar::Real(real)) if is_any => *old = Value::Real(real),
            (old, Scalar::Bool(truth)) if is_any => *old = Value::Bool(truth),
            _ => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn jump_if(&mut self, is_taken: bool, edge: Edge, next: usize) -> Option<usize> {
        if !is_taken {
            return Some(next);
        }
        self.fuel = Some(self.fuel - i64::from(edge.steps)).filter(|&left| left >= 0)?;
        Some(edge.target as usize)
    }
}
