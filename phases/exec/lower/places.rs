//! Lowers variables and their parts: finding them, reading them and storing into them.

use super::{Lowerer, Source};
use crate::layout::{Bank, Home, Slot};
use crate::operation::{Action, Operation, Outcome, Outer};
use base::words::Parameter;
use base::words::{
    Atom, Entry, Literal, Precision, Program, Role, RoutineId, Shape, Type, TypeId, VariableId,
    Word,
};

/// For each address, how many of the items before it may change memory, or are jumped from or to.
pub(super) fn count_barriers(program: &Program, is_target: &[bool]) -> Vec<u32> {
    let mut counts = vec![0];
    for (address, &atom) in program.code.iter().enumerate() {
        let has_effect = match atom {
            Atom::Word(word) => !word.has_result() || word.is_call() || word == Word::Keep,
            Atom::Builtin(word) => word.effect().0.contains(&Parameter::Place),
            _ => false,
        };
        counts.push(counts[address] + u32::from(has_effect || is_target[address + 1]));
    }
    counts
}

/// Whether a word may put an operand where it outlives the word.
fn keeps_its_operands(word: Word) -> bool {
    use Word::*;
    word.is_call()
        || matches!(
            word,
            ListAdd | Open | Give | Make | Record | Fill | Expect | MapGet | MapPut
        )
}

