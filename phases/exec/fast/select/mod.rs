//! Chooses the typed instruction for each operation, where it has one.

mod comparisons;
mod numbers;
mod places;
mod text;

use super::instruction::{Binary, CallSite, Instruction, Register, Unary};
use super::outlined::Outlined;
use crate::layout::{Bank, Layout, Slot};
use crate::operation::{Action, Callee, Lowered, Operation, Outcome};
use base::files::rpn::MachineSettings;
use base::words::{Builtin, ConstantId, Program, RoutineId, Shape, Type, Types, Word};

pub(super) fn select(lowered: &Lowered, program: &Program) -> Vec<Instruction> {
    let selector = Selector {
        layout: &lowered.layout,
        types: &program.types,
        settings: &program.file.settings,
    };
    let select = |operation: &Operation| match operation.outcome {
        Outcome::Kept(to) | Outcome::Assigned(_, to, _) => selector.computing(operation, to),
        Outcome::Tested { when, edge } => selector.testing(operation, when, edge),
        Outcome::Dropped => selector.acting(operation),
    };
    (lowered.operations.iter())
        .map(|operation| {
            select(operation).or_else(|| selector.on_text(operation).map(Instruction::OnText))
        })
        .map(|instruction| instruction.unwrap_or(Instruction::General))
        .collect()
}

struct Selector<'a> {
    layout: &'a Layout,
    types: &'a Types<'a>,
    settings: &'a MachineSettings,
}

/// What the bits of a slot's register mean to an instruction that counts.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    /// An [`Any`](crate::any::Any), which may be a small int.
    Small,
    Unsigned,
    Real,
    Other(Type),
}

impl Kind {
    fn of(slot: Slot) -> Self {
        match slot.kind {
            Type::Int => Self::Int,
            Type::Any | Type::Number | Type::BigInt => Self::Small,
            Type::Unsigned => Self::Unsigned,
            Type::Real => Self::Real,
            other => Self::Other(other),
        }
    }

    fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Small)
    }

    /// Whether all the bits are an integer's, with or without a sign.
    fn is_word(self) -> bool {
        matches!(self, Self::Int | Self::Unsigned)
    }

    /// Whether the bits compare and count as an `i64` does.
    fn is_signed_ordinal(self) -> bool {
        matches!(self, Self::Int | Self::Other(Type::Char | Type::Bool))
    }
}

/// The register of a slot, unless it is out of reach or never holds the value.
pub(super) fn register(slot: Slot) -> Option<Register> {
    let can_hold = !slot.is_boxed() && slot.bank != Bank::Constant;
    slot.index.try_into().ok().filter(|_| can_hold)
}

