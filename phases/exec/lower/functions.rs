//! Lowers the words that make cells and function values, and that call such values.

use super::Lowerer;
use crate::layout::Home;
use crate::operation::{Action, Application};
use base::words::{Atom, Entry, TypeId, Word};

impl Lowerer<'_> {
    pub(super) fn cell(&mut self, place: Entry) {
        self.take_source(place);
        // A place that waits on the stack means the old cell.
        self.settle();
        if let Atom::Variable(id) = self.program.atom(&place)
            && let Home::Referenced(slot) = self.layout.home(id)
        {
            self.give(Action::NewCell(self.program.variable(id).of), &[], slot);
        }
    }

    pub(super) fn closure(&mut self, places: &[Entry], routine: &Entry) {
        if let Atom::Routine(id) = self.program.atom(routine) {
            let name = self.program.routine(id).name_constant;
            let mut operands = self.take_all(places);
            operands.extend(name.map(|name| self.frame().constant(name, self.program)));
            self.give(
                Action::NewFunction(id),
                &operands,
                self.slot_of(self.result()),
            );
        }
    }

    /// Leaves the function and what follows it in their own levels, each as an `any`.
    pub(super) fn apply(&mut self, word: Word, operands: &[Entry]) {
        self.settle();
        for &entry in operands {
            self.converted(self.slot_of(entry), entry, TypeId::ANY);
        }
        self.observe(None);
        let is_spread = matches!(word, Word::Spread | Word::TailSpread);
        let application = Application {
            function: self.slot_of(operands[0]).index,
            count: (!is_spread).then_some(operands.len() as u32 - 1),
            is_tail: matches!(word, Word::TailApply | Word::TailSpread),
        };
        self.act(Action::Apply(application), &[]);
    }
}
