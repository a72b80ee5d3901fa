//! The run loop, with its exception handlers and its limits.

use std::rc::Rc;

use super::fast::FINISHED;
use crate::runtime::native::{Action, Cause};
use crate::runtime::{Machine, Outcome, Unwind, Value};

/// How often output is flushed, and an interrupt or a large stack is noticed.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 16;
const VERIFIED: &str = "the verifier has counted the operands";

/// An open `try:`, and the machine as a throw is to restore it.
pub(super) struct Handler {
    target: usize,
    stack: usize,
    frame: u32,
    calls: usize,
}

/// Counts steps. They are granted in lots, so that one test serves every limit.
pub(super) struct Meter {
    /// Steps that are granted and not yet taken.
    pub fuel: u64,
    granted: u64,
    limit: u64,
}

impl Meter {
    pub fn new(limit: Option<u64>) -> Self {
        Self {
            fuel: 0,
            granted: 0,
            limit: limit.unwrap_or(u64::MAX),
        }
    }

    pub fn steps(&self) -> u64 {
        self.granted - self.fuel
    }
}

impl Machine<'_> {
    /// Runs until only `outer_calls` are left. The first `outer_handlers` are not this run's.
    pub(super) fn run_from(
        &mut self,
        mut address: usize,
        outer_calls: usize,
        outer_handlers: usize,
    ) -> Outcome<()> {
        while self.calls.len() > outer_calls {
            if self.is_recording() {
                address = self.record_item(address, outer_handlers)?;
                continue;
            }
            let next = if self.observer.is_some() {
                self.address = address;
                self.step(1)
            } else {
                match self.run_fast(address, outer_calls) {
                    FINISHED => return Ok(()),
                    reached => self.step_from(reached),
                }
            };
            address = match next {
                Ok(next) => next,
                Err(unwind) => self.catch(unwind, outer_handlers)?,
            };
        }
        Ok(())
    }

    /// Performs the first item from `address` on that does something.
    #[inline]
    fn step_from(&mut self, address: usize) -> Outcome<usize> {
        let instruction = &self.code.instructions[address];
        let native = (instruction.call.as_ref()).and_then(|call| call.native(self));
        let next = instruction.first as usize + 1;
        self.address = next - 1;
        let Some((action, base)) = native else {
            return self.step(next - address);
        };
        self.start_step(next - address)?;
        let result = self.lending_arguments(base, |this, arguments| match action {
            Action::Value(run) => run(this, arguments),
            Action::Host(number) => this.hosts[number].clone()(this, arguments),
            Action::Place(_) => unreachable!("a call site leaves places to the general way"),
        })?;
        self.stack.truncate(base);
        self.stack.push(result);
        Ok(next)
    }

    /// Performs the item at `self.address`, which is the last of `items` to be counted.
    #[inline]
    pub(super) fn step(&mut self, items: usize) -> Outcome<usize> {
        self.start_step(items)?;
        let address = self.address;
        let module = Rc::clone(self.code.module_at(address));
        let next = self.perform(&module, &module.program.code[address - module.start])?;
        if self.observer.is_some() {
            self.observe(&module, address - module.start)?;
        }
        Ok(next.unwrap_or(address + 1))
    }

    /// Counts steps, and collects if it is time to.
    #[inline]
    pub fn start_step(&mut self, items: usize) -> Outcome<()> {
        self.spend(items as u64)?;
        // Between items every value is where the collector sees it.
        if self.heap.wants_collection() {
            self.collect()?;
        }
        Ok(())
    }

    /// Counts steps, as a native's loop must that may be all but endless. It never collects.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        while self.meter.fuel < steps {
            self.refuel()?;
        }
        self.meter.fuel -= steps;
        Ok(())
    }

    #[cold]
    fn refuel(&mut self) -> Outcome<()> {
        let Meter { granted, limit, .. } = self.meter;
        if granted == limit {
            self.meter.fuel = 0;
            return Err(self.options.out_of_steps().into());
        }
        self.options.expect_uninterrupted()?;
        self.console.flush()?;
        if granted > 0 {
            self.count_stacks();
        }
        let lot = STEPS_BETWEEN_CHECKS.min(limit - granted);
        self.meter.granted += lot;
        self.meter.fuel += lot;
        Ok(())
    }

    pub(super) fn set_handler(&mut self, target: usize) {
        self.handlers.push(Handler {
            target,
            stack: self.stack.len(),
            frame: self.scope.top(),
            calls: self.calls.len(),
        });
    }

    /// Gives the address of the `catch:` block, or passes the exception on.
    #[cold]
    pub(super) fn catch(&mut self, unwind: Unwind, outer_handlers: usize) -> Outcome<usize> {
        let is_ours = self.handlers.len() > outer_handlers;
        let thrown = match *unwind.0 {
            Cause::Thrown(value) if is_ours => value,
            Cause::Error(message) if is_ours => self.heap.new_string(message),
            ref cause => {
                if self.handlers.is_empty() || matches!(cause, Cause::Stop(_)) {
                    self.record_backtrace();
                }
                return Err(unwind);
            }
        };
        let handler = self.handlers.pop().expect("a handler is set");
        self.calls.truncate(handler.calls);
        self.scope.close_to(handler.frame);
        self.stack.truncate(handler.stack);
        self.stack.push(thrown);
        Ok(handler.target)
    }

    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().expect(VERIFIED)
    }

    /// The top `COUNT` values, deepest first. They stay on the stack, and so alive.
    pub(super) fn operands<const COUNT: usize>(&self) -> [Value; COUNT] {
        *self.stack.last_chunk().expect(VERIFIED)
    }

    /// Puts `result` in place of the top `count` values.
    pub(super) fn replace(&mut self, count: usize, result: Value) {
        self.stack.truncate(self.stack.len() - count);
        self.stack.push(result);
    }
}
