//! Verified stack code goes in; operations on slots come out.
//!
//! `x a b + =` becomes one operation, `x ← a + b`: a variable or a constant is used where it
//! lies, and a result goes straight to the `=` or the `JF` that takes it. For tracing nothing
//! is fused, so that each level of the stack is in its slot after every item.

use super::assigned::Assigned;
use super::operation::{Action, Edge, Layout, Lowered, Operation, Outcome, Slot};
use crate::words::{Address, Atom, Entry, VariableId, Verified, Word};

pub(super) fn lower(verified: &Verified, is_traced: bool) -> Lowered {
    let length = verified.program.code.len();
    let mut is_target = vec![false; length + 1];
    for (_, target) in &verified.jumps {
        is_target[target.index()] = true;
    }
    let mut lowerer = Lowerer {
        verified,
        layout: Layout::new(verified),
        operations: Vec::new(),
        block_start: 0,
        waiting: Vec::new(),
        assigned: Assigned::new(verified),
        is_traced,
        address: Address(0),
    };
    // The first operation of each address.
    let mut starts = vec![0];
    for (index, &atom) in verified.program.code.iter().enumerate() {
        lowerer.item(index.into(), atom);
        if is_target[index + 1] {
            if atom != Atom::Word(Word::Jump) {
                lowerer.leave_for((index + 1).into());
            }
            lowerer.block_start = lowerer.operations.len();
        }
        starts.push(lowerer.operations.len() as u32);
    }
    lowerer.address = length.into();
    lowerer.emit(Action::End, Vec::new(), Outcome::Dropped);
    let Lowerer {
        mut operations,
        layout,
        ..
    } = lowerer;
    for operation in &mut operations {
        if let Outcome::Tested { edge, .. } = &mut operation.outcome {
            edge.target = starts[edge.target as usize];
        }
    }
    Lowered { operations, layout }
}

struct Lowerer<'a> {
    verified: &'a Verified<'a>,
    layout: Layout,
    operations: Vec<Operation>,
    /// The operation after the last jump target. Nothing is fused across it.
    block_start: usize,
    /// Levels of the stack whose value is still in a variable or a constant, with that slot.
    waiting: Vec<(Slot, Slot)>,
    assigned: Assigned,
    is_traced: bool,
    address: Address,
}

