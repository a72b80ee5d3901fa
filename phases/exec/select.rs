//! Chooses the fast instruction for each operation, where it has one.

use super::instruction::{Binary, Bounds, Instruction, Register, Test, Unary, Width};
use super::layout::{Home, Layout, Slot};
use super::operation::{Action, Edge, Lowered, Operation, Outcome, Outer};
use crate::words::library::Math;
use crate::words::{Builtin, RoutineId, Shape, Type, TypeId, Types, VariableId, Word};

pub(super) fn select(lowered: &Lowered, types: &Types) -> Vec<Instruction> {
    let select = |operation: &Operation| match operation.outcome {
        Outcome::Kept(to) | Outcome::Assigned(_, to, _) => computing(operation, to, types),
        Outcome::Tested { when, edge } => testing(operation, when, edge),
        Outcome::Dropped => acting(operation, &lowered.layout, types),
    };
    lowered
        .operations
        .iter()
        .map(|operation| select(operation).unwrap_or(Instruction::General))
        .collect()
}

fn register(slot: Slot) -> Option<Register> {
    slot.index.try_into().ok().filter(|_| !slot.is_boxed())
}

/// Kinds whose bits compare and count as an `i64` does.
fn is_signed_ordinal(kind: Type) -> bool {
    matches!(kind, Type::Int | Type::Char | Type::Bool)
}

fn acting(operation: &Operation, layout: &Layout, types: &Types) -> Option<Instruction> {
    let slot_of = |variable: VariableId| {
        if let Home::Slot(slot) = layout.home(variable) {
            Some(slot.index)
        } else {
            None
        }
    };
    let address = operation.address;
    Some(match (operation.action, &operation.operands[..]) {
        (Action::CheckAssigned(variable), _) => Instruction::CheckAssigned(slot_of(variable)?),
        (Action::MarkAssigned(variable), _) => Instruction::MarkAssigned(slot_of(variable)?),
        (Action::Store(id, offset), &[to, from]) if from.kind == types.kind(id) => {
            Instruction::Store(
                Unary {
                    to: register(to)?,
                    from: register(from)?,
                },
                offset,
                width(id, types)?,
            )
        }
        (
            Action::Deposit(Outer {
                owner,
                hops,
                slot,
                checked: None,
            }),
            &[from],
        ) if from.kind == slot.kind => match owner {
            RoutineId::MAIN => Instruction::DepositGlobal(register(from)?, slot.index),
            _ => Instruction::Deposit(register(from)?, hops, slot.index),
        },
        (
            Action::Call {
                routine,
                hops,
                first,
            },
            _,
        ) => Instruction::Call {
            routine,
            hops,
            first,
            address,
        },
        (Action::Return, results) => Instruction::Return {
            result: results
                .first()
                .map_or(Some(0), |&result| register(result))?,
            address,
        },
        _ => return None,
    })
}

fn computing(operation: &Operation, result: Slot, types: &Types) -> Option<Instruction> {
    let to = register(result)?;
    match (operation.action, &operation.operands[..]) {
        (
            Action::Fetch(Outer {
                owner,
                hops,
                slot,
                checked: None,
            }),
            _,
        ) if slot.kind == result.kind => Some(match owner {
            RoutineId::MAIN => Instruction::FetchGlobal(to, slot.index),
            _ => Instruction::Fetch(to, hops, slot.index),
        }),
        (action @ Action::Word(Word::Cast | Word::Check), &[operand, name]) => narrowing(
            action,
            operand,
            name.declared?,
            Unary {
                to,
                from: register(operand)?,
            },
            types,
        )
        .filter(|_| name.declared.map(|id| types.kind(id)) == Some(result.kind)),
        (action, &[operand]) => unary(
            action,
            operand,
            result.kind,
            Unary {
                to,
                from: register(operand)?,
            },
            types,
        ),
        (action, &[left, right]) => {
            let registers = Binary {
                to,
                left: register(left)?,
                right: register(right)?,
            };
            match action {
                Action::Element if is_signed_ordinal(right.kind) => {
                    element(left.declared?, registers, types)
                }
                Action::Word(word) if left.kind == result.kind && right.kind == result.kind => {
                    binary(word, result.kind, registers)
                }
                _ => None,
            }
        }
        _ => None,
    }
}

fn unary(
    action: Action,
    operand: Slot,
    result: Type,
    registers: Unary,
    types: &Types,
) -> Option<Instruction> {
    use Type::{Array, Int, Pointer, Real, Routine};
    Some(match (action, operand.kind, result) {
        (Action::Copy | Action::Word(Word::Identity | Word::Real), from, to) if from == to => {
            Instruction::Copy(registers)
        }
        (Action::Copy, Pointer, Routine | Array) => Instruction::Copy(registers),
        (Action::Word(Word::Ord), from, Int) if is_signed_ordinal(from) => {
            Instruction::Copy(registers)
        }
        (Action::Copy | Action::Word(Word::Real), Int, Real) => Instruction::IntToReal(registers),
        (Action::Convert(id), Int, Real) if types.kind(id) == Real => {
            Instruction::IntToReal(registers)
        }
        (Action::Convert(id), from, to) if from == to => {
            narrowing(action, operand, id, registers, types)?
        }
        (Action::Word(word @ (Word::Successor | Word::Predecessor)), from, to)
            if from == to && is_signed_ordinal(from) =>
        {
            let (low, high) = bounds(TypeId::of(from)?, types)?;
            Instruction::Step(
                registers,
                if word == Word::Successor { 1 } else { -1 },
                low,
                high,
            )
        }
        (Action::Word(Word::Negate), Int, Int) => Instruction::NegateInt(registers),
        (Action::Word(Word::Negate), Real, Real) => Instruction::NegateReal(registers),
        (Action::Builtin(Builtin::Math(Math::Sqrt)), Real, Real) => {
            Instruction::SquareRoot(registers)
        }
        (Action::Offset(offset), ..) => Instruction::Offset(registers, offset),
        (Action::Load(id, offset), _, to) if types.kind(id) == to => match width(id, types)? {
            Width::Word => Instruction::LoadWord(registers, offset),
            width => Instruction::Load(registers, offset, width),
        },
        // The first byte of a short string is its length.
        (Action::Word(Word::Length), Type::Structure, Int)
            if matches!(types.shape(operand.declared?), Shape::ShortString(_)) =>
        {
            Instruction::Load(registers, 0, Width::U8)
        }
        _ => return None,
    })
}

