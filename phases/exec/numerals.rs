//! Spells numbers in the format that a language's settings give, and has the one `%g`.

use std::ops::Range;

use base::files::rpn::{Exponent, NumberFormat};

/// The most digits that survive a trip through a double.
const USUAL_DIGITS: u8 = 15;

pub fn real(real: f64, format: &NumberFormat) -> String {
    if !real.is_finite() {
        return with_own_minus(not_finite(real), format);
    }
    let real = if real == 0.0 && !format.signed_zero {
        0.0
    } else {
        real
    };
    let mut text = match format.decimals {
        Some(decimals) => format!("{real:.*}", decimals.into()),
        None => significant(real, format),
    };
    if format.point && !text.contains(['.', 'E', 'e']) {
        text.push_str(".0");
    }
    with_own_minus(text, format)
}

/// As in C: `inf`, `-inf` or `nan`.
pub(super) fn not_finite(real: f64) -> String {
    real.to_string().to_lowercase()
}

pub(super) fn with_own_minus(number: String, format: &NumberFormat) -> String {
    match &format.minus {
        Some(minus) => number.replace('-', minus),
        None => number,
    }
}

fn significant(real: f64, format: &NumberFormat) -> String {
    let digits = format.digits.map_or(USUAL_DIGITS, u8::from);
    let spelled = match format.shortest {
        true => shortest(real),
        false => general(real, digits.into()),
    };
    match (spelled, format.exponent) {
        ((plain, None), _) => plain,
        ((mantissa, Some(exponent)), Exponent::Signed) => format!("{mantissa}E{exponent:+}"),
        ((mantissa, Some(exponent)), Exponent::Bare) => format!("{mantissa}E{exponent}"),
        ((mantissa, Some(exponent)), Exponent::Padded) => format!("{mantissa}e{exponent:+03}"),
    }
}

/// Python's `repr`, which has an exponent from 10¹⁶ on.
fn shortest(real: f64) -> (String, Option<i64>) {
    match Scientific::read(&format!("{real:E}")) {
        Scientific {
            exponent: -4..16, ..
        } => (real.to_string(), None),
        Scientific { mantissa, exponent } => (mantissa, Some(exponent)),
    }
}

/// C's `%g` with so many significant digits, and the exponent if it needs one.
pub(super) fn general(real: f64, digits: usize) -> (String, Option<i64>) {
    Scientific::of(real, digits - 1).general(-4..digits as i64)
}

/// A rounded real: `mantissa × 10^exponent`, with one digit before the mantissa's point.
pub(super) struct Scientific {
    pub mantissa: String,
    pub exponent: i64,
}

impl Scientific {
    pub fn of(real: f64, decimals: usize) -> Self {
        Self::read(&format!("{real:.decimals$E}"))
    }

    pub fn read(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('E').unwrap_or((text, "0"));
        Self {
            mantissa: mantissa.trim().to_owned(),
            exponent: exponent.parse().unwrap_or(0),
        }
    }

    /// The digits without zeros at the end of a fraction, and the exponent unless it is `plain`.
    pub fn general(self, plain: Range<i64>) -> (String, Option<i64>) {
        let (mut text, exponent) = (self.mantissa, self.exponent);
        let is_plain = plain.contains(&exponent);
        if is_plain && exponent != 0 {
            let first = usize::from(text.starts_with('-'));
            text = text.replace('.', "");
            text.insert_str(first, &"0".repeat((-exponent).max(0) as usize));
            text.insert(first + 1 + exponent.max(0) as usize, '.');
        }
        if text.contains('.') {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        (text, (!is_plain).then_some(exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rounded_value_decides_the_form_of_a_real() {
        let shown = |number| real(number, &NumberFormat::default());
        assert_eq!(shown(999_999_999_999_999.9), "1E+15");
        assert_eq!(shown(100_000_000_000_000.0), "100000000000000");
        assert_eq!(shown(0.000_099_999_999_999_999_99), "0.0001");
        assert_eq!(shown(-0.000_015), "-1.5E-5");
        assert_eq!(shown(-0.0), "0");
    }
}
