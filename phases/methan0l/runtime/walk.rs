//! What printing and comparing remember on their way down through data, which may be deep or
//! may hold themselves. It outlasts one Rust call, since a script's method may lie on the way.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Handle, Machine, Outcome, Unwind, Value};
use base::source::limits;

#[derive(Default)]
pub struct Walk {
    depth: usize,
    /// Whether a Float that would be written as zero, and is not, gets an exponent.
    pub shows_tiny_floats: bool,
    /// The containers whose text is being written, outermost first.
    pub printing: IndexSet<Handle, FxBuildHasher>,
    /// The pairs of containers that the present comparison has met, and not found to differ.
    pub assumed_equal: IndexSet<(Handle, Handle), FxBuildHasher>,
}

/// Runs `level` one level deeper, keeping `held` and all that it pins alive meanwhile.
pub fn descend<'a, T>(
    machine: &mut Machine<'a>,
    held: &[Value],
    level: impl FnOnce(&mut Machine<'a>) -> Outcome<T>,
) -> Outcome<T> {
    if machine.heap.walk.depth == limits::DATA_NESTING {
        let limit = limits::DATA_NESTING;
        let message = format!("the data nest deeper than the limit of {limit} levels");
        return Err(Unwind::error(message));
    }
    let mark = machine.heap.pins();
    for &value in held {
        machine.heap.pin(value);
    }
    machine.heap.walk.depth += 1;
    let outcome = limits::descend(|| level(machine));
    machine.heap.walk.depth -= 1;
    machine.heap.unpin(mark);
    outcome
}
