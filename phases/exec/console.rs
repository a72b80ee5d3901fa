//! A program's standard input and output.
//!
//! Output is buffered, and is always flushed before input is waited for.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use encoding_rs::{Decoder, Encoding};

use super::Stop;
use super::code_page::{CodePage, decode_part};
use base::source::limits;

const CHUNK_BYTES: usize = 32 << 10;
/// Brings back the usual colours and the cursor.
const PLAIN_TERMINAL: &[u8] = b"\x1B[0m\x1B[?25h";

pub struct Console<'a> {
    input: Box<dyn Read + 'a>,
    /// Input that has arrived, of which the first `consumed` bytes are read.
    arrived: Vec<u8>,
    consumed: usize,
    state: InputState,
    output: Box<dyn Write + 'a>,
    unflushed: Vec<u8>,
    flushed: usize,
    /// All the output, if the run file is to hold it.
    kept: Option<Vec<u8>>,
    /// What the program's strings are in, if they are to be converted from and to UTF-8.
    code_page: Option<CodePage>,
    /// Whether escape codes may have changed the terminal.
    is_controlled: bool,
}

enum InputState {
    /// A byte order mark may still come.
    Fresh,
    Bytes,
    /// A byte order mark has named the encoding.
    Decoded(Decoder),
    Ended,
}

impl<'a> Console<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, keep_output: bool) -> Self {
        Self::owning(Box::new(input), Box::new(output), keep_output)
    }

    pub fn owning(
        input: Box<dyn Read + 'a>,
        output: Box<dyn Write + 'a>,
        keep_output: bool,
    ) -> Self {
        Self {
            input,
            arrived: Vec::new(),
            consumed: 0,
            state: InputState::Fresh,
            output,
            unflushed: Vec::new(),
            flushed: 0,
            kept: keep_output.then(Vec::new),
            code_page: None,
            is_controlled: false,
        }
    }

    /// Drops what has been read ahead of the old input.
    pub fn read_from(&mut self, input: Box<dyn Read + 'a>) {
        (self.input, self.state) = (input, InputState::Fresh);
        self.consumed = self.arrived.len();
    }

    pub fn write_to(&mut self, output: Box<dyn Write + 'a>) {
        self.output = output;
    }

    /// Flushes between two runs. The next one inherits no output that has failed, and asks again
    /// for input that had ended.
    #[inline]
    pub fn end_run(&mut self) -> io::Result<()> {
        if let InputState::Ended = self.state {
            self.state = InputState::Fresh;
        }
        self.flush().inspect_err(|_| self.unflushed.clear())
    }

    /// Converts from now on, for a program whose strings are bytes in `encoding`.
    pub fn convert(&mut self, encoding: base::source::Encoding) {
        self.code_page = CodePage::of(encoding);
    }

    /// The program's bytes, as the world outside spells them.
    pub fn outside<'b>(&self, bytes: &'b [u8]) -> Cow<'b, [u8]> {
        match self.code_page.as_ref().map(|page| page.decode(bytes)) {
            Some(Cow::Owned(text)) => text.into_bytes().into(),
            _ => bytes.into(),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let converted = self.code_page.as_mut().map(|page| page.give_output(bytes));
        let bytes = converted.as_deref().unwrap_or(bytes);
        if let Some(kept) = &mut self.kept {
            if kept.len() + bytes.len() > limits::KEPT_OUTPUT {
                let most = limits::KEPT_OUTPUT >> 20;
                let message = format!("the output is over the limit for a run file, {most} MiB");
                return Err(Stop::fault("limit", message));
            }
            kept.extend_from_slice(bytes);
        }
        self.send(bytes)
    }

    /// Writes escape codes, which are no part of the kept output.
    pub fn control(&mut self, codes: &str) -> Result<(), Stop> {
        self.is_controlled = true;
        self.send(codes.as_bytes())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.unflushed.extend_from_slice(bytes);
        if self.unflushed.len() >= CHUNK_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    /// The length of the output so far.
    pub fn written(&self) -> usize {
        self.flushed.saturating_add(self.unflushed.len())
    }

    #[inline]
    pub fn flush(&mut self) -> io::Result<()> {
        if self.unflushed.is_empty() {
            return Ok(());
        }
        self.output.write_all(&self.unflushed)?;
        self.flushed = self.written();
        self.unflushed.clear();
        self.output.flush()
    }

    /// Flushes, and gives the output that was kept.
    pub fn finish(mut self) -> io::Result<Vec<u8>> {
        if self.is_controlled {
            self.unflushed.extend_from_slice(PLAIN_TERMINAL);
        }
        self.flush()?;
        Ok(self.kept.unwrap_or_default())
    }

    /// The next run of bytes between white space, or nothing at the end of the input.
    pub fn word(&mut self) -> Result<Option<String>, Stop> {
        let mut word = Vec::new();
        while let Some(byte) = self.peek()? {
            let is_space = byte.is_ascii_whitespace() || byte == b'\x0B';
            if is_space && !word.is_empty() {
                break;
            }
            if word.len() == limits::INPUT_WORD {
                let fault = limits::exceeded("a word of the input", word.len() >> 20, "MiB");
                return Err(fault.into());
            }
            word.extend((!is_space).then_some(byte));
            self.consumed += 1;
        }
        Ok((!word.is_empty()).then(|| String::from_utf8_lossy(&word).into_owned()))
    }

    /// The next byte of the input, which stays unread.
    pub fn peek(&mut self) -> Result<Option<u8>, Stop> {
        while self.consumed == self.arrived.len() && !matches!(self.state, InputState::Ended) {
            self.flush()?;
            self.receive().map_err(|cause| {
                Stop::fault("bad-input", format!("cannot read the input: {cause}"))
            })?;
        }
        Ok(self.arrived.get(self.consumed).copied())
    }

    /// Passes the byte that [`peek`](Self::peek) gave.
    pub fn advance(&mut self) {
        self.consumed = self.arrived.len().min(self.consumed + 1);
    }

    fn receive(&mut self) -> io::Result<()> {
        let mut chunk = vec![0; CHUNK_BYTES];
        let count = match self.input.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            count => count?,
        };
        chunk.truncate(count);
        if let InputState::Fresh = self.state {
            // A pipe may deliver a mark in parts.
            if matches!(chunk[..], [0xEF] | [0xEF, 0xBB] | [0xFE | 0xFF]) {
                (&mut self.input)
                    .take(3 - count as u64)
                    .read_to_end(&mut chunk)?;
            }
            self.state = match Encoding::for_bom(&chunk) {
                Some((encoding, _)) => InputState::Decoded(encoding.new_decoder_with_bom_removal()),
                None => InputState::Bytes,
            };
        }
        if let InputState::Decoded(decoder) = &mut self.state {
            chunk = decode_part(decoder, &chunk, count == 0);
        }
        if let Some(page) = &mut self.code_page {
            chunk = page.take_input(&chunk, count == 0);
        }
        if count == 0 {
            self.state = InputState::Ended;
        }
        (self.arrived, self.consumed) = (chunk, 0);
        Ok(())
    }
}
