//! Remembers which open boxes have a variable of a name, so that a recursion that opens a box at
//! each level does not search them all at each.

use rustc_hash::FxHashMap;

use super::Scope;
use crate::runtime::{Handle, Heap, Symbol};

/// So many boxes are searched one by one.
const FEW: usize = 4;

#[derive(Default)]
pub(super) struct Holders {
    by_name: FxHashMap<Symbol, Examined>,
    /// The lowest position at which a box was examined. It may have been closed since.
    lowest: FxHashMap<Handle, usize>,
}

#[derive(Default)]
struct Examined {
    /// The boxes that were opened before this serial number have been examined.
    before: u64,
    /// The positions of those that had the name, lowest first.
    positions: Vec<usize>,
}

impl Scope {
    /// Leaves out of the lowest `count` open boxes the highest ones that are sure to lack `name`.
    pub(super) fn skip_lacking(&self, name: Symbol, count: usize, heap: &Heap) -> usize {
        if count <= FEW {
            return count;
        }
        let Holders { by_name, lowest } = &mut *self.holders.borrow_mut();
        let Examined { before, positions } = by_name.entry(name).or_default();
        let known = self.boxes.partition_point(|open| open.serial < *before);
        while positions.pop_if(|position| *position >= known).is_some() {}
        for (position, open) in (known..).zip(&self.boxes[known..]) {
            let first = lowest.entry(open.handle).or_insert(position);
            if *first > position || self.boxes[*first].handle != open.handle {
                *first = position;
            }
            positions.extend(open.has(name, heap).then_some(position));
        }
        *before = self.openings;
        let below = &positions[..positions.partition_point(|&position| position < count)];
        below.last().map_or(0, |position| position + 1)
    }

    /// A box that gains a variable while it is open must be examined again.
    pub fn note_new_variable(&mut self, handle: Handle, name: Symbol) {
        let Holders { by_name, lowest } = self.holders.get_mut();
        if let Some(examined) = by_name.get_mut(&name)
            && let Some(open) = lowest.get(&handle).and_then(|&first| self.boxes.get(first))
            && open.handle == handle
        {
            examined.before = examined.before.min(open.serial);
        }
    }
}
