//! All the rules of one start state as a single deterministic automaton.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use base::source::limits;

#[derive(Serialize, Deserialize)]
pub struct Automaton {
    /// Bytes that no rule tells apart share a class.
    class_of_byte: Vec<u8>,
    class_count: usize,
    /// A row of `class_count` next states for each state.
    transitions: Vec<u32>,
    /// For each state, the rules that match the text read so far, earliest first.
    matches: Vec<Vec<u32>>,
}

impl Automaton {
    /// The state from which nothing can match.
    pub const DEAD: u32 = 0;
    pub const START: u32 = 1;

    /// `None` if the automaton is over the size limit. Each pattern comes with its rule's number.
    pub fn build(rules: &[(u32, &Hir)]) -> Option<Self> {
        Self::of_kind(rules, MatchKind::All)
    }

    /// The automaton of one lazy rule, which dies where the rule is content. `None` if it is too
    /// large, or looks around.
    pub fn lazy(rule: u32, pattern: &Hir) -> Option<Self> {
        let looks_around = !pattern.properties().look_set().is_empty();
        (!looks_around).then(|| Self::of_kind(&[(rule, pattern)], MatchKind::LeftmostFirst))?
    }

    fn of_kind(rules: &[(u32, &Hir)], kind: MatchKind) -> Option<Self> {
        let dfa = determinize(rules, kind)?;
        let classes = dfa.byte_classes();
        let samples = Vec::from_iter(classes.representatives(..).filter_map(|unit| unit.as_u8()));
        let anchored = Input::new("").anchored(Anchored::Yes);
        let start = dfa.start_state_forward(&anchored).ok()?;
        let mut automaton = Self {
            class_of_byte: (0..=u8::MAX).map(|byte| classes.get(byte)).collect(),
            class_count: samples.len(),
            transitions: vec![Self::DEAD; samples.len()],
            matches: vec![Vec::new()],
        };
        // regex-automata reports a match one byte late; looking one step ahead undoes that.
        let matches_in = |state: StateID| {
            let end = dfa.next_eoi_state(state);
            if !dfa.is_match_state(end) {
                return Vec::new();
            }
            let mut matched: Vec<u32> = (0..dfa.match_len(end))
                .map(|index| rules[dfa.match_pattern(end, index).as_usize()].0)
                .collect();
            matched.sort_unstable();
            matched
        };
        let is_dead = |state: StateID| {
            let dies = |&byte: &u8| dfa.is_dead_state(dfa.next_state(state, byte));
            matches_in(state).is_empty() && samples.iter().all(dies)
        };
        let mut states = vec![StateID::ZERO, start];
        let mut numbers = HashMap::from([(start, Self::START)]);
        while let Some(&state) = states.get(automaton.matches.len()) {
            automaton.matches.push(matches_in(state));
            for &byte in &samples {
                let next = dfa.next_state(state, byte);
                let number = *numbers.entry(next).or_insert_with(|| {
                    if is_dead(next) {
                        return Self::DEAD;
                    }
                    states.push(next);
                    states.len() as u32 - 1
                });
                automaton.transitions.push(number);
            }
        }
        Some(automaton)
    }

    /// The product of two automata, in which the rules of `later` are numbered from `first_rule`.
    /// It costs far less than to build one from the patterns. `None` if it is over the size limit.
    pub fn joined(&self, later: &Self, first_rule: u32) -> Option<Self> {
        let (mut classes, mut samples) = (FxHashMap::default(), Vec::new());
        let class_of = |byte: u8| {
            let pair = [self, later].map(|part| part.class_of_byte[usize::from(byte)]);
            *classes.entry(pair).or_insert_with(|| {
                samples.push(byte);
                (samples.len() - 1) as u8
            })
        };
        let class_of_byte = (0..=u8::MAX).map(class_of).collect();
        let mut product = Self {
            class_of_byte,
            class_count: samples.len(),
            transitions: Vec::new(),
            matches: Vec::new(),
        };
        let mut states = vec![(Self::DEAD, Self::DEAD), (Self::START, Self::START)];
        let mut numbers = FxHashMap::from_iter([(states[1], Self::START)]);
        while let Some(&(own, other)) = states.get(product.matches.len()) {
            let renumbered = later.matches(other).iter().map(|rule| first_rule + rule);
            let matched = self.matches(own).iter().copied().chain(renumbered);
            product.matches.push(matched.collect());
            for &byte in &samples {
                let next = (self.next(own, byte), later.next(other, byte));
                product.transitions.push(match next {
                    (Self::DEAD, Self::DEAD) => Self::DEAD,
                    _ => *numbers.entry(next).or_insert_with(|| {
                        states.push(next);
                        states.len() as u32 - 1
                    }),
                });
            }
            if product.bytes() > limits::LEXER_BYTES {
                return None;
            }
        }
        Some(product)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.transitions[..])
    }

    #[inline]
    pub fn next(&self, state: u32, byte: u8) -> u32 {
        let class = usize::from(self.class_of_byte[usize::from(byte)]);
        self.transitions[state as usize * self.class_count + class]
    }

    /// Reads `bytes` while a match is still possible. Gives the last state, and how many it read.
    #[inline]
    pub fn run(&self, bytes: &[u8]) -> (u32, usize) {
        let mut state = Self::START;
        for (read, &byte) in bytes.iter().enumerate() {
            match self.next(state, byte) {
                Self::DEAD => return (state, read),
                next => state = next,
            }
        }
        (state, bytes.len())
    }

    /// The rules that match on reaching `state`. The first one wins.
    #[inline]
    pub fn matches(&self, state: u32) -> &[u32] {
        &self.matches[state as usize]
    }

    /// Each set of rules that match one and the same text, which is not empty.
    pub fn all_matches(&self) -> impl Iterator<Item = &[u32]> {
        let is_start_entered = self.transitions.contains(&Self::START);
        let states = 0..self.matches.len() as u32;
        let entered = states.filter(move |&state| state != Self::START || is_start_entered);
        entered.map(|state| self.matches(state))
    }
}

fn determinize(rules: &[(u32, &Hir)], kind: MatchKind) -> Option<dense::DFA<Vec<u32>>> {
    let limit = Some(limits::LEXER_BYTES);
    let patterns: Vec<&Hir> = rules.iter().map(|&(_, pattern)| pattern).collect();
    let nfa = thompson::Config::new()
        .which_captures(thompson::WhichCaptures::None)
        .nfa_size_limit(limit);
    let nfa = thompson::Compiler::new()
        .configure(nfa)
        .build_many_from_hir(&patterns)
        .ok()?;
    let config = dense::Config::new()
        .match_kind(kind)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit);
    dense::Builder::new()
        .configure(config)
        .build_from_nfa(&nfa)
        .ok()
}
