//! Aligned tables: the `text` format.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::source::names::shortened;

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 60;

/// Writes `rows` under `headings`. A column of numbers is aligned to the right.
pub(crate) fn write_table<Row: AsRef<[String]>>(
    out: &mut dyn Write,
    headings: &[&str],
    rows: impl IntoIterator<Item = Row>,
) -> io::Result<()> {
    let escape = |row: Row| {
        row.as_ref()
            .iter()
            .map(|cell| shortened(cell, usize::MAX))
            .collect()
    };
    let rows: Vec<Vec<String>> = rows.into_iter().map(escape).collect();
    let columns: Vec<(usize, bool)> = (0..headings.len())
        .map(|index| {
            let mut cells = rows.iter().filter_map(|row| row.get(index));
            let widest = cells.clone().map(|cell| cell.width()).max().unwrap_or(0);
            let is_numeric = cells.all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok());
            (
                widest.min(WIDEST_COLUMN).max(headings[index].width()),
                is_numeric,
            )
        })
        .collect();
    let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
    let rules = columns
        .iter()
        .map(|&(width, _)| "-".repeat(width))
        .collect();
    for row in [headings, rules].iter().chain(&rows) {
        let mut line = String::new();
        for (cell, &(width, is_numeric)) in row.iter().zip(&columns) {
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

/// A line or column number, or nothing when it is unknown.
pub(super) fn if_known(number: u32) -> String {
    if number == 0 {
        String::new()
    } else {
        number.to_string()
    }
}
