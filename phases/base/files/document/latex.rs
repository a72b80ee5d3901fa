//! The parts of a document as LaTeX, for `\input` into a report.

use std::io::{self, Write};

use super::is_extra_space;
use crate::files::table::{Table, printable};

pub const PACKAGES: &str = "% Needs \\usepackage[T1]{fontenc} and \\usepackage{longtable}.\n";
/// About so many characters fill a line of a page.
const PAGE_WIDTH: usize = 70;
/// The space between two columns, in characters.
const COLUMN_GAP: usize = 2;
/// A column up to this width is never folded.
const NARROW_COLUMN: usize = 12;

pub fn heading(level: usize, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let depth = "sub".repeat(level.clamp(1, 3) - 1);
    writeln!(out, "\\{depth}section*{{{}}}", escape(text))
}

pub fn paragraph(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    let lines = Vec::from_iter(lines.iter().map(|line| escape(line)));
    writeln!(out, "\\noindent {}", lines.join("\\\\\n"))
}

/// `verbatim` would end at a line that says so, and cannot show `ε`.
pub fn preformatted(lines: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\begin{{flushleft}}")?;
    for line in lines {
        let line = escape(&line.replace('\t', "    "));
        writeln!(out, "\\mbox{{}}\\texttt{{{line}}}\\par")?;
    }
    writeln!(out, "\\end{{flushleft}}")
}

pub fn table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row = |cells: Vec<&str>| {
        Vec::from_iter(cells.into_iter().map(|cell| escape(&printable(cell)))).join(" & ")
    };
    writeln!(out, "\\begin{{longtable}}{{|{}}}", column_types(table))?;
    writeln!(
        out,
        "\\hline\n{} \\\\ \\hline\n\\endhead",
        row(table.headings())
    )?;
    (table.rows()).try_for_each(|cells| writeln!(out, "{} \\\\ \\hline", row(cells)))?;
    writeln!(out, "\\end{{longtable}}")
}

/// In a table that is wider than the page, the wide columns share what the others leave.
fn column_types(table: &Table) -> String {
    let widths = table.columns.iter().map(|column| column.width);
    let wide: usize = widths.clone().filter(|&width| width > NARROW_COLUMN).sum();
    let whole: usize = widths.map(|width| width + COLUMN_GAP).sum();
    let left = PAGE_WIDTH.saturating_sub(whole - wide);
    let types = table.columns.iter().map(|column| match column.width {
        width if width > NARROW_COLUMN && whole > PAGE_WIDTH => {
            let share = (left * width / wide).max(NARROW_COLUMN) as f64 / PAGE_WIDTH as f64;
            format!("p{{{share:.2}\\linewidth}}|")
        }
        _ if column.is_numeric => "r|".to_owned(),
        _ => "l|".to_owned(),
    });
    types.collect()
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let mut bytes = [0; 4];
        let itself = &*character.encode_utf8(&mut bytes);
        escaped.extend(match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => ["\\", itself, ""],
            // After `\\`, these would be its arguments.
            '[' | '*' if index == 0 => ["{", itself, "}"],
            // Two of these would be joined into a dash or a quotation mark.
            '-' | ',' if text[..index].ends_with(character) => ["{}", itself, ""],
            ' ' if is_extra_space(text, index) => ["~", "", ""],
            _ => [command_for(character).unwrap_or(itself), "", ""],
        });
    }
    escaped
}

fn command_for(character: char) -> Option<&'static str> {
    Some(match character {
        // A tree's lines become ASCII, since LaTeX has them only in an extra package.
        '\\' | '└' => r"\textbackslash{}",
        '|' | '│' => r"\textbar{}",
        '├' => "+",
        '^' => r"\textasciicircum{}",
        '~' => r"\textasciitilde{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '"' => r"\textquotedbl{}",
        '\'' => r"\textquotesingle{}",
        '`' => r"\textasciigrave{}",
        '•' => r"\textbullet{}",
        '␣' => r"\textvisiblespace{}",
        'ε' => r"\ensuremath{\varepsilon}",
        '→' => r"\ensuremath{\rightarrow}",
        '⇒' => r"\ensuremath{\Rightarrow}",
        '≤' => r"\ensuremath{\leq}",
        '≥' => r"\ensuremath{\geq}",
        '∅' => r"\ensuremath{\emptyset}",
        'λ' => r"\ensuremath{\lambda}",
        '∈' => r"\ensuremath{\in}",
        '′' => r"\ensuremath{'}",
        'α' => r"\ensuremath{\alpha}",
        'β' => r"\ensuremath{\beta}",
        'γ' => r"\ensuremath{\gamma}",
        'δ' => r"\ensuremath{\delta}",
        'ʼ' => "’",
        '≠' => r"\ensuremath{\neq}",
        _ => return None,
    })
}
