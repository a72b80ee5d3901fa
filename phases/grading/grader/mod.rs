//! An assignment and its submissions go in; each student's marks and feedback come out.
//!
//! Students are graded in parallel, and so are one student's cases. Results are handed on in the
//! order of the submissions and then dropped, so memory does not grow with the class.

pub mod assignment;
mod classmates;
mod home;
pub mod hunting;
pub mod results;
mod selection;
pub mod settings;
mod student;

use rayon::prelude::*;

use super::sandbox::Sandbox;
use super::submission::{Cause, Entry};
use base::source::{Error, limits};

use assignment::Assignment;
use hunting::Hunts;
use results::StudentResult;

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
        let at_once = rayon::current_num_threads() * limits::STUDENTS_PER_THREAD;
        for batch in entries.chunks(at_once) {
            let results: Vec<_> = batch.par_iter().map(|entry| self.grade(entry)).collect();
            for (entry, result) in batch.iter().zip(results) {
                report(match &result.marks {
                    Err(unmarked) if unmarked.cause == Cause::Machine => self.grade_again(entry),
                    _ => result,
                })?;
            }
        }
        Ok(())
    }

    /// By now no classmate's program runs, and their files are gone.
    fn grade_again(&self, entry: &Entry) -> StudentResult {
        let on_progress = &|| ();
        Grader {
            on_progress,
            ..*self
        }
        .grade(entry)
    }
}
