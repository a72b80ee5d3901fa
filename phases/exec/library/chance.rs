//! Random numbers and time: the words whose effect does not follow from their operands alone.

use fastrand::Rng;

use super::Context;
use crate::Stop;
use crate::value::Value;
use base::words::library::Chance;

pub(super) fn call(word: Chance, operands: &[Value], context: &mut Context) -> Result<Value, Stop> {
    let int = |position: usize| operands[position].int();
    Ok(match word {
        Chance::Randomize => Value::Int((context.options.system.seed() as u32).into()),
        Chance::Random => Value::Real(generator(&operands[0], context)?.f64()),
        Chance::RandomInt => {
            let magnitude = below(int(1)?.unsigned_abs(), generator(&operands[0], context)?);
            Value::Int(magnitude as i64 * int(1)?.signum())
        }
        Chance::RandomRange => {
            let (from, to) = (int(1)?, int(2)?);
            let offset = below(from.abs_diff(to), generator(&operands[0], context)?);
            Value::Int(from.min(to).wrapping_add_unsigned(offset))
        }
        Chance::Clock => Value::Real(context.options.system.stopwatch().as_secs_f64()),
        Chance::Delay | Chance::Sleep => {
            context.options.pause(int(0)?, context.console)?;
            Value::Unassigned
        }
    })
}

/// The source of one number. The seed moves on, through all its 2³² values before it repeats.
fn generator(seed: &Value, context: &mut Context) -> Result<Rng, Stop> {
    /// The golden ratio's fraction: odd, and with well-mixed bits.
    const STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;
    let (at, id) = seed.place()?;
    let old = context.memory.load(at, id)?.int()? as u32;
    let new = Value::Int(old.wrapping_add(STRIDE as u32).into());
    context.memory.store(at, id, &new)?;
    Ok(Rng::with_seed(u64::from(old).wrapping_mul(STRIDE)))
}

fn below(bound: u64, mut generator: Rng) -> u64 {
    generator.u64(..bound.max(1))
}
