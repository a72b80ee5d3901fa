//! One student's marks and feedback, as the reports get them.
//!
//! A `StudentResult` may be shown to its student as it is: [`CaseResult::new`] has removed
//! whatever could tell of a hidden case. Every score is in points.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::marking::{Finding, Mark, Verdict, title_of};
use crate::outline::{CaseOutline, Visibility};
use crate::submission::{Refusal, Unmarked};
use base::source::Phase;

pub struct StudentResult {
    pub student: String,
    pub marks: Result<Marks, Unmarked>,
}

pub struct Marks {
    /// The sum over the phases, in hundredths of a point.
    pub score: f64,
    /// Why nothing could be graded, such as a damaged zip or a failed build.
    pub refusal: Option<Refusal>,
    /// One for each phase of the outline, in its order.
    pub phases: Vec<PhaseResult>,
}

#[derive(Serialize)]
pub struct PhaseResult {
    pub phase: Phase,
    /// The sum over the cases, in hundredths of a point.
    pub score: f64,
    pub max_score: f64,
    /// False when there is neither a program nor any answer file. Every case is then `Missing`.
    pub is_handed_in: bool,
    /// The cases that count for this phase, the hidden ones last.
    pub cases: Vec<CaseResult>,
    /// What `--hunt` found. It changes no mark.
    pub hunted: Option<Hunted>,
}

/// A generated program on which a student's phase differs from ours.
#[derive(Serialize)]
pub struct Hunted {
    pub program: String,
    /// What the program reads. It may be empty.
    pub input: String,
    pub findings: Vec<Finding>,
    /// The end of a failed phase's standard error. It may be empty.
    pub detail: String,
}

/// One phase of one student on one case.
#[derive(Serialize)]
pub struct CaseResult {
    /// The [`label`](CaseOutline::label) of the case.
    pub name: String,
    pub visibility: Visibility,
    pub verdict: Verdict,
    /// Not rounded, so that the cases add up to their phase.
    pub score: f64,
    pub max_score: f64,
    /// Empty when the verdict is `Passed` or `Missing`.
    pub findings: Vec<Finding>,
    /// The end of a failed program's standard error. It may be empty.
    pub detail: String,
}

/// What is kept of a student once their reports are written.
#[derive(Serialize)]
pub struct Summary {
    pub student: String,
    pub score: Option<f64>,
    pub unmarked: Option<Unmarked>,
    /// In the order of the outline's phases. An unmarked student has none.
    pub phase_scores: Vec<f64>,
    /// Why nothing could be graded.
    pub refusal: Option<String>,
    /// The code of each kind of mistake that the student made, with its phase.
    pub mistakes: BTreeSet<(Phase, &'static str)>,
}

impl StudentResult {
    pub fn score(&self) -> Option<f64> {
        Some(self.marks.as_ref().ok()?.score)
    }

    /// None at all for an unmarked student.
    pub fn phases(&self) -> &[PhaseResult] {
        self.marks.as_ref().map_or(&[], |marks| &marks.phases)
    }

    pub fn refusal(&self) -> Option<&Refusal> {
        self.marks.as_ref().ok()?.refusal.as_ref()
    }

    pub fn summary(&self) -> Summary {
        let mut mistakes = BTreeSet::new();
        for phase in self.phases() {
            let of_cases = phase.cases.iter().flat_map(|case| &case.findings);
            let of_hunt = phase.hunted.iter().flat_map(|hunted| &hunted.findings);
            let codes = of_cases.chain(of_hunt).map(|finding| finding.code);
            mistakes.extend(codes.map(|code| (phase.phase, code)));
        }
        Summary {
            student: self.student.clone(),
            score: self.score(),
            unmarked: self.marks.as_ref().err().cloned(),
            phase_scores: self.phases().iter().map(|phase| phase.score).collect(),
            refusal: self.refusal().map(|refusal| refusal.message.clone()),
            mistakes,
        }
    }
}

impl CaseResult {
    /// The finding that a report files this case under.
    pub fn mistake(&self) -> Option<&Finding> {
        Finding::foremost(&self.findings)
    }

    /// The one place where a hidden case is redacted: only the kind of its mistake is kept.
    pub(super) fn new(case: &CaseOutline, mut mark: Mark, max_score: f64) -> Self {
        if case.is_hidden() {
            let code = Finding::foremost(&mark.findings).map(|finding| finding.code);
            mark.findings = Vec::from_iter(code.map(|code| Finding::new(code, title_of(code))));
            mark.detail.clear();
        }
        Self {
            name: case.label.clone(),
            visibility: case.visibility,
            verdict: mark.verdict,
            score: mark.score * max_score,
            max_score,
            findings: mark.findings,
            detail: mark.detail,
        }
    }
}
