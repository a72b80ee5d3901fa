//! Shows the machine to a person: its variables, its call stack, a step, a fault.

use std::borrow::Cow;
use std::iter::once;

use super::Machine;
use crate::describe::Describer;
use crate::frames::{Frame, enclosing};
use crate::layout::Home;
use crate::memory::Pointer;
use crate::operation::Action;
use crate::value::Value;
use crate::{Observer, Step, Stop};
use base::files::rpn::Mode;
use base::files::{Call, VariableValue};
use base::source::names::{counted, shortened};
use base::source::{Diagnostic, limits};
use base::words::{Address, Atom, Entry, Role, Type, TypeId, VariableId, Word};

impl Machine<'_, '_> {
    /// The parameters and variables of the frame with this number.
    pub(super) fn variables_of(&self, number: usize) -> Vec<VariableValue> {
        let frame = self.frames.records[number];
        let routine = self.program.routine(frame.routine);
        (routine.parameters.iter().chain(&routine.locals))
            .filter(|&&id| self.program.variable(id).mode != Mode::Temporary)
            .map(|&id| self.variable_row(frame, id))
            .collect()
    }

    pub(super) fn variable_row(&self, frame: Frame, id: VariableId) -> VariableValue {
        let row = &self.program.file.identifiers[id.index()];
        VariableValue {
            name: row.name.clone(),
            type_name: row.type_name.clone(),
            value: self.show_variable(frame, id),
        }
    }

