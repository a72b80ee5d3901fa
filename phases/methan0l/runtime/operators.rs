//! The operators that make a value of one or two others, overloads included.
//!
//! The caller keeps the operands alive.

use std::cmp::Ordering;

use super::class_table::ClassId;
use super::native::{Outcome, Unwind};
use super::symbols::Symbol;
use super::value::Value;
use super::{Interpreter, convert, equality, text};
use crate::words::{Binary, Unary};

pub fn binary(
    interpreter: &mut Interpreter,
    operator: Binary,
    left: Value,
    right: Value,
) -> Outcome {
    let order = |interpreter: &Interpreter, test: fn(Ordering) -> bool| -> Outcome<bool> {
        Ok(compare(interpreter, left, right)?.is_some_and(test))
    };
    let truth = match operator {
        Binary::Less => order(interpreter, Ordering::is_lt)?,
        Binary::LessOrEqual => order(interpreter, Ordering::is_le)?,
        Binary::Greater => order(interpreter, Ordering::is_gt)?,
        Binary::GreaterOrEqual => order(interpreter, Ordering::is_ge)?,
        Binary::Equal => equality::equals(interpreter, left, right)?,
        Binary::NotEqual => !equality::equals(interpreter, left, right)?,
        Binary::LogicalXor => {
            convert::truth(interpreter, left)? != convert::truth(interpreter, right)?
        }
        Binary::Concat => return text::concatenate(interpreter, left, right),
        _ => return arithmetic(interpreter, operator, left, right),
    };
    Ok(truth.into())
}

/// The result of `left += right` and its kin. An object changes itself, through its own method.
pub fn compound(
    interpreter: &mut Interpreter,
    operator: Binary,
    left: Value,
    right: Value,
) -> Outcome {
    match (left, method_names(operator)) {
        (Value::Object(_), Some((_, assigning))) => interpreter.invoke(left, assigning, &[right]),
        _ => binary(interpreter, operator, left, right),
    }
}

fn arithmetic(
    interpreter: &mut Interpreter,
    operator: Binary,
    left: Value,
    right: Value,
) -> Outcome {
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        let result = on_ints(operator, left, right);
        return result
            .map(Value::Int)
            .ok_or_else(|| Unwind::error("division by zero"));
    }
    if let (Some(left), Some(right)) = (left.as_float(), right.as_float())
        && let Some(result) = on_floats(operator, left, right)
    {
        return Ok(Value::Float(result));
    }
    match method_names(operator) {
        Some((name, _)) if overloads(interpreter, left, name) => {
            interpreter.invoke(left, name, &[right])
        }
        // The host may have given the operator a meaning for these operands.
        Some((name, _)) if let Some(&function) = interpreter.constants.get(&name) => {
            interpreter.call(function, &[left, right])
        }
        _ => Err(Unwind::error(format!(
            "cannot apply `{}` to {} and {}",
            operator.name(),
            text::type_name(interpreter, left),
            text::type_name(interpreter, right)
        ))),
    }
}

/// Nothing for a division by zero, or for an operator whose result is no Int.
#[inline(always)]
pub fn on_ints(operator: Binary, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Binary::Add => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::Multiply => left.wrapping_mul(right),
        Binary::Divide if right != 0 => left.wrapping_div(right),
        Binary::Remainder if right != 0 => left.wrapping_rem(right),
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
        Binary::ShiftLeft => left.wrapping_shl(right as u32),
        Binary::ShiftRight => left.wrapping_shr(right as u32),
        _ => return None,
    })
}

/// Nothing for an operator whose result is no Float.
#[inline(always)]
pub fn on_floats(operator: Binary, left: f64, right: f64) -> Option<f64> {
    Some(match operator {
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::Multiply => left * right,
        Binary::Divide => left / right,
        _ => return None,
    })
}

