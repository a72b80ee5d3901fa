//! The meaning of the words that compute a value from values.
//!
//! Numbers are left to [`arithmetic`] and [`unbounded`].

use std::mem::take;

use super::any::{Decoded, Kind};
use super::describe::Describer;
use super::memory::{Memory, Pointer, copied, joined, position};
use super::stop::{OUT_OF_RANGE, TYPE_MISMATCH};
use super::value::Value;
use super::{Stop, arithmetic, convert, unbounded};
use base::words::{Program, Set, Type, Word};

/// What decides a word's meaning, beside its operands.
pub(super) struct Calculator<'a> {
    pub program: &'a Program<'a>,
    pub memory: &'a Memory<'a>,
    /// An int grows where it would overflow.
    pub is_unbounded: bool,
}

impl Calculator<'_> {
    pub fn apply(&self, word: Word, operands: &mut [Value]) -> Result<Value, Stop> {
        use Word::*;
        let memory = self.memory;
        Ok(match (word, operands) {
            (Concat | ConcatShort, [left, right]) => {
                let right = memory.text(right)?;
                let text = match left {
                    Value::Text(text) => take(text),
                    other => copied(memory.text(other)?)?,
                };
                memory.expect_room(text.len() + right.len())?;
                let mut text = joined(text, right)?;
                if word == ConcatShort {
                    text.truncate(u8::MAX.into());
                }
                Value::Text(text)
            }
            (Length, [array @ Value::Array(..)]) => {
                Value::Int(memory.elements(array)?.count as i64)
            }
            (Length, &mut [Value::Any(any)]) if let Some(map) = any.as_block(Kind::Map) => {
                Value::Int(memory.map_length(map) as i64)
            }
            (Length, &mut [Value::Any(any)]) if let Some(parts) = memory.parts(any) => {
                Value::Int(parts.len() as i64)
            }
            (Length, [text]) => Value::Int(memory.text(text)?.len() as i64),
            (Element, [text, index]) => {
                let text = memory.text(text)?;
                Value::Char(text[position(index.ordinal()?, 1, text.len())?])
            }
            (Text, [value]) => Value::Text(self.printed(value)?),
            (List, _) => Value::List(Vec::new()),
            (ListAdd, [Value::List(list), item]) => {
                memory.expect_room(list.len() * size_of::<Value>())?;
                list.push(take(item));
                Value::List(take(list))
            }
            (In, [member, Value::Set(set)]) => {
                Value::Bool(u8::try_from(member.ordinal()?).is_ok_and(|byte| set.contains(byte)))
            }
            (SetAdd, [Value::Set(set), member]) => with_members(*set, member, member)?,
            (SetRange, [Value::Set(set), low, high]) => with_members(*set, low, high)?,
            (_, [Value::Set(left), Value::Set(right)]) => of_sets(word, left, right),
            (_, operands) => return self.of_scalars(word, operands),
        })
    }

    fn of_scalars(&self, word: Word, operands: &mut [Value]) -> Result<Value, Stop> {
        let (settings, memory) = (&self.program.file.settings, self.memory);
        // The verifier could not know the types of some values, so its rule is applied again.
        let kind = |operand: Option<&Value>| match operand {
            Some(Value::Place(..)) => Type::Text,
            Some(Value::Pointer(Pointer::NIL)) => Type::Nil,
            _ => operand.map_or(Type::Unknown, Value::kind),
        };
        let kinds = [kind(operands.first()), kind(operands.get(1))];
        let kinds = &kinds[..operands.len().clamp(1, 2)];
        (settings.result_of(word, kinds)).map_err(|cause| Stop::fault(TYPE_MISMATCH, cause))?;
        if settings.counts_bools(word, kinds) {
            for operand in operands.iter_mut() {
                if let Value::Bool(truth) = *operand {
                    *operand = Value::Int(truth.into());
                }
            }
        }
        let compared = |order| Ok(Value::Bool(word.holds_for(order)));
        match (word, kinds[0], operands) {
            (Word::JumpIfFalse | Word::Bool, _, [value]) => {
                Ok(Value::Bool(value.is_true(settings.truth)))
            }
            (Word::Int, _, [Value::Real(real)]) => convert::truncated(*real, self.is_unbounded),
            (Word::Add, Type::Text | Type::Char, both) => self.apply(Word::Concat, both),
            (_, Type::Text | Type::Char, [left, right]) => {
                compared(memory.text(left)?.cmp(memory.text(right)?))
            }
            (_, Type::Pointer | Type::Nil | Type::Routine | Type::Array, [left, right]) => {
                compared(left.pointer()?.cmp(&right.pointer()?))
            }
            (.., [left, right]) if self.is_unbounded => {
                unbounded::binary(word, left, right, settings, memory)
            }
            (.., [left, right]) => arithmetic::binary(word, left, right, settings),
            (.., [operand]) if self.is_unbounded => unbounded::unary(word, operand, settings),
            (.., rest) => {
                arithmetic::unary(word, rest.first().unwrap_or(&Value::Unassigned), settings)
            }
        }
    }

    /// The bytes that `write` prints for a value.
    pub fn printed(&self, value: &Value) -> Result<Vec<u8>, Stop> {
        let memory = self.memory;
        Ok(match (value, value.kind()) {
            (_, Type::Structure | Type::Text | Type::Char) => {
                copied(memory.text(value).unwrap_or_default())?
            }
            (Value::Any(any), _) if let Decoded::Symbol(symbol) = any.decode() => {
                memory.name_of(symbol).to_vec()
            }
            (Value::Any(_) | Value::List(_) | Value::Pointer(_), _) => {
                Describer::in_full(self.program, memory, value)?.into_bytes()
            }
            _ => value.printed(&self.program.file.settings).into_bytes(),
        })
    }
}

fn with_members(mut set: Set, low: &Value, high: &Value) -> Result<Value, Stop> {
    for member in low.ordinal()?..=high.ordinal()? {
        let refuse = |_| OUT_OF_RANGE.stop(format!("a set holds only 0..255, not {member}"));
        set.insert(member.try_into().map_err(refuse)?);
    }
    Ok(Value::Set(set))
}

fn of_sets(word: Word, left: &Set, right: &Set) -> Value {
    match word {
        Word::Add => Value::Set(left.combine(right, |left, right| left | right)),
        Word::Subtract => Value::Set(left.combine(right, |left, right| left & !right)),
        Word::Multiply => Value::Set(left.combine(right, |left, right| left & right)),
        Word::Xor => Value::Set(left.combine(right, |left, right| left ^ right)),
        Word::LessOrEqual => Value::Bool(left.is_subset(right)),
        Word::GreaterOrEqual => Value::Bool(right.is_subset(left)),
        _ => Value::Bool(word.holds_for(left.0.cmp(&right.0))),
    }
}
