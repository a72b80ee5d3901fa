//! Lowers a call, and what a routine does on entry and on `return`.

use super::Lowerer;
use crate::layout::{Bank, Home, Slot};
use crate::operation::{Action, Outcome};
use base::files::rpn::Mode;
use base::words::{Atom, Entry, RoutineId, Type, VariableId};

impl Lowerer<'_> {
    /// Leaves each argument in its own level, which is the callee's slot for that parameter.
    pub(super) fn call(&mut self, callee: Entry) {
        let Some(signature) = self.program.signature(&callee) else {
            return;
        };
        let arguments = self
            .verified
            .operands(self.address, signature.parameters.len() + 1);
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
            Atom::Routine(routine) => {
                let hops = self.hops(self.program.routine(routine).parent);
                self.emit(
                    Action::Call {
                        routine,
                        hops,
                        first,
                    },
                    Vec::new(),
                    Outcome::Dropped,
                );
            }
            _ => self.emit(
                Action::CallValue { first },
                vec![self.slot_of(callee)],
                Outcome::Dropped,
            ),
        }
    }

    /// Moves each parameter that lives in memory there, and copies open arrays passed by value.
    pub(super) fn prologue(&mut self) {
        let block = self.frame().block;
        if block.is_some() {
            self.emit(Action::Enter(self.routine), Vec::new(), Outcome::Dropped);
        }
        for (index, &id) in (0..).zip(&self.program.routine(self.routine).parameters) {
            let (variable, types) = (self.program.variable(id), &self.program.types);
            let argument = Slot {
                index,
                kind: types.kind(variable.of),
                declared: Some(variable.of),
                bank: Bank::Variable,
            };
            if variable.mode == Mode::Value && types.is_open(variable.of) {
                self.emit(
                    Action::OwnCopy(variable.of),
                    vec![argument],
                    Outcome::Kept(argument),
                );
            }
            if let (Home::Memory(offset), Some(block)) = (self.layout.home(id), block) {
                self.emit(
                    Action::Store(variable.of, offset),
                    vec![
                        block,
                        Slot {
                            bank: Bank::Level,
                            ..argument
                        },
                    ],
                    Outcome::Dropped,
                );
            }
        }
    }

    pub(super) fn epilogue(&mut self) {
        self.observe(None);
        if self.routine == RoutineId::MAIN {
            return self.emit(Action::End, Vec::new(), Outcome::Dropped);
        }
        let result = self
            .program
            .routine(self.routine)
            .result
            .map(|result| self.result_value(result));
        if self.frame().block.is_some() {
            self.emit(Action::Leave(self.routine), Vec::new(), Outcome::Dropped);
        }
        self.emit(Action::Return, Vec::from_iter(result), Outcome::Dropped);
    }

    /// The result, in a slot and so out of the block that is about to be freed.
    fn result_value(&mut self, id: VariableId) -> Slot {
        if let Home::Slot(slot) = self.layout.home(id) {
            return self.value_in_slot(id, slot, 0);
        }
        let of = self.program.variable(id).of;
        let level = self.frame().level(0, self.program.types.kind(of), Some(of));
        let address = self.address_of_variable(id, 0);
        self.emit(
            Action::Load(of, address.offset),
            vec![address.slot],
            Outcome::Kept(level),
        );
        if level.kind == Type::Structure {
            self.emit(Action::OwnCopy(of), vec![level], Outcome::Kept(level));
        }
        level
    }
}
