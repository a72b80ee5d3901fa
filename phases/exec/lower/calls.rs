//! Lowers a call, and what a routine does on entry and on `return`.

use super::Lowerer;
use crate::layout::{Bank, Home, Slot};
use crate::operation::{Action, Callee};
use base::files::rpn::Mode;
use base::words::{Atom, Entry, RoutineId, Type, Variable, VariableId};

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

    /// Moves each parameter that lives in memory there, and copies open arrays passed by value.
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
            if let (Home::Memory(offset), Some(block)) = (self.layout.home(id), block) {
                let given_up = argument.in_bank(Bank::Level);
                self.act(Action::Store(of, offset), &[block, given_up]);
            }
        }
    }

    pub(super) fn epilogue(&mut self) {
        self.observe(None);
        if self.routine == RoutineId::MAIN {
            return self.act(Action::End, &[]);
        }
        let result = self.program.routine(self.routine).result;
        let result = result.map(|variable| self.result_value(variable));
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
        self.give(Action::Load(of, address.offset), &[address.slot], level);
        if level.kind == Type::Structure {
            self.give(Action::OwnCopy(of), &[level], level);
        }
        level
    }
}
