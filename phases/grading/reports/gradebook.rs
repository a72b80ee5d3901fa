//! Summaries go in; a CSV file with a row for each student comes out.

use std::io::{self, Write};
use std::path::PathBuf;

use super::{Report, UNMARKED, points};
use crate::grader::results::{Outline, Summary};
use base::files::write_whole;
use base::source::Error;

/// Without it, Excel reads the names in the system's code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct Gradebook(pub PathBuf);

impl Report for Gradebook {
    fn finish(&mut self, outline: &Outline, class: &[Summary]) -> Result<(), Error> {
        write_whole(&self.0, |out| write(outline, class, out))
    }
}

fn write(outline: &Outline, class: &[Summary], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    let mut table = csv::Writer::from_writer(out);
    let phases = outline.phases.iter().map(|phase| phase.phase.name());
    table.write_record(["student", "score", "max_score"].into_iter().chain(phases))?;
    for student in class {
        table.write_field(as_text(&student.student))?;
        table.write_field(
            student
                .score
                .as_ref()
                .map_or(UNMARKED.into(), |&score| points(score)),
        )?;
        table.write_field(points(outline.max_score))?;
        let phase_scores = (0..outline.phases.len()).map(|phase| student.phase_scores.get(phase));
        table.write_record(
            phase_scores.map(|score| score.copied().map(points).unwrap_or_default()),
        )?;
    }
    table.flush()
}

/// Puts a `'` before whatever a spreadsheet could take for the start of a formula.
///
/// That may also follow a `;` or a tab: where the decimal sign is a comma, Excel splits cells there.
fn as_text(name: &str) -> String {
    let mut cell = String::new();
    let mut may_start_cell = true;
    for character in name.chars() {
        if may_start_cell && "=+-@＝＋－＠".contains(character) {
            cell.push('\'');
        }
        cell.push(character);
        let is_padding = character.is_whitespace() || character == '"';
        may_start_cell = character == ';' || character.is_control() || may_start_cell && is_padding;
    }
    cell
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
