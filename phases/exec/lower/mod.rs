//! Lowers verified stack code to operations on slots, so that a run pushes and pops nothing.
//!
//! `x a b + =` becomes one operation, `x ← a + b`: a variable or a constant is used where it
//! lies, and a result goes straight to the `=` or the `JF` that takes it. For tracing nothing
//! is fused, so that each level of the stack is in its slot after every item.

mod assigned;
mod calls;
mod functions;
mod jumps;
mod places;
mod words;

use super::layout::{Bank, FrameLayout, Layout, Slot};
use super::operation::{Action, Lowered, Operation, Outcome};
use assigned::Assigned;
use base::words::{Address, Atom, Entry, Gives, Program, Role, RoutineId, Type, Verified, Word};

pub(super) fn lower(verified: &Verified, is_traced: bool) -> Lowered {
    let program = &verified.program;
    let mut is_target = vec![false; program.code.len() + 1];
    for (_, target) in &verified.jumps {
        is_target[target.index()] = true;
    }
    let mut lowerer = Lowerer {
        verified,
        program,
        layout: Layout::new(verified),
        operations: Vec::new(),
        starts: vec![0; program.code.len() + 1],
        block_start: 0,
        waiting: Vec::new(),
        assigned: Assigned::new(verified),
        barriers_before: places::count_barriers(program, &is_target),
        is_target,
        is_traced,
        routine: RoutineId::MAIN,
        address: Address(0),
    };
    let mut routines: Vec<usize> = (0..program.routines.len()).collect();
    routines.sort_by_key(|&routine| program.routines[routine].code.start);
    for routine in routines {
        lowerer.routine(routine.into());
    }
    lowerer.address = program.code.len().into();
    lowerer.starts[program.code.len()] = lowerer.operations.len() as u32;
    lowerer.act(Action::End, &[]);
    for operation in &mut lowerer.operations {
        if let Outcome::Tested { edge, .. } = &mut operation.outcome {
            edge.target = lowerer.starts[edge.target as usize];
        }
    }
    Lowered {
        operations: lowerer.operations,
        layout: lowerer.layout,
        starts: lowerer.starts,
    }
}

struct Lowerer<'a> {
    verified: &'a Verified<'a>,
    program: &'a Program<'a>,
    layout: Layout,
    operations: Vec<Operation>,
    /// The first operation of each address, and then any other operations that are jumped to.
    starts: Vec<u32>,
    is_target: Vec<bool>,
    /// The operation after the last jump target. Nothing is fused across it.
    block_start: usize,
    /// Levels of the stack whose value is not in their own slot yet, and where it is.
    waiting: Vec<(Slot, Source)>,
    assigned: Assigned,
    /// How many of the items before each address may change memory, or are jumped from or to.
    barriers_before: Vec<u32>,
    is_traced: bool,
    routine: RoutineId,
    address: Address,
}

/// The value of a slot, plus `offset` if it is an address.
#[derive(Clone, Copy)]
struct Source {
    slot: Slot,
    offset: u32,
}

impl From<Slot> for Source {
    fn from(slot: Slot) -> Self {
        Self { slot, offset: 0 }
    }
}

