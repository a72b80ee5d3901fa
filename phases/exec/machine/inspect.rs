//! Shows the machine to a person: its variables, its call stack, a step, a fault.

use std::io;

use super::Machine;
use crate::Step;
use crate::describe::Describer;
use crate::frames::{Frame, enclosing};
use crate::layout::Home;
use crate::value::Value;
use base::files::rpn::Mode;
use base::files::{Call, VariableValue};
use base::source::names::{counted, shortened};
use base::source::{Diagnostic, limits};
use base::words::{Atom, Entry, Role, Type, TypeId, VariableId, Word};

impl Machine<'_, '_> {
    /// The parameters and variables of the frame with this number.
    pub(super) fn variables_of(&self, number: usize) -> Vec<VariableValue> {
        let frame = self.frames.records[number];
        let routine = self.program.routine(frame.routine);
        let named = routine
            .parameters
            .iter()
            .chain(&routine.locals)
            .filter(|&&id| self.program.variable(id).mode != Mode::Temporary);
        let row = |&id: &VariableId| {
            let row = &self.program.file.identifiers[id.index()];
            VariableValue {
                name: row.name.clone(),
                type_name: row.type_name.clone(),
                value: self.show_variable(frame, id),
            }
        };
        named.map(row).collect()
    }

    /// The innermost call first. The middle of a deep stack is left out.
    pub(super) fn call_stack(&self) -> Vec<Call> {
        let call = |depth: usize| {
            let address = self
                .frames
                .records
                .get(depth + 1)
                .map_or(self.address, |callee| callee.call);
            Call {
                routine: self
                    .program
                    .routine(self.frames.records[depth].routine)
                    .name
                    .into(),
                depth,
                line: self
                    .program
                    .file
                    .code
                    .get(address.index())
                    .map_or(0, |item| item.line),
                variables: self.variables_of(depth),
            }
        };
        self.shown_frames().map(call).collect()
    }

    /// Puts a fault at the item being performed, with the calls that led there.
    pub(super) fn explain(&self, mut diagnostic: Diagnostic, number: Option<u16>) -> Diagnostic {
        let program = self.program;
        if let Some(number) = number.filter(|_| program.file.settings.error_numbers) {
            diagnostic.message = format!("run-time error {number}: {}", diagnostic.message);
        }
        let mut previous = self.frames.records.len();
        for depth in self.shown_frames().filter(|&depth| depth > 0) {
            if let hidden @ 1.. = std::mem::replace(&mut previous, depth) - depth - 1 {
                diagnostic = diagnostic.note(format!("... {} more ...", counted(hidden, "call")));
            }
            diagnostic = diagnostic.note(self.show_call(self.frames.records[depth]));
        }
        let Some(last) = program.code.len().checked_sub(1) else {
            return diagnostic;
        };
        let fault = program.fault(self.address.index().min(last).into(), diagnostic);
        if fault.diagnostic.position().is_known() {
            fault.diagnostic
        } else {
            fault.naming_its_item(program.file)
        }
    }

    /// `changed` is the place in memory that the item has stored into.
    pub(super) fn observe(&mut self, changed: Option<&Value>) -> io::Result<()> {
        let (verified, atom) = (self.verified, self.program.code[self.address.index()]);
        let entries = verified.stacks.entries(verified.after(self.address));
        let lacks_result = atom == Atom::Word(Word::Call)
            && entries
                .clone()
                .next()
                .is_some_and(|top| top.origin == self.address);
        let mut stack: Vec<String> = entries
            .skip(lacks_result.into())
            .map(|entry| self.show_entry(entry))
            .collect();
        stack.reverse();
        let place = match atom {
            Atom::Word(word @ (Word::Store | Word::Read)) => verified
                .operands(self.address, word.operands().len())
                .first()
                .copied(),
            _ => None,
        };
        let changed = place.and_then(|place| {
            let value = match self.program.atom(&place) {
                Atom::Variable(id) => {
                    self.show_variable(self.frames.records[self.depth_of(id)], id)?
                }
                _ => self.describe(changed?, place.declared),
            };
            Some((self.spell(place), value))
        });
        let step = Step {
            address: self.address.0,
            word: self.program.item(self.address).word.clone(),
            stack,
            changed,
        };
        self.console.flush()?;
        self.observer
            .as_mut()
            .map_or(Ok(()), |observer| observer(&step))
    }

