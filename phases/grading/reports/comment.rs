//! The comment that a student reads beside their mark in Moodle.

use itertools::Itertools;
use minijinja::HtmlEscape;

use super::feedback::{self, points};
use crate::grader::results::{Marks, PhaseResult};
use crate::marking::Verdict;
use base::files::document::spreadsheet::FORMULA_SIGNS;
use base::source::names::shortened;

/// What stands before it in a comment is the instructor's own, and is kept.
const OPENING: &str = "Automatic mark: ";
/// Characters of one line of a comment.
const LINE_LENGTH: usize = 200;

/// Our comment, after what the instructor wrote in the `earlier` one.
pub(super) fn after(earlier: &str, marks: &Marks, max_score: f64) -> String {
    let own = earlier.split(OPENING).next();
    let own = own.map(|text| text.trim_end_matches("<br>").to_owned());
    let ours = lines(marks, max_score).map(|line| as_html(&line));
    let mut lines = own.into_iter().chain(ours).filter(|it| !it.is_empty());
    lines.join("<br>")
}

/// The mark, then each phase with its first mistake.
fn lines(marks: &Marks, max_score: f64) -> impl Iterator<Item = String> {
    let of_phase = |result: &PhaseResult| {
        let failed = (result.cases.iter()).find(|case| case.verdict != Verdict::Passed);
        let mistake = failed.map(|case| format!("; {}: {}", case.name, feedback::headline(case)));
        let (phase, total) = (result.phase, feedback::total_of(result));
        format!("{phase}: {total}{}", mistake.unwrap_or_default())
    };
    let mark = format!("{OPENING}{} of {}", points(marks.score), points(max_score));
    let details = match &marks.refusal {
        Some(refusal) => vec![format!("Nothing could be graded: {}", refusal.message)],
        None => marks.phases.iter().map(of_phase).collect(),
    };
    [mark].into_iter().chain(details).chain(marks.notes.clone())
}

/// Moodle shows a comment as HTML. A spreadsheet may start a cell after any `;`, an entity's too.
fn as_html(line: &str) -> String {
    let mut html = String::new();
    for character in HtmlEscape(&shortened(line, LINE_LENGTH))
        .to_string()
        .chars()
    {
        match FORMULA_SIGNS.contains(character) && html.trim_end().ends_with(';') {
            true => html += &format!("&#{};", character as u32),
            false => html.push(character),
        }
    }
    html
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_comment_is_neither_markup_nor_a_formula() {
        assert_eq!(
            super::as_html("<b>=1; +2 a-b"),
            "&lt;b&gt;&#61;1; &#43;2 a-b"
        );
    }
}