fn narrowing(
    action: Action,
    operand: Slot,
    id: TypeId,
    registers: Unary,
    types: &Types,
) -> Option<Instruction> {
    if operand.kind == Type::Pointer && types.kind(id) == Type::Pointer {
        return Some(Instruction::Copy(registers));
    }
    let ordinal = types
        .ordinal(id)
        .filter(|_| is_signed_ordinal(operand.kind))?;
    let unused = 64 - 8 * ordinal.bytes;
    Some(match action {
        Action::Word(Word::Cast) if ordinal.kind == Type::Bool => return None,
        Action::Word(Word::Cast) if ordinal.is_signed() => {
            Instruction::WrapSigned(registers, unused)
        }
        Action::Word(Word::Cast) => Instruction::WrapUnsigned(registers, unused),
        _ => bounds(id, types).map(|(low, high)| Instruction::Narrow(registers, low, high))?,
    })
}

fn binary(word: Word, kind: Type, registers: Binary) -> Option<Instruction> {
    use Type::{Bool, Int, Real, Unsigned};
    let instruction = match (word, kind) {
        (Word::Add, Int) => Instruction::AddInt,
        (Word::Subtract, Int) => Instruction::SubtractInt,
        (Word::Multiply, Int) => Instruction::MultiplyInt,
        (Word::Divide, Int) => Instruction::DivideExactly,
        (Word::Quotient, Int) => Instruction::Quotient,
        (Word::Remainder, Int) => Instruction::Remainder,
        (Word::Power, Int) => Instruction::PowerInt,
        (Word::WrappingAdd, Int | Unsigned) => Instruction::WrappingAdd,
        (Word::WrappingSubtract, Int | Unsigned) => Instruction::WrappingSubtract,
        (Word::WrappingMultiply, Int | Unsigned) => Instruction::WrappingMultiply,
        (Word::And, Int | Unsigned | Bool) => Instruction::And,
        (Word::Or, Int | Unsigned | Bool) => Instruction::Or,
        (Word::Xor, Int | Unsigned | Bool) => Instruction::Xor,
        (Word::ShiftLeft, Int | Unsigned) => Instruction::ShiftLeft,
        (Word::ShiftRight, Int | Unsigned) => Instruction::ShiftRight,
        (Word::Add, Real) => Instruction::AddReal,
        (Word::Subtract, Real) => Instruction::SubtractReal,
        (Word::Multiply, Real) => Instruction::MultiplyReal,
        (Word::Divide, Real) => Instruction::DivideReal,
        _ => return None,
    };
    Some(instruction(registers))
}

fn element(array: TypeId, registers: Binary, types: &Types) -> Option<Instruction> {
    let stride = types.size(types.element(array)?);
    Some(match *types.shape(array) {
        Shape::Array { low, count, .. } => Instruction::Element(
            registers,
            Bounds {
                low: low.try_into().ok()?,
                count,
                stride,
            },
        ),
        Shape::ShortString(capacity) => Instruction::Element(
            registers,
            Bounds {
                low: 0,
                count: u32::from(capacity) + 1,
                stride,
            },
        ),
        Shape::Dynamic(_) => Instruction::DynamicElement(registers, stride),
        Shape::Open(_) => Instruction::OpenElement(registers, stride),
        _ => Instruction::LongStringElement(registers),
    })
}

fn bounds(id: TypeId, types: &Types) -> Option<(i64, i64)> {
    let ordinal = types.ordinal(id)?;
    Some((
        ordinal.low.try_into().ok()?,
        ordinal.high.try_into().unwrap_or(i64::MAX),
    ))
}

fn width(id: TypeId, types: &Types) -> Option<Width> {
    let is_scalar = matches!(
        types.kind(id),
        Type::Real | Type::Pointer | Type::File | Type::Routine | Type::Array
    );
    Some(
        match types
            .ordinal(id)
            .map(|ordinal| (ordinal.bytes, ordinal.is_signed()))
        {
            Some((1, false)) => Width::U8,
            Some((1, true)) => Width::I8,
            Some((2, false)) => Width::U16,
            Some((2, true)) => Width::I16,
            Some((4, false)) => Width::U32,
            Some((4, true)) => Width::I32,
            None if !is_scalar => return None,
            _ => Width::Word,
        },
    )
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
        _ if !is_signed_ordinal(kind) && kind != Type::Pointer => return None,
        (Word::Less, _) => Instruction::JumpIfLess,
        (Word::LessOrEqual, _) => Instruction::JumpIfLessOrEqual,
        (Word::Equal, _) => Instruction::JumpIfEqual,
        _ => Instruction::JumpIfNotEqual,
    };
    Some(instruction(Test { left, right, edge }))
}
