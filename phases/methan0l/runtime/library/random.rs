//! Random: a seeded generator. Its slots are `[seed, state]`, so a copy goes on alike.

use fastrand::Rng;

use super::optional;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert,
};

pub(super) const RANDOM: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("construct", 0, reseed),
        Native::new("reseed", 0, reseed),
        Native::new("get_seed", 0, |machine, arguments| {
            Ok(slots(machine, arguments[0])?[SEED])
        }),
        Native::new("next_int", 0, next_int),
        Native::new("next_double", 0, next_double),
        Native::new("next_boolean", 0, next_boolean),
    ],
    ..NativeClass::new(ClassId::RANDOM)
};

const SEED: usize = 0;
const STATE: usize = 1;

fn reseed(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let seed = match arguments.get(1) {
        Some(&seed) => convert::int(machine, seed)?,
        None => machine.options.system.seed() as i64,
    };
    slots(machine, arguments[0])?.fill(seed.into());
    Ok(Value::Nil)
}

fn next_int(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let [low, high] = bounds(arguments, [i64::MIN, i64::MAX]).map(|end| convert::int(machine, end));
    let (low, high) = (low?, high?);
    if low > high {
        let message = format!("there is no Int from {low} up to {high}");
        return Err(Unwind::error(message));
    }
    draw(machine, arguments[0], |generator| generator.i64(low..=high)).map(Value::Int)
}

fn next_double(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let [low, high] = bounds(arguments, [0, 1]).map(|end| convert::float(machine, end));
    let (low, high) = (low?, high?);
    Ok((low + (high - low) * draw(machine, arguments[0], Rng::f64)?).into())
}

/// The arguments `(low, high)`, `(high)` or none.
fn bounds(arguments: &[Value], default: [i64; 2]) -> [Value; 2] {
    match arguments[1..] {
        [] => default.map(Value::Int),
        [high] => [Value::Int(0), high],
        [low, high, ..] => [low, high],
    }
}

fn next_boolean(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let chance = convert::float(machine, optional(arguments, 1, 0.5))?;
    Ok((draw(machine, arguments[0], Rng::f64)? < chance).into())
}

fn draw<T>(machine: &mut Machine, random: Value, take: impl FnOnce(&mut Rng) -> T) -> Outcome<T> {
    let state = &mut slots(machine, random)?[STATE];
    let mut generator = Rng::with_seed(state.as_int().unwrap_or_default() as u64);
    let drawn = take(&mut generator);
    *state = Value::Int(generator.get_seed() as i64);
    Ok(drawn)
}

fn slots<'a>(machine: &'a mut Machine, random: Value) -> Outcome<&'a mut Vec<Value>> {
    convert::instance(machine, random, ClassId::RANDOM)?;
    let slots = machine.heap.slots_mut(random)?;
    // The constructor of a derived class need not call ours.
    if let Value::Nil = slots[SEED] {
        slots.fill(Value::Int(machine.options.system.seed() as i64));
    }
    Ok(slots)
}
