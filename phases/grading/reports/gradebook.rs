//! The gradebook: a CSV file with a row for each student, safe to open in a spreadsheet.

use std::path::Path;

use itertools::{Itertools, chain};

use super::feedback::{UNMARKED, points};
use crate::grader::results::{About, Summary};
use crate::outline::Outline;
use base::files::document::spreadsheet::{BYTE_ORDER_MARK, as_text};
use base::files::write_whole;
use base::source::Error;

/// What stands in place of the score of a student who handed in nothing.
const ABSENT: &str = "absent";

/// With a roster, the rows are in its order, and those that it lacks stand last.
pub(super) fn write(
    path: &Path,
    outline: &Outline,
    class: &[Summary],
    absent: &[(String, About)],
    has_roster: bool,
) -> Result<(), Error> {
    let phases = outline.phases.iter().map(|phase| phase.phase.name());
    let particulars = if has_roster {
        &["id", "email", "variant"][..]
    } else {
        &[]
    };
    let headings = chain!(
        ["student", "score", "max_score"],
        phases,
        particulars.iter().copied()
    );
    let row = |student: &str, about: &About, score: String, phase_scores: &[f64]| {
        let mut row = vec![as_text(student), score, points(outline.max_score)];
        row.extend(phase_scores.iter().copied().map(points));
        // Without a mark, the phases are left empty.
        row.resize(3 + outline.phases.len(), String::new());
        if has_roster {
            row.extend([&about.id, &about.email, &about.variant].map(|text| as_text(text)));
        }
        (about.place.unwrap_or(usize::MAX), row)
    };
    let present = class.iter().map(|it| {
        let score = it.score.map_or(UNMARKED.into(), points);
        row(&it.student, &it.about, score, &it.phase_scores)
    });
    let absent = (absent.iter()).map(|(student, about)| row(student, about, ABSENT.into(), &[]));
    let rows = present.chain(absent).sorted_by_key(|(place, _)| *place);
    let headings = headings.map(str::to_owned).collect();
    write_rows(path, b',', chain([headings], rows.map(|(_, row)| row)))
}

pub(super) fn write_rows(
    path: &Path,
    separator: u8,
    mut rows: impl Iterator<Item = Vec<String>>,
) -> Result<(), Error> {
    write_whole(path, |out| {
        out.write_all(BYTE_ORDER_MARK.as_bytes())?;
        let mut table = csv::WriterBuilder::new()
            .delimiter(separator)
            .from_writer(out);
        rows.try_for_each(|row| table.write_record(row))?;
        table.flush()
    })
}
