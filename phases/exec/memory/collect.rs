//! Frees the collected blocks that nothing points to, with the [collector](base::source::collector).
//!
//! Registers and bytes carry no types, so any word that looks like a pointer, or like an
//! `any` that refers to a block, counts as one.

use super::{Life, Memory, OVERHEAD, Pointer};
use crate::any::{Any, Decoded};
use base::source::collector::{Marks, allowed_growth};

/// Between two collections, however near the limit is.
const LEAST_GROWTH: usize = 16 << 10;

impl Memory<'_> {
    pub fn wants_collection(&self) -> bool {
        self.used >= self.next_collection
    }

    /// `roots` are all the words that the machine holds outside this memory.
    pub fn collect(&mut self, roots: impl Iterator<Item = u64>) {
        let mut marks = Marks::new(self.blocks.len());
        let constants = self.constants.iter().map(|constant| constant.0);
        (roots.chain(constants)).for_each(|word| self.mark(word, &mut marks));
        for (index, block) in self.blocks.iter().enumerate() {
            if block.life != Life::Collected && block.holds_references {
                marks.reach(index);
            }
        }
        let is_live = marks.trace(|index, marks| {
            let block = &self.blocks[index];
            let mark = |word: &[u8; 8]| self.mark(u64::from_le_bytes(*word), marks);
            match (block.holds_references, self.types.has_unaligned_references) {
                (true, false) => block.bytes.as_chunks().0.iter().for_each(mark),
                (true, true) => (block.bytes.windows(8))
                    .filter_map(<[u8]>::first_chunk)
                    .for_each(mark),
                (false, _) => {}
            }
        });
        for index in (0..is_live.len()).filter(|&index| !is_live[index]) {
            self.free(self.blocks[index].start, Life::Collected);
        }
        self.schedule_collection();
    }

    #[inline]
    fn mark(&self, word: u64, marks: &mut Marks) {
        let mut reach = |pointer: Pointer| {
            if self.tail(pointer).is_some() {
                marks.reach(pointer.block());
            }
        };
        reach(Pointer(word));
        if let Decoded::Block(_, block) = Any(word).decode() {
            reach(block);
        }
    }

    pub(super) fn schedule_collection(&mut self) {
        // Free blocks are visited too. Counted in full, they would let each cycle outgrow the last.
        let sweep = self.blocks.len() * OVERHEAD / 4;
        self.next_collection =
            self.used + allowed_growth(&self.allowance, self.used, sweep, LEAST_GROWTH);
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
