//! The last line of Markdown, LaTeX, a report or a grammar: a comment with a checksum of the rest.
//!
//! Students write their prose into such files. The seal tells one that is still as we wrote it,
//! which `-o` may replace.

use std::io::{self, Write};

use crate::files::Format;

/// Passes a document on, and sums it up if its format has a seal.
pub struct Sealing<'a> {
    out: &'a mut dyn Write,
    /// What opens and closes a comment.
    comment: Option<[&'static str; 2]>,
    checksum: u32,
}

const MARKDOWN_COMMENT: [&str; 2] = ["<!--", " -->"];
const LATEX_COMMENT: [&str; 2] = ["%", ""];
const GRAMMAR_COMMENT: [&str; 2] = ["//", ""];

impl<'a> Sealing<'a> {
    pub fn new(format: Format, out: &'a mut dyn Write) -> Self {
        let comment = match format {
            Format::Markdown => Some(MARKDOWN_COMMENT),
            Format::Latex => Some(LATEX_COMMENT),
            _ => None,
        };
        Self {
            out,
            comment,
            checksum: 0,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        if let Some(comment) = self.comment {
            writeln!(self.out, "\n{}", seal(comment, self.checksum))?;
        }
        self.out.flush()
    }
}

impl Write for Sealing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.comment.is_some() {
            self.checksum = summed(self.checksum, bytes);
        }
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A whole HTML page with its seal. Markdown's comments are HTML's.
pub fn sealed_page(page: &str) -> String {
    format!("{page}{}\n", seal(MARKDOWN_COMMENT, checksum(page)))
}

/// A whole grammar file with its seal, in a comment that the textbook's notation and bison's share.
pub fn sealed_grammar(text: &str) -> String {
    format!("{text}\n{}\n", seal(GRAMMAR_COMMENT, checksum(text)))
}

pub fn checksum(text: &str) -> u32 {
    summed(0, text.as_bytes())
}

/// Whether `text` ends in the seal of all that stands before it.
pub fn is_intact(text: &str) -> bool {
    let (body, last_line) = text.trim_end().rsplit_once('\n').unwrap_or_default();
    let checksum = checksum(body);
    [MARKDOWN_COMMENT, LATEX_COMMENT, GRAMMAR_COMMENT]
        .iter()
        .any(|&comment| last_line == seal(comment, checksum))
}

fn seal([opening, closing]: [&str; 2], checksum: u32) -> String {
    format!("{opening} phasekit {checksum:08x}{closing}")
}

/// FNV-1a's step. Line ends do not count, since Git and editors change them.
fn summed(checksum: u32, bytes: &[u8]) -> u32 {
    let counted = bytes.iter().filter(|byte| !b"\r\n".contains(byte));
    counted.fold(checksum, |sum, &byte| {
        (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}
