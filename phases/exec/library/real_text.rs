//! The forms in which `sysutils` spells a real. `format` and `floattostrf` round differently.

use super::decimal;
use crate::numerals::Scientific;

const MOST_DECIMALS: i64 = 18;

/// To so many significant digits, rounded as by [`fixed`].
pub(super) fn rounded(value: f64, digits: i64) -> Scientific {
    /// What the scientific form takes of its width beside the digits.
    const FRAME: i64 = 7;
    // Adding zero takes the sign from a negative zero.
    let text = decimal::scientific(value + 0.0, digits.saturating_add(FRAME));
    Scientific::read(&text)
}

/// To so many significant digits, rounded as by [`exactly_fixed`].
pub(super) fn exactly_rounded(value: f64, digits: i64) -> Scientific {
    /// Enough to tell a true half from a double that is next to it.
    const DECISIVE: usize = 60;
    let decimals = digits.clamp(2, 17) as usize - 1;
    let finer = Scientific::of(value.abs(), DECISIVE).mantissa;
    match finer.trim_end_matches('0').get("0.".len() + decimals..) {
        Some("5") => rounded(value, digits),
        _ => Scientific::of(value + 0.0, decimals),
    }
}

/// Without trailing zeros, and with an exponent only where so many digits need one.
pub(super) fn general(number: Scientific, digits: i64) -> String {
    match number.general(-5..digits.clamp(1, 17)) {
        (plain, None) => plain,
        (mantissa, Some(exponent)) => format!("{mantissa}E{exponent}"),
    }
}

/// `1.50E+003`, with at least so many digits in the exponent.
pub(super) fn exponential(number: Scientific, exponent_digits: i64) -> String {
    if number.exponent == 0 && exponent_digits <= 0 {
        return number.mantissa;
    }
    let width = exponent_digits.clamp(0, 4) as usize + 1;
    format!("{}E{:+0width$}", number.mantissa, number.exponent)
}

/// As `write` rounds, so 2.675 is 2.68.
pub(super) fn fixed(value: f64, decimals: i64) -> String {
    let decimals = if decimals < 0 { 2 } else { decimals };
    unsigned_if_zero(decimal::fixed(value, 0, decimals.min(MOST_DECIMALS)).trim())
}

/// As `format` rounds: by the exact binary value, so 2.675, which is a little less, is 2.67.
pub(super) fn exactly_fixed(value: f64, decimals: i64) -> String {
    const LEAST_SCIENTIFIC: f64 = 1e250;
    let decimals = decimals.clamp(0, MOST_DECIMALS);
    // Rust would round a true half to even.
    let is_half = (value.abs() * f64::from(2 << decimals)) % 2.0 == 1.0;
    if is_half || value.abs() >= LEAST_SCIENTIFIC {
        return fixed(value, decimals);
    }
    unsigned_if_zero(&format!("{value:.*}", decimals as usize))
}

fn unsigned_if_zero(text: &str) -> String {
    let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
    text.trim_start_matches(|sign| is_zero && sign == '-')
        .to_owned()
}

/// A fixed form, with commas between the thousands.
pub(super) fn grouped(mut text: String) -> String {
    let first = usize::from(text.starts_with('-'));
    let point = text.find('.').unwrap_or(text.len());
    for position in (first + 1..point).rev().skip(2).step_by(3) {
        text.insert(position, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_general_form_is_plain_between_two_exponents() {
        let shown = [1e-5, 9.8e-6, -0.0, -120.5, 9.8e14, 999_999_999_999_999.9];
        let texts = shown.map(|value| general(rounded(value, 15), 15)).join(" ");
        assert_eq!(texts, "0.00001 9.8E-6 0 -120.5 980000000000000 1E15");
    }

    #[test]
    fn thousands_are_counted_from_the_point() {
        let shown = ["-123", "1234", "-123456.7891"].map(|text| grouped(text.to_owned()));
        assert_eq!(shown, ["-123", "1,234", "-123,456.7891"]);
    }
}
