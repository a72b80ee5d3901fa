//! Builds the item sets of an LR automaton, and the transitions between them.
//!
//! There is one construction, that of LR(1). If states that differ only in lookaheads are merged,
//! it gives those of LALR(1), which LR(0) and SLR(1) share.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Item, Method, State, lookaheads};
use crate::grammar::{Grammar, RuleId, START, StateId, Symbol};
use crate::sets::{Sets, TokenSet};
use base::source::limits;

/// The limit that a table is over, in words.
#[derive(Clone, Debug)]
pub struct TooLarge(pub String);

/// Sorted items, and the lookaheads of each.
type Kernel = (Vec<Item>, Vec<Arc<TokenSet>>);

/// The states, numbered as they are found, with no actions yet.
pub fn item_sets(grammar: &Grammar, sets: &Sets, method: Method) -> Result<Vec<State>, TooLarge> {
    let mut engine = Engine {
        grammar,
        sets,
        method,
        states: Vec::new(),
        known: FxHashMap::default(),
        items: 0,
        joins: 0,
    };
    engine.state_for(&[(Item::start(START), Arc::new(grammar.no_tokens()))]);
    let mut state = StateId(0);
    while state.0 < engine.states.len() {
        engine.close(state);
        engine.advance(state);
        engine.check_limits()?;
        state.0 += 1;
    }
    if method != Method::Lr1 {
        lookaheads::propagate(grammar, &mut engine.states)?;
    }
    Ok(engine.states)
}

pub(super) fn within(size: usize, limit: usize, unit: &str) -> Result<(), TooLarge> {
    match size <= limit {
        true => Ok(()),
        false => Err(TooLarge(format!("over the limit of {limit} {unit}"))),
    }
}

struct Engine<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    method: Method,
    states: Vec<State>,
    known: FxHashMap<Kernel, StateId>,
    /// In all states so far.
    items: usize,
    /// Of two sets of lookaheads, so far.
    joins: usize,
}

impl Engine<'_> {
    /// For `A: α • B β` with lookaheads L, adds each `B: • γ` with FIRST(β L).
    fn close(&mut self, state: StateId) {
        let (grammar, state) = (self.grammar, &mut self.states[state]);
        let mut closure = Closure::default();
        for (item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
            closure.expect(grammar, self.sets, item.rest(grammar), lookaheads);
        }
        while let Some(rule) = closure.pending.pop_first() {
            let lookaheads = closure.lookaheads[&rule].clone();
            for production in grammar.useful(rule) {
                let symbols = &grammar.productions[production].symbols;
                closure.expect(grammar, self.sets, symbols, &lookaheads);
                self.joins += usize::from(matches!(symbols[..], [Symbol::Rule(_), ..]));
            }
        }
        for (rule, lookaheads) in closure.lookaheads {
            let lookaheads = Arc::new(lookaheads);
            for production in grammar.useful(rule) {
                state.items.push(Item::start(production));
                state.lookaheads.push(lookaheads.clone());
            }
        }
        self.items += state.items.len();
    }

    /// Moves the dot over each symbol that can come next, which gives the kernels of the successors.
    fn advance(&mut self, from: StateId) {
        let state = &self.states[from];
        let mut moved = Vec::new();
        for (&item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
            if let Some(symbol) = item.next(self.grammar).filter(|_| !item.accepts()) {
                moved.push((symbol, (item.with_dot(item.dot + 1), lookaheads.clone())));
            }
        }
        // Textbooks number the states after rules before those after tokens.
        moved
            .sort_by_key(|&(symbol, (item, _))| (matches!(symbol, Symbol::Token(_)), symbol, item));
        let (symbols, items): (Vec<_>, Vec<_>) = moved.into_iter().unzip();
        let (mut transitions, mut rest) = (Vec::new(), &items[..]);
        for same in symbols.chunk_by(|one, other| one == other) {
            let kernel;
            (kernel, rest) = rest.split_at(same.len());
            transitions.push((same[0], self.state_for(kernel)));
        }
        transitions.sort();
        self.states[from].transitions = transitions;
    }

    fn state_for(&mut self, kernel: &[(Item, Arc<TokenSet>)]) -> StateId {
        let key = match self.method {
            Method::Lr1 => kernel.iter().cloned().unzip(),
            _ => (kernel.iter().map(|&(item, _)| item).collect(), Vec::new()),
        };
        *self.known.entry(key).or_insert_with(|| {
            let (items, lookaheads) = kernel.iter().cloned().unzip();
            self.states.push(State::new(items, lookaheads));
            StateId(self.states.len() - 1)
        })
    }

    fn check_limits(&self) -> Result<(), TooLarge> {
        let (states, grammar) = (self.states.len(), self.grammar);
        within(states, limits::TABLE_STATES, "states")?;
        within(states * grammar.tokens.len(), limits::TABLE_CELLS, "cells")?;
        within(self.items, limits::TABLE_ITEMS, "items")?;
        within(
            self.joins * grammar.words_in_a_set(),
            limits::TABLE_STEPS,
            "steps",
        )
    }
}

/// The rules that a state expects. All productions of a rule have the same lookaheads there.
#[derive(Default)]
struct Closure {
    lookaheads: BTreeMap<RuleId, TokenSet>,
    pending: BTreeSet<RuleId>,
}

impl Closure {
    /// Expects the row `symbols`, and after it a token of `after`.
    fn expect(&mut self, grammar: &Grammar, sets: &Sets, symbols: &[Symbol], after: &TokenSet) {
        let [Symbol::Rule(rule), rest @ ..] = symbols else {
            return;
        };
        let known = self.lookaheads.entry(*rule);
        let known = known.or_insert_with(|| grammar.no_tokens());
        if known.or(&sets.first_of(grammar, rest, after)) {
            self.pending.insert(*rule);
        }
    }
}
