//! A number goes in; its text comes out, in the format that a language's settings give.

use base::files::rpn::{Exponent, NumberFormat};

/// The most digits that survive a trip through a double.
const USUAL_DIGITS: u8 = 15;

pub(super) fn real(real: f64, format: &NumberFormat) -> String {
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

pub(super) fn with_own_minus(number: String, format: &NumberFormat) -> String {
    match &format.minus {
        Some(minus) => number.replace('-', minus),
        None => number,
    }
}

/// C's `%g`: the rounded value decides between the plain form and that with an exponent.
fn significant(real: f64, format: &NumberFormat) -> String {
    let digits = i32::from(format.digits.map_or(USUAL_DIGITS, u8::from));
    let scientific = format!("{real:.*e}", digits as usize - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..digits).contains(&exponent) {
        let decimals = (digits - 1 - exponent) as usize;
        return trimmed(&format!("{real:.decimals$}")).to_owned();
    }
    let mantissa = trimmed(mantissa);
    match format.exponent {
        Exponent::Signed => format!("{mantissa}E{exponent:+}"),
        Exponent::Bare => format!("{mantissa}E{exponent}"),
        Exponent::Padded => format!("{mantissa}e{exponent:+03}"),
    }
}

fn trimmed(number: &str) -> &str {
    if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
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
