//! Mutable and its subclasses: an object around one value, so that a callee can change it.

use super::optional;
use crate::runtime::native::Place;
use crate::runtime::{
    ClassId, Machine, Native, NativeClass, Outcome, Value, convert, operators, places,
};
use crate::words::{Binary, Unary};

/// A subclass whose constructor's argument has a default.
macro_rules! subclass {
    ($id:ident, $default:expr) => {
        NativeClass {
            parent: Some(ClassId::MUTABLE),
            methods: &[Native::new("construct", 0, |machine, arguments| {
                construct(machine, arguments, $default)
            })],
            ..NativeClass::new(ClassId::$id)
        }
    };
}

/// The method of one operator.
macro_rules! operator {
    ($name:literal, $method:ident, $operator:ident) => {
        Native::new($name, 1, |machine, arguments| {
            $method(machine, arguments, Binary::$operator)
        })
    };
}

pub(super) const MUTABLE: NativeClass = NativeClass {
    fields: &["value"],
    methods: &[
        Native::new("construct", 0, |machine, arguments| {
            construct(machine, arguments, Value::Nil)
        }),
        Native::new("get", 0, |machine, arguments| {
            content(machine, arguments[0])
        }),
        Native::new("set", 1, |machine, arguments| {
            set(machine, arguments[0], arguments[1])
        }),
        Native::new("!", 0, |machine, arguments| {
            unary(machine, arguments[0], Unary::Not)
        }),
        Native::new("~", 0, |machine, arguments| {
            unary(machine, arguments[0], Unary::Complement)
        }),
        Native::new("++", 0, |machine, arguments| step(machine, arguments[0], 1)),
        Native::new("--", 0, |machine, arguments| {
            step(machine, arguments[0], -1)
        }),
        Native::new("-", 0, minus),
        operator!("-=", assign, Subtract),
        operator!("+", binary, Add),
        operator!("+=", assign, Add),
        operator!("*", binary, Multiply),
        operator!("*=", assign, Multiply),
        operator!("/", binary, Divide),
        operator!("/=", assign, Divide),
        operator!("%", binary, Remainder),
        operator!("%=", assign, Remainder),
        operator!("&", binary, And),
        operator!("&=", assign, And),
        operator!("|", binary, Or),
        operator!("|=", assign, Or),
        operator!("^", binary, Xor),
        operator!("^=", assign, Xor),
        operator!("<<", binary, ShiftLeft),
        operator!("<<=", assign, ShiftLeft),
        operator!(">>", binary, ShiftRight),
        operator!(">>=", assign, ShiftRight),
        operator!("<", binary, Less),
        operator!("<=", binary, LessOrEqual),
        operator!(">", binary, Greater),
        operator!(">=", binary, GreaterOrEqual),
        operator!("&&", binary, LogicalAnd),
        operator!("||", binary, LogicalOr),
        operator!("^^", binary, LogicalXor),
    ],
    ..NativeClass::new(ClassId::MUTABLE)
};

pub(super) const INT: NativeClass = subclass!(MUTABLE_INT, Value::Int(0));
pub(super) const FLOAT: NativeClass = subclass!(MUTABLE_FLOAT, Value::Float(0.0));
pub(super) const BOOLEAN: NativeClass = subclass!(MUTABLE_BOOLEAN, Value::Boolean(false));
pub(super) const CHARACTER: NativeClass = subclass!(MUTABLE_CHARACTER, Value::Character(0));
pub(super) const UNIT: NativeClass = subclass!(MUTABLE_UNIT, Value::Nil);
pub(super) const FUNCTION: NativeClass = subclass!(MUTABLE_FUNCTION, Value::Nil);
pub(super) const EXPRESSION: NativeClass = subclass!(MUTABLE_EXPRESSION, Value::Nil);

fn construct(machine: &mut Machine, arguments: &[Value], default: Value) -> Outcome {
    set(machine, arguments[0], optional(arguments, 1, default))?;
    Ok(Value::Nil)
}

fn unary(machine: &mut Machine, mutable: Value, operator: Unary) -> Outcome {
    let operand = content(machine, mutable)?;
    operators::unary(machine, operator, operand)
}

fn minus(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    match arguments {
        &[mutable] => unary(machine, mutable, Unary::Negate),
        _ => binary(machine, arguments, Binary::Subtract),
    }
}

fn binary(machine: &mut Machine, arguments: &[Value], operator: Binary) -> Outcome {
    let (left, right) = operands(machine, arguments)?;
    operators::binary(machine, operator, left, right)
}

fn assign(machine: &mut Machine, arguments: &[Value], operator: Binary) -> Outcome {
    let (left, right) = operands(machine, arguments)?;
    let result = operators::compound(machine, operator, left, right)?;
    update(machine, arguments[0], left, result)?;
    Ok(arguments[0])
}

fn step(machine: &mut Machine, mutable: Value, by: i64) -> Outcome {
    let old = content(machine, mutable)?;
    let result = operators::step(machine, old, by)?;
    update(machine, mutable, old, result)?;
    Ok(result)
}

/// Content that is an object has changed itself, and stays.
fn update(machine: &mut Machine, mutable: Value, old: Value, result: Value) -> Outcome {
    match old {
        Value::Object(_) => Ok(mutable),
        _ => set(machine, mutable, result),
    }
}

fn operands(machine: &mut Machine, arguments: &[Value]) -> Outcome<(Value, Value)> {
    let mut right = arguments[1];
    if machine.is_instance(right, ClassId::MUTABLE) {
        right = content(machine, right)?;
    }
    Ok((content(machine, arguments[0])?, right))
}

/// It is pinned, since an operator of its own may empty the Mutable.
fn content(machine: &mut Machine, mutable: Value) -> Outcome {
    let content = places::read(machine, field(machine, mutable)?)?;
    Ok(machine.heap.pin(content))
}

fn set(machine: &mut Machine, mutable: Value, content: Value) -> Outcome {
    places::write(machine, field(machine, mutable)?, content)?;
    Ok(mutable)
}

fn field(machine: &Machine, mutable: Value) -> Outcome<Place> {
    convert::instance(machine, mutable, ClassId::MUTABLE).map(|handle| Place::Field(handle, 0))
}
