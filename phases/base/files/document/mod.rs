//! Writes headings, paragraphs and tables as text, Markdown, LaTeX, CSV or the body of a page.
//!
//! Each part is written as it is given, and all that it holds is plain text, never markup.

mod html;
mod latex;
mod markdown;
pub mod seal;
pub mod spreadsheet;

use std::io::{self, Write};

use super::Format;
use super::table::{Table, printable};
pub use markdown::escape as escape_markdown;
use seal::Sealing;

/// A document being written: `begin`, then its parts, then `finish`.
pub struct Document<'a> {
    out: Sealing<'a>,
    format: Format,
    last: Option<Part>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Heading,
    Body,
}

impl<'a> Document<'a> {
    /// `format` is one of [`Format::TABLES`], or HTML.
    pub fn begin(format: Format, out: &'a mut dyn Write) -> io::Result<Self> {
        let mut out = Sealing::new(format, out);
        match format {
            Format::Csv => out.write_all(spreadsheet::BYTE_ORDER_MARK.as_bytes())?,
            Format::Latex => out.write_all(latex::PACKAGES.as_bytes())?,
            _ => {}
        }
        let last = None;
        Ok(Self { out, format, last })
    }

    /// Writes a whole document, whose parts `content` gives.
    pub fn write(
        format: Format,
        out: &'a mut dyn Write,
        content: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut document = Self::begin(format, out)?;
        content(&mut document)?;
        document.finish()
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.finish()
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// `level` is 1 for the highest.
    pub fn heading(&mut self, level: usize, text: &str) -> io::Result<()> {
        let (format, text) = (self.format, printable(text));
        let out = self.start(Part::Heading)?;
        match format {
            Format::Markdown => markdown::heading(level, &text, out),
            Format::Latex => latex::heading(level, &text, out),
            Format::Csv => spreadsheet::write_lines([text], out),
            Format::Html => html::element(&format!("h{level}"), &text, out),
            _ => writeln!(out, "{text}"),
        }
    }

    /// A heading that the format `text` does without.
    pub fn caption(&mut self, level: usize, text: &str) -> io::Result<()> {
        match self.format {
            Format::Text => Ok(()),
            _ => self.heading(level, text),
        }
    }

    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.lines([text])
    }

    /// A paragraph in which each of `lines` starts a line.
    pub fn lines(&mut self, lines: impl IntoIterator<Item: AsRef<str>>) -> io::Result<()> {
        let lines = Vec::from_iter(
            lines
                .into_iter()
                .map(|it| printable(it.as_ref()).into_owned()),
        );
        let format = self.format;
        let out = self.start(Part::Body)?;
        match format {
            Format::Markdown => markdown::paragraph(&lines, out),
            Format::Latex => latex::paragraph(&lines, out),
            Format::Csv => spreadsheet::write_lines(lines, out),
            Format::Html => html::paragraph(&lines, out),
            _ => lines.iter().try_for_each(|line| writeln!(out, "{line}")),
        }
    }

    /// Text whose lines and spaces are kept: a program, say, or its output.
    pub fn preformatted(&mut self, text: &str) -> io::Result<()> {
        let format = self.format;
        let out = self.start(Part::Body)?;
        let shown = |line: &str| Vec::from_iter(line.split('\t').map(printable)).join("\t");
        let lines = text.lines().map(shown);
        match format {
            Format::Markdown => markdown::preformatted(&Vec::from_iter(lines), out),
            Format::Latex => latex::preformatted(lines, out),
            Format::Csv => spreadsheet::write_lines(lines, out),
            Format::Html => html::element("pre", &Vec::from_iter(lines).join("\n"), out),
            _ => text.lines().try_for_each(|line| writeln!(out, "{line}")),
        }
    }

    pub fn table(&mut self, table: &Table) -> io::Result<()> {
        let format = self.format;
        let out = self.start(Part::Body)?;
        match format {
            Format::Markdown => markdown::table(table, out),
            Format::Latex => latex::table(table, out),
            Format::Csv => {
                spreadsheet::write_rows([table.headings()].into_iter().chain(table.rows()), out)
            }
            Format::Html => html::table(table, out),
            _ => table.write_text(out),
        }
    }

    /// A page of a table that is too long to keep whole. Only CSV does not repeat the headings.
    pub fn page_of_table(&mut self, page: &Table, is_first: bool) -> io::Result<()> {
        match self.format {
            Format::Csv if !is_first => spreadsheet::write_rows(page.rows(), &mut self.out),
            _ => self.table(page),
        }
    }

    /// Writes what is in the document's own markup already, such as a picture.
    pub fn markup(&mut self, markup: &str) -> io::Result<()> {
        writeln!(self.start(Part::Body)?, "{markup}")
    }

    /// An empty line parts two parts, but text and CSV keep a heading on what it heads.
    fn start(&mut self, part: Part) -> io::Result<&mut dyn Write> {
        let is_tight = matches!(self.format, Format::Text | Format::Csv);
        match self.last.replace(part) {
            None => {}
            Some(Part::Heading) if is_tight && part == Part::Body => {}
            Some(_) => writeln!(self.out)?,
        }
        Ok(&mut self.out)
    }
}

/// Whether the space at `index` would be lost or merged, where spaces only part words.
fn is_extra_space(text: &str, index: usize) -> bool {
    index == 0 || index + 1 == text.len() || text[..index].ends_with(' ')
}
