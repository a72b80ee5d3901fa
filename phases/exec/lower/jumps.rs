//! Lowers the words that jump, so that a round of a loop takes one jump.

use super::Lowerer;
use crate::layout::Slot;
use crate::operation::{Action, Edge, Operation, Outcome};
use base::words::{Address, Atom, Entry, Type, Word};

/// The most operations of a loop's test that are repeated at its end.
const LONGEST_REPEATED: usize = 6;

impl Lowerer<'_> {
    pub(super) fn jump(&mut self, condition: Option<Entry>, label: &Entry) {
        let Atom::Label(target) = self.program.atom(label) else {
            return;
        };
        let condition = condition.map(|entry| self.condition(entry));
        self.leave_for(target);
        self.observe(None);
        let (mut edge, next) = (Edge::new(self.address, target), self.address.0 + 1);
        if let Some(condition) = condition {
            return self.test(condition, edge);
        }
        // `C end JF top Jump end:` becomes one jump to `top` while C holds, and one on leaving.
        if let Some(last) = self.last_in_block()
            && let Outcome::Tested { when, edge: over } = &mut last.outcome
            && over.target == next
            && !last.operands.is_empty()
        {
            *when = !*when;
            std::mem::swap(over, &mut edge);
        } else if target <= self.address && !self.is_traced {
            edge = self.repeat_test(target, edge).unwrap_or(edge);
        }
        self.emit(Action::Copy, &[], Outcome::Tested { when: true, edge });
    }

    pub(super) fn unwind(&mut self, label: &Entry) {
        if let Atom::Label(target) = self.program.atom(label)
            && let Some(hops) = self.program.hops_to_label(self.routine, target)
        {
            self.waiting.clear();
            self.observe(None);
            self.act(Action::Unwind(hops as u32, target), &[]);
        }
    }

    /// Jumps unless `condition` holds. A `not` before the jump only turns it round.
    fn test(&mut self, mut condition: Slot, edge: Edge) {
        let mut when = false;
        while condition.kind == Type::Bool
            && let Some(last) = self.maker_of(condition)
            && last.action == Action::Word(Word::Not)
        {
            (condition, when) = (last.operands[0], !when);
            self.operations.pop();
        }
        let tested = Outcome::Tested { when, edge };
        match self.maker_of(condition) {
            Some(last) if can_jump(last) => last.outcome = tested,
            _ => self.emit(Action::Copy, &[condition], tested),
        }
    }

    /// A jump back to a short test becomes a copy of that test, turned round. Gives the way out.
    fn repeat_test(&mut self, top: Address, back: Edge) -> Option<Edge> {
        let start = self.starts[top.index()] as usize;
        let mut leading = self.operations[start..].iter().take(LONGEST_REPEATED);
        let length =
            1 + leading.position(|operation| !matches!(operation.outcome, Outcome::Kept(_)))?;
        let test = &self.operations[start + length - 1];
        let (when, exit) = match test.outcome {
            Outcome::Tested { when, edge } if !test.operands.is_empty() => (!when, edge),
            _ => return None,
        };
        let body = Edge {
            target: self.starts.len() as u32,
            ..back
        };
        self.starts.push((start + length) as u32);
        self.operations.extend_from_within(start..start + length);
        self.operations.last_mut()?.outcome = Outcome::Tested { when, edge: body };
        let steps = back.steps + exit.steps;
        Some(Edge { steps, ..exit })
    }
}

/// Whether an operation is faster for making its own jump. Of the typed words only a comparison
/// is, and not one of strings or of unsigned ints.
fn can_jump(operation: &Operation) -> bool {
    let is_plain =
        |slot: &Slot| !matches!(slot.kind, Type::Structure | Type::Text | Type::Unsigned);
    match operation.action {
        Action::Word(word) => word.is_comparison() && operation.operands.iter().all(is_plain),
        action => matches!(action, Action::Generic { .. }),
    }
}
