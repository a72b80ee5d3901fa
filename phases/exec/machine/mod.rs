//! The machine: it holds the values, counts the steps, and can perform any operation.

mod calls;
mod functions;
mod globals;
mod inspect;
mod mismatch;
mod perform;
mod record;
mod tagged;

use std::io;

use super::any::Any;
use super::console::Console;
use super::convert::coerce;
use super::fast;
use super::frames::Frames;
use super::layout::{Bank, Slot};
use super::library::Library;
use super::memory::{Memory, copied};
use super::operation::{Action, Lowered, Operation, Outcome};
use super::stop::MEMORY_LIMIT;
use super::value::Value;
use super::{Options, Purpose, Stop};
use base::files::RunFile;
use base::files::rpn::Truth;
use base::source::Phase;
use base::words::{Address, Builtin, ConstantId, Program, Role, RoutineId, Type, TypeId, Verified};

pub use globals::Globals;

/// Steps after which the output is flushed, so that a slow program shows what it has printed.
const STEPS_BETWEEN_FLUSHES: i64 = 1 << 20;

pub(super) struct Machine<'a, 'io> {
    verified: &'a Verified<'a>,
    program: &'a Program<'a>,
    lowered: &'a Lowered,
    options: &'a Options,
    frames: Frames,
    memory: Memory<'a>,
    library: Library,
    console: Console<'io>,
    /// Where the arguments of the next function value are gathered.
    spare_arguments: Vec<Any>,
    /// The item being performed, and the operation to go on with.
    address: Address,
    next: usize,
    /// The steps taken so far, less `address`. Only a jump changes it.
    steps_by_jumps: i64,
    max_steps: i64,
}

impl<'a, 'io> Machine<'a, 'io> {
    pub fn new(
        verified: &'a Verified<'a>,
        lowered: &'a Lowered,
        console: Console<'io>,
        options: &'a Options,
    ) -> Self {
        Self {
            verified,
            program: &verified.program,
            lowered,
            options,
            frames: Frames::new(lowered.layout.frame(RoutineId::MAIN)),
            memory: Memory::new(&verified.program, options.max_memory),
            library: Library::new(options),
            console,
            spare_arguments: Vec::new(),
            address: Address(0),
            next: 0,
            steps_by_jumps: 0,
            max_steps: (options.max_steps.unwrap_or(u64::MAX)).min(i64::MAX as u64) as i64,
        }
    }

    pub fn run(mut self, purpose: Purpose) -> io::Result<RunFile> {
        let ending = match purpose {
            Purpose::Plain => self.run_to_end(),
            Purpose::Trace(observer) => self.trace(observer),
            Purpose::Record(journal) => return self.record(journal),
            Purpose::Resume(globals) => self.resume(globals),
        };
        self.finish(ending)
    }

    fn finish(mut self, ending: Result<(), Stop>) -> io::Result<RunFile> {
        let ending = match (ending, self.library.finish()) {
            (Ok(()) | Err(Stop::Halt(_)), Err(unwritten)) => Err(unwritten),
            (ending, _) => ending,
        };
        let (fault, status) = match ending {
            Ok(()) => (None, 0),
            Err(Stop::Halt(status)) => (None, status),
            Err(Stop::Fault(diagnostic, number)) => (Some(self.explain(*diagnostic, number)), 0),
            Err(Stop::Output(error)) => return Err(error),
        };
        let calls = self.options.keep_calls.then(|| self.call_stack());
        Ok(RunFile {
            header: self.program.file.header.with(Phase::Exec, fault),
            variables: self.variables_of(0),
            calls: calls.unwrap_or_default(),
            steps: self.steps().min(self.max_steps) as u64,
            status,
            output: self.console.finish()?,
        })
    }

    fn run_to_end(&mut self) -> Result<(), Stop> {
        let code = fast::Code::new(self.lowered, self.program);
        let mut next_flush = STEPS_BETWEEN_FLUSHES;
        let mut operands = Vec::new();
        loop {
            // Near the limit every jump comes back here, so that the limit is exact in a loop.
            let horizon = next_flush.min(self.max_steps - self.program.code.len() as i64);
            let mut fuel = horizon - self.steps_by_jumps;
            self.next = code.run(self.next, &mut self.frames, &mut self.memory, &mut fuel);
            self.steps_by_jumps = horizon - fuel;
            if self.steps_by_jumps >= next_flush - STEPS_BETWEEN_FLUSHES / 2 {
                next_flush = self.steps_by_jumps + STEPS_BETWEEN_FLUSHES;
                self.console.flush()?;
            }
            if self.advance(&mut operands)?.is_none() {
                return Ok(());
            }
        }
    }

