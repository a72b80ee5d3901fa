//! What printing and comparing remember on their way down through data, which may be deep or
//! may hold themselves. It outlasts one Rust call, since a script's method may lie on the way.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Interpreter;
use super::heap::Handle;
use super::native::{Outcome, Unwind};
use super::value::Value;
use base::source::limits;

#[derive(Default)]
pub struct Walk {
    depth: usize,
    /// The containers whose text is being written, outermost first.
    pub printing: IndexSet<Handle, FxBuildHasher>,
    /// The pairs of containers that the present comparison has met, and not found to differ.
    pub assumed_equal: IndexSet<(Handle, Handle), FxBuildHasher>,
}

/// Runs `level` one level deeper, keeping `held` and all that it pins alive meanwhile.
pub fn descend<'a, T>(
    interpreter: &mut Interpreter<'a>,
    held: &[Value],
    level: impl FnOnce(&mut Interpreter<'a>) -> Outcome<T>,
) -> Outcome<T> {
    if interpreter.heap.walk.depth == limits::DATA_NESTING {
        let limit = limits::DATA_NESTING;
        return Err(Unwind::error(format!(
            "the data nest deeper than the limit of {limit} levels"
        )));
    }
    let mark = interpreter.heap.pins();
    for &value in held {
        interpreter.heap.pin(value);
    }
    interpreter.heap.walk.depth += 1;
    let outcome = limits::descend(|| level(interpreter));
    interpreter.heap.walk.depth -= 1;
    interpreter.heap.unpin(mark);
    outcome
}
