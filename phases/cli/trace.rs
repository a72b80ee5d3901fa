//! The tables of `--trace`, on standard error.

use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::output::format_among;
use base::files::document::Document;
use base::files::table::{Table, printable};
use base::files::{Format, RpnFile};
use base::source::limits;
use exec::Step;

#[derive(clap::Args)]
pub(super) struct TraceFormat {
    /// How to write the table of --trace
    #[arg(
        id = "trace_format",
        long = "trace-format",
        value_name = "FORMAT",
        requires = "trace"
    )]
    #[arg(default_value = "text", value_parser = format_among(Format::TABLES))]
    pub format: Format,
}

impl TraceFormat {
    /// If standard error fails, there is nowhere left to say so.
    pub fn show<const N: usize>(
        &self,
        headings: [&str; N],
        mut rows: impl Iterator<Item = [String; N]>,
    ) {
        let _ = self.paged(headings, |show| rows.try_for_each(show));
    }

    /// Shows the rows that `work` gives a page at a time, so that a long trace needs little memory.
    pub fn paged<const N: usize, T>(
        &self,
        headings: [&str; N],
        work: impl FnOnce(&mut dyn FnMut([String; N]) -> io::Result<()>) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut out = BufWriter::new(io::stderr());
        let mut document = Document::begin(self.format, &mut out)?;
        let (mut page, mut is_first) = (Vec::new(), true);
        let result = work(&mut |row| {
            if page.len() == limits::TRACE_PAGE {
                document.page_of_table(&Table::new(&headings, page.drain(..)), is_first)?;
                is_first = false;
            }
            page.push(row);
            Ok(())
        });
        document.page_of_table(&Table::new(&headings, page), is_first)?;
        document.finish().and(result)
    }
}

/// The machine's trace as text. Rows appear as the program runs, so the widths are fixed beforehand.
pub(super) struct StepTable {
    word_width: usize,
    has_heading: bool,
}

impl StepTable {
    pub const HEADINGS: [&str; 4] = ["address", "word", "stack", "changed"];
    const WIDEST_WORD: usize = 24;
    const STACK_WIDTH: usize = 32;

    pub fn new(code: &RpnFile) -> Self {
        let widths = code.code.iter().map(|item| item.word.width());
        Self {
            word_width: widths
                .max()
                .unwrap_or(0)
                .clamp("word".len(), Self::WIDEST_WORD),
            has_heading: false,
        }
    }

    pub fn show(&mut self, step: &Step) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_heading, true) {
            let rules = [7, self.word_width, Self::STACK_WIDTH, 7].map(|width| "-".repeat(width));
            self.row(Self::HEADINGS.map(str::to_owned))?;
            self.row(rules)?;
        }
        self.row(Self::cells(step))
    }

    pub fn cells(step: &Step) -> [String; 4] {
        let changed = (step.changed.as_ref()).map(|(name, value)| format!("{name} = {value}"));
        let (address, word) = (step.address.to_string(), step.word.to_string());
        [
            address,
            word,
            step.stack.join(" "),
            changed.unwrap_or_default(),
        ]
    }

    fn row(&self, [address, word, stack, changed]: [String; 4]) -> io::Result<()> {
        let mut line = format!("{address:>7}");
        for (cell, width) in [
            (word, self.word_width),
            (stack, Self::STACK_WIDTH),
            (changed, 0),
        ] {
            let cell = printable(&cell);
            line.extend(["  ", &cell, &" ".repeat(width.saturating_sub(cell.width()))]);
        }
        io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes())
    }
}
