//! Converts at the console's edge, between a program's code page and the UTF-8 that people use.

use std::borrow::Cow;

use encoding_rs::Decoder;

use base::source::{Encoding, limits};

pub(super) struct CodePage {
    encoding: Encoding,
    /// Keeps the start of a character that the program writes byte by byte.
    output: Decoder,
    /// An unfinished line of the input, from its first byte above ASCII.
    waiting: Vec<u8>,
}

impl CodePage {
    /// Nothing for strings that are UTF-8 already.
    pub fn of(encoding: Encoding) -> Option<Self> {
        (encoding != Encoding::UTF_8).then(|| Self {
            encoding,
            output: encoding.codec().new_decoder_without_bom_handling(),
            waiting: Vec::new(),
        })
    }

    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        self.encoding.codec().decode_without_bom_handling(bytes).0
    }

    /// The next part of the output, in UTF-8.
    pub fn give_output(&mut self, bytes: &[u8]) -> Vec<u8> {
        decode_part(&mut self.output, bytes, false)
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
        let is_ours = |character: char| !character.is_ascii() && self.bytes(character).is_some();
        match str::from_utf8(&line) {
            Ok(text) if text.chars().any(is_ours) => {
                ready.extend(
                    (text.chars()).flat_map(|letter| self.bytes(letter).unwrap_or(vec![b'?'])),
                );
            }
            _ => ready.extend(line),
        }
    }

    fn bytes(&self, character: char) -> Option<Vec<u8>> {
        match (self.encoding.encode(&character.to_string()), character) {
            (Some(bytes), _) => Some(bytes.into()),
            // CP866 lacks this Ukrainian letter, and its users type the Latin twin.
            (_, 'і') => Some(vec![b'i']),
            (_, 'І') => Some(vec![b'I']),
            _ => None,
        }
    }
}

/// As much of a stream, in UTF-8, as `bytes` completes.
pub(super) fn decode_part(decoder: &mut Decoder, bytes: &[u8], is_last: bool) -> Vec<u8> {
    let room = decoder.max_utf8_buffer_length(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let _ = decoder.decode_to_string(bytes, &mut text, is_last);
    text.into_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn byte_by_byte(label: &str, input: &[u8]) -> Vec<u8> {
        let mut page = CodePage::of(Encoding::from_label(label).unwrap()).unwrap();
        let mut ready: Vec<u8> = (input.chunks(1))
            .flat_map(|byte| page.take_input(byte, false))
            .collect();
        ready.extend(page.take_input(&[], true));
        ready
    }

    #[test]
    fn utf8_is_converted_however_it_is_cut() {
        let input = "1 Ні\nя😀".as_bytes();
        assert_eq!(byte_by_byte("cp1251", input), b"1 \xCD\xB3\n\xFF?");
        assert_eq!(byte_by_byte("cp866", input), b"1 \x8Di\n\xEF?");
    }

    #[test]
    fn input_in_the_code_page_is_taken_as_it_is() {
        let input = b"\xD2\xE0\xEA\n\xCD\xB3\n";
        assert_eq!(byte_by_byte("cp1251", input), input);
    }
}
