//! One submission goes in; its [`StudentResult`] comes out, whatever the submission does.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::Grader;
use super::assignment::Prepared;
use super::results::{
    CaseOutline, CaseResult, Marks, PhaseOutline, PhaseResult, Refused, StudentResult, Verdict,
    hundredths,
};
use crate::data_files::DataFiles;
use crate::marking::{Finding, Mark, Origin, mark};
use crate::submission::{Answer, Entry, Failure, Question, Refusal, Submission, Unmarked};
use base::source::Phase;

/// How one answer went, before points and visibility are applied to it.
#[derive(PartialEq)]
pub(super) struct Judgement {
    pub verdict: Verdict,
    /// From 0 to 1.
    pub score: f64,
    pub findings: Vec<Finding>,
    pub detail: String,
}

impl Grader<'_> {
    pub(super) fn grade(&self, entry: &Entry) -> StudentResult {
        StudentResult {
            student: entry.student.clone(),
            max_score: self.assignment.outline.max_score,
            marks: contained(|| self.marks(entry)).flatten(),
        }
    }

    fn marks(&self, entry: &Entry) -> Result<Marks, Unmarked> {
        let hand_in = self.assignment.settings.hand_in;
        let submission = match Submission::open(entry, hand_in, self.sandbox) {
            Ok(submission) => Ok(submission.without(|file| self.assignment.handout.holds(file))),
            Err(Failure::Refused(refusal)) => Err(refusal),
            Err(Failure::Unmarked(unmarked)) => return Err(unmarked),
        };
        let phases = self.assignment.outline.phases.iter();
        let phases = phases.map(|share| self.grade_phase(submission.as_ref().ok(), share));
        let phases = phases.collect::<Result<Vec<_>, _>>()?;
        Ok(Marks {
            score: hundredths(phases.iter().map(|phase| phase.score).sum()),
            refusal: submission.err().map(|refusal| Refused {
                code: refusal.code,
                message: refusal.message,
                detail: refusal.detail,
            }),
            phases,
        })
    }

    fn grade_phase(
        &self,
        submission: Option<&Submission>,
        share: &PhaseOutline,
    ) -> Result<PhaseResult, Unmarked> {
        let PhaseOutline { phase, max_score } = *share;
        let cases = self.assignment.cases_for(phase);
        let points = max_score / cases.len() as f64;
        let grade_case = |(case, prepared)| {
            let judgement = match submission {
                Some(submission) => self.judge(submission, phase, case, prepared)?,
                None => Judgement::missing(),
            };
            (self.on_progress)();
            Ok(CaseResult::new(case, judgement, points))
        };
        // Collected first, so that the same cause is given on every run.
        let cases: Vec<_> = cases.into_par_iter().map(grade_case).collect();
        let cases = cases.into_iter().collect::<Result<Vec<_>, Unmarked>>()?;
        let hunt = |submission| contained(|| self.hunt(submission, phase, &cases)).ok()?;
        let hunted = submission.and_then(hunt);
        Ok(PhaseResult {
            phase,
            score: phase_score(&cases, max_score),
            max_score,
            is_handed_in: cases.iter().any(|case| case.verdict != Verdict::Missing),
            cases,
            hunted,
        })
    }

    /// Gets one answer from a submission, and marks it.
    pub(super) fn judge(
        &self,
        submission: &Submission,
        phase: Phase,
        outline: &CaseOutline,
        Prepared { case, reference }: &Prepared,
    ) -> Result<Judgement, Unmarked> {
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
                let (stdin, data_files) = match phase {
                    Phase::Exec => (reference.standard_input(), reference.data_files()),
                    _ => (&[][..], &DataFiles::default()),
                };
                let question = Question {
                    phase,
                    case: outline,
                    extension: &case.language.settings.extension,
                    all_cases: &self.assignment.outline.cases,
                };
                let answer = phases.answer(&question, input, stdin, data_files)?;
                (answer, Origin::File)
            }
            Submission::Language(language) => {
                let (text, stdin) = (reference.source().text(), reference.standard_input());
                let answer = language.answer(
                    &program,
                    text.as_bytes(),
                    stdin,
                    reference.step_allowance(),
                )?;
                (answer, Origin::Language)
            }
        };
        let strictness = &self.assignment.settings.strictness;
        judgement_of(answer, origin, &|bytes, origin| {
            mark(reference, phase, bytes, origin, strictness)
        })
    }
}

/// `origin` is that of an answer which is a file.
fn judgement_of(
    answer: Answer,
    origin: Origin,
    mark: &dyn Fn(&[u8], Origin) -> Mark,
) -> Result<Judgement, Unmarked> {
    match answer {
        Answer::File(bytes) => Ok(mark(&bytes, origin).into()),
        Answer::Printed(bytes) => Ok(mark(&bytes, Origin::Printed).into()),
        Answer::Failed(refusal) => Ok(refusal.into()),
        Answer::Hindered(answer, hindrance) => match judgement_of(*answer, origin, mark)? {
            judgement if judgement.verdict == Verdict::Passed => Ok(judgement),
            _ => Err(hindrance.into()),
        },
        // Their marks are compared and not their bytes, since one answer has many spellings.
        Answer::HandedIn(files) => {
            let Some((first, others)) = files.split_first() else {
                return Ok(Judgement::missing());
            };
            let judgement = judgement_of(first.read()?, origin, mark)?;
            for other in others {
                if judgement_of(other.read()?, origin, mark)? != judgement {
                    return Err(first.differs_from(other));
                }
            }
            Ok(judgement)
        }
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
fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Unmarked> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Unmarked::bug())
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