impl Lowerer<'_> {
    pub(super) fn variable(&mut self, id: VariableId) {
        let entry = self.result();
        match self.layout.home(id) {
            Home::Slot(_) if self.verified.use_of(entry.origin).role == Role::Place => {}
            Home::Slot(slot) => {
                let value = self.value_in_slot(id, slot, entry.depth);
                self.push(value.into());
            }
            _ => {
                let address = self.address_of_variable(id, entry.depth);
                self.designate_variable(id, address);
            }
        }
    }

    /// As [`designate`](Self::designate). A cell of type `any` may be unset.
    fn designate_variable(&mut self, id: VariableId, address: Source) {
        let (entry, is_in_cell) = (self.result(), self.program.variable(id).is_in_cell());
        if is_in_cell && entry.kind == Type::Any && !self.is_held_by_address(entry) {
            self.give(Action::LoadCell(id), &[address.slot], self.slot_of(entry));
        } else {
            self.designate(address);
        }
    }

    pub(super) fn peek(&mut self, place: Entry) {
        self.settle();
        self.will_read_twice();
        self.read_again(place, Some(self.slot_of(place).into()));
    }

    /// An assignment that stands as a statement costs no more than `=`.
    pub(super) fn keep(&mut self, place: Entry, value: Entry) {
        let next = self.address.index() + 1;
        let is_dropped = self.program.code.get(next) == Some(&Atom::Word(Word::Drop));
        if is_dropped && !self.is_target[next] && !self.is_traced {
            self.store(place, value);
            return;
        }
        self.will_read_twice();
        let address = self.store(place, value);
        self.read_again(place, address)
    }

    /// A level is read only once, so the address of an element just found must not count as one.
    fn will_read_twice(&mut self) {
        if let Some(last) = self
            .last_in_block()
            .filter(|it| it.action == Action::Element)
            && let Outcome::Kept(address) = &mut last.outcome
        {
            address.bank = Bank::Variable;
        }
    }

    /// Pushes the value of a place that has been found already: at `address`, unless in a slot.
    fn read_again(&mut self, place: Entry, address: Option<Source>) {
        match (
            self.slot_variable(place),
            self.program.atom(&place),
            address,
        ) {
            (Some((id, slot)), ..) => {
                let value = self.value_in_slot(id, slot, self.result().depth);
                self.push(value.into());
            }
            (_, Atom::Variable(id), Some(address)) => self.designate_variable(id, address),
            (.., Some(address)) => self.designate(address),
            _ => {}
        }
    }

    /// Where the value of a variable that lives in a slot is, using the level `depth` if need be.
    pub(super) fn value_in_slot(&mut self, id: VariableId, slot: Slot, depth: u32) -> Slot {
        if let Some(mark) = self.mark_in_doubt(id) {
            self.act(Action::CheckAssigned(id, mark), &[]);
        }
        self.reach(self.program.variable(id).owner, slot, depth)
    }

    pub(super) fn address_of_variable(&mut self, id: VariableId, depth: u32) -> Source {
        if let Some(address) = self.layout.global_address(id, self.program) {
            return self.frame().address(address).into();
        }
        let owner = self.program.variable(id).owner;
        let (slot, offset) = match (self.layout.home(id), self.layout.frame(owner).block) {
            (Home::Memory(offset), Some(block)) => (self.reach(owner, block, depth), offset),
            (Home::Referenced(slot), _) => (self.reach(owner, slot, depth), 0),
            _ => unreachable!("the caller has ruled out a slot, and the verifier a constant"),
        };
        Source { slot, offset }
    }

    /// A slot of the frame of `owner`, fetched to the level `depth` if that is another frame.
    fn reach(&mut self, owner: RoutineId, slot: Slot, depth: u32) -> Slot {
        if owner == self.routine {
            return slot;
        }
        let level = self.frame().level(depth, slot.kind, slot.declared);
        self.give(Action::Fetch(self.outer(owner, slot)), &[], level)
    }

    /// Pushes the place at `address`, or its value, as the word that takes it wants.
    pub(super) fn designate(&mut self, address: Source) {
        let entry = self.result();
        let Some(id) = entry.declared.filter(|_| !self.is_held_by_address(entry)) else {
            return self.push(address);
        };
        let load = Action::Load(id, address.offset);
        self.give(load, &[address.slot], self.slot_of(entry));
    }

    /// A string is read where it lies, if nothing can change it before the word that takes it.
    pub(super) fn is_held_by_address(&self, entry: Entry) -> bool {
        let taken = self.verified.use_of(entry.origin);
        let stays_the_same = || {
            let is_kept = matches!(
                self.program.code.get(taken.by.index()),
                Some(&Atom::Word(word)) if keeps_its_operands(word)
            );
            let [first, last] = [entry.origin, taken.by].map(|it| self.barriers_before[it.index()]);
            !is_kept && !self.is_traced && first == last
        };
        entry.kind == Type::Structure
            || entry.is_place
                && (taken.role != Role::Value || entry.kind == Type::Text && stays_the_same())
    }

    pub(super) fn element(&mut self, array: Entry, index: Entry) {
        let index = self.take(index);
        if array.kind != Type::Text && Type::Any.accepts(array.kind) {
            let tagged = self.take(array);
            let tagged = self.converted(tagged, array, TypeId::ANY);
            let slot = self.frame().level(array.depth, Type::Pointer, None);
            self.give(Action::Element, &[tagged, index], slot);
            return self.designate(slot.into());
        }
        // Elements that lie in line keep the offset of their array, until a load or a store adds it.
        let base = match array.declared.map(|id| self.program.types.shape(id)) {
            Some(Shape::Array { .. } | Shape::ShortString(_)) => self.take_source(array),
            _ => self.take(array).into(),
        };
        let slot = self.frame().level(array.depth, Type::Pointer, None);
        self.give(Action::Element, &[base.slot, index], slot);
        self.designate(Source { slot, ..base });
    }

    pub(super) fn field(&mut self, record: Entry, name: Entry) {
        let (types, name) = (&self.program.types, &self.program.item(name.origin).word);
        let field = record.declared.and_then(|id| types.field(id, name));
        let Source { slot, offset } = self.take_source(record);
        let offset = offset.wrapping_add(field.map_or(0, |field| field.offset));
        self.designate(Source { slot, offset });
    }

    pub(super) fn address_of(&mut self, entry: Entry) {
        if let Atom::Routine(routine) = self.program.atom(&entry) {
            let close = Action::Close(self.callee(routine));
            self.give(close, &[], self.slot_of(self.result()));
        } else {
            let address = self.take_source(entry);
            self.push(address);
        }
    }

    /// Gives the place's address, unless it is a slot.
    pub(super) fn store(&mut self, place: Entry, entry: Entry) -> Option<Source> {
        let id = place.declared?;
        let (address, mut value) = match place.depth > entry.depth {
            true => (self.take_source(place), self.take(entry)),
            false => {
                let value = self.take(entry);
                (self.take_source(place), value)
            }
        };
        // A built-in type has no range, so storing a value of another type in its slot is check enough.
        let is_plain_slot = self.slot_variable(place).is_some()
            && TypeId::of(place.kind) == Some(id)
            && (value.kind.is_tagged()
                || value.is_boxed() && id != TypeId::ANY
                || place.kind == Type::Real);
        if !is_plain_slot && !matches!(place.kind, Type::Text | Type::Structure) {
            value = self.converted(value, entry, id);
        }
        self.assign(place, address, id, value)
    }

    pub(super) fn read(&mut self, place: Entry) {
        let Some(id) = place.declared else { return };
        let value = self.frame().level(place.depth + 1, place.kind, None);
        if self.slot_variable(place).is_some() {
            self.settle();
        }
        self.operations.push(Operation {
            action: Action::Read(place.kind),
            operands: Vec::new(),
            outcome: Outcome::Kept(value),
            address: place.origin,
        });
        if TypeId::of(place.kind) != Some(id) {
            self.give(Action::Convert(id), &[value], value);
        }
        let address = self.take_source(place);
        let changed = self.assign(place, address, id, value);
        self.observe(changed.map(|address| address.slot));
    }

    /// `of` is the type of the place. Gives back its `address`, unless the place is a slot.
    fn assign(&mut self, place: Entry, address: Source, of: TypeId, value: Slot) -> Option<Source> {
        let Some((id, slot)) = self.slot_variable(place) else {
            self.store_in_memory(place, address, of, value);
            return Some(address);
        };
        let owner = self.program.variable(id).owner;
        if owner == self.routine {
            self.settle();
            let assigned = Outcome::Assigned(id, slot, self.address);
            match self.maker_of(value) {
                Some(last) => last.outcome = assigned,
                None => self.emit(Action::Copy, &[value], assigned),
            }
        } else {
            self.act(Action::Deposit(self.outer(owner, slot)), &[value]);
        }
        if let Some(mark) = self.mark_in_doubt(id) {
            self.act(Action::MarkAssigned(mark), &[]);
        }
        None
    }

    fn store_in_memory(&mut self, place: Entry, address: Source, of: TypeId, value: Slot) {
        match self.appended_to(place, value) {
            Some(operands) => {
                self.operations.pop();
                self.act(Action::Append, &operands);
            }
            None => self.act(Action::Store(of, address.offset), &[address.slot, value]),
        }
    }

    /// The operands of the last operation, if it adds to the very string variable that is `place`.
    fn appended_to(&mut self, place: Entry, value: Slot) -> Option<Vec<Slot>> {
        let last = self.maker_of(value)?.clone();
        let is_long = place.declared == TypeId::of(Type::Text);
        let left = match last.action {
            // That would cut the string, where appending does not.
            Action::Word(Word::ConcatShort) if is_long => return None,
            Action::Word(Word::Concat | Word::ConcatShort) => {
                self.verified.operands(last.address, 2)[0]
            }
            _ => return None,
        };
        let variable = self.program.atom(&place);
        let is_same = matches!(variable, Atom::Variable(_)) && self.program.atom(&left) == variable;
        (is_same && self.is_held_by_address(left) && place.kind == Type::Text)
            .then_some(last.operands)
    }

    /// The slot of `value` once it is fit for a variable of the type `id`.
    pub(super) fn converted(&mut self, mut value: Slot, entry: Entry, id: TypeId) -> Slot {
        let types = &self.program.types;
        let is_fit = match types.shape(id) {
            Shape::Ordinal(range) => {
                let is_inside = |(low, high)| range.contains(low) && range.contains(high);
                entry.kind == range.kind && self.range_of(entry).is_some_and(is_inside)
            }
            Shape::Array { .. } => entry.declared.is_some_and(|own| types.are_alike(id, own)),
            // Converting one marks it as shared.
            Shape::DynamicArray(_) => matches!(entry.kind, Type::Pointer | Type::Nil),
            Shape::Real(Precision::Single) => entry.declared == Some(id),
            Shape::Any => entry.kind == Type::Any,
            Shape::Pointer(_) | Shape::Routine(_) | Shape::Open(_) => {
                entry.kind == types.kind(id) || matches!(entry.kind, Type::Pointer | Type::Nil)
            }
            _ => entry.kind == types.kind(id),
        };
        if is_fit {
            return value;
        }
        // Taken from the table and not from a copy, a string constant has one block for all its uses.
        if let (Atom::Constant(constant), false) = (self.program.atom(&entry), entry.is_joined)
            && (entry.kind, id) == (Type::Text, TypeId::ANY)
        {
            value = self.frame().constant(constant, self.program);
        }
        let level = self.frame().level(entry.depth, types.kind(id), Some(id));
        self.give(Action::Convert(id), &[value], level)
    }

    /// What is known of an ordinal's value before the run.
    fn range_of(&self, entry: Entry) -> Option<(i128, i128)> {
        if let Some(&Literal::Int(int)) = self.program.literal(&entry) {
            return Some((int.into(), int.into()));
        }
        let id = entry.declared.or(TypeId::of(entry.kind))?;
        self.program.types.ordinal(id).map(|it| (it.low, it.high))
    }

    fn slot_variable(&self, place: Entry) -> Option<(VariableId, Slot)> {
        match self.program.atom(&place) {
            Atom::Variable(id) if let Home::Slot(slot) = self.layout.home(id) => Some((id, slot)),
            _ => None,
        }
    }

    /// The mark of a variable that may be unassigned here. After this item it surely is assigned.
    fn mark_in_doubt(&mut self, id: VariableId) -> Option<Outer> {
        let slot = self.layout.marks[id.index()]?;
        let mark = self.outer(self.program.variable(id).owner, slot);
        self.assigned.learn(id, self.address).then_some(mark)
    }

    fn outer(&self, owner: RoutineId, slot: Slot) -> Outer {
        let hops = self.hops(owner);
        Outer { owner, hops, slot }
    }

    pub(super) fn hops(&self, owner: RoutineId) -> u32 {
        self.program.hops(self.routine, owner).unwrap_or(0) as u32
    }
}
