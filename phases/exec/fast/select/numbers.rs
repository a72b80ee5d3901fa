//! Instructions for arithmetic, logic and conversions.

use super::{Kind, Selector, keeps_bits};
use crate::any::{LEAST_SMALL, MOST_SMALL};
use crate::fast::instruction::{Binary, Instruction, Unary};
use crate::fast::outlined::Outlined;
use crate::layout::Slot;
use base::files::rpn::{Division, Truth};
use base::words::library::Math;
use base::words::{Builtin, Gives, Type, TypeId, Word};

use Kind::{Int, Other, Real, Small, Unsigned};

impl Selector<'_> {
    pub(super) fn copying(&self, from: Slot, to: Slot, on: Unary) -> Option<Instruction> {
        Some(match (Kind::of(from), Kind::of(to)) {
            _ if keeps_bits(from, to) => Instruction::Copy(on),
            (Int | Small, Int | Small) => Instruction::CopySmall(on),
            (Other(Type::Pointer), Other(Type::Routine | Type::Array)) => Instruction::Copy(on),
            (Int | Small, Real) if !self.settings.strict_numbers => Instruction::IntToReal(on),
            _ => return None,
        })
    }

    pub(super) fn converting(
        &self,
        from: Slot,
        id: TypeId,
        to: Slot,
        on: Unary,
    ) -> Option<Instruction> {
        let kind = self.types.kind(id);
        let is_accepted = match (self.number_kind(from), kind) {
            _ if kind != to.kind || kind == Type::Real && self.types.size(id) < 8 => false,
            (_, Type::Real | Type::Any | Type::BigInt) => return self.copying(from, to, on),
            (Int | Small | Unsigned, Type::Int | Type::Unsigned) => true,
            _ => from.kind == kind,
        };
        self.narrowing(Word::Check, from, id, on)
            .filter(|_| is_accepted)
    }

    /// `word` is `cast` or `check`.
    pub(super) fn narrowing(
        &self,
        word: Word,
        from: Slot,
        id: TypeId,
        on: Unary,
    ) -> Option<Instruction> {
        if from.kind == Type::Pointer && self.types.kind(id) == Type::Pointer {
            return Some(Instruction::Copy(on));
        }
        let (ordinal, kind) = (self.types.ordinal(id)?, Kind::of(from));
        if word == Word::Check {
            // The bits that mean the same to the register and to the instruction.
            let (lowest, highest) = match kind {
                Unsigned => (0, i64::MAX),
                Small => (LEAST_SMALL, MOST_SMALL),
                _ => kind.is_signed_ordinal().then_some((i64::MIN, i64::MAX))?,
            };
            let (low, high) = self.bounds(id)?;
            return Some(Instruction::Narrow(on, low.max(lowest), high.min(highest)));
        }
        let unused = 64 - 8 * ordinal.bytes;
        Some(match ordinal.kind {
            _ if !kind.is_signed_ordinal() && kind != Unsigned => return None,
            Type::Bool => return None,
            _ if ordinal.is_signed() => Instruction::WrapSigned(on, unused),
            _ => Instruction::WrapUnsigned(on, unused),
        })
    }

    pub(super) fn unary(&self, word: Word, from: Slot, to: Slot, on: Unary) -> Option<Instruction> {
        let (kind, result) = (Kind::of(from), Kind::of(to));
        Some(match (word, kind, result) {
            (Word::Identity | Word::Int, Int, Int) => Instruction::Copy(on),
            (Word::Identity | Word::Int, Int | Small, Int | Small) => Instruction::CopySmall(on),
            (Word::Identity | Word::Real, Real, Real) => Instruction::Copy(on),
            (Word::Real, Int | Small, Real) => Instruction::IntToReal(on),
            (Word::Ord, _, Int) if kind.is_signed_ordinal() => Instruction::Copy(on),
            (Word::Int, Other(Type::Bool), Int | Small) => Instruction::Copy(on),
            (Word::Bool | Word::JumpIfFalse, Int | Small, Other(Type::Bool)) => {
                Instruction::SignSmall(on, self.signs(true)?)
            }
            (Word::Negate, Int | Small, Int | Small) => Instruction::NegateSmall(on),
            (Word::Negate, Real, Real) => Instruction::NegateReal(on),
            _ if kind != result => return None,
            (Word::Not, Other(Type::Bool), _) => Instruction::Not(on, 1),
            (Word::Not, Int | Unsigned, _) if self.has_bitwise_logic() => Instruction::Not(on, !0),
            (Word::Successor | Word::Predecessor, ..) if kind.is_signed_ordinal() => {
                let (low, high) = self.bounds(TypeId::of(from.kind)?)?;
                Instruction::Step(on, if word == Word::Successor { 1 } else { -1 }, low, high)
            }
            _ => return None,
        })
    }

    pub(super) fn binary(
        &self,
        word: Word,
        operands: [Slot; 2],
        to: Slot,
        on: Binary,
    ) -> Option<Instruction> {
        let (kinds, result) = (operands.map(|slot| self.number_kind(slot)), Kind::of(to));
        let types = operands.map(|slot| slot.kind);
        let is_logic = matches!(word, Word::And | Word::Or | Word::Xor);
        let instruction = match (kinds, result) {
            _ if types == [Type::Bool; 2] && is_logic => {
                of_bits(word).filter(|_| to.kind == Type::Bool)
            }
            _ if is_logic && !self.has_bitwise_logic() => None,
            ([Int, Int], Int) => (of_ints(word).or(of_bits(word)))
                .or(self.dividing_ints(word))
                .or(self.of_small(word)),
            ([Int | Small, Int | Small], Int | Small) => self.of_small(word),
            ([Int | Small, Int | Small], Real) if word == Word::Divide && self.is_lenient() => {
                Some(Instruction::ExactQuotientAsReal as Maker)
            }
            ([Real, Real], Real) if word == Word::Power => {
                return Some(Instruction::Outlined(Outlined::Math(
                    Math::Power,
                    on,
                    types,
                )));
            }
            ([Real, Real], Real) => of_reals(word),
            ([left, right], Int | Unsigned) if left.is_word() && right.is_word() => {
                let is_checked =
                    of_ints(word).is_some() || matches!(word, Word::Quotient | Word::Remainder);
                if is_checked && result == Unsigned && kinds.contains(&Unsigned) {
                    return Some(Instruction::Outlined(Outlined::Unsigned(word, on, types)));
                }
                of_bits(word)
            }
            _ => None,
        };
        instruction.map(|instruction| instruction(on))
    }

    fn dividing_ints(&self, word: Word) -> Option<Maker> {
        match (word, self.settings.division) {
            (_, Division::Floor) => None,
            (Word::Quotient, _) => Some(Instruction::QuotientInt),
            (Word::Remainder, _) => Some(Instruction::RemainderInt),
            _ => None,
        }
    }

    fn of_small(&self, word: Word) -> Option<Maker> {
        Some(match (word, self.settings.division) {
            (Word::Add, _) => Instruction::AddSmall,
            (Word::Subtract, _) => Instruction::SubtractSmall,
            (Word::Multiply, _) => Instruction::MultiplySmall,
            (Word::Power, _) => Instruction::PowerSmall,
            (Word::Divide, Division::Exact) => Instruction::ExactQuotientSmall,
            (Word::Divide | Word::Quotient, Division::Floor) => Instruction::NaturalQuotient,
            (Word::Remainder, Division::Floor) => Instruction::NaturalRemainder,
            (Word::Divide, Division::Truncate) | (Word::Quotient, _) => Instruction::QuotientSmall,
            (Word::Remainder, _) => Instruction::RemainderSmall,
            _ => return None,
        })
    }

    /// Whether the `/` of two ints may give either kind of number, and a real can take both.
    fn is_lenient(&self) -> bool {
        self.settings.division == Division::Exact && !self.settings.strict_numbers
    }

    fn has_bitwise_logic(&self) -> bool {
        self.settings.truth != Truth::Bool
    }

    fn bounds(&self, id: TypeId) -> Option<(i64, i64)> {
        let ordinal = self.types.ordinal(id)?;
        Some((
            ordinal.low.try_into().ok()?,
            ordinal.high.try_into().unwrap_or(i64::MAX),
        ))
    }
}

