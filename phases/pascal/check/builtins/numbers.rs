//! The built-ins on numbers: System's, and the unit `math`.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId, Value};

const INT: TypeId = TypeId::INT64;
const REAL: TypeId = TypeId::REAL;

pub(super) const ROWS: &[Row] = &[
    Row::integer("system.maxint", i32::MAX as i64),
    Row::integer("system.maxlongint", i32::MAX as i64),
    Row::integer("system.paramcount", 0),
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
    Row::special("math.float", float),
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

/// The type `float`, or a cast to it.
fn float(call: &mut Call) -> Checked<Expression> {
    match call.plain(0..=1)?.pop() {
        Some(value) => call.checker.cast(value, TypeId::EXTENDED),
        None => Ok(call.type_name(TypeId::EXTENDED)),
    }
}

/// The generator's whole state, so a program that sets it gets the same numbers again.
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

/// `random`  ⇒  `randseed system.random`, and `random(n)`  ⇒  `randseed n system.random.int`
fn random(call: &mut Call) -> Checked<Expression> {
    let seed = seed(call);
    let Some(bound) = call.plain(0..=1)?.pop() else {
        return Ok(call.apply("system.random", [seed], REAL));
    };
    let bound = call.integer(bound)?;
    Ok(call.apply("system.random.int", [seed, bound], INT))
}

/// `randomrange(a, b)`  ⇒  `randseed a b math.randomrange`
fn randomrange(call: &mut Call) -> Checked<Expression> {
    let [from, to] = call.exactly()?.map(|bound| call.integer(bound));
    let operands = [seed(call), from?, to?];
    Ok(call.apply("math.randomrange", operands, INT))
}
