//! The gradebook: a CSV file with a row for each student, safe to open in a spreadsheet.

use std::path::Path;

use super::feedback::{UNMARKED, points};
use crate::grader::results::Summary;
use crate::outline::Outline;
use base::files::write_whole;
use base::source::Error;

/// Without it, Excel reads the names in the system's code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn write(path: &Path, outline: &Outline, class: &[Summary]) -> Result<(), Error> {
    write_whole(path, |out| {
        out.write_all(BYTE_ORDER_MARK.as_bytes())?;
        let mut table = csv::Writer::from_writer(out);
        let phases = outline.phases.iter().map(|phase| phase.phase.name());
        table.write_record(["student", "score", "max_score"].into_iter().chain(phases))?;
        for student in class {
            let score = student.score.map_or(UNMARKED.into(), points);
            let mut row = vec![as_text(&student.student), score, points(outline.max_score)];
            row.extend(student.phase_scores.iter().copied().map(points));
            // An unmarked student's phases are left empty.
            row.resize(3 + outline.phases.len(), String::new());
            table.write_record(row)?;
        }
        table.flush()
    })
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