    /// Performs the next operation in the general way and gives it, unless the program has ended.
    #[inline(always)]
    fn advance(&mut self, operands: &mut Vec<Value>) -> Result<Option<&'a Operation>, Stop> {
        let operation = &self.lowered.operations[self.next];
        self.address = operation.address;
        if self.steps() + i64::from(!matches!(operation.action, Action::End)) > self.max_steps {
            return Err(self.options.out_of_steps());
        }
        self.perform_next(operands)
    }

    /// As [`advance`](Self::advance), whatever the limit on steps.
    #[inline(always)]
    fn perform_next(&mut self, operands: &mut Vec<Value>) -> Result<Option<&'a Operation>, Stop> {
        let operation = &self.lowered.operations[self.next];
        self.address = operation.address;
        if matches!(operation.action, Action::End) {
            return Ok(None);
        }
        self.options.expect_uninterrupted()?;
        // Between operations every pointer is in a slot, where the collector sees it.
        if self.memory.wants_collection() {
            self.collect();
        }
        self.next += 1;
        match self.step(operation, operands) {
            Ok(()) => Ok(Some(operation)),
            Err(stop) => self
                .recover(stop, operation, operands)
                .map(|()| Some(operation)),
        }
    }

    /// Garbage does not count against the limit, so an operation that met it has a second try.
    #[cold]
    fn recover(
        &mut self,
        stop: Stop,
        operation: &Operation,
        operands: &mut Vec<Value>,
    ) -> Result<(), Stop> {
        if !stop.has_code(MEMORY_LIMIT.0) || !can_be_repeated(operation) {
            return Err(self.unreadable_string(operation).unwrap_or(stop));
        }
        self.address = operation.address;
        self.collect();
        self.step(operation, operands)
    }

    /// A string is read only by the word that takes it, but its fault is that of the item that
    /// named it.
    #[cold]
    fn unreadable_string(&mut self, operation: &Operation) -> Option<Stop> {
        let taker = match operation.action {
            Action::Append => self.verified.operands(operation.address, 1).first()?.origin,
            _ => operation.address,
        };
        let entries = self.verified.operands(taker, operation.operands.len());
        let base = self.frames.top().base;
        for (entry, &slot) in entries.iter().zip(&operation.operands) {
            let is_read = self.verified.use_of(entry.origin).role == Role::Value;
            if (is_read && entry.kind == Type::Text && slot.bank != Bank::Constant)
                && let Value::Place(at, id) = *self.frames.read(base, slot)
                && let Err(stop) = self.memory.text_at(at, id)
            {
                self.address = entry.origin;
                return Some(stop);
            }
        }
        None
    }

    #[inline(always)]
    fn step(&mut self, operation: &Operation, operands: &mut Vec<Value>) -> Result<(), Stop> {
        let base = self.frames.top().base;
        operands.clear();
        for &slot in &operation.operands {
            operands.push(match slot.bank {
                Bank::Constant if slot.kind.is_tagged() || takes_words(operation.action) => {
                    self.memory.constant(ConstantId(slot.index))?.into()
                }
                Bank::Constant => (&self.program.constants[slot.index as usize].0).into(),
                Bank::Level => self.frames.take(base, slot),
                Bank::Variable => self.frames.copy(base, slot)?,
            });
        }
        let value = self.perform(operation.action, operands)?;
        match operation.outcome {
            Outcome::Kept(slot) => self.set(base, slot, value)?,
            Outcome::Assigned(variable, slot, address) => {
                self.address = address;
                let name = self.program.name_of(variable);
                let refuse = |value: &Value| self.cannot_store(value, slot.kind, name);
                let settings = &self.program.file.settings;
                let value = coerce(value, slot.kind, settings, &self.memory, refuse)?;
                self.set(base, slot, value)?;
            }
            Outcome::Tested { when, edge } if value.is_true(Truth::Nonzero) == when => {
                self.steps_by_jumps += i64::from(edge.steps);
                self.next = edge.target as usize;
            }
            Outcome::Tested { .. } | Outcome::Dropped => {}
        }
        Ok(())
    }

    #[inline]
    fn set(&mut self, base: u32, slot: Slot, mut value: Value) -> Result<(), Stop> {
        let index = base + slot.index;
        if slot.is_boxed() {
            if let Value::Place(at, id) = value {
                value = Value::Text(copied(self.memory.text_at(at, id)?)?);
            }
            self.frames.put(index, value);
            return Ok(());
        }
        self.frames.registers[index as usize] = if slot.kind.is_tagged() {
            self.memory.pack(&value)?.0
        } else {
            self.memory.unpack(&mut value);
            let refuse = || self.needs(&self.noun_of_type(slot.kind), &value);
            value.to_bits(slot.kind).ok_or_else(refuse)?
        };
        Ok(())
    }

    /// The roots are the registers up to the top of the operand stack, and what their boxes hold.
    fn collect(&mut self) {
        let (top, verified) = (self.frames.top(), self.verified);
        let stacks = [verified.before(self.address), verified.after(self.address)];
        let [before, after] = stacks.map(|stack| verified.stacks.height(stack));
        // `read`, `return` and an append use one level more than their items show.
        let levels = before.max(after) + 1;
        let live_slots =
            top.base as usize + self.lowered.layout.frame(top.routine).first_level() + levels;
        self.frames.sweep_boxes(live_slots);
        let boxed = self.frames.boxes.iter().flat_map(|boxed| match boxed {
            Value::List(items) => &items[..],
            other => std::slice::from_ref(other),
        });
        let registers = self.frames.registers[..live_slots].iter().copied();
        self.memory
            .collect(registers.chain(boxed.filter_map(Value::as_root)));
    }

    fn steps(&self) -> i64 {
        self.steps_by_jumps + i64::from(self.address.0)
    }
}

/// Whether a string constant is wanted as an `any`, and so need not be copied.
fn takes_words(action: Action) -> bool {
    match action {
        Action::Word(word) | Action::Generic { word, .. } => tagged::is_on_tagged(word),
        _ => matches!(
            action,
            Action::Convert(TypeId::ANY) | Action::NewFunction(_)
        ),
    }
}

/// Whether an operation that fails has changed nothing, and still has its operands.
fn can_be_repeated(operation: &Operation) -> bool {
    let is_given_up = |slot: &Slot| slot.is_boxed() && slot.bank == Bank::Level;
    let makes_a_value = matches!(
        operation.action,
        Action::Copy
            | Action::Convert(_)
            | Action::Word(_)
            | Action::Generic { .. }
            | Action::Builtin(Builtin::Strings(_))
            | Action::NewCell(_)
            | Action::NewFunction(_)
            | Action::Apply(_)
    );
    makes_a_value && !operation.operands.iter().any(is_given_up)
}
