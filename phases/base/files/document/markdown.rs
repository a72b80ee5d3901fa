//! The parts of a document as Markdown that GitHub and pandoc read alike.

use std::io::{self, Write};
use std::iter::zip;
use std::ops::RangeInclusive;

use super::is_extra_space;
use crate::files::table::{Table, printable};

/// In characters.
const PAGE_WIDTH: usize = 72;
const FOLDED_WIDTHS: RangeInclusive<usize> = 14..=22;

pub fn heading(level: usize, text: &str, out: &mut dyn Write) -> io::Result<()> {
    // To pandoc, braces here hold attributes.
    let text = escape(text).replace('{', "\\{").replace('#', "\\#");
    writeln!(out, "{} {text}", "#".repeat(level))
}

pub fn paragraph(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    let lines = lines.iter().map(|line| {
        let mut line = escape(line);
        // `-`, `1.`, `a)` or `Table:` would start a list, or the like.
        let word = line.split(' ').next().unwrap_or_default();
        if word.starts_with(['#', '-', '+', '=', ':', '%', '(']) {
            line.insert(0, '\\');
        } else if let Some(stem) = word.strip_suffix(['.', ')', ':'])
            && stem.chars().all(|it| it.is_ascii_alphanumeric())
            && (!word.ends_with(':') || stem.eq_ignore_ascii_case("table"))
        {
            line.insert(stem.len(), '\\');
        }
        line
    });
    writeln!(out, "{}", Vec::from_iter(lines).join("\\\n"))
}

pub fn preformatted(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    let runs = lines.iter().flat_map(|line| line.split(|it| it != '`'));
    let fence = "`".repeat(runs.map(str::len).fold(2, usize::max) + 1);
    writeln!(out, "{fence}")?;
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    writeln!(out, "{fence}")
}

pub fn table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row = |cells: Vec<&str>| {
        let mut line = String::new();
        for (cell, column) in zip(cells, &table.columns) {
            line += "| ";
            column.align(&escape(&printable(cell)), &mut line);
            line += " ";
        }
        line + "|"
    };
    writeln!(out, "{}", row(table.headings()))?;
    // pandoc shares a page's width among the columns by the lengths of these rules. In a table
    // that must be folded, long cells would leave a narrow column no room for a word.
    let is_folded = table.columns.iter().map(|it| it.width).sum::<usize>() > PAGE_WIDTH;
    for column in &table.columns {
        let width = match is_folded {
            true => column
                .width
                .clamp(*FOLDED_WIDTHS.start(), *FOLDED_WIDTHS.end()),
            false => column.width,
        };
        let end = if column.is_numeric { ':' } else { '-' };
        write!(out, "|{}{end}", "-".repeat(width + 1))?;
    }
    writeln!(out, "|")?;
    (table.rows()).try_for_each(|cells| writeln!(out, "{}", row(cells)))
}

/// One line of text, as Markdown that stands within a line.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let (before, after) = (&text[..index], &text[index + character.len_utf8()..]);
        let is_markup = match character {
            // Dashes and an ellipsis, and the start of a link.
            '-' => before.ends_with('-'),
            '.' => before.ends_with('.') || before.ends_with("www"),
            // An emoji, or a link.
            ':' => after.starts_with(|next: char| next.is_alphanumeric() || "+-/".contains(next)),
            _ => "\\`*_[]<>|$&~^@\"'".contains(character),
        };
        match character {
            ' ' if is_extra_space(text, index) => escaped += "&nbsp;",
            _ if is_markup => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
