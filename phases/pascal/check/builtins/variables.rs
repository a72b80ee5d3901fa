//! The built-ins on pointers and sets, and those that act on the run itself.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId, TypeKind, Types};
use crate::switches::Switch;
use crate::syntax::Operator;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.new", new),
    Row::special("system.dispose", dispose),
    Row::special("system.assigned", assigned),
    Row::special("system.include", |call| change_set(call, Operator::Add)),
    Row::special("system.exclude", |call| {
        change_set(call, Operator::Subtract)
    }),
    Row::special("system.default", default),
    Row::special("system.assert", assert),
    Row::special("system.halt", halt),
    Row::word("system.paramcount").giving(TypeId::INTEGER),
    Row::word("system.paramstr"),
    Row::special("system._clock", |call| {
        Ok(call.apply("system.clock", [], TypeId::REAL))
    }),
    Row::special("system._time", |call| {
        Ok(call.apply("system.time", [], TypeId::REAL))
    }),
];

fn is_typed_pointer(types: &Types, ty: TypeId) -> bool {
    matches!(types.kind(ty), TypeKind::Pointer(_))
}

/// `new(p)`  ⇒  `p T new =`, and the function `new(T)`  ⇒  `T new`
fn new(call: &mut Call) -> Checked<Expression> {
    drop_tags(call)?;
    let [argument] = call.exactly()?;
    let ty = argument.ty;
    let fresh = call.apply("new", [call.type_name(ty)], ty);
    if argument.is_type() && is_typed_pointer(call.types(), ty) {
        return Ok(fresh);
    }
    let place = call.variable_that(argument, is_typed_pointer, "a typed pointer")?;
    Ok(Expression::store(place, fresh, call.span))
}

/// `dispose(p)`  ⇒  `p dispose`
fn dispose(call: &mut Call) -> Checked<Expression> {
    drop_tags(call)?;
    let pointer = call.only(is_typed_pointer, "a typed pointer")?;
    Ok(call.apply("dispose", [pointer], TypeId::VOID))
}

/// ISO Pascal's `new(p, tag)` may save room. Every record here has room for all its variants.
fn drop_tags(call: &mut Call) -> Checked<()> {
    while call.checker.is_iso()
        && let [_, .., _] = call.arguments[..]
    {
        let tag = call.arguments.remove(1).value;
        let tag = call.value_that(tag, Types::is_ordinal, "the constant of a variant")?;
        call.checker.known_value(&tag)?;
    }
    Ok(())
}

/// `assigned(p)`  ⇒  `p nil !=`
fn assigned(call: &mut Call) -> Checked<Expression> {
    let may_be_nil = |types: &Types, ty| types.is_pointer(ty) || types.is_dynamic_array(ty);
    let [mut value] = call.exactly()?;
    // A procedural variable is itself meant here, and not the result of calling it.
    if value.is_type() || call.types().signature(value.ty).is_none() {
        value = call.value_that(value, may_be_nil, "a pointer or a procedural variable")?;
    }
    let nil = Expression::nil(call.span);
    Ok(call.apply("!=", [value, nil], TypeId::BOOLEAN))
}

/// `include(s, x)`  ⇒  `s s [] x set.add + =`
fn change_set(call: &mut Call, operator: Operator) -> Checked<Expression> {
    let [set, member] = call.exactly()?;
    let set = call.variable_that(set, Types::is_set, "a set")?;
    let member = call.checker.convert(member.bracketed(), set.ty)?;
    call.update(set, |call, old| call.operate(operator, old, member))
}

/// `default(T)`  ⇒  `#1`, which nothing stores in
fn default(call: &mut Call) -> Checked<Expression> {
    let [of] = call.exactly()?;
    if !of.is_type() {
        return Err(call.checker.mismatch("the name of a type", &of));
    }
    let nothing = Expression::sequence(Vec::new(), call.span);
    let zero = call.checker.temporary(of.ty, call.span);
    Ok(Expression::sequence(vec![nothing, zero], call.span))
}

/// `assert(C, s)`  ⇒  `C s _Assert call` under `{$C+}`, and otherwise nothing
fn assert(call: &mut Call) -> Checked<Expression> {
    let (arguments, span) = (call.plain(1..=2)?, call.span);
    if !call.checker.switches[Switch::Assertions] {
        call.converted(arguments, &[TypeId::BOOLEAN, TypeId::ANSI_STRING])?;
        return Ok(Expression::sequence(Vec::new(), span));
    }
    let routine = call.checker.library_symbol("_Assert", span)?;
    call.checker.call_expression(routine, arguments)
}

/// `halt(n)`  ⇒  `n halt`, or with units to end, `t n := finalization call t halt`
fn halt(call: &mut Call) -> Checked<Expression> {
    let status = match call.plain(0..=1)?.pop() {
        Some(status) => call.integer(status)?,
        None => call.constant(0),
    };
    let Some(ending) = call.checker.finalization(call.span) else {
        return Ok(call.apply("halt", [status], TypeId::VOID));
    };
    let kept = call.checker.temporary(TypeId::INT64, call.span);
    let store = Expression::store(kept.clone(), status, call.span);
    let halt = call.apply("halt", [kept], TypeId::VOID);
    Ok(Expression::sequence(vec![store, ending, halt], call.span))
}
