//! The built-ins on numbers: System's, and the unit `math`.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, ExpressionKind, TypeId, TypeKind, Value};
use base::source::limits;

const INT: TypeId = TypeId::INT64;
const REAL: TypeId = TypeId::REAL;

pub(super) const ROWS: &[Row] = &[
    Row::integer("system.maxint", i32::MAX as i64),
    Row::special("system.pi", pi),
    Row::word("system.abs").folded(|n| of_integer(n, i64::checked_abs)),
    Row::word("system.abs.real").folded(|x| of_real(x, f64::abs)),
    Row::word("system.sqr")
        .folded(|n| of_integer(n, |n| n.checked_mul(n)))
        .wrapping("system.sqr.wrap"),
    Row::word("system.sqr.real").folded(|x| of_real(x, |x| x * x)),
    Row::word("system.sqrt").folded(|x| of_real(x, f64::sqrt)),
    Row::word("system.sin").folded(|x| of_real(x, f64::sin)),
    Row::word("system.cos").folded(|x| of_real(x, f64::cos)),
    Row::word("system.arctan").folded(|x| of_real(x, f64::atan)),
    Row::word("system.exp").folded(|x| of_real(x, f64::exp)),
    Row::word("system.ln").folded(|x| of_real(x, f64::ln)),
    Row::word("system.int").folded(|x| of_real(x, f64::trunc)),
    Row::word("system.frac").folded(|x| of_real(x, f64::fract)),
    Row::word("system.trunc").folded(|x| whole(x, f64::trunc)),
    Row::special("system.round", round),
    Row::special("system.randseed", randseed),
    Row::special("system.randomize", randomize),
    Row::special("system.random", random),
    Row::special("math.randomrange", randomrange),
    Row::special("sysutils.floattostr", floattostr),
    Row::word("math.sign").giving(TypeId::SHORTINT),
    Row::word("math.floor").giving(TypeId::INTEGER),
    Row::word("math.ceil").giving(TypeId::INTEGER),
];

// What would fail is not folded, so that it fails when it runs, with its own message.

fn of_integer(value: &Value, function: fn(i64) -> Option<i64>) -> Option<Value> {
    let &Value::Ordinal(integer) = value else {
        return None;
    };
    Some(Value::Ordinal(function(integer.try_into().ok()?)?.into()))
}

fn of_real(value: &Value, function: fn(f64) -> f64) -> Option<Value> {
    let &Value::Real(real) = value else {
        return None;
    };
    let result = function(real);
    result.is_finite().then_some(Value::Real(result))
}

fn whole(value: &Value, round: fn(f64) -> f64) -> Option<Value> {
    let &Value::Real(real) = value else {
        return None;
    };
    let whole = i64::try_from(round(real) as i128).ok()?;
    Some(Value::Ordinal(whole.into()))
}

/// A half goes to the even side, but in ISO Pascal away from zero: `trunc(x + x) - trunc(x)`.
fn round(call: &mut Call) -> Checked<Expression> {
    if !call.checker.is_iso() {
        let to_even = Row::word("system.round").folded(|x| whole(x, f64::round_ties_even));
        return super::row::apply(&[to_even], call);
    }
    let (real, mut steps) = (call.operands(&[REAL])?.remove(0), Vec::new());
    if let Some(Value::Ordinal(known)) = real.value().and_then(|x| whole(x, f64::round)) {
        return Ok(call.constant(known));
    }
    let real = call.checker.kept(real, &mut steps);
    let doubled = call.apply("+", [real.clone(), real.clone()], REAL);
    let wholes = [doubled, real].map(|x| call.apply("system.trunc", [x], INT));
    steps.push(call.apply("-", wholes, INT));
    Ok(Expression::sequence(steps, call.span))
}

fn pi(call: &mut Call) -> Checked<Expression> {
    let [] = call.exactly()?;
    Ok(Expression::real(std::f64::consts::PI, call.span))
}

/// A `single` has ten digits, in the general form: `x 0 10 0 sysutils.floattostrf`
fn floattostr(call: &mut Call) -> Checked<Expression> {
    let [number] = call.exactly()?;
    let number = call.operand(number, REAL)?;
    if number.ty != TypeId::SINGLE {
        return Ok(call.apply("sysutils.floattostr", [number], TypeId::ANSI_STRING));
    }
    let operands = [
        number,
        call.constant(0),
        call.constant(10),
        call.constant(0),
    ];
    Ok(call.apply("sysutils.floattostrf", operands, TypeId::ANSI_STRING))
}

/// A program that sets it starts the generator again.
fn seed(call: &mut Call) -> Expression {
    call.variable("randseed", TypeId::CARDINAL, None)
}

fn randseed(call: &mut Call) -> Checked<Expression> {
    let [] = call.exactly()?;
    Ok(seed(call))
}

/// `randomize`  ⇒  `randseed system.randomize =`
fn randomize(call: &mut Call) -> Checked<Expression> {
    let [] = call.exactly()?;
    let fresh = call.apply("system.randomize", [], TypeId::CARDINAL);
    Ok(Expression::store(seed(call), fresh, call.span))
}

/// `random`  ⇒  `randseed twister.real`, and `random(n)`  ⇒  `randseed n twister.int`
///
/// fpc draws otherwise for an `int64`: `randseed 0 n system.abs twister.range`
fn random(call: &mut Call) -> Checked<Expression> {
    let seed = seed(call);
    let Some(bound) = call.plain(0..=1)?.pop() else {
        return Ok(call.apply("twister.real", [seed], REAL));
    };
    let bound = call.checker.value(bound)?;
    let (is_narrow, bound) = (is_longint(call, &bound), call.integer(bound)?);
    if is_narrow {
        return Ok(call.apply("twister.int", [seed, bound], TypeId::INTEGER));
    }
    let operands = [
        seed,
        call.constant(0),
        call.apply("system.abs", [bound], INT),
    ];
    Ok(call.apply("twister.range", operands, INT))
}

/// Whether fpc gives a number a type within `longint`, which some of our words widen.
fn is_longint(call: &Call, number: &Expression) -> bool {
    match &number.kind {
        ExpressionKind::Apply {
            word: "length",
            operands,
        } => {
            matches!(
                call.types().kind(operands[0].ty),
                TypeKind::ShortString { .. }
            )
        }
        ExpressionKind::Apply {
            word: "system.abs" | "system.sqr" | "system.sqr.wrap" | "math.min" | "math.max",
            operands,
        } => (operands.iter()).all(|operand| limits::descend(|| is_longint(call, operand))),
        _ => call.checker.includes(TypeId::INTEGER, number.ty),
    }
}

/// `randomrange(a, b)`  ⇒  `randseed a b twister.range`
fn randomrange(call: &mut Call) -> Checked<Expression> {
    let [from, to] = call.exactly()?.map(|bound| call.integer(bound));
    let operands = [seed(call), from?, to?];
    Ok(call.apply("twister.range", operands, INT))
}