pub(super) fn math(word: Math, operands: [Slot; 2], to: Slot, on: Binary) -> Option<Instruction> {
    let (kinds, from) = (operands.map(Kind::of), on.left);
    Some(match (word, kinds) {
        _ if Builtin::Math(word).effect().1 != Gives::A(to.kind) => return None,
        (Math::Sqr, [Int, _]) => Instruction::MultiplyInt(on),
        (Math::SqrReal, [Real, _]) => Instruction::MultiplyReal(on),
        (Math::Sqrt, [Real, _]) => Instruction::SquareRoot(Unary { to: on.to, from }),
        (_, [Int | Real, Int | Real]) => {
            Instruction::Outlined(Outlined::Math(word, on, operands.map(|slot| slot.kind)))
        }
        _ => return None,
    })
}

type Maker = fn(Binary) -> Instruction;

fn of_ints(word: Word) -> Option<Maker> {
    Some(match word {
        Word::Add => Instruction::AddInt,
        Word::Subtract => Instruction::SubtractInt,
        Word::Multiply => Instruction::MultiplyInt,
        _ => return None,
    })
}

/// The words that treat a sign as any other bit.
fn of_bits(word: Word) -> Option<Maker> {
    Some(match word {
        Word::WrappingAdd => Instruction::WrappingAdd,
        Word::WrappingSubtract => Instruction::WrappingSubtract,
        Word::WrappingMultiply => Instruction::WrappingMultiply,
        Word::And => Instruction::And,
        Word::Or => Instruction::Or,
        Word::Xor => Instruction::Xor,
        Word::ShiftLeft => Instruction::ShiftLeft,
        Word::ShiftRight => Instruction::ShiftRight,
        _ => return None,
    })
}

fn of_reals(word: Word) -> Option<Maker> {
    Some(match word {
        Word::Add => Instruction::AddReal,
        Word::Subtract => Instruction::SubtractReal,
        Word::Multiply => Instruction::MultiplyReal,
        Word::Divide => Instruction::DivideReal,
        _ => return None,
    })
}
