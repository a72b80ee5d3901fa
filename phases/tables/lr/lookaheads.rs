//! Completes the lookaheads of LALR(1), by passing them along the automaton until none grows.
//!
//! All items that open one rule in one state share a set, so a rule of 500 keywords costs one.

use std::collections::VecDeque;
use std::sync::Arc;

use super::items::{TooLarge, within};
use super::{Item, State};
use crate::grammar::{Grammar, Symbol};
use crate::sets::TokenSet;
use base::source::limits;

/// Each state starts with what it got from the first state that led to it.
pub(super) fn propagate(grammar: &Grammar, states: &mut [State]) -> Result<(), TooLarge> {
    let mut sets = Vec::new();
    let mut set_of = Vec::new();
    for state in &*states {
        let number = |(index, &item): (usize, &Item)| {
            let rule = |item: Item| grammar.productions[item.production].rule;
            if index <= state.kernel || rule(item) != rule(state.items[index - 1]) {
                sets.push(TokenSet::clone(&state.lookaheads[index]));
            }
            sets.len() - 1
        };
        set_of.push(Vec::from_iter(state.items.iter().enumerate().map(number)));
    }
    let heirs = heirs(grammar, states, &set_of, sets.len());

    let (mut pending, mut is_pending) =
        (VecDeque::from_iter(0..sets.len()), vec![true; sets.len()]);
    let mut steps = 0;
    while let Some(set) = pending.pop_front() {
        is_pending[set] = false;
        let tokens = sets[set].clone();
        for &heir in &heirs[set] {
            if sets[heir].or(&tokens) && !std::mem::replace(&mut is_pending[heir], true) {
                pending.push_back(heir);
            }
        }
        steps += heirs[set].len() * grammar.words_in_a_set();
        within(steps, limits::TABLE_STEPS, "steps")?;
    }

    let sets = Vec::from_iter(sets.into_iter().map(Arc::new));
    for (state, own) in states.iter_mut().zip(set_of) {
        state.lookaheads = own.into_iter().map(|set| sets[set].clone()).collect();
    }
    Ok(())
}

/// For each set, those that must hold all its tokens. What follows `A: α • X β` also follows
/// `A: α X • β` in the next state, and each `X: • γ` in this one if β can vanish.
fn heirs(
    grammar: &Grammar,
    states: &[State],
    set_of: &[Vec<usize>],
    count: usize,
) -> Vec<Vec<usize>> {
    let mut heirs = vec![Vec::new(); count];
    for (state, own) in states.iter().zip(set_of) {
        for (&item, &set) in state.items.iter().zip(own) {
            let Some((&symbol, rest)) = item.rest(grammar).split_first() else {
                continue;
            };
            if let Some(next) = state.after(symbol).filter(|_| !item.accepts()) {
                let kernel = &states[next.0].items[..states[next.0].kernel];
                let moved = kernel.binary_search(&item.with_dot(item.dot + 1));
                heirs[set].extend(moved.map(|index| set_of[next.0][index]));
            }
            if let Symbol::Rule(rule) = symbol
                && grammar.is_nullable(rest)
            {
                let is_earlier = |item: &Item| grammar.productions[item.production].rule < rule;
                let opening = state.items[state.kernel..].partition_point(is_earlier);
                heirs[set].push(own[state.kernel + opening]);
            }
        }
    }
    heirs
}
