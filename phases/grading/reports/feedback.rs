//! Marks and feedback as plain text, for the terminal, JUnit and Gradescope.

use itertools::{Itertools, chain};
use unicode_width::UnicodeWidthStr;

use crate::grader::results::{CaseResult, Hunted, PhaseResult, SkillResult};
use crate::marking::{Finding, Verdict};
use crate::outline::hundredths;
use crate::submission::{Refusal, Unmarked};

/// What stands in place of an unmarked student's score.
pub const UNMARKED: &str = "unmarked";
const LABEL_WIDTH: usize = "expected: ".len();

/// A score to two decimal places at most: `7`, `7.5`, `7.33`.
pub(super) fn points(score: f64) -> String {
    hundredths(score).to_string()
}

/// `score` as a part of `most`, from 0 to 1.
pub(super) fn share(score: f64, most: f64) -> f64 {
    if most > 0.0 { score / most } else { 0.0 }
}

/// How the mark of a phase adds up, with a line for each skill.
pub fn of_skills(result: &PhaseResult) -> String {
    let names = result.skills.iter().map(|skill| skill.name.width());
    let width = names.max().unwrap_or_default();
    let line = |skill: &SkillResult| {
        let SkillResult {
            name,
            score,
            max_score,
            reason,
            ..
        } = skill;
        let blanks = " ".repeat(width - name.width());
        let line = format!("{name}{blanks}  {score:5.2} of {max_score:5.2}  {reason}");
        line.trim_end().to_owned()
    };
    result.skills.iter().map(line).join("\n")
}

/// The points of a phase, as a heading for its skills.
pub fn total_of(result: &PhaseResult) -> String {
    format!("{} of {}", points(result.score), points(result.max_score))
}

/// What to mend in one case. It is empty if the case passed.
pub fn of_case(case: &CaseResult) -> String {
    if case.verdict == Verdict::Missing {
        return headline(case).to_owned();
    }
    let findings = case.findings.iter().map(of_finding);
    paragraphs(findings.chain([case.detail.clone()]))
}

/// What went wrong in a case that did not pass, in one line.
pub(super) fn headline(case: &CaseResult) -> &str {
    let mistake = case.mistake();
    mistake.map_or("no answer was handed in", |finding| &finding.message)
}

pub fn of_refusal(refusal: &Refusal) -> String {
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
    let program = [opening.to_owned(), hunted.program.clone(), input];
    paragraphs(chain!(program, findings, [hunted.detail.clone()]))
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
    let texts = texts.into_iter().filter(|text| !text.is_empty());
    texts.map(|text| text.trim_end().to_owned()).join("\n\n")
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