    /// The innermost call first. The middle of a deep stack is left out.
    pub(super) fn call_stack(&self) -> Vec<Call> {
        let (frames, code) = (&self.frames.records, &self.program.file.code);
        let call = |depth: usize| {
            let reached = code.get(self.reached(depth).index());
            Call {
                routine: self.program.routine(frames[depth].routine).name.into(),
                depth,
                line: reached.map_or(0, |item| item.line),
                origin: reached.map_or(0, |item| item.origin),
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
        // A library's code has no positions, so its faults are those of the program's call, and
        // its frames are not listed.
        let sites = self.frames.records[1..]
            .iter()
            .rev()
            .map(|frame| frame.site);
        let blamed = once(self.address)
            .chain(sites)
            .find(|&it| self.has_position(it));
        let mut previous = self.frames.records.len();
        for depth in self.shown_frames().filter(|&depth| depth > 0) {
            if let hidden @ 1.. = std::mem::replace(&mut previous, depth) - depth - 1 {
                diagnostic = diagnostic.note(format!("... {} more ...", counted(hidden, "call")));
            }
            if blamed.is_none() || self.has_position(self.reached(depth)) {
                diagnostic =
                    diagnostic.note(self.show_call(self.frames.records[depth], blamed.is_none()));
            }
        }
        let Some(last) = program.code.len().checked_sub(1) else {
            return diagnostic;
        };
        let address = blamed.unwrap_or(self.address).index().min(last);
        let fault = program.fault(address.into(), diagnostic);
        if fault.diagnostic.position().is_known() {
            fault.diagnostic
        } else {
            fault.naming_its_item(program.file)
        }
    }

    pub(super) fn has_position(&self, address: Address) -> bool {
        let item = self.program.file.code.get(address.index());
        item.is_some_and(|item| item.position().is_known())
    }

    /// The item at which the frame with this number stands.
    fn reached(&self, depth: usize) -> Address {
        let callee = self.frames.records.get(depth + 1);
        callee.map_or(self.address, |callee| callee.call)
    }

    /// Runs the code, and shows the observer the machine after each item.
    pub(super) fn trace(&mut self, observer: Observer) -> Result<(), Stop> {
        let mut operands = Vec::new();
        while let Some(operation) = self.advance(&mut operands)? {
            if operation.action == Action::Observe {
                self.console.flush()?;
                observer(&self.last_step(operands.first()))?;
            }
        }
        Ok(())
    }

    /// `stored` is the place in memory that the item has stored into.
    fn last_step(&self, stored: Option<&Value>) -> Step {
        let (verified, address) = (self.verified, self.address);
        let atom = self.program.code[address.index()];
        // A call is shown before it has a result.
        let is_to_come = |top: &Entry| {
            matches!(atom, Atom::Word(word) if word.is_call()) && top.origin == address
        };
        let entries = verified.stacks.entries(verified.after(address));
        let entries = entries.skip_while(is_to_come);
        let mut stack = Vec::from_iter(entries.map(|entry| self.show_entry(entry)));
        stack.reverse();
        let changed = self.place_stored_by(address).and_then(|place| {
            let value = match self.program.atom(&place) {
                Atom::Variable(id) => {
                    self.show_variable(self.frames.records[self.depth_of(id)], id)?
                }
                _ if atom == Atom::Word(Word::Keep) => stack.last()?.clone(),
                _ => self.describe(stored?, place.declared),
            };
            Some((self.spell(place), value))
        });
        Step {
            address: address.0,
            word: self.program.item(address).word.clone(),
            stack,
            changed,
        }
    }

    /// The place that an item takes, if it stores into one.
    pub(super) fn place_stored_by(&self, item: Address) -> Option<Entry> {
        let depth = match self.program.code[item.index()] {
            Atom::Word(Word::Store | Word::Keep) => 2,
            Atom::Word(Word::Read | Word::StoreInto | Word::Cell) => 1,
            _ => return None,
        };
        Some(self.verified.operands(item, depth)[0])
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
    pub(super) fn value_at(&self, entry: Entry) -> Cow<'_, Value> {
        let frame = self.frames.top();
        let layout = self.lowered.layout.frame(frame.routine);
        let slot = layout.level(entry.depth, entry.kind, entry.declared);
        self.frames.read(frame.base, slot)
    }

    /// A name or a place as a program would write it: `a[i].x`. A computed index is `…`.
    fn spell(&self, mut entry: Entry) -> String {
        let (program, verified) = (self.program, self.verified);
        let word = |entry: &Entry| match program.atom(entry) {
            Atom::Word(_) | Atom::Builtin(_) => "…",
            _ if entry.is_joined => "…",
            _ => &program.item(entry.origin).word,
        };
        let mut parts = Vec::new();
        while let Atom::Word(selector @ (Word::Element | Word::Field | Word::Target)) =
            program.atom(&entry)
            && !entry.is_joined
        {
            let operands = verified.operands(entry.origin, selector.operands().len());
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
    fn show_call(&self, frame: Frame, names_items: bool) -> String {
        let routine = self.program.routine(frame.routine);
        let argument = |&id: &VariableId| {
            let value = self.show_variable(frame, id).unwrap_or_default();
            format!("{} = {}", self.program.name_of(id), shortened(&value, 40))
        };
        let arguments = Vec::from_iter(routine.parameters.iter().map(argument)).join(", ");
        let call = format!("in {}({arguments})", routine.name);
        let site = self.program.item(frame.site).position();
        let place = match site.line {
            0 if names_items => format!("item {}", frame.site.0),
            0 => return call,
            _ => self.program.file.header.source.describe_line(site),
        };
        format!("{call}, called at {place}")
    }

    pub(super) fn show_variable(&self, frame: Frame, id: VariableId) -> Option<String> {
        let value = self.value_of(frame, id)?;
        Some(self.describe(&value, Some(self.program.variable(id).of)))
    }

    /// The value of a variable, if it has been assigned.
    pub(super) fn value_of(&self, frame: Frame, id: VariableId) -> Option<Cow<'_, Value>> {
        let of = self.program.variable(id).of;
        let value = match self.lowered.layout.home(id) {
            Home::Referenced(slot) if self.program.variable(id).is_in_cell() => {
                let cell = self.frames.read(frame.base, slot).as_pointer()?;
                let is_set = |value| value != Value::Unassigned;
                let is_text = self.program.types.kind(of) == Type::Text;
                (is_text && cell != Pointer::NIL || self.memory.load(cell, of).is_ok_and(is_set))
                    .then_some(Cow::Owned(Value::Place(cell, of)))?
            }
            Home::Slot(slot) | Home::Referenced(slot) => self.frames.read(frame.base, slot),
            Home::Memory(offset) => {
                Cow::Owned(Value::Place(self.block_of(frame).plus(offset as usize), of))
            }
            Home::Nowhere => return None,
        };
        self.is_assigned(frame.base, id).then_some(value)
    }

    /// The number of the frame in which the running code finds a variable.
    pub(super) fn depth_of(&self, id: VariableId) -> usize {
        let owner = self.program.variable(id).owner;
        let hops = self.program.hops(self.frames.top().routine, owner);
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
