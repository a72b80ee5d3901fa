//! Builds the item sets of an LR automaton, and the transitions between them.
//!
//! There is one construction, that of LR(1). If states that differ only in lookaheads are merged,
//! it gives those of LALR(1), which LR(0) and SLR(1) share.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use base::source::limits;
use tables::grammar::{Grammar, RuleId, START, StateId, Symbol};
use tables::lr::{Item, Method, State};
use tables::sets::{Sets, TokenSet};

/// The limit that a table is over, in words.
#[derive(Clone, Debug)]
pub struct TooLarge(pub String);

/// Sorted items, and the lookaheads of each.
type Kernel = (Vec<Item>, Vec<TokenSet>);

/// The states, numbered as they are found, with no actions yet.
pub(super) fn item_sets(
    grammar: &Grammar,
    sets: &Sets,
    method: Method,
) -> Result<Vec<State>, TooLarge> {
    let mut engine = Engine {
        grammar,
        sets,
        method,
        states: Vec::new(),
        known: HashMap::new(),
        pending: BTreeSet::new(),
        visits: 0,
    };
    engine.state_for((vec![Item::start(START)], vec![grammar.no_tokens()]));
    while let Some(state) = engine.pending.pop_first() {
        engine.close(state);
        engine.advance(state);
        engine.check_limits()?;
    }
    Ok(engine.states)
}

struct Engine<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    method: Method,
    states: Vec<State>,
    known: HashMap<Kernel, StateId>,
    /// The states that are new, or whose kernel has gained a lookahead.
    pending: BTreeSet<StateId>,
    /// To items, in all states so far.
    visits: usize,
}

impl Engine<'_> {
    /// For `A: α • B β` with lookaheads L, adds each `B: • γ` with FIRST(β L).
    fn close(&mut self, state: StateId) {
        let (grammar, state) = (self.grammar, &mut self.states[state]);
        state.items.truncate(state.kernel);
        state.lookaheads.truncate(state.kernel);
        let mut closure = Closure::default();
        for (item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
            closure.expect(grammar, self.sets, item.rest(grammar), lookaheads);
        }
        while let Some(rule) = closure.pending.pop_first() {
            let lookaheads = closure.lookaheads[&rule].clone();
            for production in grammar.useful(rule) {
                let symbols = &grammar.productions[production].symbols;
                closure.expect(grammar, self.sets, symbols, &lookaheads);
                self.visits += 1;
            }
        }
        for (rule, lookaheads) in closure.lookaheads {
            for production in grammar.useful(rule) {
                state.items.push(Item::start(production));
                state.lookaheads.push(lookaheads.clone());
            }
        }
    }

    /// Moves the dot over each symbol that can come next, which gives the kernels of the successors.
    fn advance(&mut self, from: StateId) {
        let state = &self.states[from];
        let mut moved: BTreeMap<Symbol, BTreeMap<Item, TokenSet>> = BTreeMap::new();
        for (&item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
            self.visits += 1;
            if let Some(symbol) = item.next(self.grammar).filter(|_| !item.accepts()) {
                let kernel = moved.entry(symbol).or_default();
                kernel.insert(item.with_dot(item.dot + 1), lookaheads.clone());
            }
        }
        // Textbooks number the states after rules before those after tokens.
        let mut transitions = Vec::new();
        let after_rules = moved.split_off(&Symbol::Rule(RuleId(0)));
        for (symbol, kernel) in after_rules.into_iter().chain(moved) {
            transitions.push((symbol, self.state_for(kernel.into_iter().unzip())));
        }
        transitions.sort_unstable();
        self.states[from].transitions = transitions;
    }

    fn state_for(&mut self, (items, lookaheads): Kernel) -> StateId {
        let key = match self.method {
            Method::Lr1 => (items.clone(), lookaheads.clone()),
            _ => (items.clone(), Vec::new()),
        };
        let fresh = StateId(self.states.len());
        let state = *self.known.entry(key).or_insert(fresh);
        if state == fresh {
            self.states.push(State::new(items, lookaheads));
            self.pending.insert(state);
        } else {
            for (own, added) in self.states[state].lookaheads.iter_mut().zip(&lookaheads) {
                if own.or(added) {
                    self.pending.insert(state);
                }
            }
        }
        state
    }

    fn check_limits(&self) -> Result<(), TooLarge> {
        let cells = self.states.len() * self.grammar.tokens.len();
        // A set of lookaheads takes a step for each machine word.
        let steps = self.visits * self.grammar.tokens.len().div_ceil(64);
        let sizes = [
            (self.states.len(), limits::TABLE_STATES, "states"),
            (cells, limits::TABLE_CELLS, "cells"),
            (steps, limits::TABLE_STEPS, "steps"),
        ];
        match sizes.into_iter().find(|(size, limit, _)| size > limit) {
            Some((_, limit, unit)) => Err(TooLarge(format!("over the limit of {limit} {unit}"))),
            None => Ok(()),
        }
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
