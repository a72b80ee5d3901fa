//! Strings, numbers and truth values. The usual spelling of each is read in place.

use std::borrow::Cow;

use serde::de::Error as _;

use super::{Malformed, Read, Reader};

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn string(&mut self) -> Read<Cow<'a, str>> {
        if self.peek() == Some(b'"') {
            let (start, bytes) = (self.offset + 1, self.text.as_bytes());
            let is_special = |&byte: &u8| matches!(byte, b'"' | b'\\' | ..b' ');
            if let Some(length) = bytes[start..].iter().position(is_special)
                && bytes[start + length] == b'"'
            {
                self.offset = start + length + 1;
                return Ok(self.text[start..start + length].into());
            }
        }
        self.unusual_string().map(Cow::Owned)
    }

    #[inline(always)]
    pub fn integer<T: TryFrom<i128> + TryFrom<u32>>(&mut self) -> Read<T> {
        const SAFE_DIGITS: usize = 9;
        self.peek();
        let mut value = 0;
        for (length, &byte) in self.rest().iter().enumerate() {
            match byte {
                b'0'..=b'9' if length < SAFE_DIGITS => value = value * 10 + u32::from(byte - b'0'),
                b',' | b')' | b'}' if length > 0 => {
                    self.offset += length;
                    return T::try_from(value).map_err(|_| out_of_range(value.into()));
                }
                _ => break,
            }
        }
        let value = self.unusual_integer()?;
        T::try_from(value).map_err(|_| out_of_range(value))
    }

    pub fn boolean(&mut self) -> Read<bool> {
        self.peek();
        if self.take_word("true") {
            Ok(true)
        } else if self.take_word("false") {
            Ok(false)
        } else {
            Err(self.expected("`true` or `false`"))
        }
    }

    /// Finds the end of a string with escapes, or a raw one. The notation's crate decodes it.
    #[cold]
    fn unusual_string(&mut self) -> Read<String> {
        let rest = &self.text[self.offset..];
        let raw = rest.strip_prefix('r').filter(|_| self.is_ron);
        let length = match raw.map(|raw| raw.trim_start_matches('#')) {
            Some(body) if body.starts_with('"') => {
                let opener = rest.len() - body.len() + 1;
                let closer = format!("\"{}", &rest[1..opener - 1]);
                (rest[opener..].find(&closer)).map(|end| opener + end + closer.len())
            }
            _ if rest.starts_with('"') => escaped_length(rest.as_bytes()),
            _ => return Err(self.expected("a string")),
        };
        let length = length.ok_or_else(|| Malformed::custom("this string is never closed"))?;
        let literal = &rest[..length];
        self.offset += literal.len();
        let decoded = if self.is_ron {
            ron::from_str(literal).map_err(|error| error.code.to_string())
        } else {
            serde_json::from_str(literal).map_err(|error| error.to_string())
        };
        decoded.map_err(|cause| {
            let cause = cause.split(" at line ").next().unwrap_or_default();
            Malformed::custom(format_args!("this string is malformed: {cause}"))
        })
    }

    /// A long or signed number. RON also has Rust's forms, such as `0x1F` and `1_000u32`.
    #[cold]
    fn unusual_integer(&mut self) -> Read<i128> {
        let word = self.word();
        let value = if self.is_ron {
            let (sign, magnitude) = word.split_at(usize::from(word.starts_with(['+', '-'])));
            let (radix, digits) = [(16, "0x"), (8, "0o"), (2, "0b"), (10, "")]
                .into_iter()
                .find_map(|(radix, prefix)| Some((radix, magnitude.strip_prefix(prefix)?)))
                .unwrap_or_default();
            let digits = match digits.split_once(['i', 'u']) {
                Some((digits, "8" | "16" | "32" | "64" | "128")) => digits,
                _ => digits,
            };
            i128::from_str_radix(&format!("{sign}{}", digits.replace('_', "")), radix)
        } else {
            word.parse()
        };
        let value = value.map_err(|_| self.expected("a whole number"))?;
        self.offset += word.len();
        Ok(value)
    }
}

/// The length of the string at the start of `bytes`, with its quotes.
fn escaped_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        length += memchr::memchr2(b'"', b'\\', bytes.get(length..)?)?;
        match bytes[length] {
            b'"' => return Some(length + 1),
            _ => length += 2,
        }
    }
}

#[cold]
fn out_of_range(value: i128) -> Malformed {
    Malformed::custom(format_args!("the number {value} is out of range here"))
}
