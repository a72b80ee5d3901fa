//! Frees the dynamic arrays and long strings that nothing points to: mark, then sweep.
//!
//! Registers and bytes carry no types, so any word that looks like a pointer counts as one.

use super::{Life, Memory, Pointer};

/// Bounds on the growth that is allowed between two collections, for a program with little data.
const USUAL_GROWTH: usize = 4 << 20;
const LEAST_GROWTH: usize = 16 << 10;

impl Memory {
    pub fn wants_collection(&self) -> bool {
        self.used >= self.next_collection
    }

    /// `roots` are all the words that the machine holds outside this memory.
    pub fn collect(&mut self, roots: impl Iterator<Item = u64>) {
        let mut is_marked: Vec<bool> = self
            .blocks
            .iter()
            .map(|block| block.life != Life::Collected)
            .collect();
        let mut pending: Vec<usize> = (0..self.blocks.len())
            .filter(|&index| is_marked[index] && self.blocks[index].holds_blocks)
            .collect();
        let mut mark = |word: u64, pending: &mut Vec<usize>| {
            let pointer = Pointer(word);
            if self.tail(pointer).is_some()
                && !std::mem::replace(&mut is_marked[pointer.block()], true)
            {
                pending.push(pointer.block());
            }
        };
        roots.for_each(|word| mark(word, &mut pending));
        while let Some(index) = pending.pop() {
            let block = &self.blocks[index];
            let words = if block.holds_blocks {
                block.bytes.as_chunks().0
            } else {
                &[]
            };
            words
                .iter()
                .for_each(|&word| mark(u64::from_le_bytes(word), &mut pending));
        }
        for index in (0..is_marked.len()).filter(|&index| !is_marked[index]) {
            self.free(self.blocks[index].start, Life::Collected);
        }
        self.schedule_collection(is_marked.len());
    }

    /// Growth in proportion to the work of a collection keeps its cost linear.
    pub(super) fn schedule_collection(&mut self, blocks: usize) {
        let growth = self.used.max(blocks * size_of::<usize>()).max(USUAL_GROWTH);
        self.next_collection = self.used
            + growth
                .min((self.allowance.limit - self.used) / 2)
                .max(LEAST_GROWTH);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_unreachable_is_freed() {
        let mut memory = Memory::new(1 << 20);
        let [frame, held, rooted, lost] = [
            Life::Frame,
            Life::Collected,
            Life::Collected,
            Life::Collected,
        ]
        .map(|life| memory.allocate(16, life, true).ok().unwrap());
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
