//! Grades a class: gets each student's answers, has them marked, and turns the marks into points.
//!
//! Students are graded in parallel, and so are one student's cases. Results are handed on in the
//! order of the submissions and then dropped, so memory does not grow with the class.

mod assignment;
mod classmates;
mod dependence;
mod hunting;
mod reason;
mod request;
pub mod results;
mod rubric;
mod scheme;
mod selection;
mod settings;
mod variants;

use std::iter::zip;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use crate::handout;
use crate::marking::{Mark, Verdict};
use crate::outline::{PhaseOutline, hundredths};
use crate::sandbox::{Sandbox, resolved};
use crate::submission::{Cause, Entry, Failure, Refusal, Submission, Unmarked};
use base::source::{Error, Phase, limits};

pub use assignment::Assignment;
pub use hunting::Hunts;
pub use request::{BAD_CASE, Request};
use results::{About, CaseResult, Marks, PhaseResult, SkillResult, StudentResult};
use rubric::{Evidence, Rubric};
pub use variants::{Variant, Variants};

/// What the starter shows in each phase, case by case.
type Starter = Option<Vec<Vec<Evidence>>>;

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
        let starter = contained(|| second_try.examine_starter(entries)).flatten();
        let at_once = rayon::current_num_threads() * limits::STUDENTS_PER_THREAD;
        for batch in entries.chunks(at_once) {
            let grade = |entry| contained(|| self.grade(entry, &starter)).flatten();
            let results: Vec<_> = batch.par_iter().map(grade).collect();
            for (entry, mut marks) in batch.iter().zip(results) {
                // By now no classmate's program runs, and their files are gone.
                if matches!(&marks, Err(unmarked) if unmarked.cause == Cause::Machine) {
                    marks = contained(|| second_try.grade(entry, &starter)).flatten();
                }
                report(StudentResult {
                    student: entry.student.clone(),
                    about: About::default(),
                    marks,
                })?;
            }
        }
        Ok(())
    }

    /// What the starter already does earns nothing, so it is marked once, like a student.
    fn examine_starter(&self, entries: &[Entry]) -> Result<Starter, Unmarked> {
        let submissions = entries.iter().map(|entry| entry.path.as_path());
        let Some(path) = handout::starter(&self.assignment.folder, submissions) else {
            return Ok(None);
        };
        let student = handout::STARTER.to_owned();
        // A starter that comes with a submission may be the student's work.
        let starter = resolved(&self.assignment.folder.join(handout::STARTER));
        let is_handed_in = entries
            .iter()
            .any(|entry| starter.starts_with(resolved(&entry.path)));
        let own = (!is_handed_in).then(|| self.sandbox.for_instructor());
        let grader = Grader {
            sandbox: own.as_ref().unwrap_or(self.sandbox),
            ..*self
        };
        let (Some(starter), _) = grader.open(&Entry::new(student, path))? else {
            return Ok(None);
        };
        let phases = zip(&self.assignment.outline.phases, &self.assignment.rubrics);
        let examine = |(share, rubric): (&PhaseOutline, _)| {
            Ok(self.examine(Some(&starter), share.phase, rubric)?.1)
        };
        phases.map(examine).collect::<Result<_, _>>().map(Some)
    }

    fn open(&self, entry: &Entry) -> Result<(Option<Submission<'_>>, Option<Refusal>), Unmarked> {
        let (hand_in, handout) = (self.assignment.settings.hand_in, &self.assignment.handout);
        match Submission::open(
            entry,
            &self.assignment.case_names,
            hand_in,
            handout,
            self.sandbox,
        ) {
            Ok(submission) => Ok((Some(submission), None)),
            Err(Failure::Refused(refusal)) => Ok((None, Some(refusal))),
            Err(Failure::Unmarked(unmarked)) => Err(unmarked),
        }
    }

    fn grade(&self, entry: &Entry, starter: &Result<Starter, Unmarked>) -> Result<Marks, Unmarked> {
        let (submission, refusal) = self.open(entry)?;
        let starter = starter.as_ref().map_err(|fault| {
            let message = format!(
                "the assignment's starter cannot be marked: {}",
                fault.message
            );
            Unmarked { message, ..*fault }
        })?;
        let phases = (0..self.assignment.rubrics.len()).map(|index| {
            let starter = starter.as_ref().map(|phases| phases[index].as_slice());
            self.grade_phase(submission.as_ref(), index, starter)
        });
        let phases = phases.collect::<Result<Vec<_>, _>>()?;
        Ok(Marks {
            score: hundredths(phases.iter().map(|phase| phase.score).sum()),
            refusal,
            notes: Vec::new(),
            warning: submission.and_then(|submission| submission.warning()),
            phases,
        })
    }

    /// The feedback on each case, and what it shows.
    fn examine(
        &self,
        submission: Option<&Submission>,
        phase: Phase,
        rubric: &Rubric,
    ) -> Result<(Vec<CaseResult>, Vec<Evidence>), Unmarked> {
        let questions = self.assignment.questions(phase);
        let examine_case = |(index, question)| {
            let mark = match submission {
                Some(submission) => submission.mark(question)?,
                None => Mark::unanswered(Verdict::Missing, None),
            };
            (self.on_progress)();
            let evidence = rubric.examine(index, &mark);
            Ok((CaseResult::new(question.case, mark), evidence))
        };
        // Collected first, so that the same cause is given on every run.
        let cases: Vec<_> = questions.par_iter().enumerate().map(examine_case).collect();
        cases.into_iter().collect()
    }

    /// `index` is the phase's place in the outline.
    fn grade_phase(
        &self,
        submission: Option<&Submission>,
        index: usize,
        starter: Option<&[Evidence]>,
    ) -> Result<PhaseResult, Unmarked> {
        let PhaseOutline { phase, max_score } = self.assignment.outline.phases[index];
        let rubric = &self.assignment.rubrics[index];
        let (cases, work) = self.examine(submission, phase, rubric)?;
        let skills = rubric.rows(&work, starter, max_score);
        let questions = self.assignment.questions(phase);
        // If the phase earned nothing, the cases already say what to mend.
        let has_earned = |case: &CaseResult| {
            matches!(
                case.verdict,
                Verdict::Passed | Verdict::Untidy | Verdict::Partial
            )
        };
        let hunts = self.hunts.filter(|_| cases.iter().any(has_earned));
        let hunted = contained(|| hunts?.run(submission?, &questions[0]));
        let mut result = PhaseResult {
            phase,
            score: phase_score(&skills, max_score),
            max_score,
            is_handed_in: cases.iter().any(|case| case.verdict != Verdict::Missing),
            skills,
            cases,
            hunted: hunted.unwrap_or_default(),
            reason: None,
        };
        result.reason = rubric.reason(&result, &work, starter);
        Ok(result)
    }
}

/// Rounding never turns work with a mistake into full marks.
fn phase_score(skills: &[SkillResult], max_score: f64) -> f64 {
    if skills.iter().all(|skill| skill.reason.is_empty()) {
        return max_score;
    }
    let earned: f64 = skills.iter().map(|skill| skill.score).sum();
    hundredths(earned.min(max_score - 0.01).max(0.0))
}

/// Should one submission reveal a bug of ours, the rest of the class still gets its marks.
fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Unmarked> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Unmarked::bug())
}
