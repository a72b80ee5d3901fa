//! Aligned tables: the `text` format.

use std::fmt::Display;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::source::names::shortened;

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 60;

/// Writes `rows` under `headings`. A column of numbers is aligned to the right.
pub fn write_table<Row: AsRef<[String]>>(
    out: &mut dyn Write,
    headings: &[&str],
    rows: impl IntoIterator<Item = Row>,
) -> io::Result<()> {
    // Cells are escaped, so tabs and line ends can part them. One text is far smaller than many.
    let mut cells = String::new();
    let mut columns: Vec<(usize, bool)> = headings.iter().map(|it| (it.width(), true)).collect();
    for row in rows {
        for (cell, (width, is_numeric)) in row.as_ref().iter().zip(&mut columns) {
            let cell = shortened(cell, usize::MAX);
            *width = cell.width().min(WIDEST_COLUMN).max(*width);
            *is_numeric = *is_numeric && (cell.is_empty() || cell.parse::<f64>().is_ok());
            cells.extend([&cell, "\t"]);
        }
        cells.push('\n');
    }
    let rule = |&(width, _): &(usize, bool)| "-".repeat(width);
    let rules: Vec<String> = columns.iter().map(rule).collect();
    let top = [headings.join("\t"), rules.join("\t")];
    for row in top.iter().map(String::as_str).chain(cells.lines()) {
        let mut line = String::new();
        for (cell, &(width, is_numeric)) in row.split('\t').zip(&columns) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(if is_numeric {
                [&padding, cell, "  "]
            } else {
                [cell, &padding, "  "]
            });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// A row of a table.
pub(super) fn cells<const N: usize>(values: [&dyn Display; N]) -> [String; N] {
    values.map(|value| value.to_string())
}

/// A line or column number, or nothing when it is unknown.
pub(super) fn if_known(number: u32) -> String {
    match number {
        0 => String::new(),
        _ => number.to_string(),
    }
}
