//! Makes an automaton over characters minimal.

use indexmap::IndexSet;

use super::Outcome;
use super::characters::{START, Step, push_step};
use super::states::check_count;
use crate::partition;
use base::source::{Error, limits};
use tables::reachable;

/// A state of an automaton over characters. State 0 is the start.
pub(super) struct Row {
    /// What a match that ends here makes.
    pub outcome: Option<Outcome>,
    pub steps: Vec<Step>,
}

pub(super) fn automaton(row_of: impl FnMut(usize) -> Row) -> Result<Vec<Row>, Error> {
    let rows = Vec::from_iter(breadth_first(START, row_of).take(limits::DRAWN_LEXER_STATES + 1));
    check_count(rows.len())?;
    Ok(minimised(&trimmed(rows)))
}

/// The rows of the states that `start` leads to, numbered anew in the order of their finding.
fn breadth_first(start: usize, mut row_of: impl FnMut(usize) -> Row) -> impl Iterator<Item = Row> {
    let mut states = IndexSet::from([start]);
    (0..).map_while(move |number| {
        let mut row = row_of(*states.get_index(number)?);
        for step in &mut row.steps {
            step.target = states.insert_full(step.target).0;
        }
        Some(row)
    })
}

/// Drops the steps after which nothing is accepted.
fn trimmed(mut rows: Vec<Row>) -> Vec<Row> {
    let mut sources = vec![Vec::new(); rows.len()];
    for (source, row) in rows.iter().enumerate() {
        for step in &row.steps {
            sources[step.target].push(source);
        }
    }
    let accepting = (0..rows.len()).filter(|&state| rows[state].outcome.is_some());
    let is_live = reachable(rows.len(), accepting, |state| sources[state].clone());
    for row in &mut rows {
        row.steps.retain(|step| is_live[step.target]);
    }
    rows
}

/// The blocks of equal states that the start reaches are the new states, numbered breadth first.
fn minimised(rows: &[Row]) -> Vec<Row> {
    let steps_between = |blocks: &[usize], row: &Row| {
        let mut steps = Vec::new();
        for &step in &row.steps {
            let target = blocks[step.target];
            push_step(&mut steps, Step { target, ..step });
        }
        steps
    };
    let outcomes = rows.iter().map(|row| &row.outcome);
    let rounds = partition::rounds(outcomes, |state, blocks| {
        steps_between(blocks, &rows[state])
    });
    let blocks = rounds.last().unwrap_or_default();
    Vec::from_iter(breadth_first(0, |block| Row {
        outcome: rows[block].outcome.clone(),
        steps: steps_between(&blocks, &rows[block]),
    }))
}
