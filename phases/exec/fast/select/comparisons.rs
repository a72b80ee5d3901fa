//! Instructions that compare, for a value or for a jump.

use super::{Kind, Selector, register};
use crate::fast::instruction::{Binary, Instruction, Test};
use crate::fast::outlined::Outlined;
use crate::layout::Slot;
use crate::operation::{Action, Edge, Operation};
use crate::orders::Orders;
use base::files::rpn::Truth;
use base::words::{Type, Word};

use Kind::{Int, Other, Real, Small, Unsigned};

impl Selector<'_> {
    pub(super) fn comparing(
        &self,
        word: Word,
        operands: [Slot; 2],
        on: Binary,
    ) -> Option<Instruction> {
        let orders = Orders::of(word, true);
        Some(match self.common_kind(word, operands)? {
            Int => Instruction::CompareInt(on, orders),
            Small => Instruction::CompareSmall(on, orders),
            Real => Instruction::CompareReal(on, orders),
            Unsigned => Instruction::Outlined(Outlined::CompareUnsigned(
                orders,
                on,
                operands.map(|slot| slot.kind),
            )),
            Other(_) => return None,
        })
    }

    pub(super) fn testing(
        &self,
        operation: &Operation,
        when: bool,
        edge: Edge,
    ) -> Option<Instruction> {
        match (operation.action, &operation.operands[..]) {
            (Action::Copy, []) => Some(Instruction::Jump(edge)),
            (Action::Copy, &[condition])
                if condition.kind != Type::Real && !condition.kind.is_tagged() =>
            {
                Some(Instruction::JumpIf(register(condition)?, when, edge))
            }
            (
                Action::Generic {
                    word: Word::JumpIfFalse,
                    ..
                },
                &[number],
            ) if Kind::of(number).is_integer() => Some(Instruction::JumpOnSignSmall(
                register(number)?,
                self.signs(when)?,
                edge,
            )),
            (Action::Word(word) | Action::Generic { word, .. }, &[left, right])
                if word.is_comparison() =>
            {
                let kind = self.common_kind(word, [left, right])?;
                let (left, right) = (register(left)?, register(right)?);
                let test = Test { left, right, edge };
                match kind == Real && self.settings.ieee_reals {
                    true => Some(Instruction::JumpOnOrderReal(Orders::of(word, when), test)),
                    false => jump(word, when, kind, test),
                }
            }
            _ => None,
        }
    }

    /// The signs of a number whose truth is `when`, if numbers have a truth.
    pub(super) fn signs(&self, when: bool) -> Option<Orders> {
        match self.settings.truth {
            Truth::Nonzero => Some(Orders::of(Word::NotEqual, when)),
            Truth::Positive => Some(Orders::of(Word::Greater, when)),
            _ => None,
        }
    }

    /// The kind as which two operands are compared.
    fn common_kind(&self, word: Word, operands: [Slot; 2]) -> Option<Kind> {
        let is_equality = matches!(word, Word::Equal | Word::NotEqual);
        Some(match operands.map(|slot| self.number_kind(slot)) {
            [Int, Int] | [Other(Type::Char), Other(Type::Char)] => Int,
            [Int | Small, Int | Small] => Small,
            [Int | Unsigned, Int | Unsigned] => Unsigned,
            [left, right] if left != right => return None,
            [Other(Type::Bool | Type::Pointer), _] if is_equality => Int,
            [Real, _] => Real,
            _ => return None,
        })
    }
}

fn jump(word: Word, when: bool, kind: Kind, test: Test) -> Option<Instruction> {
    let (left, right) = (test.right, test.left);
    let turned = Test {
        left,
        right,
        ..test
    };
    // Neither operand is NaN, so `not a < b` is `b <= a`, and four tests serve for all twelve.
    let (plain, plain_test) = match (word, when) {
        (Word::Less, true) | (Word::GreaterOrEqual, false) => (Word::Less, test),
        (Word::Greater, true) | (Word::LessOrEqual, false) => (Word::Less, turned),
        (Word::LessOrEqual, true) | (Word::Greater, false) => (Word::LessOrEqual, test),
        (Word::GreaterOrEqual, true) | (Word::Less, false) => (Word::LessOrEqual, turned),
        (Word::Equal, true) | (Word::NotEqual, false) => (Word::Equal, test),
        _ => (Word::NotEqual, test),
    };
    Some(match (kind, plain) {
        (Int, Word::Less) => Instruction::JumpIfLess(plain_test),
        (Int, Word::LessOrEqual) => Instruction::JumpIfLessOrEqual(plain_test),
        (Int, Word::Equal) => Instruction::JumpIfEqual(plain_test),
        (Int, _) => Instruction::JumpIfNotEqual(plain_test),
        (Real, Word::Less) => Instruction::JumpIfLessReal(plain_test),
        (Real, Word::LessOrEqual) => Instruction::JumpIfLessOrEqualReal(plain_test),
        (Real, _) => Instruction::JumpOnOrderReal(Orders::of(word, when), test),
        (Small, _) => Instruction::JumpOnOrderSmall(Orders::of(word, when), test),
        _ => return None,
    })
}
