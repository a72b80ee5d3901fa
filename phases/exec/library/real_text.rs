//! A real goes in; its text in one of the forms of `sysutils` comes out.

use super::decimal;

const MOST_DECIMALS: i64 = 18;

/// A real rounded to some significant digits: `mantissa × 10^exponent`.
pub(super) struct Significant {
    mantissa: String,
    exponent: i64,
    digits: i64,
}

impl Significant {
    /// Rounded as by [`fixed`].
    pub fn of(value: f64, digits: i64) -> Self {
        /// What the scientific form takes of its width beside the digits.
        const FRAME: i64 = 7;
        // Adding zero takes the sign from a negative zero.
        let text = decimal::scientific(value + 0.0, digits.saturating_add(FRAME));
        Self::read(&text, digits)
    }

    /// Rounded as by [`exactly_fixed`].
    pub fn exactly(value: f64, digits: i64) -> Self {
        /// Enough to tell a true half from a double that is next to it.
        const DECISIVE: usize = 60;
        let decimals = digits.clamp(2, 17) as usize - 1;
        let finer = format!("{:.DECISIVE$E}", value.abs());
        let cut = finer.get("0.".len() + decimals..).unwrap_or_default();
        match cut.strip_prefix('5') {
            Some(rest) if rest.trim_start_matches('0').starts_with('E') => Self::of(value, digits),
            _ => Self::read(&format!("{:.decimals$E}", value + 0.0), digits),
        }
    }

    fn read(text: &str, digits: i64) -> Self {
        let (mantissa, exponent) = text.split_once('E').unwrap_or((text, "0"));
        Self {
            mantissa: mantissa.trim().to_owned(),
            exponent: exponent.parse().unwrap_or(0),
            digits: digits.clamp(1, 17),
        }
    }

    /// Without trailing zeros, and with an exponent only where the digits need one.
    pub fn general(self) -> String {
        const LEAST_PLAIN_EXPONENT: i64 = -5;
        let (mantissa, exponent) = (self.mantissa, self.exponent);
        if !(LEAST_PLAIN_EXPONENT..self.digits).contains(&exponent) {
            let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
            return format!("{mantissa}E{exponent}");
        }
        let (sign, magnitude) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
        let leading_zeros = "0".repeat((-exponent).max(0) as usize);
        let digits = leading_zeros + &magnitude.replace('.', "");
        let (whole, fraction) = digits.split_at(exponent.max(0) as usize + 1);
        match fraction.trim_end_matches('0') {
            "" => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}.{fraction}"),
        }
    }

    /// `1.50E+003`, with at least so many digits in the exponent.
    pub fn exponential(self, exponent_digits: i64) -> String {
        if self.exponent == 0 && exponent_digits <= 0 {
            return self.mantissa;
        }
        let width = exponent_digits.clamp(0, 4) as usize + 1;
        format!("{}E{:+0width$}", self.mantissa, self.exponent)
    }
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
pub(super) fn grouped(fixed: String) -> String {
    let mut text = fixed;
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
        assert_eq!(
            shown.map(|value| Significant::of(value, 15).general()),
            [
                "0.00001",
                "9.8E-6",
                "0",
                "-120.5",
                "980000000000000",
                "1E15"
            ]
        );
    }

    #[test]
    fn thousands_are_counted_from_the_point() {
        let shown = ["-123", "1234", "-123456.7891"].map(|text| grouped(text.to_owned()));
        assert_eq!(shown, ["-123", "1,234", "-123,456.7891"]);
    }
}
