//! Chooses the fast instruction for an operation, where it has one.

use super::fast::{Binary, Instruction, Register, Test, Unary};
use super::operation::{Action, Edge, Layout, Operation, Outcome, Slot};
use crate::words::{Type, Word};

pub(super) fn select(operation: &Operation, layout: &Layout) -> Instruction {
    let selected = match (operation.action, operation.outcome) {
        (Action::CheckAssigned(variable), _) => {
            Some(Instruction::CheckAssigned(layout.variable(variable).index))
        }
        (Action::MarkAssigned(variable), _) => {
            Some(Instruction::MarkAssigned(layout.variable(variable).index))
        }
        (_, Outcome::Kept(to)) => computing(operation, to),
        (_, Outcome::Assigned(variable, _)) => computing(operation, layout.variable(variable)),
        (_, Outcome::Tested { when, edge }) => testing(operation, when, edge),
        (_, Outcome::Dropped) => None,
    };
    selected.unwrap_or(Instruction::General)
}

fn register(slot: Slot) -> Option<Register> {
    slot.index.try_into().ok().filter(|_| !slot.is_boxed())
}

fn computing(operation: &Operation, result: Slot) -> Option<Instruction> {
    use Type::{Int, Real};
    let to = register(result)?;
    Some(match (operation.action, &operation.operands[..]) {
        (action, &[operand]) => {
            let registers = Unary {
                to,
                from: register(operand)?,
            };
            match (action, operand.kind, result.kind) {
                (Action::Copy | Action::Word(Word::Identity), from, to) if from == to => {
                    Instruction::Copy(registers)
                }
                (Action::Copy, Int, Real) => Instruction::IntToReal(registers),
                (Action::Word(Word::Negate), Int, Int) => Instruction::NegateInt(registers),
                (Action::Word(Word::Negate), Real, Real) => Instruction::NegateReal(registers),
                _ => return None,
            }
        }
        (Action::Word(word), &[left, right])
            if left.kind == result.kind && right.kind == result.kind =>
        {
            let registers = Binary {
                to,
                left: register(left)?,
                right: register(right)?,
            };
            match (word, result.kind) {
                (Word::Add, Int) => Instruction::AddInt(registers),
                (Word::Subtract, Int) => Instruction::SubtractInt(registers),
                (Word::Multiply, Int) => Instruction::MultiplyInt(registers),
                (Word::Divide, Int) => Instruction::DivideExactly(registers),
                (Word::Power, Int) => Instruction::PowerInt(registers),
                (Word::Add, Real) => Instruction::AddReal(registers),
                (Word::Subtract, Real) => Instruction::SubtractReal(registers),
                (Word::Multiply, Real) => Instruction::MultiplyReal(registers),
                (Word::Divide, Real) => Instruction::DivideReal(registers),
                _ => return None,
            }
        }
        _ => return None,
    })
}

fn testing(operation: &Operation, when: bool, edge: Edge) -> Option<Instruction> {
    let (word, left, right) = match (operation.action, &operation.operands[..]) {
        (Action::Copy, []) => return Some(Instruction::Jump(edge)),
        (Action::Copy, &[condition]) if condition.kind != Type::Real => {
            return Some(Instruction::JumpIf {
                condition: register(condition)?,
                when,
                edge,
            });
        }
        (Action::Word(word), &[left, right]) if left.kind == right.kind => (word, left, right),
        _ => return None,
    };
    let (kind, left, right) = (left.kind, register(left)?, register(right)?);
    // No value is NaN, so `not a < b` is `b <= a`, and four tests serve for all twelve.
    let (word, left, right) = match (word, when) {
        (Word::Less, true) | (Word::GreaterOrEqual, false) => (Word::Less, left, right),
        (Word::Greater, true) | (Word::LessOrEqual, false) => (Word::Less, right, left),
        (Word::LessOrEqual, true) | (Word::Greater, false) => (Word::LessOrEqual, left, right),
        (Word::GreaterOrEqual, true) | (Word::Less, false) => (Word::LessOrEqual, right, left),
        (Word::Equal, true) | (Word::NotEqual, false) => (Word::Equal, left, right),
        (Word::NotEqual, true) | (Word::Equal, false) => (Word::NotEqual, left, right),
        _ => return None,
    };
    let instruction = match (word, kind) {
        (Word::Less, Type::Real) => Instruction::JumpIfLessReal,
        (Word::LessOrEqual, Type::Real) => Instruction::JumpIfLessOrEqualReal,
        (Word::Equal, Type::Real) => Instruction::JumpIfEqualReal,
        (_, Type::Real) => Instruction::JumpIfNotEqualReal,
        (Word::Less, _) => Instruction::JumpIfLess,
        (Word::LessOrEqual, _) => Instruction::JumpIfLessOrEqual,
        (Word::Equal, _) => Instruction::JumpIfEqual,
        _ => Instruction::JumpIfNotEqual,
    };
    Some(instruction(Test { left, right, edge }))
}
