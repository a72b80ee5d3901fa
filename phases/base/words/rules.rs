//! How a language's settings bend the rules of [`Type`]: operands' types go in, a result's comes
//! out. The verifier asks before the run, and the machine again for values of type `any`.

use super::{Type, Word};
use crate::files::rpn::{Checks, Division, MachineSettings, Truth};

impl MachineSettings {
    /// The type of what a computing word leaves. The error is a message.
    pub fn result_of(&self, word: Word, operands: &[Type]) -> Result<Type, String> {
        let refuse = |wanted| Err(Type::mismatch(word, wanted, operands));
        let has = |wanted: fn(Type) -> bool| operands.iter().copied().any(wanted);
        let has_number = has(|kind| kind.is_whole() || matches!(kind, Type::Real | Type::Number));
        if self.truth == Truth::Bool && has_number {
            match word {
                Word::JumpIfFalse => {
                    return Err(format!("a condition must be a bool, found {}", operands[0]));
                }
                Word::Not => return refuse("a bool"),
                Word::And | Word::Or | Word::Xor => return refuse("two bools"),
                _ => {}
            }
        }
        let result = if self.counts_bools(word, operands) {
            let counted = |&kind| if kind == Type::Bool { Type::Int } else { kind };
            Type::of(word, &Vec::from_iter(operands.iter().map(counted)))?
        } else {
            Type::of(word, operands)?
        };
        if self.strict_numbers && has(Type::is_whole) && has(|kind| kind == Type::Real) {
            return refuse("two ints or two reals");
        }
        if word != Word::Divide || has(|kind| !kind.is_whole() && kind != Type::Bool) {
            return Ok(result);
        }
        Ok(match self.division {
            Division::Exact => result,
            Division::Real => Type::Real,
            Division::Floor | Division::Truncate => self.result_of(Word::Quotient, operands)?,
        })
    }

    /// Whether a value of one type may be stored in a place of another.
    pub fn allows(&self, place: Type, value: Type) -> bool {
        match value {
            Type::Real if place.is_whole() => self.truncate_reals,
            Type::Bool if place.is_whole() || place == Type::Real => self.bools_are_ints,
            _ if place == Type::Bool && self.bools_are_ints && Type::Real.accepts(value) => true,
            _ if place == Type::Real && value.is_whole() => !self.strict_numbers,
            _ => place.accepts(value),
        }
    }

    /// Whether a word takes these operands' bools as 1 and 0. Logic on bools alone stays logic.
    pub fn counts_bools(&self, word: Word, operands: &[Type]) -> bool {
        let is_logic = matches!(word, Word::And | Word::Or | Word::Xor | Word::Not)
            && operands.iter().all(|&kind| Type::Bool.accepts(kind));
        self.bools_are_ints && operands.contains(&Type::Bool) && !is_logic
    }

    /// Whether a mismatch of these types is left for the run to find.
    pub(super) fn defers(&self, kinds: &[Type]) -> bool {
        let is_plain = |&kind| Type::Any.accepts(kind) || kind == Type::Label;
        self.checks == Checks::Dynamic && kinds.iter().all(is_plain)
    }
}
