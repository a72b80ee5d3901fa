//! Shortcuts for the usual cases of operations, where a program spends nearly all its time.
//!
//! An instruction only ever succeeds. At anything else, such as an overflow, the run stops with
//! nothing changed, and the machine performs the same operation in full. So every fault is worded
//! in one place, and a mistake of omission here costs only time.

mod access;
mod fuse;
mod instruction;
mod outlined;
mod select;
mod tagged;
#[cfg(test)]
mod tests;
mod text;
mod typed;

use super::frames::Frames;
use super::layout::FrameLayout;
use super::memory::Memory;
use super::operation::Lowered;
use base::words::Program;

/// Each list has one instruction for each operation.
pub(super) struct Code<'a> {
    typed: Vec<instruction::Instruction>,
    tagged: Vec<Option<tagged::Instruction>>,
    layouts: &'a [FrameLayout],
    program: &'a Program<'a>,
}

impl<'a> Code<'a> {
    pub fn new(lowered: &'a Lowered, program: &'a Program<'a>) -> Self {
        let mut typed = select::select(lowered, program);
        fuse::fuse(&mut typed, &lowered.operations, &program.types);
        let operations = lowered.operations.iter();
        Self {
            typed,
            tagged: (operations.map(|operation| tagged::select(operation, program))).collect(),
            layouts: &lowered.layout.frames,
            program,
        }
    }

    /// Runs from instruction `next` to the first one that cannot succeed, and returns its number.
    /// Jumps and calls burn `fuel`, and one that would burn more than is left cannot succeed.
    #[inline]
    pub fn run(
        &self,
        mut next: usize,
        frames: &mut Frames,
        memory: &mut Memory,
        fuel: &mut i64,
    ) -> usize {
        loop {
            if !matches!(self.typed[next], instruction::Instruction::General) {
                next = typed::run(self, next, frames, memory, fuel);
            }
            if self.tagged[next].is_none() {
                return next;
            }
            match tagged::run(self, next, frames, fuel) {
                Some(reached) => next = reached,
                None => return next,
            }
        }
    }
}
