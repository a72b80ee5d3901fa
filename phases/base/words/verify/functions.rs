//! The type rules of the words that make and call function values, and that end routines.

use crate::files::rpn::Mode;
use crate::source::names::quoted;
use crate::words::{Atom, Entry, Mismatch, Program, RoutineId, Type, Word};

impl Program<'_> {
    /// `closure` takes a variable in a cell for each that the routine captures.
    pub(super) fn close(&self, id: RoutineId, places: &[Entry]) -> Result<Entry, Mismatch> {
        let routine = self.routine(id);
        let refuse = |wanted, found: &str| Mismatch::needs("closure", wanted, [&*quoted(found)]);
        let is_plain =
            |&(of, mode): &(_, Mode)| self.types.kind(of) == Type::Any && !mode.is_reference();
        if routine.name_constant.is_none() {
            return Err(refuse("its routine as the item before it", routine.name));
        }
        if routine.parent != RoutineId::MAIN {
            return Err(refuse("a routine that no other encloses", routine.name));
        }
        if !routine.signature.parameters.iter().all(is_plain) || !self.gives_any(id) {
            let wanted = "a routine that takes and gives values of type `any`";
            return Err(refuse(wanted, routine.name));
        }
        for (place, &captured) in places.iter().zip(&routine.captured) {
            let (name, of) = (&self.item(place.origin).word, self.variable(captured).of);
            if self.cell_owner(place).is_none() {
                return Err(refuse("shared or captured variables", name));
            }
            if place.declared != Some(of) {
                let (own, of) = (quoted(self.name_of(captured)), self.types.name(of));
                let wanted = format!("a variable of type {of} for {own}");
                return Err(Mismatch::needs("closure", &wanted, [self.type_name(place)]));
            }
        }
        Ok(Entry::new(Type::Any, None))
    }

    /// What a word asks of the routine `within` which it stands.
    pub(super) fn allows_within(
        &self,
        within: RoutineId,
        word: Word,
        operands: &[Entry],
    ) -> Result<(), Mismatch> {
        let refuse = |wanted: &str| Err(Mismatch::Needs(word.name(), wanted.to_owned(), None));
        match (word, self.routine(within).signature.result, operands) {
            (Word::Give, None, _) => refuse("a routine to end, but this is the main code"),
            (Word::Give, Some(of), [value]) if !self.fits(of, value) => {
                let (wanted, found) = (self.types.name(of), self.type_name(value));
                refuse(&format!("a result of type {wanted}, found {found}"))
            }
            (Word::TailApply | Word::TailSpread, ..) if !self.gives_any(within) => {
                refuse("to stand in a routine whose result is of type `any`")
            }
            (Word::Cell, _, [place]) if self.cell_owner(place) != Some(within) => {
                refuse("a shared variable of this routine")
            }
            _ => Ok(()),
        }
    }

    /// Only a function value can bring a routine the cells that it captures.
    pub(super) fn expect_no_captures(&self, callee: &Entry) -> Result<(), Mismatch> {
        match self.atom(callee) {
            Atom::Routine(id) if !self.routine(id).captured.is_empty() => {
                let name = quoted(self.routine(id).name);
                let message = format!("{name} captures variables, so only `closure` can take it");
                Err(Mismatch::Other(message))
            }
            _ => Ok(()),
        }
    }

    fn gives_any(&self, routine: RoutineId) -> bool {
        let result = self.routine(routine).signature.result;
        result.is_some_and(|of| self.types.kind(of) == Type::Any)
    }

    /// The routine whose frame holds the address of this place, if the place is a cell.
    fn cell_owner(&self, place: &Entry) -> Option<RoutineId> {
        match self.atom(place) {
            Atom::Variable(id) if self.variable(id).is_in_cell() => Some(self.variable(id).owner),
            _ => None,
        }
    }
}
