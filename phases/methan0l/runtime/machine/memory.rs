//! Keeps a run within its limit of memory.
//!
//! Whatever may be large asks for room first. That may collect, so the caller must keep its values
//! alive, as it would for a call of a script.

use super::scope::{Scope, trim};
use crate::runtime::{Machine, Outcome, Value};

impl Machine<'_> {
    /// Frees what the program can no longer reach.
    pub fn collect(&mut self) -> Outcome<()> {
        trim(&mut self.stack);
        trim(&mut self.calls);
        self.scope.trim();
        self.count_stacks();
        let scopes = self.hidden_scopes.iter().chain([&self.scope]);
        let held = [&self.stack, &self.exit_handlers, &self.code.kept];
        let roots = (held.into_iter().flatten().copied())
            .chain(self.constants.values().copied())
            .chain(scopes.flat_map(Scope::roots))
            .chain(self.host_data.roots())
            .chain(self.classes.roots());
        self.heap.collect(roots)
    }

    /// Tells the heap how much memory is taken outside it.
    pub(super) fn count_stacks(&mut self) {
        let stacks = size_of_val(&self.stack[..])
            + size_of_val(&self.calls[..])
            + size_of_val(&self.handlers[..])
            + size_of_val(&self.exit_handlers[..]);
        (self.heap).set_outside(stacks + self.scope.bytes() + self.code.bytes());
    }

    /// Refuses to build something of `bytes` that cannot fit, even without the garbage.
    #[inline]
    pub fn make_room(&mut self, bytes: usize) -> Outcome<()> {
        if !self.heap.has_room(bytes) {
            self.collect()?;
        }
        self.heap.check_room(bytes)
    }

    /// Gives a container the capacity for `count` more elements.
    #[inline]
    pub fn grow(&mut self, container: Value, count: usize) -> Outcome<()> {
        if let Some(handle) = container.handle()
            && let bytes @ 1.. = self.heap[handle].body.shortfall(count)
        {
            self.make_room(bytes)?;
            (self.heap).resizing(handle, |heap| heap[handle].body.reserve(count));
        }
        Ok(())
    }

    /// Inserts into a String or a Buffer, by default at its end, and gives the offset.
    pub fn insert_bytes(
        &mut self,
        owner: Value,
        offset: Option<usize>,
        added: &[u8],
    ) -> Outcome<usize> {
        // For a while the bytes are in memory twice.
        let shortfall = self
            .heap
            .body(owner)
            .map_or(0, |body| body.shortfall(added.len()));
        self.make_room(added.len() + shortfall)?;
        self.grow(owner, added.len())?;
        let bytes = self.heap.bytes_mut(owner)?;
        let offset = offset.map_or(bytes.len(), |offset| offset.min(bytes.len()));
        bytes.insert_from_slice(offset, added);
        Ok(offset)
    }

    /// A shallow copy of an object or a unit. Any other value is its own copy.
    pub fn copy(&mut self, value: Value) -> Outcome {
        let mark = self.heap.pins();
        self.heap.pin(value);
        self.make_room(value.handle().map_or(0, |handle| self.heap[handle].bytes()))?;
        self.heap.unpin(mark);
        Ok(self.heap.copy(value))
    }
}
