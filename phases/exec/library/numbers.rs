//! Reads a number as Pascal's `val` and `read` do, and finds the byte at which that fails.

/// The position of the first byte that does not belong, from 1: `val`'s code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BadByte(pub usize);

impl BadByte {
    fn starting(rest: &[u8], text: &[u8]) -> Self {
        Self(text.len() - rest.len() + 1)
    }
}

/// Blanks, a sign, and digits: decimal, or after `$`, `0x`, `%` or `&`. Those may fill all 64 bits.
pub(super) fn integer(text: &[u8]) -> Result<i64, BadByte> {
    let (is_negative, rest) = sign(skip(text, b" \t"));
    let largest = i64::MAX as u64 + u64::from(is_negative);
    let value = magnitude(text, rest, largest)? as i64;
    Ok(value.wrapping_mul(if is_negative { -1 } else { 1 }))
}

/// As [`integer`], without a minus.
pub(super) fn unsigned(text: &[u8]) -> Result<u64, BadByte> {
    match sign(skip(text, b" \t")) {
        (true, rest) => Err(BadByte::starting(radix(rest).1, text)),
        (false, rest) => magnitude(text, rest, u64::MAX),
    }
}

/// Blanks, a sign, digits with a point anywhere among them, and an exponent; or `inf` or `nan`.
///
/// As in Free Pascal, a point alone is a zero. A value that is too large is infinite.
pub(super) fn real(text: &[u8]) -> Result<f64, BadByte> {
    const DIGITS: &[u8] = b"0123456789";
    let (is_negative, body) = sign(skip(text, b" "));
    let signed = |value: f64| if is_negative { -value } else { value };
    for (name, value) in [(b"inf", f64::INFINITY), (b"nan", f64::NAN)] {
        if body.eq_ignore_ascii_case(name) {
            return Ok(signed(value));
        }
    }
    let mut rest = skip(body, DIGITS);
    if let [b'.', fraction @ ..] = rest {
        rest = skip(fraction, DIGITS);
    }
    let mut number = &body[..body.len() - rest.len()];
    if let [b'e' | b'E', exponent @ ..] = rest {
        if exponent.is_empty() {
            return Err(BadByte::starting(exponent, text));
        }
        rest = skip(sign(exponent).1, DIGITS);
        if body.last().is_some_and(u8::is_ascii_digit) {
            number = body;
        }
    }
    if body.is_empty() || !rest.is_empty() {
        return Err(BadByte::starting(rest, text));
    }
    let magnitude = String::from_utf8_lossy(number).parse();
    Ok(signed(magnitude.unwrap_or(0.0)))
}

/// The number in `rest`, which ends `text`. A decimal one is at most `largest`.
fn magnitude(text: &[u8], rest: &[u8], largest: u64) -> Result<u64, BadByte> {
    let (radix, digits) = radix(rest);
    let largest = if radix == 10 { largest } else { u64::MAX };
    if matches!(digits, [] | [0, ..]) {
        return Err(BadByte::starting(digits, text));
    }
    // A char array is padded with #0.
    let mut positions = (0..digits.len()).take_while(|&position| digits[position] != 0);
    positions.try_fold(0, |value: u64, position| {
        char::from(digits[position])
            .to_digit(radix)
            .and_then(|digit| value.checked_mul(radix.into())?.checked_add(digit.into()))
            .filter(|&value| value <= largest)
            .ok_or(BadByte::starting(&digits[position..], text))
    })
}

fn radix(text: &[u8]) -> (u32, &[u8]) {
    match text {
        [b'$' | b'x' | b'X', digits @ ..] | [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'&', digits @ ..] => (8, digits),
        [b'%', digits @ ..] => (2, digits),
        _ => (10, text),
    }
}

/// Whether the text opens with a minus, and what follows its sign.
fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn skip<'a>(text: &'a [u8], bytes: &[u8]) -> &'a [u8] {
    &text[text.iter().take_while(|byte| bytes.contains(byte)).count()..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_fails_at_the_digit_that_overflows() {
        assert_eq!(integer(b"-9223372036854775808"), Ok(i64::MIN));
        assert_eq!(integer(b"9223372036854775808"), Err(BadByte(19)));
        assert_eq!(integer(b"$FFFFFFFFFFFFFFFF"), Ok(-1));
        assert_eq!(unsigned(b"18446744073709551615"), Ok(u64::MAX));
        assert_eq!(unsigned(b"18446744073709551616"), Err(BadByte(20)));
    }

    #[test]
    fn a_real_needs_no_digit_beside_its_point() {
        assert_eq!(real(b" -.5"), Ok(-0.5));
        assert_eq!(real(b"1.e2"), Ok(100.0));
        assert_eq!(real(b"1e"), Err(BadByte(3)));
        assert_eq!(real(b"1,5"), Err(BadByte(2)));
    }
}