impl Lowerer<'_> {
    fn item(&mut self, address: Address, atom: Atom) {
        self.address = address;
        self.assigned.enter(address);
        match atom {
            Atom::Variable(variable)
                if !(self.verified.use_of(address).role == crate::words::Role::Place) =>
            {
                if self.assigned.learn(variable, address) {
                    self.emit(
                        Action::CheckAssigned(variable),
                        Vec::new(),
                        Outcome::Dropped,
                    );
                }
                self.push(self.layout.variable(variable));
            }
            Atom::Constant(constant) => self.push(self.layout.constant(constant)),
            Atom::Word(word) => return self.word(word),
            // A place and a label are known to the word that takes them.
            _ => {}
        }
        self.observe(None);
    }

    fn word(&mut self, word: Word) {
        let before = self.verified.before(self.address);
        let entries: Vec<Entry> = self
            .verified
            .stacks
            .entries(before)
            .take(word.operands().len())
            .collect();
        let mut operands: Vec<Slot> = entries.iter().map(|&entry| self.take(entry)).collect();
        operands.reverse();
        let (top, deepest) = (entries[0], entries[entries.len() - 1]);
        match (
            word,
            self.verified.program.atom(&deepest),
            self.verified.program.atom(&top),
        ) {
            (Word::Store, Atom::Variable(variable), _) => {
                self.settle();
                self.deliver(operands[1], Outcome::Assigned(variable, self.address));
                self.changed(variable);
            }
            (Word::Read, Atom::Variable(variable), _) => {
                self.settle();
                let outcome = Outcome::Assigned(variable, self.address);
                self.operations.push(Operation {
                    action: Action::Read(variable),
                    operands: Vec::new(),
                    outcome,
                    address: top.origin,
                });
                self.changed(variable);
            }
            (Word::JumpIfFalse, _, Atom::Label(target)) => {
                self.leave_for(target);
                self.observe(None);
                self.deliver(
                    operands[0],
                    Outcome::Tested {
                        when: false,
                        edge: Edge::new(self.address, target),
                    },
                );
            }
            (Word::Jump, _, Atom::Label(target)) => {
                self.leave_for(target);
                self.observe(None);
                self.jump(Edge::new(self.address, target));
            }
            _ => {
                let outcome = self
                    .result()
                    .filter(|_| word.has_result())
                    .map_or(Outcome::Dropped, Outcome::Kept);
                self.emit(Action::Word(word), operands, outcome);
                self.observe(None);
            }
        }
    }

    /// The slot of the top of the stack after this item.
    fn result(&self) -> Option<Slot> {
        self.verified
            .stacks
            .top(self.verified.after(self.address))
            .map(Slot::from)
    }

    fn push(&mut self, source: Slot) {
        self.waiting
            .extend(self.result().map(|level| (level, source)));
        if self.is_traced {
            self.settle();
        }
    }

    /// Where the value of the topmost entry not yet taken lies.
    fn take(&mut self, entry: Entry) -> Slot {
        let waiting = self.waiting.pop_if(|(level, _)| level.index == entry.depth);
        waiting.map_or(entry.into(), |(_, source)| source)
    }

    /// Puts every waiting value in its level's slot, before a variable changes or ways part.
    fn settle(&mut self) {
        for (level, source) in std::mem::take(&mut self.waiting) {
            self.emit(Action::Copy, vec![source], Outcome::Kept(level));
        }
    }

    /// Gives the stack after this item the form that the code at `target` expects.
    fn leave_for(&mut self, target: Address) {
        self.settle();
        let (here, there) = (
            self.verified.after(self.address),
            self.verified.before(target),
        );
        for (from, to) in self.verified.stacks.differences(here, there) {
            if from.kind != to.kind {
                self.emit(Action::Copy, vec![from.into()], Outcome::Kept(to.into()));
            }
        }
    }

    /// Sends a value on, from the operation that made it if that is the last one.
    fn deliver(&mut self, value: Slot, outcome: Outcome) {
        match self.last_in_block() {
            Some(last) if matches!(last.outcome, Outcome::Kept(slot) if slot == value) => {
                last.outcome = outcome
            }
            _ => self.emit(Action::Copy, vec![value], outcome),
        }
    }

    /// `C end JF top Jump end:` becomes one jump to `top` while C holds, and one on leaving.
    fn jump(&mut self, mut edge: Edge) {
        let next = self.address.0 + 1;
        if let Some(Operation {
            outcome:
                Outcome::Tested {
                    when: when @ false,
                    edge: over,
                },
            ..
        }) = self.last_in_block()
            && over.target == next
        {
            *when = true;
            std::mem::swap(over, &mut edge);
        }
        self.emit(
            Action::Copy,
            Vec::new(),
            Outcome::Tested { when: true, edge },
        );
    }

    fn changed(&mut self, variable: VariableId) {
        if self.assigned.learn(variable, self.address) && !self.layout.variable(variable).is_boxed()
        {
            self.emit(Action::MarkAssigned(variable), Vec::new(), Outcome::Dropped);
        }
        self.observe(Some(variable));
    }

    fn observe(&mut self, changed: Option<VariableId>) {
        if self.is_traced {
            self.emit(Action::Observe(changed), Vec::new(), Outcome::Dropped);
        }
    }

    fn last_in_block(&mut self) -> Option<&mut Operation> {
        self.operations[self.block_start..].last_mut()
    }

    fn emit(&mut self, action: Action, operands: Vec<Slot>, outcome: Outcome) {
        self.operations.push(Operation {
            action,
            operands,
            outcome,
            address: self.address,
        });
    }
}