impl Lowerer<'_> {
    fn routine(&mut self, routine: RoutineId) {
        let code = self.program.routine(routine).code.clone();
        (self.routine, self.address) = (routine, code.start.into());
        self.layout.frames[routine.index()].entry = self.operations.len() as u32;
        self.assigned.forget_all();
        self.waiting.clear();
        self.prologue();
        let frame = &mut self.layout.frames[routine.index()];
        frame.prologue = self.operations.len() as u32 - frame.entry;
        self.block_start = self.operations.len();
        for index in code {
            self.starts[index] = self.operations.len() as u32;
            self.address = index.into();
            self.assigned.enter(self.address);
            if !self.verified.is_reachable[index] {
                self.block_start = self.operations.len();
                continue;
            }
            let atom = self.program.code[index];
            self.item(atom);
            if self.is_target[index + 1] {
                if !matches!(atom, Atom::Word(word) if !word.falls_through()) {
                    self.leave_for((index + 1).into());
                }
                self.block_start = self.operations.len();
            }
        }
    }

    fn item(&mut self, atom: Atom) {
        match atom {
            Atom::Variable(variable) => self.variable(variable),
            Atom::Constant(_) if self.verified.use_of(self.address).role == Role::Name => {}
            Atom::Constant(constant) => {
                self.push(self.frame().constant(constant, self.program).into())
            }
            Atom::Word(word) => return self.word(word),
            Atom::Builtin(word) => {
                let (parameters, gives) = word.effect();
                let entries = self.verified.operands(self.address, parameters.len());
                self.compute(Action::Builtin(word), &entries, gives != Gives::Nothing);
            }
            // Counts, labels, types, fields and routines are known to the word that takes them.
            _ => {}
        }
        self.observe(None);
    }

    fn word(&mut self, word: Word) {
        let entries = match word.takes_several() && word.has_result() {
            true => self.verified.all_operands(self.address),
            false => self.verified.operands(self.address, word.operands().len()),
        };
        match (word, &entries[..]) {
            (Word::Store, &[place, value]) | (Word::StoreInto, &[value, place]) => {
                let changed = self.store(place, value);
                return self.observe(changed.map(|address| address.slot));
            }
            (Word::Keep, &[place, value]) => self.keep(place, value),
            (Word::Peek, &[place]) => self.peek(place),
            (Word::Read, &[place]) => return self.read(place),
            (Word::JumpIfFalse | Word::Jump | Word::Leave, [conditions @ .., label]) => {
                return self.jump(conditions.first().copied(), label);
            }
            (Word::Unwind, [label]) => return self.unwind(label),
            (Word::Call, &[callee]) => return self.call(callee),
            (Word::Return, _) => return self.epilogue(),
            (Word::Give, &[value]) => return self.give_result(value),
            (Word::Apply | Word::TailApply, [operands @ .., _])
            | (Word::Spread | Word::TailSpread, operands) => {
                return self.apply(word, operands);
            }
            (Word::Cell, &[place]) => self.cell(place),
            (Word::Closure, [places @ .., routine]) => self.closure(places, routine),
            (Word::Make, [operands @ .., _]) => self.compute(Action::Word(word), operands, true),
            (Word::Record | Word::Fill, _) => self.build(word, &entries),
            (Word::Element, &[array, index]) if array.kind != Type::Text || array.is_place => {
                self.element(array, index)
            }
            (Word::Field, &[record, name]) => self.field(record, name),
            (Word::Target, &[pointer]) => {
                let address = self.take_source(pointer);
                self.designate(address);
            }
            (Word::AddressOf, &[entry]) => self.address_of(entry),
            (Word::Drop, &[entry]) => drop(self.take(entry)),
            (Word::Duplicate, &[entry]) => self.duplicate(entry),
            _ => self.compute(self.action_of(word, &entries), &entries, word.has_result()),
        }
        self.observe(None);
    }

    fn compute(&mut self, action: Action, entries: &[Entry], has_result: bool) {
        let mut operands = self.take_all(entries);
        if let Action::Word(word) = action {
            self.widen(word, entries, &mut operands);
        }
        if has_result {
            self.give(action, &operands, self.slot_of(self.result()));
        } else {
            self.act(action, &operands);
        }
    }

    /// The top of the stack after this item, which has pushed it.
    fn result(&self) -> Entry {
        let top = self.verified.stacks.top(self.verified.after(self.address));
        top.expect("the verifier has recorded what this item pushes")
    }

    /// The slot of an entry's own level.
    fn slot_of(&self, entry: Entry) -> Slot {
        let declared = entry.declared.or(self.program.named_type(&entry));
        let slot = self.frame().level(entry.depth, entry.kind, declared);
        match self.is_held_by_address(entry) {
            true => slot.as_address(entry.declared),
            false => slot,
        }
    }

    fn push(&mut self, source: Source) {
        let level = self.slot_of(self.result());
        let Slot { bank, index, .. } = source.slot;
        let slot = Slot::new(bank, index, level.kind, level.declared);
        if slot != level || source.offset != 0 {
            self.waiting.push((level, Source { slot, ..source }));
        }
        if self.is_traced {
            self.settle();
        }
    }

    /// Where the value of the topmost entry not yet taken lies.
    fn take_source(&mut self, entry: Entry) -> Source {
        let own = self.slot_of(entry);
        let waiting = self.waiting.pop_if(|(level, _)| level.index == own.index);
        waiting.map_or(own.into(), |(_, source)| source)
    }

    fn take(&mut self, entry: Entry) -> Slot {
        match self.take_source(entry) {
            Source { slot, offset: 0 } => slot,
            source => self.put(source, self.slot_of(entry)),
        }
    }

    fn take_all(&mut self, entries: &[Entry]) -> Vec<Slot> {
        let mut slots = Vec::from_iter(entries.iter().rev().map(|&entry| self.take(entry)));
        slots.reverse();
        slots
    }

    fn put(&mut self, Source { slot, offset }: Source, level: Slot) -> Slot {
        match offset {
            0 => self.give(Action::Copy, &[slot], level),
            _ => self.give(Action::Offset(offset), &[slot], level),
        }
    }

    /// Puts every waiting value in its level's slot, before a variable changes or ways part.
    fn settle(&mut self) {
        for (level, source) in std::mem::take(&mut self.waiting) {
            self.put(source, level);
        }
    }

    /// Gives the stack after this item the form that the code at `target` expects.
    fn leave_for(&mut self, target: Address) {
        self.settle();
        let (verified, here) = (self.verified, self.verified.after(self.address));
        let (stacks, there) = (&verified.stacks, verified.before(target));
        let kept = stacks.popped(here, stacks.height(here) - stacks.height(there));
        for (from, to) in stacks.differences(kept, there) {
            if from.kind != to.kind {
                self.put(self.slot_of(from).into(), self.slot_of(to));
            }
        }
    }

    /// The last operation, if it gives the value of this level of the stack.
    fn maker_of(&mut self, value: Slot) -> Option<&mut Operation> {
        let last = self.last_in_block().filter(|_| value.bank == Bank::Level)?;
        matches!(last.outcome, Outcome::Kept(slot) if slot == value).then_some(last)
    }

    /// `changed` is where the item has just stored.
    fn observe(&mut self, changed: Option<Slot>) {
        if self.is_traced {
            self.act(Action::Observe, changed.as_slice());
        }
    }

    fn frame(&self) -> &FrameLayout {
        self.layout.frame(self.routine)
    }

    fn last_in_block(&mut self) -> Option<&mut Operation> {
        self.operations[self.block_start..].last_mut()
    }

    /// Adds an operation that gives no value.
    fn act(&mut self, action: Action, operands: &[Slot]) {
        self.emit(action, operands, Outcome::Dropped);
    }

    /// Adds an operation whose value goes to the slot `to`, and returns that.
    fn give(&mut self, action: Action, operands: &[Slot], to: Slot) -> Slot {
        self.emit(action, operands, Outcome::Kept(to));
        to
    }

    fn emit(&mut self, action: Action, operands: &[Slot], outcome: Outcome) {
        self.operations.push(Operation {
            action,
            operands: operands.to_vec(),
            outcome,
            address: self.address,
        });
    }
}
