//! The type of what a word computes: by its signatures, as a language's settings bend them.
//!
//! The verifier asks before the run, and the machine asks again for values of type `any`.

use super::{Gives, Mismatch, Parameter, Type, Word};
use crate::files::rpn::{Checks, Division, MachineSettings, Truth};

impl MachineSettings {
    /// The type of what a computing word leaves.
    pub fn result_of(&self, word: Word, operands: &[Type]) -> Result<Type, Mismatch> {
        let refuse = |wanted| Err(mismatch(word, wanted, operands));
        let has = |wanted: fn(Type) -> bool| operands.iter().copied().any(wanted);
        let has_number = has(|kind| kind.is_whole() || matches!(kind, Type::Real | Type::Number));
        let is_test = matches!(word, Word::JumpIfFalse | Word::Bool);
        if is_test && self.truth.takes_any_value() && Type::Any.accepts(operands[0]) {
            return Ok(Type::Bool);
        }
        if self.truth == Truth::Bool && has_number {
            match word {
                Word::JumpIfFalse => {
                    let message = format!("a condition must be a bool, found {}", operands[0]);
                    return Err(Mismatch::Other(message));
                }
                Word::Not => return refuse("a bool"),
                Word::And | Word::Or | Word::Xor => return refuse("two bools"),
                _ => {}
            }
        }
        let result = if self.counts_bools(word, operands) {
            let counted = |&kind| if kind == Type::Bool { Type::Int } else { kind };
            by_signature(word, &Vec::from_iter(operands.iter().map(counted)))?
        } else {
            by_signature(word, operands)?
        };
        // The `any` may be an int, and then the bool counts as one.
        let is_logic = matches!(word, Word::And | Word::Or | Word::Xor);
        if self.bools_are_ints && is_logic && has(|kind| kind == Type::Any) {
            return Ok(Type::Any);
        }
        let is_mixed = has(Type::is_whole) && has(|kind| kind == Type::Real);
        if self.strict_numbers && is_mixed && !word.operands().contains(&Parameter::Of(Type::Any)) {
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
        let is_test = matches!(word, Word::JumpIfFalse | Word::Bool);
        self.bools_are_ints && operands.contains(&Type::Bool) && !is_logic && !is_test
    }

    /// Whether a mismatch of these types is left for the run to find.
    pub fn defers(&self, kinds: &[Type]) -> bool {
        let is_plain = |&kind| Type::Any.accepts(kind) || kind == Type::Label;
        self.checks == Checks::Dynamic && kinds.iter().all(is_plain)
    }
}

/// What the first signature that fits gives.
fn by_signature(word: Word, operands: &[Type]) -> Result<Type, Mismatch> {
    use Type::*;
    let row = word.row();
    let fits = |parameters: &[Parameter]| {
        (parameters.iter().zip(operands)).all(|(parameter, &kind)| parameter.accepts(kind))
    };
    let Some(&(_, gives)) = row.signatures.iter().find(|signature| fits(signature.0)) else {
        return Err(mismatch(word, row.needs, operands));
    };
    let mut widening = [Unknown, Any, Real, Number, BigInt, Unsigned].into_iter();
    let widest = widening.find(|kind| operands.contains(kind)).unwrap_or(Int);
    Ok(match (gives, widest) {
        (Gives::A(kind), _) => kind,
        (Gives::Like(0), _) => operands[0],
        (Gives::Whole, Number) if operands.contains(&BigInt) => BigInt,
        (Gives::Whole, Number) => Int,
        (Gives::Fraction, BigInt) => Any,
        (Gives::Fraction, Unsigned) => Real,
        (Gives::Fraction, Int) => Number,
        (Gives::Widest | Gives::Whole | Gives::Fraction, _) => widest,
        _ => Unknown,
    })
}

impl Parameter {
    fn accepts(self, kind: Type) -> bool {
        match self {
            Self::Of(wanted) => wanted.accepts(kind),
            Self::Is(wanted) => kind == wanted,
            Self::Not(refused) => kind != refused,
            Self::Ordinal => kind.may_be_ordinal(),
            Self::Handle => matches!(
                kind,
                Type::Pointer | Type::Nil | Type::Routine | Type::Array
            ),
            _ => true,
        }
    }
}

fn mismatch(word: Word, wanted: &str, operands: &[Type]) -> Mismatch {
    let shown = (operands.iter()).filter(|kind| !matches!(kind, Type::Unknown | Type::Label));
    Mismatch::needs(word.symbol(), wanted, shown.map(|kind| kind.name()))
}
