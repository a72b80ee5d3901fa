//! Grades a class: gets each student's answers, has them marked, and turns the marks into points.
//!
//! Students are graded in parallel, and so are one student's cases. Results are handed on in the
//! order of the submissions and then dropped, so memory does not grow with the class.

mod assignment;
mod classmates;
mod hunting;
mod request;
pub mod results;
mod selection;
mod settings;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use crate::marking::{Mark, Verdict};
use crate::outline::{PhaseOutline, hundredths};
use crate::sandbox::Sandbox;
use crate::submission::{Cause, Entry, Failure, Submission, Unmarked};
use base::source::{Error, limits};

pub use assignment::Assignment;
pub use hunting::Hunts;
pub use request::{BAD_CASE, Request};
use results::{CaseResult, Marks, PhaseResult, StudentResult};

/// One run of the grader.
pub struct Grader<'a> {
    pub assignment: &'a Assignment,
    pub sandbox: &'a Sandbox,
    /// With these, students' own phases are also tried on generated programs.
    pub hunts: Option<&'a Hunts>,
    /// Called [`Assignment::answer_count`] times in all for each student, from any thread.
    pub on_progress: &'a (dyn Fn() + Sync),
}

impl Grader<'_> {
    /// Grades every submission. Only an error of `report` stops the run.
    pub fn grade_all(
        &self,
        entries: &[Entry],
        mut report: impl FnMut(StudentResult) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let second_try = Grader {
            on_progress: &|| (),
            ..*self
        };
        let at_once = rayon::current_num_threads() * limits::STUDENTS_PER_THREAD;
        for batch in entries.chunks(at_once) {
            let grade = |entry| contained(|| self.grade(entry)).flatten();
            let results: Vec<_> = batch.par_iter().map(grade).collect();
            for (entry, mut marks) in batch.iter().zip(results) {
                // By now no classmate's program runs, and their files are gone.
                if matches!(&marks, Err(unmarked) if unmarked.cause == Cause::Machine) {
                    marks = contained(|| second_try.grade(entry)).flatten();
                }
                let student = entry.student.clone();
                report(StudentResult { student, marks })?;
            }
        }
        Ok(())
    }

    fn grade(&self, entry: &Entry) -> Result<Marks, Unmarked> {
        let (hand_in, handout) = (self.assignment.settings.hand_in, &self.assignment.handout);
        let (submission, refusal) = match Submission::open(entry, hand_in, handout, self.sandbox) {
            Ok(submission) => (Some(submission), None),
            Err(Failure::Refused(refusal)) => (None, Some(refusal)),
            Err(Failure::Unmarked(unmarked)) => return Err(unmarked),
        };
        let phases = self.assignment.outline.phases.iter();
        let phases = phases.map(|share| self.grade_phase(submission.as_ref(), share));
        let phases = phases.collect::<Result<Vec<_>, _>>()?;
        Ok(Marks {
            score: hundredths(phases.iter().map(|phase| phase.score).sum()),
            refusal,
            phases,
        })
    }

    fn grade_phase(
        &self,
        submission: Option<&Submission>,
        &PhaseOutline { phase, max_score }: &PhaseOutline,
    ) -> Result<PhaseResult, Unmarked> {
        let questions = self.assignment.questions(phase);
        let points = max_score / questions.len() as f64;
        let grade_case = |question| {
            let mark = match submission {
                Some(submission) => submission.mark(question)?,
                None => Mark::unanswered(Verdict::Missing, None),
            };
            (self.on_progress)();
            Ok(CaseResult::new(question.case, mark, points))
        };
        // Collected first, so that the same cause is given on every run.
        let cases: Vec<_> = questions.par_iter().map(grade_case).collect();
        let cases = cases.into_iter().collect::<Result<Vec<_>, Unmarked>>()?;
        // If the phase earned nothing, the cases already say what to mend.
        let has_earned =
            |case: &CaseResult| matches!(case.verdict, Verdict::Passed | Verdict::Partial);
        let hunts = self.hunts.filter(|_| cases.iter().any(has_earned));
        let hunted = contained(|| hunts?.run(submission?, &questions[0]));
        Ok(PhaseResult {
            phase,
            score: phase_score(&cases, max_score),
            max_score,
            is_handed_in: cases.iter().any(|case| case.verdict != Verdict::Missing),
            cases,
            hunted: hunted.unwrap_or_default(),
        })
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
