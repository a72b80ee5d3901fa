//! Grades a class: gets each student's answers, has them marked, and turns the marks into points.
//!
//! Students are graded in parallel, and so are one student's cases. Results are handed on in the
//! order of the submissions and then dropped, so memory does not grow with the class.

mod answer_sheet;
mod assignment;
mod classmates;
mod dependence;
mod exercises;
mod hunting;
mod reason;
mod request;
pub mod results;
mod rubric;
mod scheme;
mod selection;
mod settings;
mod variants;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rayon::prelude::*;

use crate::handout;
use crate::marking::Verdict;
use crate::outline::{PhaseOutline, hundredths};
use crate::sandbox::{Sandbox, resolved};
use crate::submission::{Cause, Entry, Failure, HandIn, Refusal, Submission, Unmarked};
use base::source::{Error, limits};

use answer_sheet::AnswerSheet;
pub use answer_sheet::NOT_REACHED;
pub use assignment::Assignment;
pub use hunting::Hunts;
pub use request::{BAD_CASE, Request};
use results::{About, CaseResult, Marks, PhaseResult, SkillResult, StudentResult};
use rubric::Evidence;
pub use variants::{Variant, Variants};

/// How often the marks so far are handed on.
const INTERIM_PAUSE: Duration = Duration::from_millis(250);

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
    /// Given a student's marks so far as they change, from another thread.
    pub on_interim: Option<&'a (dyn Fn(&Marks) + Sync)>,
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
                    about: About {
                        is_late: entry.is_late,
                        ..About::default()
                    },
                    marks,
                })?;
            }
        }
        Ok(())
    }

    /// What the starter already does earns nothing, so it is marked once, like a student.
    fn examine_starter(&self, entries: &[Entry]) -> Result<Starter, Unmarked> {
        let submissions = entries.iter().map(|entry| entry.path.as_path());
        let path = handout::starter(&self.assignment.folder, submissions);
        let Some(path) = path.filter(|_| !self.assignment.cases.is_empty()) else {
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
        let (Some(starter), _) = grader.open(&Entry::new(student, path), &mut Vec::new())? else {
            return Ok(None);
        };
        let sheet = AnswerSheet::new(self.assignment);
        sheet.fill(Some(&starter), self.on_progress)?;
        Ok(Some(sheet.phases().map(|(_, work)| work).collect()))
    }

    fn open(
        &self,
        entry: &Entry,
        notes: &mut Vec<String>,
    ) -> Result<(Option<Submission<'_>>, Option<Refusal>), Unmarked> {
        let asked = self.assignment.asked();
        or_refusal(Submission::open(entry, &asked, self.sandbox, notes))
    }

    fn grade(&self, entry: &Entry, starter: &Result<Starter, Unmarked>) -> Result<Marks, Unmarked> {
        if self.assignment.settings.hand_in == HandIn::Exercises {
            return self.grade_exercises(entry);
        }
        let mut notes = Vec::new();
        let (submission, refusal) = self.open(entry, &mut notes)?;
        let starter = starter.as_ref().map_err(|fault| {
            let message = format!(
                "the assignment's starter cannot be marked: {}",
                fault.message
            );
            Unmarked { message, ..*fault }
        })?;
        let sheet = AnswerSheet::new(self.assignment);
        let marks = |to_hunt: Option<&Submission>| {
            let phases = sheet.phases().enumerate().map(|(index, (cases, work))| {
                let starter = starter.as_ref().map(|phases| phases[index].as_slice());
                self.grade_phase(index, cases, &work, starter, to_hunt)
            });
            let phases = Vec::from_iter(phases);
            Marks {
                score: hundredths(phases.iter().map(|phase| phase.score).sum()),
                refusal: refusal.clone(),
                notes: notes.clone(),
                warning: submission.as_ref().and_then(Submission::warning),
                phases,
            }
        };
        self.with_interims(&sheet, &|| marks(None), || {
            sheet.fill(submission.as_ref(), self.on_progress)?;
            Ok(marks(submission.as_ref()))
        })
    }

    /// Does `work`, while another thread hands on the marks whenever `sheet` has gained an answer.
    fn with_interims<T>(
        &self,
        sheet: &AnswerSheet,
        marks_so_far: &(dyn Fn() -> Marks + Sync),
        work: impl FnOnce() -> T,
    ) -> T {
        let Some(on_interim) = self.on_interim else {
            return work();
        };
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let mut told = 0;
                while ended.recv_timeout(INTERIM_PAUSE) == Err(RecvTimeoutError::Timeout) {
                    let answers = sheet.answers().count();
                    if answers > told {
                        on_interim(&marks_so_far());
                        told = answers;
                    }
                }
            });
            work()
        })
    }

    /// `index` is the phase's place in the outline. `to_hunt` is none while the marks are interim.
    fn grade_phase(
        &self,
        index: usize,
        cases: Vec<CaseResult>,
        work: &[Evidence],
        starter: Option<&[Evidence]>,
        to_hunt: Option<&Submission>,
    ) -> PhaseResult {
        let PhaseOutline { phase, max_score } = self.assignment.outline.phases[index];
        let rubric = &self.assignment.rubrics[index];
        let skills = rubric.rows(work, starter, max_score);
        // If the phase earned nothing, the cases already say what to mend.
        let has_earned = |case: &CaseResult| {
            matches!(
                case.verdict,
                Verdict::Passed | Verdict::Untidy | Verdict::Partial
            )
        };
        let hunts = self.hunts.filter(|_| cases.iter().any(has_earned));
        let hunted = contained(|| {
            let phase = self.assignment.outline.program_phases().nth(index)?;
            hunts?.run(to_hunt?, &self.assignment.questions(phase)[0])
        });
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
        result.reason = rubric.reason(&result, work, starter);
        result
    }
}

/// Work that is refused has a mark of 0, and so is no error.
fn or_refusal<T>(opened: Result<T, Failure>) -> Result<(Option<T>, Option<Refusal>), Unmarked> {
    match opened {
        Ok(work) => Ok((Some(work), None)),
        Err(Failure::Refused(refusal)) => Ok((None, Some(refusal))),
        Err(Failure::Unmarked(unmarked)) => Err(unmarked),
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
