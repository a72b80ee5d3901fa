//! What grading gives to the reports: an [`Outline`] of the assignment, then a [`StudentResult`]
//! for each student.
//!
//! A `StudentResult` may be shown to its student as it is: [`CaseResult::new`] has removed
//! whatever could tell of a hidden case. Every score is in points.

use std::collections::BTreeSet;

use serde::Serialize;

use super::student::Judgement;
use crate::marking::{self, Finding};
use crate::submission::{self, Unmarked};
use base::source::Phase;
use base::source::names::named_enum;

/// One student's marks and feedback.
#[derive(Clone, Serialize)]
pub struct StudentResult {
    pub student: String,
    pub max_score: f64,
    pub marks: Result<Marks, Unmarked>,
}

#[derive(Clone, Serialize)]
pub struct Marks {
    /// The sum over the phases, in hundredths of a point.
    pub score: f64,
    /// Why nothing could be graded, such as a damaged zip or a failed build.
    pub refusal: Option<Refused>,
    /// One for each phase of the [`Outline`], in its order.
    pub phases: Vec<PhaseResult>,
}

/// A fault of a submission as a whole.
#[derive(Clone, Serialize)]
pub struct Refused {
    pub code: &'static str,
    pub message: String,
    /// The end of what the build printed. It may be empty.
    pub detail: String,
}

#[derive(Clone, Serialize)]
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
#[derive(Clone, Serialize)]
pub struct Hunted {
    pub program: String,
    /// What the program reads. It may be empty.
    pub input: String,
    pub findings: Vec<Finding>,
    /// The end of a failed phase's standard error. It may be empty.
    pub detail: String,
}

/// One phase of one student on one case.
#[derive(Clone, Serialize)]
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

named_enum! {
    /// How a case went. The code of its first finding says more.
    pub enum Verdict as "verdict" {
        Passed = "passed",
        /// The answer earns some of the marks.
        Partial = "partial",
        Wrong = "wrong",
        /// The answer is not a file of this phase.
        Unreadable = "unreadable",
        /// There is no answer.
        Missing = "missing",
        /// The student's program crashed or met a limit.
        Failed = "failed",
    }
}

named_enum! {
    /// When Gradescope shows a case's mark. Any but `Visible` makes it a hidden case.
    pub enum Visibility as "visibility" {
        Visible = "visible",
        Hidden = "hidden",
        AfterDueDate = "after_due_date",
        AfterPublished = "after_published",
    }
}

/// What is known of an assignment before anyone is graded.
#[derive(Clone, Serialize)]
pub struct Outline {
    pub title: String,
    pub max_score: f64,
    pub phases: Vec<PhaseOutline>,
    /// The hidden ones stand last.
    pub cases: Vec<CaseOutline>,
}

#[derive(Clone, Serialize)]
pub struct PhaseOutline {
    pub phase: Phase,
    /// The phase's share of the assignment's points, by its weight.
    pub max_score: f64,
}

#[derive(Clone, Serialize)]
pub struct CaseOutline {
    /// The `NAME` of the case's answer files. For a hidden case, only the instructor may see it.
    pub name: String,
    /// What a student sees: the name, or `hidden case 3`.
    pub label: String,
    pub visibility: Visibility,
}

/// What is kept of a student once their reports are written.
#[derive(Clone, Serialize)]
pub struct Summary {
    pub student: String,
    pub score: Result<f64, Unmarked>,
    /// In the order of the [`Outline`]'s phases. An unmarked student has none.
    pub phase_scores: Vec<f64>,
    /// Why nothing could be graded.
    pub refusal: Option<String>,
    /// The code of each kind of mistake that the student made, with its phase.
    pub mistakes: BTreeSet<(Phase, &'static str)>,
}

/// A heading for the findings of one code, be it a mistake or a failure. It quotes no case.
pub fn title_of(code: &str) -> &'static str {
    submission::title_of(code).unwrap_or_else(|| marking::title_of(code))
}

/// Points as a gradebook shows them.
pub fn hundredths(points: f64) -> f64 {
    // Adding zero turns -0, which would be printed with its sign, into 0.
    (points * 100.0).round() / 100.0 + 0.0
}

impl StudentResult {
    /// None at all for an unmarked student.
    pub fn phases(&self) -> &[PhaseResult] {
        self.marks.as_ref().map_or(&[], |marks| &marks.phases)
    }

    pub fn refusal(&self) -> Option<&Refused> {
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
            score: (self.marks.as_ref().map(|marks| marks.score)).map_err(Clone::clone),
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
    pub(super) fn new(case: &CaseOutline, judgement: Judgement, max_score: f64) -> Self {
        let Judgement {
            verdict,
            score,
            mut findings,
            mut detail,
        } = judgement;
        if case.visibility.is_hidden() {
            let kind = |finding: &Finding| Finding {
                code: finding.code,
                message: title_of(finding.code).to_owned(),
                ..Finding::default()
            };
            findings = Finding::foremost(&findings).map(kind).into_iter().collect();
            detail.clear();
        }
        Self {
            name: case.label.clone(),
            visibility: case.visibility,
            verdict,
            score: score * max_score,
            max_score,
            findings,
            detail,
        }
    }
}

impl Visibility {
    pub fn is_hidden(self) -> bool {
        self != Self::Visible
    }
}
