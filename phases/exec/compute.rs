//! What the words that compute mean: values go in, a value or a fault comes out.
//!
//! Numbers are left to [`arithmetic`] and [`unbounded`].

use std::cmp::Ordering;

use super::convert::{self, out_of_range};
use super::memory::Memory;
use super::value::Value;
use super::{Stop, arithmetic, unbounded};
use base::files::rpn::MachineSettings;
use base::words::{Set, Type, Types, Word};

/// What decides a word's meaning, beside its operands.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub settings: &'a MachineSettings,
    /// An int grows where it would overflow.
    pub is_unbounded: bool,
}

pub(super) fn apply(
    word: Word,
    operands: &mut [Value],
    rules: Rules,
    memory: &Memory,
    types: &Types,
) -> Result<Value, Stop> {
    use Word::*;
    match (word, operands) {
        (Concat | ConcatShort, [left, right]) => {
            let right = memory.text(right, types)?;
            let mut text = match left {
                Value::Text(text) => std::mem::take(text),
                other => memory.text(other, types)?.into_owned(),
            };
            memory.expect_room(text.len() + right.len())?;
            text.extend_from_slice(&right);
            text.truncate(if word == Concat {
                usize::MAX
            } else {
                u8::MAX.into()
            });
            Ok(Value::Text(text))
        }
        (Length, [array @ Value::Array(..)]) => {
            Ok(Value::Int(memory.elements(array, types)?.count as i64))
        }
        (Length, [text]) => Ok(Value::Int(memory.text(text, types)?.len() as i64)),
        (Element, [text, index]) => {
            let text = memory.text(text, types)?;
            Ok(Value::Char(
                text[position(index.ordinal()?, 1, text.len())?],
            ))
        }
        (List, _) => Ok(Value::List(Vec::new())),
        (ListAdd, [Value::List(list), item]) => {
            memory.expect_room(list.len() * size_of::<Value>())?;
            list.push(std::mem::take(item));
            Ok(Value::List(std::mem::take(list)))
        }
        (In, [member, Value::Set(set)]) => Ok(Value::Bool(
            u8::try_from(member.ordinal()?).is_ok_and(|member| set.contains(member)),
        )),
        (SetAdd, [Value::Set(set), member]) => {
            with_members(*set, member.ordinal()?, member.ordinal()?)
        }
        (SetRange, [Value::Set(set), low, high]) => {
            with_members(*set, low.ordinal()?, high.ordinal()?)
        }
        (_, [Value::Set(left), Value::Set(right)]) => Ok(of_sets(word, left, right)),
        (_, operands) => of_scalars(word, operands, rules, memory, types),
    }
}

fn of_scalars(
    word: Word,
    operands: &mut [Value],
    rules: Rules,
    memory: &Memory,
    types: &Types,
) -> Result<Value, Stop> {
    let Rules {
        settings,
        is_unbounded,
    } = rules;
    // The verifier could not know the types of some values, so its rule is applied again.
    let kind = |operand: Option<&Value>| match operand.map_or(Type::Unknown, Value::kind) {
        Type::Structure => Type::Text,
        kind => kind,
    };
    let kinds = [kind(operands.first()), kind(operands.get(1))];
    let kinds = &kinds[..operands.len().clamp(1, 2)];
    (settings.result_of(word, kinds)).map_err(|message| Stop::fault("type-mismatch", message))?;
    if settings.counts_bools(word, kinds) {
        for operand in operands.iter_mut() {
            if let Value::Bool(truth) = *operand {
                *operand = Value::Int(truth.into());
            }
        }
    }
    match (word, kinds[0], operands) {
        (Word::JumpIfFalse | Word::Bool, _, [value]) => {
            Ok(Value::Bool(value.is_true(settings.truth)))
        }
        (Word::Text, _, [value]) => Ok(Value::Text(printed(value, settings, memory, types))),
        (Word::Int, _, [Value::Real(real)]) => convert::truncated(*real, is_unbounded),
        (Word::Add, Type::Text | Type::Char, both) => {
            apply(Word::Concat, both, rules, memory, types)
        }
        (_, Type::Text | Type::Char, [left, right]) => Ok(compared(
            word,
            memory.text(left, types)?.cmp(&memory.text(right, types)?),
        )),
        (_, Type::Pointer | Type::Routine | Type::Array, [left, right]) => {
            Ok(compared(word, left.pointer()?.0.cmp(&right.pointer()?.0)))
        }
        (.., [left, right]) if is_unbounded => {
            unbounded::binary(word, left, right, settings.division, memory)
        }
        (.., [left, right]) => arithmetic::binary(word, left, right, settings.division),
        (.., [operand]) if is_unbounded => unbounded::unary(word, operand),
        (.., operands) => arithmetic::unary(word, operands.first().unwrap_or(&Value::Unassigned)),
    }
}

/// The bytes that `write` prints for a value.
pub(super) fn printed(
    value: &Value,
    settings: &MachineSettings,
    memory: &Memory,
    types: &Types,
) -> Vec<u8> {
    match value {
        Value::Place(..) | Value::Text(_) | Value::Char(_) => {
            memory.text(value, types).unwrap_or_default().into_owned()
        }
        _ => value.printed(settings).into_bytes(),
    }
}

/// How far `index` is from the first of `count` elements.
pub(super) fn position(index: i128, low: i64, count: usize) -> Result<usize, Stop> {
    let low = i128::from(low);
    usize::try_from(index - low)
        .ok()
        .filter(|&position| position < count)
        .ok_or_else(|| match count {
            0 => out_of_range(format!("the index is {index}, but there are no elements")),
            _ => out_of_range(format!(
                "the index {index} is outside {low}..{}",
                low + count as i128 - 1
            )),
        })
}

fn with_members(mut set: Set, low: i128, high: i128) -> Result<Value, Stop> {
    for member in low..=high {
        set.insert(
            member
                .try_into()
                .map_err(|_| out_of_range(format!("a set holds only 0..255, not {member}")))?,
        );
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
        _ => compared(word, left.0.cmp(&right.0)),
    }
}

pub(super) fn compared(word: Word, order: Ordering) -> Value {
    Value::Bool(word.holds_for(order))
}
