//! Spells a real digit for digit as Free Pascal's `write` does.
//!
//! Rust rounds the binary value once. Pascal rounds it to 17 decimal digits, and then rounds those.

use num_bigint::BigUint;
use num_traits::Float;

use crate::numerals::Scientific;

/// How many digits a type of real is written with.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    /// Enough to tell any two values apart.
    significant: usize,
    exponent: usize,
}

pub(super) const SINGLE: Digits = Digits {
    significant: 10,
    exponent: 2,
};
const DOUBLE: Digits = Digits {
    significant: 17,
    exponent: 3,
};

/// What `-d.E+` takes beside the decimals and the exponent.
const SCIENTIFIC_FRAME: usize = 5;
/// A real is first written into a short string, and padded later.
const LONGEST: usize = 255;
const MOST_DECIMALS: usize = 216;

/// `x`, as ` 1.5000000000000000E+000`.
pub(super) fn plain(value: f64) -> String {
    const WIDTH: usize = 24;
    format!("{:>WIDTH$}", scientific(value, WIDTH as i64))
}

/// `x:width`, not yet padded: as many decimals as fit, and at least one.
pub(super) fn scientific(value: f64, width: i64) -> String {
    scientific_with(DOUBLE, value, width)
}

fn scientific_with(digits: Digits, value: f64, width: i64) -> String {
    match value {
        f64::INFINITY => return "+Inf".to_owned(),
        f64::NEG_INFINITY => return "-Inf".to_owned(),
        _ if value.is_nan() => return "Nan".to_owned(),
        _ => {}
    }
    let room = width.saturating_sub((SCIENTIFIC_FRAME + digits.exponent) as i64);
    let decimals = room.clamp(1, digits.significant as i64 - 1);
    let mut number = Decimal::of(value, digits);
    number.round(decimals + 1);
    let sign = if value.is_sign_negative() { '-' } else { ' ' };
    let (first, fraction) = (number.run(0..1), number.run(1..decimals + 1));
    let (exponent, places) = (number.point - 1, digits.exponent + 1);
    format!("{sign}{first}.{fraction}E{exponent:+0places$}")
}

/// `x:width:decimals`, not yet padded. The width matters only where the form is not fixed after all.
pub(super) fn fixed(value: f64, width: i64, decimals: i64) -> String {
    fixed_with(DOUBLE, value, width, decimals)
}

pub(super) fn fixed_with(digits: Digits, value: f64, width: i64, decimals: i64) -> String {
    if decimals < 0 || !value.is_finite() {
        return scientific_with(digits, value, width);
    }
    let decimals = decimals.min(MOST_DECIMALS as i64);
    let mut number = Decimal::of(value, digits);
    number.round(number.point + decimals);
    let mut text = String::from(if value.is_sign_negative() { "-" } else { "" });
    text += &number.run((number.point - 1).min(0)..number.point);
    if decimals > 0 {
        text.push('.');
        text += &number.run(number.point..number.point + decimals);
    }
    if text.len() > LONGEST {
        return scientific_with(digits, value, width);
    }
    text
}

/// The magnitude `0.digits × 10^point`.
struct Decimal {
    /// In ASCII.
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    /// A finite value to its significant digits, without trailing zeros if they come from rounding upwards.
    fn of(value: f64, digits: Digits) -> Self {
        let nearest = Scientific::of(value.abs(), digits.significant - 1);
        let mut number = Self {
            digits: nearest.mantissa.replace('.', "").into_bytes(),
            point: nearest.exponent + 1,
        };
        if number.digits.ends_with(b"0") && number.exceeds(value) {
            while number.digits.pop_if(|digit| *digit == b'0').is_some() {}
        }
        number
    }

    /// Whether these digits, the nearest to `value`, lie above it.
    fn exceeds(&self, value: f64) -> bool {
        let digits =
            (self.digits.iter()).fold(0, |number, digit| number * 10 + u64::from(digit - b'0'));
        let tens = self.point as i32 - self.digits.len() as i32;
        let (mantissa, twos, _) = value.integer_decode();
        let scaled = |number: u64, tens: i32, twos: i16| {
            (BigUint::from(10_u8).pow(tens.max(0) as u32) * number) << twos.max(0)
        };
        scaled(digits, tens, -twos) > scaled(mantissa, -tens, twos)
    }

    /// Keeps so many digits, rounding half away from zero.
    fn round(&mut self, kept: i64) {
        let Ok(kept) = usize::try_from(kept) else {
            return self.digits.clear();
        };
        let is_upwards = match self.digits.get(kept..).unwrap_or_default() {
            // A half that the binary form has just missed, as in 2.6749999999999998.
            [b'4', nines @ .., b'8' | b'9', _] if !nines.is_empty() => {
                nines.iter().all(|&digit| digit == b'9')
            }
            [first, ..] => *first >= b'5',
            [] => false,
        };
        self.digits.truncate(kept);
        if is_upwards {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => {
                    self.digits.push(b'1');
                    self.point += 1;
                }
            }
        }
    }

    /// The digits at these positions, with zeros before the first and after the last.
    fn run(&self, positions: std::ops::Range<i64>) -> String {
        let digit = |position| self.digits.get(usize::try_from(position).ok()?);
        positions
            .map(|position| digit(position).map_or('0', |&digit| digit.into()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_away_from_zero() {
        for (value, decimals, text) in [
            (2.5, 0, "3"),
            (0.5, 0, "1"),
            (0.125, 2, "0.13"),
            (2.675, 2, "2.68"),
            (0.04999, 1, "0.1"),
            (99.996, 2, "100.00"),
            (-0.001, 2, "-0.00"),
            (1e300, 2, " 1.0E+300"),
        ] {
            assert_eq!(fixed(value, 0, decimals), text);
        }
    }

    #[test]
    fn the_width_sets_the_decimals_of_the_scientific_form() {
        assert_eq!(plain(0.1), " 1.0000000000000001E-001");
        assert_eq!(plain(0.0), " 0.0000000000000000E+000");
        assert_eq!(scientific(200.0 / 3.0, i64::MIN), " 6.7E+001");
        assert_eq!(scientific(-9.9999, 11), "-1.000E+001");
    }
}
