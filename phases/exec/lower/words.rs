//! Chooses the action for a word that computes, from its operands' types and the settings.

use super::Lowerer;
use crate::layout::{Bank, Slot};
use crate::operation::{Action, Outcome};
use base::files::rpn::{Division, Truth};
use base::words::{Entry, Type, TypeId, Word};

impl Lowerer<'_> {
    pub(super) fn action_of(&self, word: Word, operands: &[Entry]) -> Action {
        if !word.has_result() {
            return Action::Word(word);
        }
        let has = |kind| operands.iter().any(|entry| entry.kind == kind);
        let is_unbounded = has(Type::BigInt) || has(Type::Any) && self.program.has_bigints;
        let generic = Action::Generic { word, is_unbounded };
        let result = self.result().kind;
        match (word, result, self.program.file.settings.division) {
            _ if result == Type::Any || has(Type::Any) || has(Type::BigInt) => generic,
            (Word::Quotient | Word::Remainder, _, Division::Floor) => generic,
            (Word::Divide, Type::Int, Division::Floor) => generic,
            (Word::Divide, Type::Int, Division::Truncate) => Action::Word(Word::Quotient),
            (Word::Add, Type::Text, _) => Action::Word(Word::Concat),
            _ => Action::Word(word),
        }
    }

    /// Makes reals of the ints that `word` takes as reals, so that a typed instruction can serve.
    pub(super) fn widen(&mut self, word: Word, entries: &[Entry], operands: &mut [Slot]) {
        use Word::{Add, Divide, Multiply, Power, Subtract};
        let is_on_reals = match word {
            _ if self.program.file.settings.strict_numbers => false,
            Add | Subtract | Multiply | Divide | Power => self.result().kind == Type::Real,
            _ => word.is_comparison() && entries.iter().any(|entry| entry.kind == Type::Real),
        };
        // The right operand comes first, while what made it is still the last operation.
        for (entry, operand) in entries.iter().zip(operands).rev().filter(|_| is_on_reals) {
            let real = self.frame().level(entry.depth, Type::Real, None);
            *operand = match entry.kind {
                Type::Int => self.give(Action::Word(Word::Real), &[*operand], real),
                // The `/` of `x + 1 / n` need not find out whether it is exact.
                Type::Number
                    if !self.is_traced
                        && let Some(last) = self.maker_of(*operand)
                        && last.action == Action::Word(Divide) =>
                {
                    last.outcome = Outcome::Kept(real);
                    real
                }
                _ => continue,
            };
        }
    }

    /// Takes a condition, as a value that holds unless it is false or zero.
    pub(super) fn condition(&mut self, entry: Entry) -> Slot {
        let value = self.take(entry);
        let is_plain = self.program.file.settings.truth == Truth::Nonzero
            && matches!(entry.kind, Type::Int | Type::Unsigned | Type::Real);
        if is_plain || entry.kind == Type::Bool {
            return value;
        }
        let truth = self.frame().level(entry.depth, Type::Bool, None);
        let (word, is_unbounded) = (Word::JumpIfFalse, false);
        self.give(Action::Generic { word, is_unbounded }, &[value], truth)
    }

    /// `record` and `array.fill`: each value is first given the type that it will have in memory.
    pub(super) fn build(&mut self, word: Word, entries: &[Entry]) {
        let (program, name) = (self.program, &entries[entries.len() - 1]);
        let element = program
            .named_type(name)
            .and_then(|id| program.types.element(id));
        let types = match program.fields_of(name) {
            Some(fields) => Vec::from_iter(fields.iter().map(|field| field.of)),
            None => Vec::from_iter(TypeId::of(Type::Int).into_iter().chain(element)),
        };
        let mut operands = self.take_all(entries);
        for ((operand, &entry), of) in operands.iter_mut().zip(entries).zip(types) {
            *operand = self.converted(*operand, entry, of);
        }
        self.give(Action::Word(word), &operands, self.slot_of(self.result()));
    }

    pub(super) fn duplicate(&mut self, entry: Entry) {
        let (value, copy) = (self.take(entry), self.result());
        let depth = entry.depth;
        let original = self.slot_of(Entry { depth, ..copy });
        if value != original {
            self.put(value.into(), original);
        }
        // Read as a variable, the level keeps its box.
        self.put(original.in_bank(Bank::Variable).into(), self.slot_of(copy));
    }
}
