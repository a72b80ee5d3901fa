//! One student's marks and feedback, as the reports get them.
//!
//! A student may be shown their [`Marks`] as they are: [`CaseResult::new`] has removed whatever
//! could tell of a hidden case. Every score is in points.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Serialize;

use super::reason::Reason;
use crate::marking::{Finding, Mark, Verdict, title_of};
use crate::outline::{CaseOutline, Part, Visibility};
use crate::submission::{Refusal, Unmarked};

pub struct StudentResult {
    pub student: String,
    pub about: About,
    pub marks: Result<Marks, Unmarked>,
}

/// What the roster and the download tell of a student. A text that they lack is empty.
#[derive(Clone, Default, Serialize)]
pub struct About {
    /// In the roster.
    pub place: Option<usize>,
    pub id: String,
    pub email: String,
    pub variant: String,
    pub is_late: bool,
    /// They may name a classmate, so they are for the instructor alone.
    pub private_notes: Vec<String>,
}

pub struct Marks {
    /// The sum over the phases, in hundredths of a point.
    pub score: f64,
    /// Why nothing could be graded, such as an oversized zip or a failed build.
    pub refusal: Option<Refusal>,
    /// A fault that stops only some cases, such as a misspelt template.
    pub warning: Option<String>,
    /// What else the student should know, such as that a file was not used.
    pub notes: Vec<String>,
    /// One for each phase of the outline, in its order.
    pub phases: Vec<PhaseResult>,
}

#[derive(Serialize)]
pub struct PhaseResult {
    pub phase: Part,
    /// The sum over the skills, in hundredths of a point.
    pub score: f64,
    pub max_score: f64,
    /// False when there is neither a program nor any answer file. Every case is then `Missing`.
    pub is_handed_in: bool,
    /// How the score adds up.
    pub skills: Vec<SkillResult>,
    /// The cases that count for this phase, the hidden ones last.
    pub cases: Vec<CaseResult>,
    /// What `--hunt` found. It changes no mark.
    pub hunted: Option<Hunted>,
    /// What costs the most in this phase.
    pub reason: Option<Reason>,
}

/// One row of a phase's mark.
#[derive(Serialize)]
pub struct SkillResult {
    pub name: String,
    /// Not rounded, so that the rows add up to their phase.
    pub score: f64,
    pub max_score: f64,
    /// The factors that take `max_score` down to `score`. It is empty for full points.
    pub reason: String,
    /// Whether the skill itself has a mistake. Slips and guesses lower a row that has none.
    pub is_lacking: bool,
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
#[derive(Clone, Serialize)]
pub struct CaseResult {
    /// The [`label`](CaseOutline::label) of the case.
    pub name: String,
    pub visibility: Visibility,
    pub verdict: Verdict,
    /// Empty when the verdict is `Passed` or `Missing`.
    pub findings: Vec<Finding>,
    /// The end of a failed program's standard error. It may be empty.
    pub detail: String,
}

/// What is kept of a student once their reports are written.
#[derive(Serialize)]
pub struct Summary {
    pub student: String,
    pub about: About,
    pub notes: Vec<String>,
    pub score: Option<f64>,
    pub unmarked: Option<Unmarked>,
    /// In the order of the outline's phases. An unmarked student has none.
    pub phase_scores: Vec<f64>,
    /// Why nothing could be graded.
    pub refusal: Option<String>,
    pub reason: Option<Reason>,
    /// The code of each kind of mistake that the student made, with its phase.
    pub mistakes: BTreeSet<(Part, &'static str)>,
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

    pub fn warning(&self) -> Option<String> {
        self.marks.as_ref().ok()?.warning.clone()
    }

    pub fn notes(&self) -> &[String] {
        self.marks.as_ref().map_or(&[], |marks| &marks.notes)
    }

    pub fn main_reason(&self) -> Option<Reason> {
        self.marks.as_ref().ok()?.main_reason()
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
            about: self.about.clone(),
            notes: self.notes().to_vec(),
            score: self.score(),
            unmarked: self.marks.as_ref().err().cloned(),
            phase_scores: self.phases().iter().map(|phase| phase.score).collect(),
            refusal: self.refusal().map(|refusal| refusal.message.clone()),
            reason: self.main_reason(),
            mistakes,
        }
    }
}

impl SkillResult {
    /// Each factor is from 0 to 1, with the words that follow it in the reason.
    pub(super) fn new<'a>(
        name: &str,
        max_score: f64,
        factors: impl Iterator<Item = &'a (f64, &'a str)>,
    ) -> Self {
        let mut factors = Vec::from_iter(factors.filter(|(factor, _)| *factor < 1.0));
        // Beside a zero, the others explain nothing.
        if let Some(&zero) = factors.iter().find(|(factor, _)| *factor == 0.0) {
            factors = vec![zero];
        }
        let show = |(factor, words): &&(f64, &str)| {
            format!("{}% {words}", (factor * 100.0).round().min(99.0))
        };
        Self {
            name: name.to_owned(),
            score: factors
                .iter()
                .fold(max_score, |score, (factor, _)| score * factor),
            max_score,
            reason: factors.iter().map(show).join(" × "),
            is_lacking: false,
        }
    }

    /// One row in place of several, if there are any.
    pub(super) fn merged(name: &str, rows: &[Self]) -> Option<Self> {
        let max_score: f64 = rows.iter().map(|row| row.max_score).sum();
        let score: f64 = rows.iter().map(|row| row.score).sum();
        let factors = [(score / max_score, "earned")];
        (!rows.is_empty()).then(|| Self {
            is_lacking: rows.iter().any(|row| row.is_lacking),
            ..Self::new(name, max_score, factors.iter())
        })
    }
}

impl CaseResult {
    /// The finding that a report files this case under.
    pub fn mistake(&self) -> Option<&Finding> {
        Finding::foremost(&self.findings)
    }

    /// The one place where a hidden case is redacted: only the kind of its mistake is kept.
    pub(super) fn new(case: &CaseOutline, mut mark: Mark) -> Self {
        if case.is_hidden() {
            let code = Finding::foremost(&mark.findings).map(|finding| finding.code);
            mark.findings = Vec::from_iter(code.map(|code| Finding::new(code, title_of(code))));
            mark.detail.clear();
        }
        Self {
            name: case.label.clone(),
            visibility: case.visibility,
            verdict: mark.verdict,
            findings: mark.findings,
            detail: mark.detail,
        }
    }
}
