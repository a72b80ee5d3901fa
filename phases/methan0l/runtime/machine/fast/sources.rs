//! The ways to make a value without an effect.
//!
//! Each hands an Int on by a call of its own, so that the sink is compiled for one as well.

use super::operands::{Element, Field, Find, Read, Stacked, Variable, plain};
use super::sinks::Pass;
use super::{Fast, strings};
use crate::runtime::machine::lower::{Operand, Part, Source};
use crate::runtime::operators::{on_floats, on_ints};
use crate::runtime::{Heap, Machine, Value};
use crate::words::{Binary, Unary};
use exec::orders::Orders;

/// Has `$body` compiled for each kind of an operand.
macro_rules! by_kind {
    ($operand:ident => $body:expr) => {
        match $operand {
            Operand::Variable(name) => by_kind!($operand = Variable(name); $body),
            Operand::Stack(depth) => by_kind!($operand = Stacked(depth); $body),
            Operand::Constant(value) => by_kind!($operand = value; $body),
        }
    };
    // A constant is seldom the first of two, so that case is not divided further.
    ($left:ident, $right:ident => $body:expr) => {
        match $left {
            Operand::Variable(name) => by_kind!($left = Variable(name); by_kind!($right => $body)),
            Operand::Stack(depth) => by_kind!($left = Stacked(depth); by_kind!($right => $body)),
            Operand::Constant(_) => $body,
        }
    };
    ($operand:ident = $kind:expr; $body:expr) => {{
        let $operand = $kind;
        $body
    }};
}

/// For a sink that is common enough to be compiled with each kind of operand.
pub(super) fn specialised(source: Source, sink: impl Pass) -> Fast {
    match source {
        Source::Operand(operand) => by_kind!(operand => copy(operand, sink)),
        Source::Binary(Binary::Concat, ..) => generic(source, sink),
        Source::Binary(operator, left, right) => {
            by_kind!(left, right => binary(operator, left, right, sink))
        }
        Source::Part(Part::Element(list, index)) => {
            by_kind!(list, index => part(Element(list, index), sink))
        }
        _ => generic(source, sink),
    }
}

/// For a jump.
pub(super) fn testing(source: Source, sink: impl Pass) -> Fast {
    match source {
        Source::Comparison(orders, left, right) => {
            by_kind!(left, right => comparison(orders, left, right, sink))
        }
        _ => generic(source, sink),
    }
}

pub(super) fn generic(source: Source, sink: impl Pass) -> Fast {
    match source {
        Source::Operand(operand) => copy(operand, sink),
        Source::Unary(operator, operand) => unary(operator, operand, sink),
        Source::Binary(Binary::Concat, left, right) => Box::new(move |machine, calls| {
            let (left, right) = (*left.read(machine)?, *right.read(machine)?);
            let string = strings::joined(&mut machine.heap, Binary::Concat, left, right)?;
            sink.pass(string, machine, calls)
        }),
        Source::Binary(operator, left, right) => binary(operator, left, right, sink),
        Source::Comparison(orders, left, right) => comparison(orders, left, right, sink),
        Source::Part(Part::Element(list, index)) => part(Element(list, index), sink),
        Source::Part(Part::Field(object, name)) => part(Field::new(object, name), sink),
    }
}

fn copy(operand: impl Read, sink: impl Pass) -> Fast {
    Box::new(move |machine, calls| match operand.read(machine)? {
        &Value::Int(int) => sink.pass(Value::Int(int), machine, calls),
        other => sink.pass(plain(other)?, machine, calls),
    })
}

fn part(part: impl Find, sink: impl Pass) -> Fast {
    Box::new(move |machine, calls| {
        let value = match part.find(machine) {
            Some(&mut Value::Int(int)) => return sink.pass(Value::Int(int), machine, calls),
            Some(other) => *other,
            None => part.compute(machine)?,
        };
        sink.pass(value, machine, calls)
    })
}

fn unary(operator: Unary, operand: impl Read, sink: impl Pass) -> Fast {
    Box::new(move |machine, calls| {
        let value = match (operator, operand.read(machine)?) {
            (Unary::Truth, &Value::Boolean(truth)) => Value::Boolean(truth),
            (Unary::Not, Value::Boolean(truth)) => Value::Boolean(!truth),
            (Unary::Negate, Value::Int(number)) => Value::Int(number.wrapping_neg()),
            (Unary::Negate, Value::Float(number)) => Value::Float(-number),
            (Unary::Text, &value) => strings::text_of(&mut machine.heap, value)?,
            _ => return None,
        };
        sink.pass(value, machine, calls)
    })
}

fn binary(operator: Binary, left: impl Read, right: impl Read, sink: impl Pass) -> Fast {
    Box::new(move |machine: &mut Machine, calls| {
        match (left.read(machine)?, right.read(machine)?) {
            (&Value::Int(left), &Value::Int(right)) => {
                sink.pass(Value::Int(on_ints(operator, left, right)?), machine, calls)
            }
            (&Value::Object(left), &right) => {
                let left = Value::Object(left);
                let string = strings::joined(&mut machine.heap, operator, left, right)?;
                sink.pass(string, machine, calls)
            }
            (&Value::Boolean(left), &Value::Boolean(right)) => {
                let truth = match operator {
                    Binary::LogicalAnd => left && right,
                    Binary::LogicalOr => left || right,
                    _ => return None,
                };
                sink.pass(Value::Boolean(truth), machine, calls)
            }
            (left, right) => {
                let float = on_reals(operator, left, right)?;
                sink.pass(Value::Float(float), machine, calls)
            }
        }
    })
}

fn comparison(orders: Orders, left: impl Read, right: impl Read, sink: impl Pass) -> Fast {
    Box::new(move |machine, calls| {
        let truth = match (left.read(machine)?, right.read(machine)?) {
            (Value::Int(left), Value::Int(right)) => orders.hold(left, right),
            (left, right) => compared(&machine.heap, orders, left, right)?,
        };
        sink.pass(Value::Boolean(truth), machine, calls)
    })
}

/// On two numbers, of which one at least is a Float.
#[inline]
pub(super) fn on_reals(operator: Binary, left: &Value, right: &Value) -> Option<f64> {
    let (left, right) = match (left, right) {
        (&Value::Float(left), &Value::Float(right)) => (left, right),
        (&Value::Float(left), &Value::Int(right)) => (left, right as f64),
        (&Value::Int(left), &Value::Float(right)) => (left as f64, right),
        _ => return None,
    };
    on_floats(operator, left, right)
}

#[inline]
fn compared(heap: &Heap, orders: Orders, left: &Value, right: &Value) -> Option<bool> {
    match (left, right) {
        (Value::Float(left), Value::Float(right)) if !left.is_nan() && !right.is_nan() => {
            Some(orders.hold(left, right))
        }
        // A Float never equals an Int.
        (&Value::Float(left), &Value::Int(right)) if !left.is_nan() && !orders.is_equality() => {
            Some(orders.hold(left, right as f64))
        }
        (Value::Character(left), Value::Character(right)) => Some(orders.hold(left, right)),
        (_, Value::Nil) if orders.is_equality() => Some(orders.hold(plain(left)?.is_nil(), true)),
        _ if orders.is_equality() => Some(orders.hold(
            heap.plain_string(*left)? == heap.plain_string(*right)?,
            true,
        )),
        _ => None,
    }
}
