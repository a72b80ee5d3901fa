//! The operators that make a value of one or two others, overloads included.
//!
//! The caller keeps the operands alive.

use std::cmp::Ordering;

use super::{ClassId, Machine, Outcome, Symbol, Unwind, Value, convert, equality, text};
use crate::words::{Binary, Unary};

pub fn binary(machine: &mut Machine, operator: Binary, left: Value, right: Value) -> Outcome {
    if let Value::Object(_) = left
        && let Some(name) = overriding_name(operator, right)
        && machine.method_of(left, name).is_some()
    {
        return machine.invoke(left, name, &[right]);
    }
    let order = |machine: &Machine, test: fn(Ordering) -> bool| -> Outcome<bool> {
        Ok(compare(machine, left, right)?.is_some_and(test))
    };
    let truth = match operator {
        Binary::Less => order(machine, Ordering::is_lt)?,
        Binary::LessOrEqual => order(machine, Ordering::is_le)?,
        Binary::Greater => order(machine, Ordering::is_gt)?,
        Binary::GreaterOrEqual => order(machine, Ordering::is_ge)?,
        Binary::Equal => return equality::verdict(machine, left, right),
        Binary::NotEqual => {
            let verdict = equality::verdict(machine, left, right)?;
            return unary(machine, Unary::Not, verdict);
        }
        Binary::LogicalAnd => convert::truth(machine, left)? && convert::truth(machine, right)?,
        Binary::LogicalOr => convert::truth(machine, left)? || convert::truth(machine, right)?,
        Binary::LogicalXor => convert::truth(machine, left)? != convert::truth(machine, right)?,
        Binary::Concat => return text::concatenate(machine, left, right),
        _ => return arithmetic(machine, operator, left, right),
    };
    Ok(truth.into())
}

/// The result of `left += right` and its kin. An object changes itself, through its own method.
pub fn compound(machine: &mut Machine, operator: Binary, left: Value, right: Value) -> Outcome {
    match (left, method_names(operator)) {
        (Value::Object(_), Some((_, assigning))) => machine.invoke(left, assigning, &[right]),
        _ => binary(machine, operator, left, right),
    }
}

fn arithmetic(machine: &mut Machine, operator: Binary, left: Value, right: Value) -> Outcome {
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        let result = on_ints(operator, left, right).map(Value::Int);
        return result.ok_or_else(|| Unwind::error("division by zero"));
    }
    if let (Some(left), Some(right)) = (left.as_float(), right.as_float())
        && let Some(result) = on_floats(operator, left, right)
    {
        return Ok(Value::Float(result));
    }
    match method_names(operator) {
        Some((name, _)) if machine.method_of(left, name).is_some() => {
            machine.invoke(left, name, &[right])
        }
        // The host may have given the operator a meaning for these operands.
        Some((name, _)) if let Some(&function) = machine.constants.get(&name) => {
            machine.call(function, &[left, right])
        }
        _ => Err(Unwind::error(format!(
            "cannot apply `{}` to {} and {}",
            operator.name(),
            machine.type_name(left),
            machine.type_name(right)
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
#[inline]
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
pub fn compare(machine: &Machine, left: Value, right: Value) -> Outcome<Option<Ordering>> {
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        return Ok(Some(left.cmp(&right)));
    }
    match (left.as_float(), right.as_float()) {
        (Some(left), Some(right)) => Ok(left.partial_cmp(&right)),
        _ => Err(Unwind::error(format!(
            "cannot order {} and {}: only numbers have an order",
            machine.type_name(left),
            machine.type_name(right)
        ))),
    }
}

pub fn unary(machine: &mut Machine, operator: Unary, operand: Value) -> Outcome {
    Ok(match operator {
        Unary::Negate => match operand {
            Value::Float(number) => Value::Float(-number),
            _ if machine.method_of(operand, Symbol::MINUS).is_some() => {
                machine.invoke(operand, Symbol::MINUS, &[])?
            }
            _ => convert::int(machine, operand)?.wrapping_neg().into(),
        },
        Unary::Not if machine.method_of(operand, Symbol::NOT).is_some() => {
            machine.invoke(operand, Symbol::NOT, &[])?
        }
        Unary::Not => (!convert::truth(machine, operand)?).into(),
        Unary::Complement if machine.method_of(operand, Symbol::COMPLEMENT).is_some() => {
            machine.invoke(operand, Symbol::COMPLEMENT, &[])?
        }
        Unary::Complement => (!convert::int(machine, operand)?).into(),
        Unary::Truth => convert::truth(machine, operand)?.into(),
        Unary::Text => convert::convert(machine, operand, ClassId::STRING)?,
        Unary::Copy => match operand {
            Value::Object(_) => machine.invoke(operand, Symbol::COPY, &[])?,
            _ => machine.copy(operand)?,
        },
        Unary::TypeId => machine.type_id(operand),
        Unary::TypeName => {
            let name = machine.type_name(operand).to_owned();
            machine.heap.new_string(name)
        }
        Unary::HashCode => equality::hash(machine, operand)?.into(),
        Unary::Identity => equality::identity(operand).into(),
    })
}

/// What `++` (`by` is 1) or `--` (-1) makes of a value. For an object, its method's result.
pub fn step(machine: &mut Machine, operand: Value, by: i64) -> Outcome {
    match operand {
        Value::Int(number) => Ok(Value::Int(number.wrapping_add(by))),
        Value::Float(number) => Ok(Value::Float(number + by as f64)),
        Value::Character(byte) => Ok(Value::Character(byte.wrapping_add(by as u8))),
        Value::Object(_) if by > 0 => machine.invoke(operand, Symbol::INCREMENT, &[]),
        Value::Object(_) => machine.invoke(operand, Symbol::DECREMENT, &[]),
        _ => {
            let wanted = "an Int, a Float or a Character";
            Err(convert::expected(machine, wanted, operand))
        }
    }
}

/// The method that comes before an operator's own meaning. [`equality`] chooses that of `==`.
fn overriding_name(operator: Binary, right: Value) -> Option<Symbol> {
    Some(match operator {
        Binary::Less => Symbol::LESS,
        Binary::LessOrEqual => Symbol::LESS_OR_EQUAL,
        Binary::Greater => Symbol::GREATER,
        Binary::GreaterOrEqual => Symbol::GREATER_OR_EQUAL,
        Binary::NotEqual if !right.is_nil() => Symbol::NOT_EQUAL,
        Binary::LogicalAnd => Symbol::LOGICAL_AND,
        Binary::LogicalOr => Symbol::LOGICAL_OR,
        Binary::LogicalXor => Symbol::LOGICAL_XOR,
        Binary::Concat => Symbol::CONCAT,
        _ => return None,
    })
}

/// The methods that overload an arithmetic operator and its compound assignment.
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
