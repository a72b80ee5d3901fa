//! Turns the longest match into states: where an automaton has no step, the diagram moves to a
//! final state, which makes the last token that was passed and puts back what came after it.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;

use super::classes::Classes;
use super::minimal::Row;
use super::{EOF, Final, Outcome, State};
use base::source::{Error, limits};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Start,
    /// A row, and the last row with an outcome on the way there, which may be the same.
    Reading(usize, Option<usize>),
    Final(Final),
}

/// Adds the states of one start, numbered breadth first. `at_end` is flex's `<<EOF>>` rule.
pub(super) fn add(
    states: &mut Vec<State>,
    rows: &[Row],
    classes: &Classes,
    at_end: Option<Outcome>,
) -> Result<(), Error> {
    let base = states.len();
    let (mut nodes, mut distances) = (IndexSet::from([Node::Start]), HashMap::new());
    while let Some(node) = nodes.get_index(states.len() - base).cloned() {
        check_count(base + nodes.len())?;
        let (row, last) = match node {
            Node::Start => (0, None),
            Node::Reading(row, last) => (row, last),
            Node::Final(end) => {
                states.push(State::Final(end));
                continue;
            }
        };
        let is_start = states.len() == base;
        let stuck = match last {
            None if is_start => error("no token starts with this character"),
            None => error("the token is not finished"),
            Some(last) => {
                let from_last = distances.entry(last);
                let distance = from_last.or_insert_with(|| distances_from(last, rows))[&row];
                let passed = nodes.get_index_of(&Node::Reading(last, Some(last)));
                Final {
                    outcome: rows[last].outcome.clone().unwrap_or_default(),
                    put_back: distance.map_or(0, |distance| distance + 1),
                    back_to: passed.filter(|_| distance.is_none()).map(|it| base + it),
                }
            }
        };
        let enter = |target: usize| match &rows[target].outcome {
            Some(outcome) if rows[target].steps.is_empty() => Node::Final(ending(outcome, 0)),
            Some(_) => Node::Reading(target, Some(target)),
            None => Node::Reading(target, last),
        };
        let mut moves = BTreeMap::new();
        let mut add = |class: &str, node| {
            moves.insert(class.to_owned(), base + nodes.insert_full(node).0);
        };
        // The ways on get the lower numbers.
        for (class, target) in classes.moves(&rows[row]) {
            target
                .into_iter()
                .for_each(|target| add(class, enter(target)));
        }
        for (class, _) in classes.moves(&rows[row]).filter(|it| it.1.is_none()) {
            add(class, Node::Final(stuck.clone()));
        }
        match &at_end {
            _ if !is_start => add(EOF, Node::Final(stuck)),
            Some(outcome) => add(EOF, Node::Final(ending(outcome, 1))),
            None => {}
        }
        states.push(State::Reading { moves });
    }
    Ok(())
}

pub(super) fn check_count(states: usize) -> Result<(), Error> {
    let limit = limits::DRAWN_LEXER_STATES;
    if states > limit {
        return Err(limits::exceeded("this lexer", limit, "states in a picture").into());
    }
    Ok(())
}

fn ending(outcome: &Outcome, put_back: usize) -> Final {
    Final {
        outcome: outcome.clone(),
        put_back,
        back_to: None,
    }
}

/// Where nothing has matched, `lex-phase` blames the first character and goes on after it.
fn error(message: &str) -> Final {
    let outcome = Outcome {
        error: Some(message.to_owned()),
        actions: vec!["keep 1".to_owned()],
        ..Outcome::default()
    };
    ending(&outcome, 0)
}

/// How many characters lead from `last` to each row, with no outcome on the way. None if it varies.
fn distances_from(last: usize, rows: &[Row]) -> HashMap<usize, Option<usize>> {
    let (mut distances, mut pending) = (HashMap::from([(last, Some(0))]), vec![last]);
    while let Some(row) = pending.pop() {
        let further = distances[&row].map(|distance| distance + 1);
        let targets = rows[row].steps.iter().map(|step| step.target);
        for target in targets.filter(|&target| rows[target].outcome.is_none()) {
            let known = distances.get(&target);
            let agreed = further.filter(|_| known.is_none_or(|&known| known == further));
            if distances.insert(target, agreed) != Some(agreed) {
                pending.push(target);
            }
        }
    }
    distances
}
