//! The `results.json` that Gradescope reads, which is about one student.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;

use super::feedback::{self, share};
use super::targets::prepare;
use crate::grader::NOT_REACHED;
use crate::grader::results::{CaseResult, Marks, PhaseResult, StudentResult};
use crate::marking::Verdict;
use crate::outline::{Outline, Visibility};
use crate::paths::is_stream;
use base::files::write_whole;
use base::source::Error;
use base::source::names::counted;

/// Stands in the file until the first case is marked, and so is what a run leaves if killed early.
const UNFINISHED: &str =
    "Grading was stopped before it finished, so this is not your mark. Tell your instructor.";

/// Gradescope's default would render a student's text as HTML.
const PLAIN: &str = "text";

#[derive(Serialize)]
struct Results {
    /// With no score and no tests, Gradescope gives no mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    output: String,
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    score: f64,
    max_score: f64,
    status: &'static str,
    output: String,
    visibility: Visibility,
}

pub(super) fn write(path: &Path, outline: &Outline, result: &StudentResult) -> Result<(), Error> {
    let body = match (&result.marks, result.refusal()) {
        (Err(unmarked), _) => feedback::of_unmarked(unmarked),
        (_, Some(refusal)) => feedback::of_refusal(refusal),
        (Ok(marks), None) => marks.phases.iter().map(standing).join("\n"),
    };
    let warning = result.warning().unwrap_or_default();
    let notes = result.notes().join("\n");
    let output = feedback::paragraphs([outline.title.clone(), body, warning, notes]);
    let tests = result.phases().iter().flat_map(tests_of).collect();
    let json = to_json(result.score(), output, tests);
    write_whole(path, |out| out.write_all(json.as_bytes()))
}

/// Gradescope kills a run at its time limit, with no warning, and reads what the file then holds.
pub fn write_gradescope_interim(
    path: &Path,
    outline: &Outline,
    marks: &Marks,
) -> Result<(), Error> {
    if is_stream(path) {
        return Ok(());
    }
    let is_unreached =
        |case: &&CaseResult| (case.mistake()).is_some_and(|finding| finding.code == NOT_REACHED);
    let cases = marks.phases.iter().flat_map(|phase| &phase.cases);
    let (unreached, all) = (cases.clone().filter(is_unreached).count(), cases.count());
    let notice = format!(
        "Grading was stopped before it finished, most likely because time ran out. \
         These are the marks so far.\nCases not reached, which earn nothing: {unreached} of {all}."
    );
    let body = marks.phases.iter().map(standing).join("\n");
    let output = feedback::paragraphs([outline.title.clone(), notice, body]);
    let tests = marks.phases.iter().flat_map(tests_of).collect();
    write_provisional(path, &to_json(Some(marks.score), output, tests))
}

/// Gradescope needs a file even from a run that is killed.
pub fn write_gradescope_placeholder(path: &Path) -> Result<(), Error> {
    // What is sent to a pipe or a terminal cannot be taken back.
    if is_stream(path) {
        return Ok(());
    }
    write_gradescope_failure(path, UNFINISHED)
}

/// Writes a file that gives no mark, not even 0, and says why.
pub fn write_gradescope_failure(path: &Path, message: &str) -> Result<(), Error> {
    prepare(path, "json")?;
    write_provisional(path, &to_json(None, message.to_owned(), Vec::new()))
}

/// Writes what may be written again.
fn write_provisional(path: &Path, json: &str) -> Result<(), Error> {
    // A link such as `/dev/stdout` would lead nowhere once its file had been replaced.
    if path.is_symlink() {
        return std::fs::write(path, json).map_err(|cause| Error::io("write", path, &cause));
    }
    write_whole(path, |out| out.write_all(json.as_bytes()))
}

fn to_json(score: Option<f64>, output: String, tests: Vec<Test>) -> String {
    let results = Results {
        score,
        output,
        output_format: PLAIN,
        test_output_format: PLAIN,
        test_name_format: PLAIN,
        tests,
    };
    serde_json::to_string_pretty(&results).expect("it holds only texts and numbers") + "\n"
}

/// Counts only visible cases: a student sees this at once, and a score would tell of the others.
fn standing(result: &PhaseResult) -> String {
    let phase = result.phase;
    if !result.is_handed_in {
        return format!("{phase}: not handed in");
    }
    let visible = (result.cases.iter()).filter(|case| case.visibility == Visibility::Visible);
    let cases = counted(visible.clone().count(), "visible case");
    let passed = visible.filter(|case| case.verdict == Verdict::Passed);
    format!("{phase}: passed {} of {cases}", passed.count())
}

/// The cases give the feedback, and the skills carry the points.
fn tests_of(result: &PhaseResult) -> Vec<Test> {
    let status = |is_passed| if is_passed { "passed" } else { "failed" };
    let cases = result.cases.iter().map(|case| Test {
        name: format!("{}: {}", result.phase, case.name),
        score: 0.0,
        max_score: 0.0,
        status: status(case.verdict == Verdict::Passed),
        output: feedback::of_case(case),
        visibility: case.visibility,
    });
    let mut tests = cases.collect_vec();
    // A skill's points tell of every case, and the hidden ones stand last.
    let visibility = tests
        .last()
        .map_or(Visibility::Visible, |test| test.visibility);
    let (mut total, mut left) = (0.0, result.score);
    for skill in &result.skills {
        // Rounding the running total, not each skill, keeps their sum right.
        let max_score = rounded(rounded(total + skill.max_score) - rounded(total));
        let score = rounded(max_score * share(skill.score, skill.max_score));
        (total, left) = (total + skill.max_score, left - score);
        tests.push(Test {
            name: format!("{} points: {}", result.phase, skill.name),
            score,
            max_score,
            status: status(skill.reason.is_empty()),
            output: skill.reason.clone(),
            visibility,
        });
    }
    // The phase's score is in hundredths, and the tests must add up to it.
    for test in tests
        .iter_mut()
        .sorted_by_key(|test| test.score == test.max_score || test.score == 0.0)
    {
        let score = rounded((test.score + left).clamp(0.0, test.max_score));
        (test.score, left) = (score, left - (score - test.score));
    }
    tests.extend(result.hunted.iter().map(|hunted| Test {
        name: format!("{}: a generated program", result.phase),
        score: 0.0,
        max_score: 0.0,
        status: "failed",
        output: feedback::of_hunt(hunted),
        visibility: Visibility::Visible,
    }));
    tests
}

fn rounded(score: f64) -> f64 {
    (score * 1e4).round() / 1e4 + 0.0
}
