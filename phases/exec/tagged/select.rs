//! Chooses a tagged instruction for each operation that has no typed one.

use super::{Instruction, Operand, Target};
use crate::exec::instruction::Instruction as Typed;
use crate::exec::layout::{Bank, Home, Slot};
use crate::exec::operation::{Action, Lowered, Operation, Outcome};
use crate::exec::value::Value;
use crate::words::{Program, Type, TypeId, Word};

pub(in crate::exec) fn select(
    lowered: &Lowered,
    typed: &[Typed],
    program: &Program,
) -> Vec<Instruction> {
    let select = |(operation, typed): (&Operation, &Typed)| match (*typed, operation.action) {
        (Typed::General, _) => computing(operation, program),
        // Both loops have these, so that a loop of the program can stay in one.
        (Typed::Jump(edge), _) => Some(Instruction::Jump(edge)),
        (_, Action::CheckAssigned(variable)) => match lowered.layout.home(variable) {
            Home::Slot(slot) if slot.is_boxed() => Some(Instruction::CheckAssigned(slot.index)),
            _ => None,
        },
        _ => None,
    };
    let pairs = lowered.operations.iter().zip(typed);
    pairs
        .map(|pair| select(pair).unwrap_or(Instruction::Absent))
        .collect()
}

fn computing(operation: &Operation, program: &Program) -> Option<Instruction> {
    let word = match operation.action {
        Action::Word(word) | Action::Dynamic { word, .. } => word,
        Action::Copy => Word::Store,
        // A built-in type has no range to check.
        Action::Convert(id) if TypeId::of(program.types.kind(id)) == Some(id) => Word::Store,
        _ => return None,
    };
    let target = match operation.outcome {
        Outcome::Kept(slot) | Outcome::Assigned(_, slot, _) => target(slot)?,
        Outcome::Tested { when, edge } => Target::Jump { when, edge },
        Outcome::Dropped => return None,
    };
    let operand = |slot| operand(slot, program);
    Some(match operation.operands[..] {
        [only] => match (word, operand(only)?, target) {
            (Word::Store, Operand::Box(from), Target::Box { slot: to, is_any }) => {
                Instruction::Move { to, from, is_any }
            }
            (Word::JumpIfFalse, Operand::Box(condition), Target::Jump { when, edge }) => {
                Instruction::Test {
                    condition,
                    when,
                    edge,
                }
            }
            (_, operand, _) => Instruction::Unary(word, operand, target),
        },
        [left, right] => Instruction::Binary(word, operand(left)?, operand(right)?, target),
        _ => return None,
    })
}

fn operand(slot: Slot, program: &Program) -> Option<Operand> {
    if slot.bank == Bank::Constant {
        return match Value::from(&program.constants[slot.index as usize].0) {
            Value::Int(int) => Some(Operand::Int(int)),
            _ => None,
        };
    }
    Some(match target(slot)? {
        Target::Register(slot, kind) => Operand::Register(slot, kind),
        _ => Operand::Box(slot.index),
    })
}

fn target(Slot { index, kind, .. }: Slot) -> Option<Target> {
    match kind {
        Type::Int | Type::Real | Type::Bool => Some(Target::Register(index, kind)),
        Type::Any | Type::Number | Type::BigInt => Some(Target::Box {
            slot: index,
            is_any: kind != Type::BigInt,
        }),
        _ => None,
    }
}
