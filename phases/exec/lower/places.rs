//! Lowers variables and their parts: finding them, reading them and storing into them.

use super::{Lowerer, Source};
use crate::layout::{Home, Slot};
use crate::operation::{Action, Operation, Outcome, Outer};
use base::words::Parameter;
use base::words::{
    Atom, Entry, Literal, Program, Role, RoutineId, Shape, Type, TypeId, VariableId, Word,
};

/// For each address, how many items up to it may change memory, or are jumped from or to.
pub(super) fn disturbances(program: &Program, is_target: &[bool]) -> Vec<u32> {
    let disturbs = |atom: &Atom| match *atom {
        Atom::Word(word) => !word.has_result(),
        Atom::Builtin(word) => word.effect().0.contains(&Parameter::Place),
        _ => false,
    };
    let counts =
        program
            .code
            .iter()
            .zip(&is_target[1..])
            .scan(0, |count, (atom, &is_next_target)| {
                *count += u32::from(disturbs(atom) || is_next_target);
                Some(*count)
            });
    [0].into_iter().chain(counts).collect()
}

impl Lowerer<'_> {
    pub(super) fn variable(&mut self, id: VariableId) {
        let entry = self.result();
        match self.layout.home(id) {
            Home::Slot(_) if self.role(entry) == Role::Place => {}
            Home::Slot(slot) => {
                let value = self.value_in_slot(id, slot, entry.depth);
                self.push(value.into());
            }
            _ => {
                let address = self.address_of_variable(id, entry.depth);
                self.designate(address);
            }
        }
    }

    /// Where the value of a variable that lives in a slot is, using the level `depth` if need be.
    pub(super) fn value_in_slot(&mut self, id: VariableId, slot: Slot, depth: u32) -> Slot {
        if let Some(mark) = self.mark_in_doubt(id) {
            self.emit(
                Action::CheckAssigned(id, mark),
                Vec::new(),
                Outcome::Dropped,
            );
        }
        self.reach(self.program.variable(id).owner, slot, depth)
    }

    pub(super) fn address_of_variable(&mut self, id: VariableId, depth: u32) -> Source {
        let owner = self.program.variable(id).owner;
        match (
            self.layout.global_address(id, self.program),
            self.layout.home(id),
            self.layout.frame(owner).block,
        ) {
            (Some(address), ..) => self.frame().address(address).into(),
            (_, Home::Memory(offset), Some(block)) => Source {
                slot: self.reach(owner, block, depth),
                offset,
            },
            (_, Home::Referenced(slot), _) => self.reach(owner, slot, depth).into(),
            _ => unreachable!("the caller has ruled out a slot, and the verifier a constant"),
        }
    }

    /// A slot of the frame of `owner`, fetched to the level `depth` if that is another frame.
    fn reach(&mut self, owner: RoutineId, slot: Slot, depth: u32) -> Slot {
        if owner == self.routine {
            return slot;
        }
        let level = self.frame().level(depth, slot.kind, slot.declared);
        self.emit(
            Action::Fetch(self.outer(owner, slot)),
            Vec::new(),
            Outcome::Kept(level),
        );
        level
    }

    /// Pushes the place at `address`, or its value, as the word that takes it wants.
    pub(super) fn designate(&mut self, address: Source) {
        let entry = self.result();
        match entry.declared.filter(|_| !self.is_held_by_address(entry)) {
            Some(id) => self.emit(
                Action::Load(id, address.offset),
                vec![address.slot],
                Outcome::Kept(self.slot_of(entry)),
            ),
            None => self.push(address),
        }
    }

    /// A string is read where it lies, if nothing can change it before the word that takes it.
    pub(super) fn is_held_by_address(&self, entry: Entry) -> bool {
        let taken = self.verified.use_of(entry.origin);
        let is_undisturbed = || {
            let is_kept = matches!(
                self.program.code.get(taken.by.index()),
                Some(Atom::Word(Word::Call | Word::ListAdd | Word::Open))
            );
            !is_kept
                && !self.is_traced
                && self.disturbances[entry.origin.index()] == self.disturbances[taken.by.index()]
        };
        entry.kind == Type::Structure
            || entry.is_place
                && (taken.role != Role::Value || entry.kind == Type::Text && is_undisturbed())
    }

    pub(super) fn element(&mut self, array: Entry, index: Entry) {
        let index = self.take(index);
        let shape = array.declared.map(|id| self.program.types.shape(id));
        // Elements that lie in line keep the offset of their array, until a load or a store adds it.
        let is_in_line = matches!(shape, Some(Shape::Array { .. } | Shape::ShortString(_)));
        let base = if is_in_line {
            self.take_source(array)
        } else {
            self.take(array).into()
        };
        let slot = self.frame().level(array.depth, Type::Pointer, None);
        self.emit(Action::Element, vec![base.slot, index], Outcome::Kept(slot));
        self.designate(Source { slot, ..base });
    }

    pub(super) fn field(&mut self, record: Entry, name: Entry) {
        let field = record.declared.and_then(|id| {
            self.program
                .types
                .field(id, &self.program.item(name.origin).word)
        });
        let base = self.take_source(record);
        self.designate(Source {
            offset: base
                .offset
                .wrapping_add(field.map_or(0, |field| field.offset)),
            ..base
        });
    }

    pub(super) fn address_of(&mut self, entry: Entry) {
        if let Atom::Routine(routine) = self.program.atom(&entry) {
            let hops = self.hops(self.program.routine(routine).parent);
            return self.emit(
                Action::Close { routine, hops },
                Vec::new(),
                Outcome::Kept(self.slot_of(self.result())),
            );
        }
        let address = self.take_source(entry);
        self.push(address);
    }

    pub(super) fn store(&mut self, place: Entry, entry: Entry) {
        let Some(id) = place.declared else { return };
        let mut value = self.take(entry);
        // A built-in type has no range, so storing a boxed value in its slot is check enough.
        let is_plain_slot = self.slot_variable(place).is_some()
            && TypeId::of(place.kind) == Some(id)
            && (value.is_boxed() || place.kind == Type::Real);
        if !is_plain_slot && !matches!(place.kind, Type::Text | Type::Structure) {
            value = self.converted(value, entry, id);
        }
        self.assign(place, value);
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
            self.emit(Action::Convert(id), vec![value], Outcome::Kept(value));
        }
        self.assign(place, value);
    }

    fn assign(&mut self, place: Entry, value: Slot) {
        let Some((id, slot)) = self.slot_variable(place) else {
            return self.store_in_memory(place, value);
        };
        let owner = self.program.variable(id).owner;
        if owner == self.routine {
            self.settle();
            self.deliver(value, Outcome::Assigned(id, slot, self.address));
        } else {
            self.emit(
                Action::Deposit(self.outer(owner, slot)),
                vec![value],
                Outcome::Dropped,
            );
        }
        if let Some(mark) = self.mark_in_doubt(id) {
            self.emit(Action::MarkAssigned(mark), Vec::new(), Outcome::Dropped);
        }
        self.observe(None);
    }

    fn store_in_memory(&mut self, place: Entry, value: Slot) {
        let Some(id) = place.declared else { return };
        let address = self.take_source(place);
        match self.appended_to(place, value) {
            Some(operands) => {
                self.operations.pop();
                self.emit(Action::Append, operands, Outcome::Dropped);
            }
            None => self.emit(
                Action::Store(id, address.offset),
                vec![address.slot, value],
                Outcome::Dropped,
            ),
        }
        self.observe(Some(address.slot));
    }

    /// The operands of the last operation, if it adds to the very string variable that is `place`.
    fn appended_to(&mut self, place: Entry, value: Slot) -> Option<Vec<Slot>> {
        let last = self
            .maker_of(value)
            .filter(|last| matches!(last.action, Action::Word(Word::Concat | Word::ConcatShort)))?
            .clone();
        let (left, variable) = (
            self.verified.operands(last.address, 2)[0],
            self.program.atom(&place),
        );
        let is_cut_twice = last.action == Action::Word(Word::ConcatShort)
            && place.declared == TypeId::of(Type::Text);
        let is_same = matches!(variable, Atom::Variable(_))
            && self.program.atom(&left) == variable
            && self.is_held_by_address(left);
        (is_same && place.kind == Type::Text && !is_cut_twice).then_some(last.operands)
    }

    /// The slot of `value` once it is fit for a variable of the type `id`.
    pub(super) fn converted(&mut self, value: Slot, entry: Entry, id: TypeId) -> Slot {
        let types = &self.program.types;
        let is_fit = match types.shape(id) {
            Shape::Ordinal(ordinal) => {
                entry.kind == ordinal.kind
                    && self
                        .range_of(entry)
                        .is_some_and(|(low, high)| ordinal.contains(low) && ordinal.contains(high))
            }
            Shape::Array { .. } => entry
                .declared
                .is_some_and(|other| types.are_alike(id, other)),
            // Converting one marks it as shared.
            Shape::Dynamic(_) => entry.kind == Type::Pointer,
            _ => entry.kind == types.kind(id) || entry.kind == Type::Pointer,
        };
        if is_fit {
            return value;
        }
        let level = self.frame().level(entry.depth, types.kind(id), Some(id));
        self.emit(Action::Convert(id), vec![value], Outcome::Kept(level));
        level
    }

    /// What is known of an ordinal's value before the run.
    fn range_of(&self, entry: Entry) -> Option<(i128, i128)> {
        if let (Atom::Constant(constant), false) = (self.program.atom(&entry), entry.is_joined)
            && let Literal::Int(int) = self.program.constants[constant.index()].0
        {
            return Some((int.into(), int.into()));
        }
        let ordinal = self
            .program
            .types
            .ordinal(entry.declared.or(TypeId::of(entry.kind))?)?;
        Some((ordinal.low, ordinal.high))
    }

    fn slot_variable(&self, place: Entry) -> Option<(VariableId, Slot)> {
        let Atom::Variable(id) = self.program.atom(&place) else {
            return None;
        };
        if let Home::Slot(slot) = self.layout.home(id) {
            Some((id, slot))
        } else {
            None
        }
    }

    /// The mark of a variable that may be unassigned here. After this item it surely is assigned.
    fn mark_in_doubt(&mut self, id: VariableId) -> Option<Outer> {
        let mark = self.outer(
            self.program.variable(id).owner,
            self.layout.marks[id.index()]?,
        );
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
