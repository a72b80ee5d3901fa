//! Reads words, strings and line ends from an open text file, or from the console.

use std::io::{BufRead, BufReader};

use super::{Failure, Outcome};
use crate::Stop;
use crate::console::Console;
use crate::library::numbers::BadByte;
use base::source::limits;
use base::source::names::quoted;
use base::source::system::File;

pub struct Reader<'a, 'c> {
    pub(super) stream: Stream<'a, 'c>,
    /// In ISO Pascal a number ends with its digits, not at the next blank.
    pub(super) is_iso: bool,
}

pub(super) enum Stream<'a, 'c> {
    Console(&'a mut Console<'c>),
    Disk(&'a mut BufReader<Box<dyn File>>),
}

impl Reader<'_, '_> {
    /// The next byte, which stays unread.
    pub fn peek(&mut self) -> Outcome<Option<u8>> {
        Ok(match &mut self.stream {
            Stream::Console(console) => console.peek()?,
            Stream::Disk(file) => file.fill_buf()?.first().copied(),
        })
    }

    /// Takes the next byte if it is `wanted`.
    pub fn next_if(&mut self, wanted: impl Fn(u8) -> bool) -> Outcome<Option<u8>> {
        let byte = self.peek()?.filter(|&byte| wanted(byte));
        match &mut self.stream {
            _ if byte.is_none() => {}
            Stream::Console(console) => console.advance(),
            Stream::Disk(file) => file.consume(1),
        }
        Ok(byte)
    }

    /// The next word as `convert` takes it. Where only blanks are left, it is a zero.
    pub fn number<T: Default>(
        &mut self,
        wanted: &str,
        convert: fn(&[u8]) -> Result<T, BadByte>,
    ) -> Outcome<T> {
        let word = self.numeral(false)?;
        if word.is_empty() {
            return Ok(T::default());
        }
        convert(&word).map_err(|_| self.unexpected(wanted, &word))
    }

    /// The text of the next number. It is empty only at the end, and never in ISO Pascal.
    pub fn numeral(&mut self, is_real: bool) -> Outcome<Vec<u8>> {
        if !self.is_iso {
            return self.word();
        }
        self.skip(is_blank)?;
        let (is_sign, is_digit) = (
            |byte| b"+-".contains(&byte),
            |byte: u8| byte.is_ascii_digit(),
        );
        let mut text = self.take(1, is_sign)?;
        text.extend(self.next_if(|byte| !is_real && b"$%&".contains(&byte))?);
        let is_hex = text.ends_with(b"$");
        text.extend(self.take(usize::MAX, |it| {
            is_digit(it) || is_hex && it.is_ascii_hexdigit()
        })?);
        if is_real && self.next_if(|byte| byte == b'.')?.is_some() {
            text.push(b'.');
            text.extend(self.take(usize::MAX, is_digit)?);
        }
        if is_real && self.next_if(|byte| b"eE".contains(&byte))?.is_some() {
            text.push(b'e');
            text.extend(self.take(1, is_sign)?);
            text.extend(self.take(usize::MAX, is_digit)?);
        }
        if !text.iter().any(|&byte| is_hex || is_digit(byte)) {
            text.extend(self.word()?);
            return Err(self.unexpected("a number", &text));
        }
        Ok(text)
    }

    /// ISO Pascal reads the end of a line, or of the file, as one blank.
    pub fn iso_char(&mut self) -> Outcome<u8> {
        match self.next_if(|byte| !is_line_end(byte))? {
            Some(26) => Ok(b' '),
            Some(byte) => Ok(byte),
            None => self.finish_line().map(|()| b' '),
        }
    }

    /// The next run of bytes above a blank.
    pub fn word(&mut self) -> Outcome<Vec<u8>> {
        self.skip(is_blank)?;
        self.take(usize::MAX, |byte| !is_blank(byte))
    }

    /// At most `capacity` bytes, up to the end of the line.
    pub fn string(&mut self, capacity: usize) -> Outcome<Vec<u8>> {
        self.take(capacity, |byte| !is_line_end(byte))
    }

    /// Passes the next LF, CRLF or CR.
    pub fn finish_line(&mut self) -> Outcome<()> {
        self.skip(|byte| !is_line_end(byte))?;
        self.next_if(|byte| byte == b'\r')?;
        self.next_if(|byte| byte == b'\n')?;
        Ok(())
    }

    pub fn is_at_line_end(&mut self) -> Outcome<bool> {
        Ok(self.peek()?.is_none_or(is_line_end))
    }

    pub fn seek_line_end(&mut self) -> Outcome<bool> {
        self.skip(|byte| matches!(byte, b' ' | b'\t'))?;
        self.is_at_line_end()
    }

    /// The end of a DOS file, #26, counts here as it does in Free Pascal.
    pub fn seek_end(&mut self) -> Outcome<bool> {
        self.skip(|byte| matches!(byte, b' ' | b'\t') || is_line_end(byte))?;
        Ok(self.peek()?.is_none_or(|byte| byte == 26))
    }

    /// Error 106. An empty `word` is the end of the input.
    pub fn unexpected(&self, wanted: &str, word: &[u8]) -> Failure {
        let (place, word) = match &self.stream {
            Stream::Console(console) => ("input", console.outside(word)),
            Stream::Disk(_) => ("file", word.into()),
        };
        let found = match &*word {
            [] => "its end".to_owned(),
            word => quoted(&String::from_utf8_lossy(word)),
        };
        let message = format!("expected {wanted} in the {place}, found {found}");
        Failure::Numbered(106, message)
    }

    fn skip(&mut self, wanted: impl Fn(u8) -> bool) -> Outcome<()> {
        while self.next_if(&wanted)?.is_some() {}
        Ok(())
    }

    fn take(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> Outcome<Vec<u8>> {
        let mut taken = Vec::new();
        while taken.len() < most
            && let Some(byte) = self.next_if(&wanted)?
        {
            if taken.len() == limits::INPUT_WORD {
                let what = "a word or a line of the input";
                return Err(Stop::from(limits::exceeded(what, taken.len() >> 20, "MiB")).into());
            }
            taken.push(byte);
        }
        Ok(taken)
    }
}

fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