impl Selector<'_> {
    fn acting(&self, operation: &Operation) -> Option<Instruction> {
        let address = operation.address;
        let block_of = |routine| register(self.layout.frame(routine).block?);
        Some(match (operation.action, &operation.operands[..]) {
            (Action::CheckAssigned(_, mark), _) => match (mark.hops, mark.owner) {
                (0, _) => Instruction::CheckAssigned(register(mark.slot)?),
                (_, RoutineId::MAIN) => Instruction::CheckGlobalAssigned(mark.slot.index),
                _ => return None,
            },
            (Action::MarkAssigned(mark), _) => match (mark.hops, mark.owner) {
                (0, _) => Instruction::MarkAssigned(register(mark.slot)?),
                (_, RoutineId::MAIN) => Instruction::MarkGlobalAssigned(mark.slot.index),
                _ => return None,
            },
            (Action::Store(id, offset), &[to, value]) => self.store(id, offset, to, value)?,
            (Action::Deposit(outer), &[from]) => places::deposit(outer, from)?,
            (Action::Word(Word::Dispose), &[block]) if block.kind == Type::Pointer => {
                Instruction::Outlined(Outlined::Dispose(register(block)?))
            }
            (Action::Call(Callee { routine, hops }, first), _) => {
                Instruction::Call(CallSite { first, address }, routine, hops)
            }
            (Action::CallValue(first), &[callee]) => {
                Instruction::CallValue(CallSite { first, address }, register(callee)?)
            }
            (Action::Enter(routine), _) if routine != RoutineId::MAIN => {
                Instruction::Outlined(Outlined::Enter(block_of(routine)?, routine))
            }
            (Action::Leave(routine), _) => {
                Instruction::Outlined(Outlined::Leave(block_of(routine)?))
            }
            (Action::Return, []) => Instruction::Return(address),
            (Action::Return, &[result]) => Instruction::ReturnValue(register(result)?, address),
            _ => return None,
        })
    }

    fn computing(&self, operation: &Operation, result: Slot) -> Option<Instruction> {
        let to = register(result)?;
        let unary = |from| register(from).map(|from| Unary { to, from });
        let binary = |left, right| {
            let (left, right) = (register(left)?, register(right)?);
            Some(Binary { to, left, right })
        };
        match (operation.action, &operation.operands[..]) {
            (Action::Fetch(outer), _) => places::fetch(outer, result),
            (Action::Offset(offset), &[address]) => {
                Some(Instruction::Offset(unary(address)?, offset))
            }
            (Action::Load(id, offset), &[address]) if self.types.kind(id) == result.kind => {
                self.load(id, offset, unary(address)?)
            }
            (Action::Element, &[array, index]) if Kind::of(index).is_signed_ordinal() => {
                places::element(array.declared?, binary(array, index)?, self.types)
            }
            (Action::Word(Word::Length), &[operand]) if result.kind == Type::Int => {
                self.length(operand, unary(operand)?)
            }
            (Action::Word(Word::New), &[name]) => match *self.types.shape(name.declared?) {
                Shape::Pointer(Some(of)) => Some(Instruction::Outlined(Outlined::New(to, of))),
                _ => None,
            },
            (Action::Word(Word::In), &[member, set]) if is_membership(member, result) => {
                let constant = (set.bank == Bank::Constant).then_some(ConstantId(set.index))?;
                Some(Instruction::Outlined(Outlined::InConstant(
                    unary(member)?,
                    constant,
                )))
            }
            (Action::Word(word @ (Word::Cast | Word::Check)), &[operand, name]) => {
                let id = name
                    .declared
                    .filter(|&id| self.types.kind(id) == result.kind)?;
                self.narrowing(word, operand, id, unary(operand)?)
            }
            (Action::Convert(id), &[operand]) => {
                self.converting(operand, id, result, unary(operand)?)
            }
            (Action::Copy, &[operand]) => self.copying(operand, result, unary(operand)?),
            (Action::Builtin(Builtin::Math(word)), &[ref others @ .., last]) => {
                let first = others.first().copied().unwrap_or(last);
                numbers::math(word, [first, last], result, binary(first, last)?)
            }
            (Action::Word(word) | Action::Generic { word, .. }, &[operand]) => {
                self.unary(word, operand, result, unary(operand)?)
            }
            (Action::Word(word) | Action::Generic { word, .. }, &[left, right]) => {
                let on = binary(left, right)?;
                if word.is_comparison() {
                    return self
                        .comparing(word, [left, right], on)
                        .filter(|_| result.kind == Type::Bool);
                }
                self.binary(word, [left, right], result, on)
            }
            _ => None,
        }
    }

    /// The kind of an operand of arithmetic or of a comparison.
    fn number_kind(&self, slot: Slot) -> Kind {
        match slot.kind {
            Type::Bool if self.settings.bools_are_ints => Kind::Int,
            _ => Kind::of(slot),
        }
    }
}

/// Whether the bits of one slot mean the same in the other.
fn keeps_bits(from: Slot, to: Slot) -> bool {
    from.kind == to.kind || from.kind.is_tagged() && to.kind == Type::Any
}

/// Whether an `in` can work on these registers as they are.
pub(super) fn is_membership(member: Slot, result: Slot) -> bool {
    Kind::of(member).is_signed_ordinal() && result.kind == Type::Bool
}
