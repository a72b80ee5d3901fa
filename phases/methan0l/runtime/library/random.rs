//! Random: a seeded generator. Its slots are `[seed, state]`, so a copy goes on alike.

use fastrand::Rng;

use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Unwind};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};

pub(super) const RANDOM: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 0, reseed),
        Native::new("reseed", 0, reseed),
        Native::new("get_seed", 0, |interpreter, arguments| {
            Ok(slots(interpreter, arguments[0])?[SEED])
        }),
        Native::new("next_int", 0, next_int),
        Native::new("next_double", 0, next_double),
        Native::new("next_boolean", 0, next_boolean),
    ],
    ..NativeClass::new(ClassId::RANDOM)
};

const SEED: usize = 0;
const STATE: usize = 1;

fn reseed(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let seed = match arguments.get(1) {
        Some(&seed) => convert::int(interpreter, seed)?,
        None => interpreter.options.system.seed() as i64,
    };
    slots(interpreter, arguments[0])?.fill(seed.into());
    Ok(Value::Nil)
}

fn next_int(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (low, high) = match arguments[1..] {
        [] => (i64::MIN, i64::MAX),
        [high] => (0, convert::int(interpreter, high)?),
        [low, high, ..] => (
            convert::int(interpreter, low)?,
            convert::int(interpreter, high)?,
        ),
    };
    if low > high {
        return Err(Unwind::error(format!(
            "there is no Int from {low} up to {high}"
        )));
    }
    Ok(draw(interpreter, arguments[0], |generator| {
        generator.i64(low..=high)
    })?
    .into())
}

fn next_double(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (low, high) = match arguments[1..] {
        [] => (0.0, 1.0),
        [high] => (0.0, convert::float(interpreter, high)?),
        [low, high, ..] => (
            convert::float(interpreter, low)?,
            convert::float(interpreter, high)?,
        ),
    };
    Ok((low + (high - low) * draw(interpreter, arguments[0], Rng::f64)?).into())
}

fn next_boolean(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let chance = arguments
        .get(1)
        .map_or(Ok(0.5), |&chance| convert::float(interpreter, chance))?;
    Ok((draw(interpreter, arguments[0], Rng::f64)? < chance).into())
}

fn draw<T>(
    interpreter: &mut Interpreter,
    random: Value,
    take: impl FnOnce(&mut Rng) -> T,
) -> Outcome<T> {
    let state = &mut slots(interpreter, random)?[STATE];
    let mut generator = Rng::with_seed(state.as_int().unwrap_or_default() as u64);
    let drawn = take(&mut generator);
    *state = Value::Int(generator.get_seed() as i64);
    Ok(drawn)
}

fn slots<'a>(interpreter: &'a mut Interpreter, random: Value) -> Outcome<&'a mut Vec<Value>> {
    convert::instance(interpreter, random, ClassId::RANDOM)?;
    let slots = interpreter.heap.slots_mut(random)?;
    // The constructor of a derived class need not call ours.
    if let Value::Nil = slots[SEED] {
        slots.fill(Value::Int(interpreter.options.system.seed() as i64));
    }
    Ok(slots)
}
