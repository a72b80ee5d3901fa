//! The machine: it holds the values, counts the steps, and can perform any operation.

use std::io;

use super::console::Console;
use super::fast::{self, Instruction, REGISTERS};
use super::operation::{Action, Lowered, Operation, Outcome, Slot};
use super::select::select;
use super::value::Value;
use super::{Observer, Options, Step, Stop, arithmetic};
use crate::files::{RunFile, VariableValue};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Phase};
use crate::words::{Address, Entry, Literal, Type, VariableId, Verified, Word};

/// Steps after which the output is flushed, so that a slow program shows what it has printed.
const STEPS_BETWEEN_FLUSHES: i64 = 1 << 20;

pub(super) struct Machine<'a, 'io> {
    verified: &'a Verified<'a>,
    lowered: &'a Lowered,
    registers: Vec<u64>,
    /// A variable that lives in a register has a mark in its box once it is assigned.
    boxes: Vec<Value>,
    console: Console<'io>,
    observer: Option<Observer<'a>>,
    /// The item being performed.
    address: Address,
    /// The steps taken so far, less `address`. Only a jump changes it.
    steps_by_jumps: i64,
    max_steps: i64,
    next_flush: i64,
}

impl<'a, 'io> Machine<'a, 'io> {
    pub fn new(
        verified: &'a Verified<'a>,
        lowered: &'a Lowered,
        console: Console<'io>,
        options: &Options,
        observer: Option<Observer<'a>>,
    ) -> Self {
        let mut machine = Self {
            verified,
            lowered,
            registers: vec![0; lowered.layout.slots.max(REGISTERS)],
            boxes: vec![Value::Unassigned; lowered.layout.slots],
            console,
            observer,
            address: Address(0),
            steps_by_jumps: 0,
            max_steps: options
                .max_steps
                .map_or(i64::MAX, |steps| steps.try_into().unwrap_or(i64::MAX)),
            next_flush: STEPS_BETWEEN_FLUSHES,
        };
        for (&slot, constant) in lowered
            .layout
            .constants
            .iter()
            .zip(&verified.program.constants)
        {
            machine.set(slot, (&constant.0).into());
        }
        machine
    }

    pub fn run(mut self) -> io::Result<RunFile> {
        let fault = match self.run_to_end() {
            Ok(()) => None,
            Err(Stop::Fault(diagnostic)) => Some(self.locate(*diagnostic)),
            Err(Stop::Output(error)) => return Err(error),
        };
        let program = &self.verified.program;
        let variables = program
            .file
            .identifiers
            .iter()
            .enumerate()
            .map(|(index, row)| VariableValue {
                name: row.name.clone(),
                type_name: row.type_name.clone(),
                value: self.variable(index.into()).map(|value| value.to_string()),
            });
        Ok(RunFile {
            header: program.file.header.with(Phase::Exec, fault),
            variables: variables.collect(),
            steps: self.steps().min(self.max_steps) as u64,
            status: 0,
            output: self.console.finish()?,
        })
    }

    fn run_to_end(&mut self) -> Result<(), Stop> {
        let Lowered { operations, layout } = self.lowered;
        let code: Vec<Instruction> = operations
            .iter()
            .map(|operation| select(operation, layout))
            .collect();
        let mut next = 0;
        loop {
            // Near the limit every jump comes back here, so that the limit is exact in a loop.
            let horizon = self
                .next_flush
                .min(self.max_steps - self.verified.program.code.len() as i64);
            let mut fuel = horizon - self.steps_by_jumps;
            if let Some(registers) = self.registers.first_chunk_mut() {
                next = fast::run(&code, next, registers, &mut self.boxes, &mut fuel);
            }
            self.steps_by_jumps = horizon - fuel;
            if self.steps_by_jumps >= self.next_flush - STEPS_BETWEEN_FLUSHES / 2 {
                self.next_flush = self.steps_by_jumps + STEPS_BETWEEN_FLUSHES;
                self.console.flush()?;
            }
            let operation = &operations[next];
            self.address = operation.address;
            let is_end = operation.action == Action::End;
            if self.steps() + i64::from(!is_end) > self.max_steps {
                return Err(self.out_of_steps().into());
            }
            if is_end {
                return Ok(());
            }
            let value = self.perform(operation)?;
            next = self.deliver(value, operation.outcome)?.unwrap_or(next + 1);
        }
    }

    fn perform(&mut self, operation: &Operation) -> Result<Value, Stop> {
        let mut operands: Vec<Value> = operation
            .operands
            .iter()
            .map(|&slot| self.get(slot))
            .collect();
        match operation.action {
            Action::Copy => return Ok(operands.pop().unwrap_or(Value::Bool(true))),
            Action::Word(Word::Write) => self
                .console
                .write(format!("{}\n", operands[0]).as_bytes())?,
            Action::Word(word) => return arithmetic::apply(word, &operands),
            Action::Read(variable) => return self.read(variable),
            Action::CheckAssigned(variable) if self.variable(variable).is_none() => {
                let message = format!("{} is used before it has a value", self.name(variable));
                return Err(Stop::fault("unassigned-variable", message));
            }
            Action::MarkAssigned(variable) => {
                self.boxes[self.lowered.layout.variable(variable).index as usize] =
                    Value::Bool(true)
            }
            Action::Observe(changed) => self.observe(changed)?,
            Action::CheckAssigned(_) | Action::End => {}
        }
        Ok(Value::Unassigned)
    }

