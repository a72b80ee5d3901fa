//! Knows which variables are surely assigned at an address, so that most uses need no check.
//!
//! An assignment counts until an address is passed that a jump from before it can reach.

use base::words::{Address, Atom, VariableId, Verified, Word};

pub(super) struct Assigned {
    /// For each address, the earliest jump that leads there, directly or round a loop.
    earliest_entry: Vec<Address>,
    /// The assignments that count, oldest first.
    trail: Vec<(Address, VariableId)>,
    is_sure: Vec<bool>,
}

impl Assigned {
    pub fn new(verified: &Verified) -> Self {
        let addresses = verified.program.code.len() + 1;
        let mut earliest_entry = vec![Address(u32::MAX); addresses];
        let mut loop_end = vec![0; addresses];
        for &(jump, target) in &verified.jumps {
            if verified.program.code[jump.index()] == Atom::Word(Word::Unwind) {
                // Any call of the label's routine may lead here.
                earliest_entry[target.index()] = Address(0);
            } else if target > jump {
                earliest_entry[target.index()] = earliest_entry[target.index()].min(jump);
            } else {
                loop_end[target.index()] = jump.index();
            }
        }
        // A jump into the middle of a loop also reaches its head.
        let mut later: Vec<usize> = Vec::new();
        for head in (0..addresses).rev() {
            while let Some(inside) = later.pop_if(|address| *address <= loop_end[head]) {
                earliest_entry[head] = earliest_entry[head].min(earliest_entry[inside]);
            }
            later.push(head);
        }
        Self {
            earliest_entry,
            trail: Vec::new(),
            is_sure: vec![false; verified.program.variables.len()],
        }
    }

    /// Starts the next routine.
    pub fn forget_all(&mut self) {
        for (_, variable) in self.trail.drain(..) {
            self.is_sure[variable.index()] = false;
        }
    }

    /// Moves on to `address`. Addresses must be passed in order.
    pub fn enter(&mut self, address: Address) {
        let entry = self.earliest_entry[address.index()];
        while let Some((_, variable)) = self.trail.pop_if(|(assigned_at, _)| *assigned_at > entry) {
            self.is_sure[variable.index()] = false;
        }
    }

    /// Records that `variable` has a value from `address` on, and says whether that is news.
    pub fn learn(&mut self, variable: VariableId, address: Address) -> bool {
        let is_news = !std::mem::replace(&mut self.is_sure[variable.index()], true);
        if is_news {
            self.trail.push((address, variable));
        }
        is_news
    }
}