/// The order of two numbers. NaN has none.
pub fn compare(interpreter: &Interpreter, left: Value, right: Value) -> Outcome<Option<Ordering>> {
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        return Ok(Some(left.cmp(&right)));
    }
    match (left.as_float(), right.as_float()) {
        (Some(left), Some(right)) => Ok(left.partial_cmp(&right)),
        _ => Err(Unwind::error(format!(
            "cannot order {} and {}: only numbers have an order",
            text::type_name(interpreter, left),
            text::type_name(interpreter, right)
        ))),
    }
}

pub fn unary(interpreter: &mut Interpreter, operator: Unary, operand: Value) -> Outcome {
    Ok(match operator {
        Unary::Negate => match operand {
            Value::Float(number) => Value::Float(-number),
            _ if overloads(interpreter, operand, Symbol::MINUS) => {
                interpreter.invoke(operand, Symbol::MINUS, &[])?
            }
            _ => convert::int(interpreter, operand)?.wrapping_neg().into(),
        },
        Unary::Not if overloads(interpreter, operand, Symbol::NOT) => {
            interpreter.invoke(operand, Symbol::NOT, &[])?
        }
        Unary::Not => (!convert::truth(interpreter, operand)?).into(),
        Unary::Complement => (!convert::int(interpreter, operand)?).into(),
        Unary::Truth => convert::truth(interpreter, operand)?.into(),
        Unary::Text => convert::convert(interpreter, operand, ClassId::STRING)?,
        Unary::Copy => match operand {
            Value::Object(_) => interpreter.invoke(operand, Symbol::COPY, &[])?,
            _ => interpreter.heap.copy(operand),
        },
        Unary::TypeId => interpreter
            .classes
            .type_id(interpreter.heap.class_of(operand))
            .into(),
        Unary::TypeName => {
            let name = text::type_name(interpreter, operand).to_owned();
            interpreter.heap.new_string(name)
        }
        Unary::HashCode => equality::hash(interpreter, operand)?.into(),
        Unary::Identity => equality::identity(operand).into(),
    })
}

/// What `++` (`by` is 1) or `--` (-1) makes of a value. For an object, its method's result.
pub fn step(interpreter: &mut Interpreter, operand: Value, by: i64) -> Outcome {
    match operand {
        Value::Int(number) => Ok(Value::Int(number.wrapping_add(by))),
        Value::Float(number) => Ok(Value::Float(number + by as f64)),
        Value::Character(byte) => Ok(Value::Character(byte.wrapping_add(by as u8))),
        Value::Object(_) => {
            let name = if by > 0 {
                Symbol::INCREMENT
            } else {
                Symbol::DECREMENT
            };
            interpreter.invoke(operand, name, &[])
        }
        _ => Err(convert::expected(
            interpreter,
            "an Int, a Float or a Character",
            operand,
        )),
    }
}

fn overloads(interpreter: &Interpreter, value: Value, name: Symbol) -> bool {
    let Value::Object(handle) = value else {
        return false;
    };
    interpreter
        .classes
        .method_of(&interpreter.heap[handle], name)
        .is_some()
}

/// The methods that overload an operator and its compound assignment.
fn method_names(operator: Binary) -> Option<(Symbol, Symbol)> {
    Some(match operator {
        Binary::Add => (Symbol::PLUS, Symbol::PLUS_ASSIGN),
        Binary::Subtract => (Symbol::MINUS, Symbol::MINUS_ASSIGN),
        Binary::Multiply => (Symbol::TIMES, Symbol::TIMES_ASSIGN),
        Binary::Divide => (Symbol::DIVIDE, Symbol::DIVIDE_ASSIGN),
        Binary::Remainder => (Symbol::REMAINDER, Symbol::REMAINDER_ASSIGN),
        Binary::And => (Symbol::AND, Symbol::AND_ASSIGN),
        Binary::Or => (Symbol::OR, Symbol::OR_ASSIGN),
        Binary::Xor => (Symbol::XOR, Symbol::XOR_ASSIGN),
        Binary::ShiftLeft => (Symbol::SHIFT_LEFT, Symbol::SHIFT_LEFT_ASSIGN),
        Binary::ShiftRight => (Symbol::SHIFT_RIGHT, Symbol::SHIFT_RIGHT_ASSIGN),
        _ => return None,
    })
}
