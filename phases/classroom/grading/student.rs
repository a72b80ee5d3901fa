//! One submission goes in; its [`StudentResult`] comes out, whatever the submission does.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::Grader;
use super::assignment::Prepared;
use super::results::{
    CaseOutline, CaseResult, PhaseOutline, PhaseResult, Refused, StudentResult, Verdict, hundredths,
};
use crate::classroom::marking::{Finding, Mark, Origin, mark};
use crate::classroom::modules::Modules;
use crate::classroom::submission::{Answer, Entry, Refusal, Submission};
use crate::source::Phase;

/// How one answer went, before points and visibility are applied to it.
pub(super) struct Judgement {
    pub verdict: Verdict,
    /// From 0 to 1.
    pub score: f64,
    pub findings: Vec<Finding>,
    pub detail: String,
}

impl Grader<'_> {
    pub(super) fn grade(&self, entry: &Entry) -> StudentResult {
        let outline = &self.assignment.outline;
        let hand_in = self.assignment.settings.hand_in;
        let submission = contained(|| Submission::open(entry, hand_in, self.sandbox)).flatten();
        let phases = outline.phases.iter();
        let phases: Vec<_> = phases
            .map(|share| self.grade_phase(submission.as_ref().ok(), share))
            .collect();
        StudentResult {
            student: entry.student.clone(),
            score: hundredths(phases.iter().map(|phase| phase.score).sum()),
            max_score: outline.max_score,
            refusal: submission.err().map(|refusal| Refused {
                code: refusal.code,
                message: refusal.message,
                detail: refusal.detail,
            }),
            phases,
        }
    }

    fn grade_phase(&self, submission: Option<&Submission>, share: &PhaseOutline) -> PhaseResult {
        let PhaseOutline { phase, max_score } = *share;
        let cases = self.assignment.cases_for(phase);
        let points = max_score / cases.len() as f64;
        let grade_case = |(case, prepared)| {
            let judgement = submission.map_or_else(Judgement::missing, |submission| {
                contained(|| self.judge(submission, phase, case, prepared))
                    .unwrap_or_else(Judgement::from)
            });
            (self.on_progress)();
            CaseResult::new(case, judgement, points)
        };
        let cases: Vec<_> = cases.into_par_iter().map(grade_case).collect();
        let hunt = |submission| contained(|| self.hunt(submission, phase, &cases)).ok()?;
        let hunted = submission.and_then(hunt);
        PhaseResult {
            phase,
            score: phase_score(&cases, max_score),
            max_score,
            is_handed_in: cases.iter().any(|case| case.verdict != Verdict::Missing),
            cases,
            hunted,
        }
    }

    /// Gets one answer from a submission, and marks it.
    pub(super) fn judge(
        &self,
        submission: &Submission,
        phase: Phase,
        outline: &CaseOutline,
        Prepared { case, reference }: &Prepared,
    ) -> Judgement {
        // A case's own name, such as `missing-semicolon`, may give its answer away.
        let program = format!("program.{}", case.language.settings.extension);
        let (answer, origin) = match submission {
            Submission::Phases(phases) => {
                let format = phases.format();
                let input = || {
                    let name = match (phase as usize).checked_sub(1) {
                        None => program,
                        Some(earlier) => {
                            format!("program.{}.{format}", Phase::ALL[earlier].product())
                        }
                    };
                    (name, reference.input_of(phase, format))
                };
                let (stdin, modules) = match phase {
                    Phase::Exec => (reference.standard_input(), reference.modules()),
                    _ => (&[][..], &Modules::default()),
                };
                let answer = phases.answer(phase, &outline.name, input, stdin, modules);
                (answer, Origin::File)
            }
            Submission::Language(language) => {
                let (text, stdin) = (reference.source().text(), reference.standard_input());
                let answer =
                    language.answer(&program, text.as_bytes(), stdin, reference.step_allowance());
                (answer, Origin::Language)
            }
        };
        let (bytes, origin) = match answer {
            Answer::File(bytes) => (bytes, origin),
            Answer::Printed(bytes) => (bytes, Origin::Printed),
            Answer::Missing => return Judgement::missing(),
            Answer::Failed(refusal) => return refusal.into(),
        };
        let strictness = &self.assignment.settings.strictness;
        mark(reference, phase, &bytes, origin, strictness).into()
    }
}

/// Rounding never turns work with a mistake into full marks.
fn phase_score(cases: &[CaseResult], max_score: f64) -> f64 {
    if cases.iter().all(|case| case.verdict == Verdict::Passed) {
        return max_score;
    }
    let earned: f64 = cases.iter().map(|case| case.score).sum();
    hundredths(earned.min(max_score - 0.01).max(0.0))
}

/// Should one submission reveal a bug of ours, the rest of the class still gets its marks.
fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Refusal {
        code: "grader-fault",
        message: "phasekit itself failed on this; ask your instructor to mark it".to_owned(),
        detail: String::new(),
    })
}

impl Judgement {
    fn missing() -> Self {
        Self {
            verdict: Verdict::Missing,
            score: 0.0,
            findings: Vec::new(),
            detail: String::new(),
        }
    }
}

impl From<Mark> for Judgement {
    fn from(mark: Mark) -> Self {
        let verdict = match mark.score {
            _ if !mark.is_readable => Verdict::Unreadable,
            1.0.. => Verdict::Passed,
            ..=0.0 => Verdict::Wrong,
            _ => Verdict::Partial,
        };
        Self {
            verdict,
            score: mark.score,
            findings: mark.findings,
            detail: String::new(),
        }
    }
}

impl From<Refusal> for Judgement {
    fn from(refusal: Refusal) -> Self {
        let finding = Finding {
            code: refusal.code,
            message: refusal.message,
            ..Finding::default()
        };
        Self {
            verdict: Verdict::Failed,
            score: 0.0,
            findings: vec![finding],
            detail: refusal.detail,
        }
    }
}
