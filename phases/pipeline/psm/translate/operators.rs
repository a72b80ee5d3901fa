//! The RPN of the rows that compute. An error is the message of a row that fails when it runs.

use super::{Operand, Translator};
use crate::psm::{Operation, Type};
use base::files::rpn::ItemKind;
use base::words::Word;

impl Translator<'_> {
    pub(super) fn binary(
        &mut self,
        word: Word,
        left: Operand,
        right: Operand,
    ) -> Result<(), String> {
        use Word::{Add, And, Concat, Divide, Or, Power, Quotient, Remainder};
        let name = match word {
            Quotient => "/",
            Remainder => "%",
            Concat => "CAT",
            And => "AND",
            Or => "OR",
            _ => word.name(),
        };
        // The type that both operands are taken as.
        let common = match (word, left.of, right.of) {
            (And | Or, Type::Bool, Type::Bool) => Some(Type::Bool),
            (Add | Concat, Type::String, Type::String) => Some(Type::String),
            (And | Or | Concat, ..) => None,
            (Divide | Power, Type::Int, Type::Int) => Some(Type::Float),
            (_, Type::Int, Type::Int) => Some(Type::Int),
            (_, Type::Int | Type::Float, Type::Int | Type::Float) => Some(Type::Float),
            (_, Type::Bool, Type::Bool) if word.is_comparison() => Some(Type::Int),
            (_, Type::String, Type::String) if word.is_comparison() => Some(Type::String),
            _ => None,
        };
        let Some(common) = common else {
            let (left, right) = (left.of.noun(), right.of.noun());
            return Err(format!("`{name}` cannot take {left} and {right}"));
        };
        self.take_all(&[(left, common), (right, common)]);
        match (word, common) {
            // Our `mod` has the sign of the dividend: `a b mod b + b mod` has that of the divisor.
            (Remainder, Type::Int) => {
                for word in ["mod", "+"] {
                    self.words(word);
                    self.name(right);
                }
                self.words("mod");
            }
            (Remainder, _) => self.words("math.modulo"),
            (Quotient, _) => self.words("/"),
            _ => self.words(word.name()),
        }
        self.give(if word.is_comparison() {
            Type::Bool
        } else {
            common
        });
        Ok(())
    }

    pub(super) fn unary(&mut self, operation: &Operation, operand: Operand) -> Result<(), String> {
        let found = operand.of.noun();
        let word = match (operation, operand.of) {
            (Operation::Not | Operation::Minus, Type::Bool) => "not",
            (Operation::Not, _) => return Err(format!("`NOT` needs a bool, found {found}")),
            (_, Type::Int | Type::Float) => "u-",
            _ => return Err(format!("a negation needs a number, found {found}")),
        };
        self.take(operand);
        self.words(word);
        self.give(operand.of);
        Ok(())
    }

    pub(super) fn convert(&mut self, operand: Operand, from: Type, to: Type) -> Result<(), String> {
        if operand.of != from {
            let (from, found) = (from.noun(), operand.of.noun());
            return Err(format!("this conversion needs {from}, found {found}"));
        }
        self.take_as(operand, to);
        self.give(to);
        // The store itself makes an int of any size, or unpacks what was parsed.
        if to == Type::Int || from == Type::String {
            self.just_stored = None;
        }
        Ok(())
    }

    /// Pushes each operand as a type.
    pub(super) fn take_all(&mut self, operands: &[(Operand, Type)]) {
        if let [(first, _), rest @ ..] = operands
            && rest.iter().any(|(other, _)| other == first)
        {
            self.just_stored = None;
        }
        for &(operand, of) in operands {
            self.take_as(operand, of);
        }
    }

    pub(super) fn take_as(&mut self, operand: Operand, of: Type) {
        self.take(operand);
        match (operand.of, of) {
            (Type::String, _) => self.parse(of),
            (_, Type::String) => self.words("string"),
            (Type::Int, Type::Float) => self.words("real"),
            (Type::Int, Type::Bool) => self.words("bool"),
            (Type::Bool, Type::Int) => self.words("int"),
            _ => {}
        }
    }

    /// Reads the string that the code has computed as a value of a type.
    pub(super) fn parse(&mut self, of: Type) {
        if of != Type::String {
            self.item(ItemKind::Type, of.ours().name().into(), None);
            self.words("val.input");
        }
    }
}
