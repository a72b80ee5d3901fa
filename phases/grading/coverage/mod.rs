//! Finds what an assignment's cases leave untested.
//!
//! Reaching a construct is not testing it. So the [survey] breaks each template and operator in
//! turn, and asks whether a case then prints something else. Some such [mutants] are as good as the
//! original, so a subtle one is reported only if a generated program shows that it can be noticed.

mod goal;
mod mutants;
mod reach;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::grader::Assignment;
use crate::hunt::{Suite, Trial};
use base::source::{Phase, limits};
use language::Language;

pub(crate) use goal::Goal;
pub use reach::{Reach, Tally, reach};
pub(crate) use survey::{Site, Specimen, Survey};

/// A line for each thing that no case tests, of those that the graded phases need.
pub fn untested(assignment: &Assignment) -> Vec<String> {
    let mut languages = BTreeMap::new();
    for reference in &assignment.cases {
        let entry = languages.entry(reference.case.language.name());
        let (_, trials) = entry.or_insert((&reference.case.language, Vec::new()));
        trials.push(Trial {
            text: reference.source().text().to_owned(),
            input: reference.input.clone(),
        });
    }
    let phases = assignment.outline.program_phases();
    let last = phases.max().unwrap_or(Phase::Exec);
    let mut lines = Vec::new();
    for (name, (language, trials)) in &languages {
        let missed = missed(language, trials, Suite::new(language, 1).goals, last);
        lines.extend(missed.into_iter().map(|line| match languages.len() {
            1 => line,
            _ => format!("{name}: {line}"),
        }));
    }
    lines
}

/// Describes what `trials` miss, of the goals that every language has and of those `known` of this one.
pub(crate) fn missed(
    language: &Arc<Language>,
    trials: &[Trial],
    known: BTreeSet<Goal>,
    last: Phase,
) -> Vec<String> {
    let survey = Survey::new(language);
    let mut open = known;
    open.extend(survey.goals().filter(|goal| survey.is_essential(goal)));
    open.retain(|goal| goal.phase() <= last);
    let steps = if last < Phase::Rpn {
        0
    } else {
        limits::FIXTURE_STEPS
    };
    for specimen in trials
        .iter()
        .filter_map(|trial| survey.examine(trial, steps))
    {
        open.retain(|goal| !survey.meets(&specimen, goal));
    }
    let is_implied = |goal: &&Goal| {
        goal.presupposes()
            .is_some_and(|other| open.contains(&other))
    };
    let mut lines: Vec<String> = (open.iter().filter(|goal| !is_implied(goal)))
        .map(|goal| goal.describe(&survey))
        .collect();
    lines.dedup();
    lines
}
