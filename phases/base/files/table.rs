//! A table of text, which a [`Document`](super::document::Document) writes in any of its formats.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};
use std::iter::{repeat_n, zip};

use unicode_width::UnicodeWidthStr;

use crate::source::names::shortened;

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 60;
/// No text in UTF-8 has this byte.
const END_OF_CELL: u8 = 0xFF;

/// Rows under headings. A cell may hold any text, which is escaped only as it is written.
#[derive(Clone)]
pub struct Table {
    pub(super) columns: Vec<Column>,
    /// Row after row. One buffer is far smaller than a string for each cell.
    cells: Vec<u8>,
    row_count: usize,
}

#[derive(Clone)]
pub(super) struct Column {
    pub heading: String,
    pub width: usize,
    /// A column of numbers is aligned to the right.
    pub is_numeric: bool,
}

impl Table {
    pub fn new<Row: AsRef<[String]>>(
        headings: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        let column = |heading: &str| Column {
            heading: heading.to_owned(),
            width: printable(heading).width(),
            is_numeric: true,
        };
        let mut table = Self {
            columns: headings.iter().map(|it| column(it.as_ref())).collect(),
            cells: Vec::new(),
            row_count: 0,
        };
        rows.into_iter().for_each(|row| table.push(row.as_ref()));
        table
    }

    /// Cells past the last heading are dropped, and missing ones are empty.
    pub fn push(&mut self, row: &[String]) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            let cell = row.get(index).map_or("", String::as_str);
            column.width = (printable(cell).width().min(WIDEST_COLUMN)).max(column.width);
            column.is_numeric =
                column.is_numeric && (cell.is_empty() || cell.parse::<f64>().is_ok());
            self.cells.extend(cell.as_bytes());
            self.cells.push(END_OF_CELL);
        }
        self.row_count += 1;
    }

    pub fn headings(&self) -> Vec<&str> {
        self.columns.iter().map(|it| it.heading.as_str()).collect()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<&str>> {
        let cells = self.cells.split(|&byte| byte == END_OF_CELL);
        let mut cells = cells.map(|cell| str::from_utf8(cell).unwrap_or_default());
        (0..self.row_count).map(move |_| cells.by_ref().take(self.columns.len()).collect())
    }

    /// Writes it aligned, for a terminal.
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let rules = Vec::from_iter(self.columns.iter().map(|it| "-".repeat(it.width)));
        let top = [self.headings(), rules.iter().map(String::as_str).collect()];
        let mut line = String::new();
        let mut write_row = |row: Vec<&str>| {
            line.clear();
            for (cell, column) in zip(row, &self.columns) {
                column.align(&printable(cell), &mut line);
                line += "  ";
            }
            writeln!(out, "{}", line.trim_end())
        };
        top.into_iter().try_for_each(&mut write_row)?;
        self.rows().try_for_each(write_row)
    }
}

impl Column {
    /// Adds `cell` to `line`, padded to the column's width.
    pub fn align(&self, cell: &str, line: &mut String) {
        let padding = repeat_n(' ', self.width.saturating_sub(cell.width()));
        if self.is_numeric {
            line.extend(padding);
            line.push_str(cell);
        } else {
            line.push_str(cell);
            line.extend(padding);
        }
    }
}

/// Text on one line, with its control characters spelled as `\n`.
pub fn printable(text: &str) -> Cow<'_, str> {
    match text.contains(char::is_control) {
        true => shortened(text, usize::MAX).into(),
        false => text.into(),
    }
}

/// A row of a table.
pub fn cells<const N: usize>(values: [&dyn Display; N]) -> [String; N] {
    values.map(|value| value.to_string())
}

/// A line or column number, or nothing when it is unknown.
pub(super) fn if_known(number: u32) -> String {
    match number {
        0 => String::new(),
        _ => number.to_string(),
    }
}
