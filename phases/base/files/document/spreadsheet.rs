//! Writes CSV that is safe to open in a spreadsheet, and reads back what that saves.

use std::io::{self, Write};

/// Without it, Excel reads the text in the system's code page.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";
pub const FORMULA_SIGNS: &str = "=+-@＝＋－＠";

pub(super) fn write_rows(
    rows: impl Iterator<Item: IntoIterator<Item: AsRef<str>>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let guarded = |cell: &str| match cell.parse::<f64>() {
        Ok(number) if number.is_finite() => cell.to_owned(),
        _ => as_text(cell),
    };
    let mut sheet = csv::Writer::from_writer(out);
    for row in rows {
        sheet.write_record(row.into_iter().map(|cell| guarded(cell.as_ref())))?;
    }
    sheet.flush()
}

/// Each line is a row of one cell.
pub(super) fn write_lines(
    lines: impl IntoIterator<Item: AsRef<str>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_rows(lines.into_iter().map(|line| [line]), out)
}

/// Puts a `'` before whatever a spreadsheet could take for the start of a formula.
///
/// That may also follow a `;` or a tab: where the decimal sign is a comma, Excel splits cells there.
pub fn as_text(name: &str) -> String {
    let mut cell = String::new();
    let mut may_start_cell = true;
    for character in name.chars() {
        if may_start_cell && FORMULA_SIGNS.contains(character) {
            cell.push('\'');
        }
        cell.push(character);
        let is_padding = character.is_whitespace() || character == '"';
        may_start_cell = character == ';' || character.is_control() || may_start_cell && is_padding;
    }
    cell
}

/// CSV with tabs between its cells, as a spreadsheet copies it, and each row on its own line.
pub fn with_tabs(text: &str) -> String {
    // Where the decimal sign is a comma, Excel writes `;`. The last row starts with a plain name.
    let last_row = text.trim_end().lines().last().unwrap_or_default();
    let delimiter = last_row.bytes().find(|byte| b",;".contains(byte));
    // The reader would skip an empty line.
    let padded = String::from_iter(text.lines().map(|line| match line {
        "" => " \n".to_owned(),
        _ => format!("{line}\n"),
    }));
    let rows = csv::ReaderBuilder::new()
        .delimiter(delimiter.unwrap_or(b','))
        .has_headers(false)
        .flexible(true)
        .from_reader(padded.as_bytes())
        .into_records();
    let line = |row: csv::StringRecord| Vec::from_iter(&row).join("\t").replace('\n', "<br>");
    rows.flatten().map(|row| line(row) + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_start_a_formula_is_marked() {
        assert_eq!(as_text("right-associative"), "right-associative");
        assert_eq!(as_text("=1+1"), "'=1+1");
        assert_eq!(as_text(" @sum"), " '@sum");
        assert_eq!(as_text("a;-1\t+2"), "a;'-1\t'+2");
    }
}
