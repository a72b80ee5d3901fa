//! One student's marked answers, which can be read while they still come in.
//!
//! A service may kill the grader at any moment. So the phases take turns, and one that hangs on
//! every case cannot use up the time of those that work.

use std::iter::zip;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::assignment::Assignment;
use super::results::CaseResult;
use super::rubric::{Evidence, Rubric};
use crate::marking::{Finding, Mark, Verdict};
use crate::submission::{Question, Submission, Unmarked};

/// The code of a case whose turn has not come.
pub const NOT_REACHED: &str = "not-reached";
/// For so long a phase may start new cases, before it gives way to the next.
const TURN: Duration = Duration::from_secs(1);

/// For each phase of the outline, a line for each of its cases.
pub(super) struct AnswerSheet<'a>(Vec<Vec<Line<'a>>>);

struct Line<'a> {
    question: Question<'a>,
    rubric: &'a Rubric,
    /// The question's place in the rubric.
    index: usize,
    answer: OnceLock<Result<(CaseResult, Evidence), Unmarked>>,
}

impl<'a> AnswerSheet<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let lines_of = |(phase, rubric)| {
            let questions = assignment.questions(phase).into_iter().enumerate();
            Vec::from_iter(questions.map(|(index, question)| Line {
                question,
                rubric,
                index,
                answer: OnceLock::new(),
            }))
        };
        let phases = zip(assignment.outline.program_phases(), &assignment.rubrics);
        Self(phases.map(lines_of).collect())
    }

    /// Marks every answer. Of several faults, the same one is given on every run.
    pub fn fill(
        &self,
        submission: Option<&Submission>,
        on_progress: &(dyn Fn() + Sync),
    ) -> Result<(), Unmarked> {
        let mark = |line: &Line| match submission {
            Some(submission) => submission.mark(&line.question),
            None => Ok(Mark::unanswered(Verdict::Missing, None)),
        };
        while self.answers().count() < self.0.iter().flatten().count() {
            for lines in &self.0 {
                let turn = Instant::now();
                let in_turn = lines.par_iter().filter(|_| turn.elapsed() < TURN);
                in_turn.for_each(|line| {
                    if line.answer.get().is_none() {
                        let _ = line.answer.set(mark(line).map(|mark| line.examine(mark)));
                        on_progress();
                    }
                });
            }
        }
        let fault = self.answers().find_map(|answer| answer.as_ref().err());
        fault.cloned().map_or(Ok(()), Err)
    }

    /// Those that have come in.
    pub fn answers(&self) -> impl Iterator<Item = &Result<(CaseResult, Evidence), Unmarked>> {
        self.0.iter().flatten().filter_map(|line| line.answer.get())
    }

    /// For each phase, the feedback on each case and what it shows. A case that has no mark yet
    /// counts as failed.
    pub fn phases(&self) -> impl Iterator<Item = (Vec<CaseResult>, Vec<Evidence>)> {
        let read = |line: &Line| match line.answer.get() {
            Some(Ok(answer)) => answer.clone(),
            _ => {
                let finding = Finding::new(NOT_REACHED, "grading stopped before this case");
                line.examine(Mark::unanswered(Verdict::Failed, Some(finding)))
            }
        };
        (self.0.iter()).map(move |lines| lines.iter().map(read).unzip())
    }
}

impl Line<'_> {
    fn examine(&self, mark: Mark) -> (CaseResult, Evidence) {
        let evidence = self.rubric.examine(self.index, &mark);
        (CaseResult::new(self.question.case, mark), evidence)
    }
}
