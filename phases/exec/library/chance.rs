//! Random numbers and time: the words whose effect does not follow from their operands alone.

use fastrand::Rng;
use rand_mt::Mt;

use super::Context;
use crate::Stop;
use crate::value::Value;
use base::words::library::Chance;

pub(super) fn call(
    word: Chance,
    operands: &[Value],
    twister: &mut Twister,
    context: &mut Context,
) -> Result<Value, Stop> {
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
        Chance::Twister => {
            let bits = twister.seeded(&operands[0], context)?.next_u32();
            Value::Real(f64::from(bits) / 2f64.powi(32))
        }
        Chance::TwisterInt => {
            let bits = twister.seeded(&operands[0], context)?.next_u32();
            // The product is rounded down, which would reach a negative bound.
            let bound = i128::from(int(1)?) + i128::from(int(1)? < 0);
            Value::Int(((i128::from(bits) * bound) >> 32) as i64)
        }
        Chance::TwisterRange => {
            let (from, to, source) = (int(1)?, int(2)?, twister.seeded(&operands[0], context)?);
            let bits = u64::from(source.next_u32()) | u64::from(source.next_u32() << 1) << 31;
            let offset = bits.checked_rem(from.abs_diff(to)).unwrap_or(0);
            Value::Int(from.min(to).wrapping_add_unsigned(offset))
        }
        Chance::Clock => Value::Real(context.options.system.stopwatch().as_secs_f64()),
        Chance::Time => Value::Real(context.options.system.now().as_secs_f64()),
        Chance::ArgumentCount => Value::Int(context.options.arguments.len() as i64),
        Chance::Argument => {
            let program = context.options.program.to_string_lossy();
            let arguments = context.options.arguments.iter().map(String::as_str);
            let position = usize::try_from(int(0)?).unwrap_or(usize::MAX);
            let argument = [&*program].into_iter().chain(arguments).nth(position);
            let argument = argument.unwrap_or_default();
            let encoding = context.memory.program.file.header.source.encoding;
            let bytes = encoding.of_strings().encode(argument);
            Value::Text(bytes.map_or_else(|| argument.into(), Vec::from))
        }
        Chance::Delay | Chance::Sleep => {
            context.options.pause(int(0)?, context.console)?;
            Value::Unassigned
        }
    })
}

/// Free Pascal's generator, MT19937.
#[derive(Default)]
pub(super) struct Twister {
    source: Option<Box<Mt>>,
    /// What it left in the seed's variable, by which it notices that the program has set a new seed.
    mark: u32,
}

impl Twister {
    fn seeded(&mut self, seed: &Value, context: &mut Context) -> Result<&mut Mt, Stop> {
        let (at, id) = seed.place()?;
        let seed = context.memory.load(at, id)?.int()? as u32;
        if self.source.is_none() || seed != self.mark {
            (self.source, self.mark) = (None, !seed);
            (context.memory).store(at, id, &Value::Int(self.mark.into()))?;
        }
        Ok(self.source.get_or_insert_with(|| Mt::new(seed).into()))
    }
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
