//! Lowers a call, and what a routine does on entry and when it ends.

use std::collections::BTreeSet;

use super::Lowerer;
use crate::layout::{Bank, Home, Slot};
use crate::operation::{Action, Callee};
use base::files::rpn::Mode;
use base::words::{Atom, Entry, RoutineId, Type, Variable, VariableId, Word};

impl Lowerer<'_> {
    /// Leaves each argument in its own level, which is the callee's slot for that parameter.
    pub(super) fn call(&mut self, callee: Entry) {
        let Some(signature) = self.program.signature(&callee) else {
            return;
        };
        let count = signature.parameters.len();
        let arguments = self.verified.operands(self.address, count + 1);
        let first = self.slot_of(arguments[0]).index;
        self.settle();
        for (&argument, &(of, mode)) in arguments.iter().zip(&signature.parameters) {
            if !mode.is_reference() {
                self.converted(self.slot_of(argument), argument, of);
            }
        }
        // A trace shows the call before the callee's first step, when it has no result yet.
        self.observe(None);
        match self.program.atom(&callee) {
            Atom::Routine(routine) => self.act(Action::Call(self.callee(routine), first), &[]),
            _ => self.act(Action::CallValue(first), &[self.slot_of(callee)]),
        }
    }

    pub(super) fn callee(&self, routine: RoutineId) -> Callee {
        let hops = self.hops(self.program.routine(routine).parent);
        Callee { routine, hops }
    }

    /// Moves each parameter that lives in memory or in a cell there, and copies open arrays
    /// passed by value.
    pub(super) fn prologue(&mut self) {
        let block = self.frame().block;
        if block.is_some() {
            self.act(Action::Enter(self.routine), &[]);
        }
        for (index, &id) in (0..).zip(&self.program.routine(self.routine).parameters) {
            let (Variable { of, mode, .. }, types) =
                (self.program.variable(id), &self.program.types);
            let argument = Slot::new(Bank::Variable, index, types.kind(of), Some(of));
            if mode == Mode::Value && types.is_open(of) {
                self.give(Action::OwnCopy(of), &[argument], argument);
            }
            let given_up = argument.in_bank(Bank::Level);
            match (self.layout.home(id), block) {
                (Home::Memory(offset), Some(block)) => {
                    self.act(Action::Store(of, offset), &[block, given_up])
                }
                (Home::Referenced(slot), _) if self.program.variable(id).is_shared => {
                    self.give(Action::NewCell(of), &[given_up], slot);
                }
                _ => {}
            }
        }
        self.first_cells();
    }

    /// Gives each shared variable a cell, unless the code starts by giving it one.
    fn first_cells(&mut self) {
        let (program, routine) = (self.program, self.program.routine(self.routine));
        if routine.code.is_empty() {
            return;
        }
        let is_shared = |id: &VariableId| {
            let variable = program.variable(*id);
            variable.is_shared && variable.mode != Mode::Captured
        };
        let mut lacking = BTreeSet::from_iter(routine.locals.iter().copied().filter(is_shared));
        let mut named = BTreeSet::new();
        for pair in program.code[routine.code.clone()].windows(2) {
            if let Atom::Variable(id) = pair[0]
                && lacking.contains(&id)
                && named.insert(id)
                && pair[1] == Atom::Word(Word::Cell)
            {
                lacking.remove(&id);
            }
        }
        for id in lacking {
            if let Home::Referenced(slot) = self.layout.home(id) {
                self.give(Action::NewCell(program.variable(id).of), &[], slot);
            }
        }
    }

    pub(super) fn epilogue(&mut self) {
        self.observe(None);
        if self.routine == RoutineId::MAIN {
            return self.act(Action::End, &[]);
        }
        let routine = self.program.routine(self.routine);
        if routine.result.is_none() && routine.signature.result.is_some() {
            return self.act(Action::MissResult, &[]);
        }
        let result = routine.result.map(|variable| self.result_value(variable));
        self.leave_routine(result);
    }

    pub(super) fn give_result(&mut self, entry: Entry) {
        let mut value = self.take(entry);
        if let Some(of) = self.program.routine(self.routine).signature.result {
            value = self.converted(value, entry, of);
            if value.kind == Type::Structure {
                let level = self.frame().level(entry.depth, Type::Structure, Some(of));
                value = self.give(Action::OwnCopy(of), &[value], level);
            }
        }
        // What lies below the result is dropped.
        self.waiting.clear();
        self.observe(None);
        self.leave_routine(Some(value));
    }

    fn leave_routine(&mut self, result: Option<Slot>) {
        if self.frame().block.is_some() {
            self.act(Action::Leave(self.routine), &[]);
        }
        self.act(Action::Return, result.as_slice());
    }

    /// The result, in a slot and so out of the block that is about to be freed.
    fn result_value(&mut self, id: VariableId) -> Slot {
        if let Home::Slot(slot) = self.layout.home(id) {
            return self.value_in_slot(id, slot, 0);
        }
        let of = self.program.variable(id).of;
        let level = self.frame().level(0, self.program.types.kind(of), Some(of));
        let address = self.address_of_variable(id, 0);
        let load = match self.program.variable(id).is_in_cell() && level.kind == Type::Any {
            true => Action::LoadCell(id),
            false => Action::Load(of, address.offset),
        };
        self.give(load, &[address.slot], level);
        if level.kind == Type::Structure {
            self.give(Action::OwnCopy(of), &[level], level);
        }
        level
    }
}
