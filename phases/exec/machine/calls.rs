//! Calls and returns. They use the machine's own stack, never Rust's.

use super::Machine;
use crate::Stop;
use crate::frames::{Frame, WINDOW, enclosing, fits_the_stack};
use crate::layout::{Bank, Slot};
use crate::memory::{Life, Pointer};
use crate::operation::Edge;
use crate::stop::{BAD_POINTER, NIL_POINTER};
use crate::value::Value;
use base::source::{Diagnostic, limits};
use base::words::{Address, RoutineId};

impl Machine<'_, '_> {
    /// The callee's frame starts at the caller's slot `first`, and has the static link `link`.
    pub(super) fn call(&mut self, routine: RoutineId, link: usize, first: u32) -> Result<(), Stop> {
        let frame = self.frame_for(routine, link, first);
        self.make_room(frame)?;
        self.start(frame)
    }

    pub(super) fn frame_for(&self, routine: RoutineId, link: usize, first: u32) -> Frame {
        Frame {
            routine,
            base: self.frames.top().base + first,
            link: link as u32,
            call: self.address,
            resume: self.next as u32,
            site: self.address,
        }
    }

    /// Grows the stack, so that it can take this frame.
    pub(super) fn make_room(&mut self, frame: Frame) -> Result<(), Stop> {
        let layout = self.lowered.layout.frame(frame.routine);
        let needed = frame.base as usize + layout.size + WINDOW;
        let held = self.frames.registers.len();
        if needed > held {
            let grown = needed + needed / 4;
            self.expect_stack(needed)?;
            self.memory.charge((grown - held) * size_of::<u64>())?;
            self.frames.registers.resize(grown, 0);
        }
        let depth = self.frames.records.len();
        if depth == self.frames.records.capacity() {
            let more = depth.min((limits::CALL_DEPTH + 1).saturating_sub(depth));
            self.memory.charge(more * size_of::<Frame>())?;
            self.frames.records.reserve_exact(more);
        }
        Ok(())
    }

    /// Pushes a frame, and goes to its routine.
    pub(super) fn start(&mut self, frame: Frame) -> Result<(), Stop> {
        let layout = self.lowered.layout.frame(frame.routine);
        let too_deep = || overflow(format!("{} calls", limits::CALL_DEPTH));
        self.frames.push(frame, layout).ok_or_else(too_deep)?;
        self.steps_by_jumps += i64::from(Edge::new(self.address, layout.start).steps);
        self.next = layout.entry as usize;
        Ok(())
    }

    pub(super) fn call_value(&mut self, closure: u64, first: u32) -> Result<(), Stop> {
        let layouts = &self.lowered.layout.frames;
        match self.frames.open_closure(closure, layouts) {
            Some((routine, link)) => self.call(routine, link, first),
            None if closure as u32 == 0 => Err(NIL_POINTER.stop("this routine is `nil`")),
            None => Err(BAD_POINTER.stop("the routine that encloses this one has returned")),
        }
    }

    pub(super) fn enter(&mut self) -> Result<(), Stop> {
        let Frame { routine, base, .. } = self.frames.top();
        let layout = self.lowered.layout.frame(routine);
        let Some(slot) = layout.block else {
            return Ok(());
        };
        if routine != RoutineId::MAIN {
            self.frames.block_bytes = self.frames.block_bytes.saturating_add(layout.block_bytes);
            self.expect_stack(base as usize)?;
        }
        let block =
            (self.memory).allocate(layout.block_bytes, Life::Frame, layout.holds_references)?;
        self.set(base, slot, Value::Pointer(block))
    }

    pub(super) fn leave(&mut self) -> Result<(), Stop> {
        let block = self.block_of(self.frames.top());
        self.frames.block_bytes -= self.memory.free(block, Life::Frame).unwrap_or(0);
        Ok(())
    }

    /// The result goes to the callee's first slot, which is the level where the caller expects it.
    pub(super) fn finish_call(&mut self, result: Option<Value>) -> Result<(), Stop> {
        let (frame, program) = (self.frames.top(), self.program);
        if let Some((value, id)) = result.zip(program.routine(frame.routine).signature.result) {
            let first = Slot::new(Bank::Level, 0, program.types.kind(id), Some(id));
            self.set(frame.base, first, value)?;
        }
        self.frames.records.pop();
        self.steps_by_jumps += i64::from(self.address.0) - i64::from(frame.call.0);
        self.next = frame.resume as usize;
        Ok(())
    }

    pub(super) fn unwind(&mut self, hops: u32, label: Address) -> Result<(), Stop> {
        let kept = enclosing(&self.frames.records, hops) + 1;
        while self.frames.records.len() > kept {
            self.leave()?;
            self.frames.records.pop();
        }
        self.steps_by_jumps += i64::from(Edge::new(self.address, label).steps);
        self.next = self.lowered.starts[label.index()] as usize;
        Ok(())
    }

    pub(super) fn block_of(&self, frame: Frame) -> Pointer {
        let slot = self.lowered.layout.frame(frame.routine).block;
        slot.map_or(Pointer::NIL, |slot| {
            Pointer(self.frames.registers[(frame.base + slot.index) as usize])
        })
    }

    fn expect_stack(&self, registers: usize) -> Result<(), Stop> {
        if fits_the_stack(self.frames.block_bytes, registers) {
            return Ok(());
        }
        Err(overflow(format!("{} MiB", limits::STACK_BYTES >> 20)))
    }
}

fn overflow(limit: String) -> Stop {
    let message = format!("the call stack is over its limit of {limit}");
    let hint = "a recursion needs a case that ends it";
    let diagnostic = Diagnostic::new("stack-overflow", message).hint(hint);
    Stop::Fault(Box::new(diagnostic), Some(202))
}
