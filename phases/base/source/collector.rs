//! The mark-and-sweep collector of both machines: what is live, and when to look again.
//!
//! A heap numbers its cells, says which of them each one refers to, and sweeps the rest itself.

use super::allowance::Allowance;

/// A small heap is not worth collecting more often than once in this many bytes.
pub const USUAL_GROWTH: usize = 1 << 20;

/// The cells that are known to be live.
pub struct Marks {
    is_live: Vec<bool>,
    /// A work list takes the place of recursion, since data may nest to any depth.
    unvisited: Vec<usize>,
}

impl Marks {
    pub fn new(cells: usize) -> Self {
        Self {
            is_live: vec![false; cells],
            unvisited: Vec::new(),
        }
    }

    /// Marks a root, or a cell that a live one refers to.
    #[inline]
    pub fn reach(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_live[cell], true) {
            self.unvisited.push(cell);
        }
    }

    /// Tells for each cell whether the roots lead to it. `visit` reaches all that one refers to.
    pub fn trace(mut self, visit: impl Fn(usize, &mut Self)) -> Vec<bool> {
        while let Some(cell) = self.unvisited.pop() {
            visit(cell, &mut self);
        }
        self.is_live
    }
}

/// How far a heap may grow before its next collection, when `used` bytes have survived one.
///
/// Growth in proportion to the work of a collection keeps its cost linear. `sweep` is the work on
/// free cells, counted in bytes too. Near the limit it is half the room, but at least `least`.
pub fn allowed_growth(allowance: &Allowance, used: usize, sweep: usize, least: usize) -> usize {
    let room = allowance.limit.saturating_sub(used);
    let growth = (used.max(sweep).max(USUAL_GROWTH)).min((room / 2).max(least));
    // Where the system is short of memory, less garbage is left to lie.
    match allowance.expect_granted(used, used + 2 * growth) {
        Ok(()) => growth,
        Err(_) => growth / 8,
    }
}
