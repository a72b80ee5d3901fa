//! The bytes of a real: an IEEE single or double, or the ten of an x87 extended real.
//!
//! The machine computes with doubles, but variants and typed files show what is stored.

use num_traits::Float;

/// An extended real is its 64-bit mantissa, times two to its exponent less this.
const BIAS: i32 = 16383 + 63;
/// The exponent of an infinity or a NaN.
const NOT_FINITE: u16 = 0x7FFF;
const LEADING_ONE: u64 = 1 << 63;

pub(super) fn read(bytes: &[u8]) -> f64 {
    let Some((&word, rest)) = bytes.split_first_chunk() else {
        return (bytes.try_into()).map_or(0.0, |single| f32::from_le_bytes(single).into());
    };
    let Ok(top) = rest.try_into().map(u16::from_le_bytes) else {
        return f64::from_le_bytes(word);
    };
    let magnitude = match (top & NOT_FINITE, u64::from_le_bytes(word)) {
        (NOT_FINITE, LEADING_ONE) => f64::INFINITY,
        (NOT_FINITE, _) => f64::NAN,
        (exponent, mantissa) => {
            // In two steps, since the power alone may be too small for a double.
            let twos = i32::from(exponent) - BIAS;
            mantissa as f64 * 2f64.powi(twos / 2) * 2f64.powi(twos - twos / 2)
        }
    };
    magnitude.copysign(top.cast_signed().into())
}

pub(super) fn write(real: f64, bytes: &mut [u8]) {
    match bytes.len() {
        4 => bytes.copy_from_slice(&(real as f32).to_le_bytes()),
        8 => bytes.copy_from_slice(&real.to_le_bytes()),
        size => bytes.copy_from_slice(&extended(real).to_le_bytes()[..size]),
    }
}

fn extended(real: f64) -> u128 {
    let (mantissa, twos, sign) = real.integer_decode();
    let shift = mantissa.leading_zeros();
    let (exponent, mantissa) = match mantissa {
        0 => (0, 0),
        _ if !real.is_finite() => (NOT_FINITE, mantissa << shift),
        _ => (
            (i32::from(twos) + BIAS - shift as i32) as u16,
            mantissa << shift,
        ),
    };
    u128::from(sign < 0) << 79 | u128::from(exponent) << 64 | u128::from(mantissa)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extended_real_holds_any_double() {
        let mut bytes = [0; 10];
        for real in [0.0, -0.0, 0.1, -1.5, f64::MAX, 5e-324, f64::NEG_INFINITY] {
            write(real, &mut bytes);
            assert_eq!(read(&bytes).to_bits(), real.to_bits());
        }
        write(f64::NAN, &mut bytes);
        assert!(read(&bytes).is_nan());
    }
}