    /// Gives the operation to go on with, if a jump is taken.
    fn deliver(&mut self, value: Value, outcome: Outcome) -> Result<Option<usize>, Stop> {
        match outcome {
            Outcome::Kept(slot) => self.set(slot, value),
            Outcome::Assigned(variable, address) => {
                self.address = address;
                let slot = self.lowered.layout.variable(variable);
                if !slot.is_boxed() && value.to_bits(slot.kind).is_none() {
                    let message = format!(
                        "cannot store the {} {value} in the {} variable {}",
                        value.kind(),
                        slot.kind,
                        self.name(variable)
                    );
                    let hint =
                        "an inexact `/` or a negative power gives a real, and a real stays one";
                    return Err(Diagnostic::new("type-mismatch", message)
                        .maybe_hint((value.kind() == Type::Real).then(|| hint.into()))
                        .into());
                }
                self.set(slot, value);
            }
            Outcome::Tested { when, edge } if value.is_true() == when => {
                self.steps_by_jumps += i64::from(edge.steps);
                return Ok(Some(edge.target as usize));
            }
            Outcome::Tested { .. } | Outcome::Dropped => {}
        }
        Ok(None)
    }

    fn read(&mut self, variable: VariableId) -> Result<Value, Stop> {
        let (name, kind) = (
            self.name(variable),
            self.lowered.layout.variable(variable).kind,
        );
        let Some(word) = self.console.word()? else {
            return Err(Stop::fault(
                "end-of-input",
                format!("cannot read {name}: the input has ended"),
            ));
        };
        let literal = Literal::parse(&word, kind).map_err(|cause| {
            let with_point = word.replace(',', ".");
            let hint = Literal::parse(&with_point, kind)
                .map(|_| format!("write a real with a point: {}", quoted(&with_point)));
            Diagnostic::new("bad-input", format!("cannot read {name}: {cause}"))
                .maybe_hint(hint.ok())
        })?;
        Ok((&literal).into())
    }

    fn observe(&mut self, changed: Option<VariableId>) -> io::Result<()> {
        let (verified, program) = (self.verified, &self.verified.program);
        let show = |entry: Entry| {
            if entry.kind == Type::Label
                || verified.use_of(entry.origin).role == crate::words::Role::Place
            {
                program.item(entry.origin).word.to_string()
            } else {
                self.get(entry.into()).to_string()
            }
        };
        let mut stack: Vec<String> = verified
            .stacks
            .entries(verified.after(self.address))
            .map(show)
            .collect();
        stack.reverse();
        let changed = changed.and_then(|variable| {
            Some((
                program.name_of(variable).to_owned(),
                self.variable(variable)?.to_string(),
            ))
        });
        let step = Step {
            address: self.address.0,
            word: program.item(self.address).word.clone(),
            stack,
            changed,
        };
        self.console.flush()?;
        self.observer
            .as_mut()
            .map_or(Ok(()), |observer| observer(&step))
    }

    fn get(&self, slot: Slot) -> Value {
        let index = slot.index as usize;
        Value::from_bits(self.registers[index], slot.kind)
            .unwrap_or_else(|| self.boxes[index].clone())
    }

    fn set(&mut self, slot: Slot, value: Value) {
        match value.to_bits(slot.kind) {
            Some(bits) => self.registers[slot.index as usize] = bits,
            None => self.boxes[slot.index as usize] = value,
        }
    }

    fn variable(&self, variable: VariableId) -> Option<Value> {
        let slot = self.lowered.layout.variable(variable);
        (self.boxes[slot.index as usize] != Value::Unassigned).then(|| self.get(slot))
    }

    fn name(&self, variable: VariableId) -> String {
        quoted(self.verified.program.name_of(variable))
    }

    fn steps(&self) -> i64 {
        self.steps_by_jumps + i64::from(self.address.0)
    }

    fn out_of_steps(&self) -> Diagnostic {
        Diagnostic::new(
            "step-limit",
            format!(
                "the program is still running after {} steps",
                self.max_steps
            ),
        )
        .hint("this may be an endless loop; if it is not, raise `--max-steps`")
    }

    /// Puts a fault at the item being performed.
    fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let program = &self.verified.program;
        let address = self.address.index().min(program.code.len() - 1).into();
        let fault = program.fault(address, diagnostic);
        if fault.diagnostic.position().is_known() {
            fault.diagnostic
        } else {
            super::naming_its_item(fault, program.file)
        }
    }
}
