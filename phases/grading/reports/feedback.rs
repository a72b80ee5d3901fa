//! Results go in; their feedback comes out as plain text, for the terminal, JUnit and Gradescope.

use unicode_width::UnicodeWidthStr;

use crate::grader::results::{CaseResult, Hunted, Refused, Verdict};
use crate::marking::Finding;
use crate::submission::Unmarked;

const LABEL_WIDTH: usize = "expected: ".len();

/// What to mend in one case. It is empty if the case passed.
pub fn of_case(case: &CaseResult) -> String {
    if case.verdict == Verdict::Missing {
        return headline(case).to_owned();
    }
    paragraphs(
        case.findings
            .iter()
            .map(of_finding)
            .chain([case.detail.clone()]),
    )
}

/// What went wrong in a case that did not pass, in one line.
pub(super) fn headline(case: &CaseResult) -> &str {
    let mistake = case.mistake();
    mistake.map_or("no answer was handed in", |finding| &finding.message)
}

pub fn of_refusal(refusal: &Refused) -> String {
    let message = format!("Nothing could be graded: {}", refusal.message);
    paragraphs([message, refusal.detail.clone()])
}

pub fn of_unmarked(unmarked: &Unmarked) -> String {
    let advice = "This is not a mark of 0. The work must be graded again once that is mended.";
    format!("Unmarked: {}\n{advice}", unmarked.message)
}

pub fn of_hunt(hunted: &Hunted) -> String {
    let opening = "Your phase differs from the reference on this program. It costs no marks.";
    let findings = hunted.findings.iter().map(of_finding);
    let input = match hunted.input.trim_end() {
        "" => String::new(),
        input => format!("Its input:\n{input}"),
    };
    paragraphs(
        [opening.to_owned(), hunted.program.clone(), input]
            .into_iter()
            .chain(findings)
            .chain([hunted.detail.clone()]),
    )
}

fn of_finding(finding: &Finding) -> String {
    let mut text = match finding.line {
        0 => finding.message.clone(),
        line => format!("line {line}: {}", finding.message),
    };
    for (label, part) in [
        ("source:", &source_with_caret(finding)),
        ("expected:", &finding.expected),
        ("found:", &finding.found),
        ("hint:", &finding.hint),
    ] {
        if let Some(part) = part {
            text += &format!("\n  {label:<LABEL_WIDTH$}{part}");
        }
    }
    text
}

/// The source line without its indent, over a caret if the column is known.
fn source_with_caret(finding: &Finding) -> Option<String> {
    let line = finding.excerpt.as_deref()?;
    let index = (finding.column as usize).checked_sub(1);
    let place = index.and_then(|index| line.char_indices().nth(index));
    let caret = place.map(|(offset, _)| {
        let blanks = LABEL_WIDTH + line[..offset].trim_start().width();
        format!("\n  {:blanks$}^", "")
    });
    Some(line.trim_start().to_owned() + &caret.unwrap_or_default())
}

pub fn paragraphs(texts: impl IntoIterator<Item = String>) -> String {
    let texts: Vec<String> = texts.into_iter().filter(|text| !text.is_empty()).collect();
    let trimmed: Vec<&str> = texts.iter().map(|text| text.trim_end()).collect();
    trimmed.join("\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_its_column() {
        let finding = Finding {
            message: "no".to_owned(),
            line: 4,
            column: 7,
            excerpt: Some("  ї = 1;".to_owned()),
            ..Finding::default()
        };
        let lines = ["line 4: no", "  source:   ї = 1;", "                ^"];
        assert_eq!(of_finding(&finding), lines.join("\n"));
    }
}
