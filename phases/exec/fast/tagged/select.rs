//! Chooses the tagged instruction for an operation, where it has one.

use super::{Instruction, Operand, Target};
use crate::layout::{Bank, Slot};
use crate::operation::{Action, Operation, Outcome};
use base::words::{Program, Type, TypeId, Word};

pub(in crate::fast) fn select(operation: &Operation, program: &Program) -> Option<Instruction> {
    let word = match operation.action {
        Action::Word(word) | Action::Generic { word, .. } => word,
        Action::Copy => Word::Store,
        // A built-in type has no range to check.
        Action::Convert(id) if TypeId::of(program.types.kind(id)) == Some(id) => Word::Store,
        _ => return None,
    };
    let (left, right) = match operation.operands[..] {
        [only] => (operand(only)?, None),
        [left, right] => (operand(left)?, Some(operand(right)?)),
        _ => return None,
    };
    let target = match operation.outcome {
        Outcome::Kept(slot) | Outcome::Assigned(_, slot, _) => Target::Slot(operand(slot)?),
        Outcome::Tested { when, edge } => Target::Jump { when, edge },
        Outcome::Dropped => return None,
    };
    Some(Instruction {
        word,
        left,
        right,
        target,
    })
}

fn operand(
    Slot {
        index, kind, bank, ..
    }: Slot,
) -> Option<Operand> {
    use Type::{Any, BigInt, Bool, Int, Number, Real};
    let is_scalar = matches!(kind, Int | Real | Bool | Any | Number | BigInt);
    (is_scalar && bank != Bank::Constant).then_some(Operand { index, kind })
}
