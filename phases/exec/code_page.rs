//! Converts at the console's edge, between a program's code page and the UTF-8 that people use.

use encoding_rs::EncoderResult;

use crate::source::{Encoding, limits};

/// A one-byte encoding, and the input that waits to be put into it.
pub(super) struct CodePage {
    codec: &'static encoding_rs::Encoding,
    /// An unfinished line, from its first byte above ASCII.
    waiting: Vec<u8>,
}

impl CodePage {
    /// Nothing for Unicode, since a program's strings are then UTF-8 already.
    pub fn of(encoding: Encoding) -> Option<Self> {
        encoding.is_code_page().then(|| Self {
            codec: encoding.codec(),
            waiting: Vec::new(),
        })
    }

    pub fn decode<'a>(&self, bytes: &'a [u8]) -> std::borrow::Cow<'a, str> {
        self.codec.decode_without_bom_handling(bytes).0
    }

    /// Takes the next part of the input, and gives as much as is ready for the program.
    ///
    /// Each line is judged whole, so the result does not depend on how a pipe cut the input.
    pub fn take_input(&mut self, bytes: &[u8], is_last: bool) -> Vec<u8> {
        let mut ready = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            if byte.is_ascii() && self.waiting.is_empty() {
                ready.push(byte);
                continue;
            }
            self.waiting.push(byte);
            if matches!(byte, b'\n' | b'\r') || self.waiting.len() == limits::INPUT_WORD {
                self.release(&mut ready);
            }
        }
        if is_last {
            self.release(&mut ready);
        }
        ready
    }

    fn release(&mut self, ready: &mut Vec<u8>) {
        let line = std::mem::take(&mut self.waiting);
        // A short word in a code page may be valid UTF-8 by chance, but then of another script.
        let is_ours = |character: char| !character.is_ascii() && self.byte(character).is_some();
        match str::from_utf8(&line) {
            Ok(text) if text.chars().any(is_ours) => {
                ready.extend(text.chars().map(|letter| self.byte(letter).unwrap_or(b'?')));
            }
            _ => ready.extend(line),
        }
    }

    fn byte(&self, character: char) -> Option<u8> {
        let (mut utf8, mut byte) = ([0; 4], [0]);
        let (result, ..) = (self.codec.new_encoder()).encode_from_utf8_without_replacement(
            character.encode_utf8(&mut utf8),
            &mut byte,
            true,
        );
        match (result, character) {
            (EncoderResult::InputEmpty, _) => Some(byte[0]),
            // CP866 lacks this Ukrainian letter, and its users type the Latin twin.
            (_, 'і') => Some(b'i'),
            (_, 'І') => Some(b'I'),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn byte_by_byte(encoding: Encoding, input: &[u8]) -> Vec<u8> {
        let mut page = CodePage::of(encoding).unwrap();
        let mut ready: Vec<u8> = (input.chunks(1))
            .flat_map(|byte| page.take_input(byte, false))
            .collect();
        ready.extend(page.take_input(&[], true));
        ready
    }

    #[test]
    fn utf8_is_converted_however_it_is_cut() {
        let input = "1 Ні\nя😀".as_bytes();
        assert_eq!(byte_by_byte(Encoding::Cp1251, input), b"1 \xCD\xB3\n\xFF?");
        assert_eq!(byte_by_byte(Encoding::Cp866, input), b"1 \x8Di\n\xEF?");
    }

    #[test]
    fn input_in_the_code_page_is_taken_as_it_is() {
        let input = b"\xD2\xE0\xEA\n\xCD\xB3\n";
        assert_eq!(byte_by_byte(Encoding::Cp1251, input), input);
    }
}