    pub(super) fn show_entry(&self, entry: Entry) -> String {
        if self.verified.use_of(entry.origin).role != Role::Value
            || entry.kind == Type::Structure && entry.is_place
        {
            return self.spell(entry);
        }
        self.describe(&self.value_at(entry), entry.declared)
    }

    /// The value of an entry of the stack. Only traced code keeps each in its own slot.
    pub(super) fn value_at(&self, entry: Entry) -> Value {
        let frame = self.frames.top();
        let slot =
            self.lowered
                .layout
                .frame(frame.routine)
                .level(entry.depth, entry.kind, entry.declared);
        self.frames.read(frame.base, slot)
    }

    /// A name or a place as a program would write it: `a[i].x`. A computed index is `…`.
    fn spell(&self, mut entry: Entry) -> String {
        let word = |entry: &Entry| {
            if let Atom::Word(_) | Atom::Builtin(_) = self.program.atom(entry) {
                "…"
            } else {
                &*self.program.item(entry.origin).word
            }
        };
        let mut parts = Vec::new();
        while let Atom::Word(selector @ (Word::Element | Word::Field | Word::Target)) =
            self.program.atom(&entry)
        {
            let operands = self
                .verified
                .operands(entry.origin, selector.operands().len());
            parts.push(match (selector, operands.get(1)) {
                (Word::Element, Some(index)) => format!("[{}]", word(index)),
                (_, Some(field)) => format!(".{}", word(field)),
                _ => "^".to_owned(),
            });
            entry = operands[0];
        }
        parts.push(word(&entry).to_owned());
        parts.into_iter().rev().collect()
    }

    /// `in fib(n = 3), called at line 9`
    fn show_call(&self, frame: Frame) -> String {
        let routine = self.program.routine(frame.routine);
        let argument = |&id: &VariableId| {
            format!(
                "{} = {}",
                self.program.name_of(id),
                shortened(&self.show_variable(frame, id).unwrap_or_default(), 40)
            )
        };
        let arguments = Vec::from_iter(routine.parameters.iter().map(argument)).join(", ");
        let place = match self.program.item(frame.call).line {
            0 => format!("item {}", frame.call.0),
            line => format!("line {line}"),
        };
        format!("in {}({arguments}), called at {place}", routine.name)
    }

    pub(super) fn show_variable(&self, frame: Frame, id: VariableId) -> Option<String> {
        let value = self.value_of(frame, id)?;
        Some(self.describe(&value, Some(self.program.variable(id).of)))
    }

    /// The value of a variable, if it has been assigned.
    pub(super) fn value_of(&self, frame: Frame, id: VariableId) -> Option<Value> {
        let of = self.program.variable(id).of;
        let value = match self.lowered.layout.home(id) {
            Home::Slot(slot) | Home::Referenced(slot) => self.frames.read(frame.base, slot),
            Home::Memory(offset) => Value::Place(self.block_of(frame).plus(offset as usize), of),
            Home::Nowhere => return None,
        };
        self.is_assigned(frame.base, id).then_some(value)
    }

    /// The number of the frame in which the running code finds a variable.
    pub(super) fn depth_of(&self, id: VariableId) -> usize {
        let hops = self
            .program
            .hops(self.frames.top().routine, self.program.variable(id).owner);
        enclosing(&self.frames.records, hops.unwrap_or(0) as u32)
    }

    fn shown_frames(&self) -> impl Iterator<Item = usize> {
        let count = self.frames.records.len();
        (0..count).rev().filter(move |&depth| {
            depth <= limits::SHOWN_CALLS || depth + limits::SHOWN_CALLS >= count
        })
    }

    fn describe(&self, value: &Value, declared: Option<TypeId>) -> String {
        Describer::new(self.program, &self.memory).describe(value, declared)
    }
}
