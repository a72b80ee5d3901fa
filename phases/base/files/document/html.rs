//! The parts of a document as HTML, for a page's template to put in its body.

use std::io::{self, Write};
use std::iter::zip;

use crate::files::drawing::escape_xml;
use crate::files::table::{Table, printable};

pub fn element(tag: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    // A browser drops the line end that follows `<pre>`.
    let guard = if text.starts_with('\n') { "\n" } else { "" };
    writeln!(out, "<{tag}>{guard}{}</{tag}>", escape_xml(text))
}

pub fn paragraph(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    let lines = Vec::from_iter(lines.iter().map(|line| escape_xml(line)));
    writeln!(out, "<p>{}</p>", lines.join("<br>"))
}

pub fn table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row = |tag: &str, cells: Vec<&str>| {
        String::from_iter(zip(cells, &table.columns).map(|(cell, column)| {
            let class = if column.is_numeric {
                " class=\"number\""
            } else {
                ""
            };
            format!("<{tag}{class}>{}</{tag}>", escape_xml(&printable(cell)))
        }))
    };
    writeln!(
        out,
        "<table>\n<thead><tr>{}</tr></thead>",
        row("th", table.headings())
    )?;
    (table.rows()).try_for_each(|cells| writeln!(out, "<tr>{}</tr>", row("td", cells)))?;
    writeln!(out, "</table>")
}
