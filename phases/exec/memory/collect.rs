//! Frees the collected blocks that nothing points to: mark, then sweep.
//!
//! Registers and bytes carry no types, so any word that looks like a pointer, or like an
//! `any` that refers to a block, counts as one.

use std::mem::replace;

use super::{Block, Life, Memory, Pointer};
use crate::any::{Any, Decoded};

/// Bounds on the growth that is allowed between two collections, for a program with little data.
const USUAL_GROWTH: usize = 4 << 20;
const LEAST_GROWTH: usize = 16 << 10;

impl Memory<'_> {
    pub fn wants_collection(&self) -> bool {
        self.used >= self.next_collection
    }

    /// `roots` are all the words that the machine holds outside this memory.
    pub fn collect(&mut self, roots: impl Iterator<Item = u64>) {
        let is_root = |block: &Block| block.life != Life::Collected;
        let mut is_marked: Vec<bool> = self.blocks.iter().map(is_root).collect();
        let mut pending: Vec<usize> = (0..self.blocks.len())
            .filter(|&index| is_marked[index] && self.blocks[index].holds_references)
            .collect();
        let mut reach = |pointer: Pointer, pending: &mut Vec<usize>| {
            if self.tail(pointer).is_some() && !replace(&mut is_marked[pointer.block()], true) {
                pending.push(pointer.block());
            }
        };
        let mut mark = |word: u64, pending: &mut Vec<usize>| {
            reach(Pointer(word), pending);
            if let Decoded::Block(_, block) = Any(word).decode() {
                reach(block, pending);
            }
        };
        let constants = self.constants.iter().map(|constant| constant.0);
        roots
            .chain(constants)
            .for_each(|word| mark(word, &mut pending));
        while let Some(block) = pending.pop().map(|index| &self.blocks[index]) {
            if block.holds_references {
                for &word in block.bytes.as_chunks().0 {
                    mark(u64::from_le_bytes(word), &mut pending);
                }
            }
        }
        for index in (0..is_marked.len()).filter(|&index| !is_marked[index]) {
            self.free(self.blocks[index].start, Life::Collected);
        }
        self.schedule_collection(is_marked.len());
    }

    /// Growth in proportion to the work of a collection keeps its cost linear.
    pub(super) fn schedule_collection(&mut self, blocks: usize) {
        let growth = self.used.max(blocks * size_of::<usize>()).max(USUAL_GROWTH);
        self.next_collection = self.used + growth.min(self.room() / 2).max(LEAST_GROWTH);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_unreachable_is_freed() {
        let file = Default::default();
        let verified = base::words::verify(&file).ok().unwrap();
        let mut memory = Memory::new(&verified.program, 1 << 20);
        let mut allocate = |life| memory.allocate(16, life, true).ok().unwrap();
        let frame = allocate(Life::Frame);
        let [held, rooted, lost] = [Life::Collected; 3].map(allocate);
        memory.write(frame.plus(8), held.0.to_le_bytes());
        memory.write(lost, lost.0.to_le_bytes());
        memory.collect([rooted.plus(3).0].into_iter());
        let reused = memory.allocate(16, Life::Heap, false).ok().unwrap();
        assert_eq!(reused.block(), lost.block());
        assert_eq!(
            [frame, held, rooted, lost].map(|block| memory.tail(block).is_some()),
            [true, true, true, false]
        );
    }
}
