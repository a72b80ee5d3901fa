//! Matches a rule that is lazy or looks around, and so cannot share an automaton.
//!
//! It also tells how far it read, so that backtracking has its limit.

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use super::is_lazy;

/// Each rule keeps this much of the states that it has met.
const CACHE_BYTES: usize = 64 << 10;

pub(super) struct Matcher {
    dfa: DFA,
    states: Cache,
    /// A DFA gives up on `\b` beside a character that is not ASCII.
    fallback: (PikeVM, pikevm::Cache),
}

/// Lengths in bytes. A rule that does not match has matched nothing.
#[derive(Default)]
pub(super) struct Attempt {
    pub matched: usize,
    pub read: usize,
}

impl Matcher {
    pub fn new(pattern: &Hir) -> Option<Self> {
        let nfa = thompson::Compiler::new()
            .configure(thompson::Config::new().which_captures(WhichCaptures::Implicit))
            .build_from_hir(pattern)
            .ok()?;
        // Laziness is an order among the matches. Without it, the longest wins as everywhere.
        let kind = if is_lazy(pattern) {
            MatchKind::LeftmostFirst
        } else {
            MatchKind::All
        };
        let config = DFA::config()
            .match_kind(kind)
            .unicode_word_boundary(true)
            .cache_capacity(CACHE_BYTES + 8 * nfa.memory_usage())
            .skip_cache_capacity_check(true);
        let dfa = (DFA::builder().configure(config).build_from_nfa(nfa.clone())).ok()?;
        let machine = (PikeVM::builder().configure(PikeVM::config().match_kind(kind)))
            .build_from_nfa(nfa)
            .ok()?;
        let threads = machine.create_cache();
        Some(Self {
            states: dfa.create_cache(),
            dfa,
            fallback: (machine, threads),
        })
    }

    /// Matches at `start`. An anchor sees the text before it.
    pub fn attempt(&mut self, text: &str, start: usize) -> Attempt {
        let input = Input::new(text).range(start..).anchored(Anchored::Yes);
        self.by_dfa(&input).unwrap_or_else(|| {
            let (machine, threads) = &mut self.fallback;
            let matched = machine.find(threads, input).map_or(0, |found| found.len());
            let read = matched;
            Attempt { matched, read }
        })
    }

    fn by_dfa(&mut self, input: &Input) -> Option<Attempt> {
        let (dfa, states) = (&self.dfa, &mut self.states);
        let mut state = dfa.start_state_forward(states, input).ok()?;
        let mut attempt = Attempt::default();
        for &byte in &input.haystack()[input.start()..] {
            state = dfa.next_state(states, state, byte).ok()?;
            if state.is_quit() {
                return None;
            } else if state.is_dead() {
                return Some(attempt);
            } else if state.is_match() {
                // A match shows one byte late.
                attempt.matched = attempt.read;
            }
            attempt.read += 1;
        }
        if dfa.next_eoi_state(states, state).ok()?.is_match() {
            attempt.matched = attempt.read;
        } else if state.is_match() {
            // The last byte was read only to show the match.
            attempt.read = attempt.matched;
        }
        Some(attempt)
    }
}
