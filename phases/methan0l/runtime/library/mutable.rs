//! Mutable and its subclasses: an object around one value, so that a callee can change it.

use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Place};
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, operators, places};
use crate::words::{Binary, Unary};

/// A subclass whose constructor's argument has a default.
macro_rules! subclass {
    ($id:ident, $default:expr) => {
        NativeClass {
            parent: Some(ClassId::MUTABLE),
            methods: &[Native::new("construct", 0, |interpreter, arguments| {
                construct(interpreter, arguments, $default)
            })],
            ..NativeClass::new(ClassId::$id)
        }
    };
}

/// The method of one operator.
macro_rules! operator {
    ($name:literal, $method:ident, $operator:ident) => {
        Native::new($name, 1, |interpreter, arguments| {
            $method(interpreter, arguments, Binary::$operator)
        })
    };
}

pub(super) const MUTABLE: NativeClass = NativeClass {
    fields: &["value"],
    methods: &[
        Native::new("construct", 0, |interpreter, arguments| {
            construct(interpreter, arguments, Value::Nil)
        }),
        Native::new("get", 0, |interpreter, arguments| {
            content(interpreter, arguments[0])
        }),
        Native::new("set", 1, |interpreter, arguments| {
            set(interpreter, arguments[0], arguments[1])
        }),
        Native::new("!", 0, |interpreter, arguments| {
            unary(interpreter, arguments[0], Unary::Not)
        }),
        Native::new("++", 0, |interpreter, arguments| {
            step(interpreter, arguments[0], 1)
        }),
        Native::new("--", 0, |interpreter, arguments| {
            step(interpreter, arguments[0], -1)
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

fn construct(interpreter: &mut Interpreter, arguments: &[Value], default: Value) -> Outcome {
    set(
        interpreter,
        arguments[0],
        arguments.get(1).copied().unwrap_or(default),
    )?;
    Ok(Value::Nil)
}

fn unary(interpreter: &mut Interpreter, mutable: Value, operator: Unary) -> Outcome {
    let operand = content(interpreter, mutable)?;
    operators::unary(interpreter, operator, operand)
}

fn minus(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match arguments {
        &[mutable] => unary(interpreter, mutable, Unary::Negate),
        _ => binary(interpreter, arguments, Binary::Subtract),
    }
}

fn binary(interpreter: &mut Interpreter, arguments: &[Value], operator: Binary) -> Outcome {
    let (left, right) = operands(interpreter, arguments)?;
    operators::binary(interpreter, operator, left, right)
}

fn assign(interpreter: &mut Interpreter, arguments: &[Value], operator: Binary) -> Outcome {
    let (left, right) = operands(interpreter, arguments)?;
    let result = operators::compound(interpreter, operator, left, right)?;
    update(interpreter, arguments[0], left, result)?;
    Ok(arguments[0])
}

fn step(interpreter: &mut Interpreter, mutable: Value, by: i64) -> Outcome {
    let old = content(interpreter, mutable)?;
    let result = operators::step(interpreter, old, by)?;
    update(interpreter, mutable, old, result)?;
    Ok(result)
}

/// Content that is an object has changed itself, and stays.
fn update(interpreter: &mut Interpreter, mutable: Value, old: Value, result: Value) -> Outcome {
    match old {
        Value::Object(_) => Ok(mutable),
        _ => set(interpreter, mutable, result),
    }
}

fn operands(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<(Value, Value)> {
    let mut right = arguments[1];
    if interpreter
        .classes
        .is(interpreter.heap.class_of(right), ClassId::MUTABLE)
    {
        right = content(interpreter, right)?;
    }
    Ok((content(interpreter, arguments[0])?, right))
}

/// It is pinned, since an operator of its own may empty the Mutable.
fn content(interpreter: &mut Interpreter, mutable: Value) -> Outcome {
    let content = places::read(interpreter, field(interpreter, mutable)?)?;
    Ok(interpreter.heap.pin(content))
}

fn set(interpreter: &mut Interpreter, mutable: Value, content: Value) -> Outcome {
    places::write(interpreter, field(interpreter, mutable)?, content)?;
    Ok(mutable)
}

fn field(interpreter: &Interpreter, mutable: Value) -> Outcome<Place> {
    Ok(Place::Field(
        convert::instance(interpreter, mutable, ClassId::MUTABLE)?,
        0,
    ))
}
