//! The built-ins that take any ordinal type. They need no library words.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId, Types};
use crate::syntax::Operator;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.ord", ord),
    Row::special("system.chr", chr),
    Row::special("system.odd", odd),
    Row::special("system.lo", |call| half(call, 0)),
    Row::special("system.hi", |call| half(call, 1)),
    Row::special("system.succ", |call| neighbour(call, Operator::Add)),
    Row::special("system.pred", |call| neighbour(call, Operator::Subtract)),
    Row::special("system.inc", |call| step(call, Operator::Add)),
    Row::special("system.dec", |call| step(call, Operator::Subtract)),
];

/// `ord(x)`  ⇒  `x ord`
fn ord(call: &mut Call) -> Checked<Expression> {
    let value = call.only(Types::is_ordinal, "an ordinal value")?;
    Ok(number_of(call, value))
}

/// An ordinal value as an integer of its own width.
fn number_of(call: &Call, value: Expression) -> Expression {
    let ty = match call.types().base(value.ty) {
        TypeId::INT64 | TypeId::QWORD => return value,
        TypeId::CHAR | TypeId::BOOLEAN => TypeId::BYTE,
        _ => TypeId::INTEGER,
    };
    match value.ordinal_value() {
        Some(known) => Expression::ordinal(known, ty, call.span),
        None => call.apply("ord", [value], ty),
    }
}

/// `chr(n)`  ⇒  `n char check`
fn chr(call: &mut Call) -> Checked<Expression> {
    let code = call.only(Types::is_integer, "an integer")?;
    call.narrowed(code, TypeId::CHAR)
}

/// `odd(n)`  ⇒  `n 1 and 0 !=`
fn odd(call: &mut Call) -> Checked<Expression> {
    let number = call.only(Types::is_integer, "an integer")?;
    let [zero, one] = [0, 1].map(|value| call.constant(value));
    let last_bit = call.operate(Operator::And, number, one)?;
    call.operate(Operator::NotEqual, last_bit, zero)
}

/// `hi(w)`  ⇒  `w 8 shr 255 and`: the lower or upper half of the bits of the argument's type.
fn half(call: &mut Call, which: u8) -> Checked<Expression> {
    let number = call.only(Types::is_integer, "an integer")?;
    let bits = 4 * call.types()[number.ty].size as u8;
    let (distance, mask) = (call.constant(which * bits), (1_i64 << bits) - 1);
    let shifted = call.operate(Operator::Shr, number, distance)?;
    let shifted = call.checker.cast(shifted, TypeId::INT64)?;
    let mask = call.constant(mask);
    call.operate(Operator::And, shifted, mask)
}

/// `succ(x)`  ⇒  `x ord 1 + T check`
fn neighbour(call: &mut Call, operator: Operator) -> Checked<Expression> {
    let value = call.only(Types::is_ordinal, "an ordinal value")?;
    // A constant is not bound by the narrow type that its literal happens to have.
    let ty = match value.value() {
        Some(_) => call.types().base(value.ty),
        None => value.ty,
    };
    let number = moved(call, value, operator, call.constant(1))?;
    match ty {
        TypeId::INT64 | TypeId::QWORD => Ok(number),
        _ => call.narrowed(number, ty),
    }
}

/// `inc(i, n)`  ⇒  `i i n + =`, and for other ordinals `x x ord n + T check =`
fn step(call: &mut Call, operator: Operator) -> Checked<Expression> {
    let ([place], mut rest) = call.at_least(2)?;
    // The store finds out whether it is a variable, and also takes `inc(byte(c))`.
    let place = call.value_that(place, Types::is_ordinal, "an ordinal variable");
    let distance = match rest.pop() {
        Some(distance) => call.value_that(distance, Types::is_integer, "an integer")?,
        None => call.constant(1),
    };
    call.update(place?, |call, old| {
        let ty = old.ty;
        let number = moved(call, old, operator, distance)?;
        if call.types().is_integer(ty) {
            return Ok(number);
        }
        call.narrowed(number, ty)
    })
}

fn moved(
    call: &mut Call,
    value: Expression,
    operator: Operator,
    distance: Expression,
) -> Checked<Expression> {
    let number = number_of(call, value);
    call.operate(operator, number, distance)
}
