//! A grammar goes in; the shortest derivation of each rule comes out.

use std::collections::VecDeque;

use crate::grammar::{END, Grammar, Production, ProductionId, RuleId, Symbol};

pub(super) struct Shortest {
    /// For each rule: the tokens and the nodes of its smallest tree, and the production on top.
    smallest: Vec<Option<(usize, usize, ProductionId)>>,
}

/// Lengths can double with each rule. Sums of lengths that stop here cannot overflow.
const VAST: usize = 1 << 20;

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut known = Self {
            smallest: vec![None; grammar.rules.len()],
        };
        let mut users = vec![Vec::new(); grammar.rules.len()];
        let mut pending = VecDeque::new();
        for production in grammar.rule_ids().flat_map(|rule| grammar.useful(rule)) {
            pending.push_back(production);
            for rule in grammar.productions[production].used_rules() {
                users[rule].push(production);
            }
        }
        let mut is_pending = vec![true; grammar.productions.len()];
        while let Some(production) = pending.pop_front() {
            is_pending[production] = false;
            if known.learn(grammar, production) {
                for &user in &users[grammar.productions[production].rule] {
                    if !std::mem::replace(&mut is_pending[user], true) {
                        pending.push_back(user);
                    }
                }
            }
        }
        known
    }

    /// The fewest tokens that `symbols` derive. `$end` is no part of a sentence.
    pub fn length(&self, symbols: &[Symbol]) -> usize {
        let lengths = symbols.iter().map(|&symbol| match symbol {
            Symbol::Token(token) => usize::from(token != END),
            Symbol::Rule(rule) => self.smallest[rule].map_or(VAST, |(length, ..)| length),
        });
        lengths.fold(0, |sum, length| VAST.min(sum + length))
    }

    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.smallest[rule].map(|(.., production)| production)
    }

    /// Whether `production` gives its rule a smaller tree than was known.
    fn learn(&mut self, grammar: &Grammar, production: ProductionId) -> bool {
        let Production { rule, symbols, .. } = &grammar.productions[production];
        let mut inner = grammar.productions[production].used_rules();
        let nodes = inner.try_fold(1, |sum, inner| {
            Some(VAST.min(sum + self.smallest[inner]?.1))
        });
        let tree = nodes.map(|nodes| (self.length(symbols), nodes, production));
        let is_smaller = tree.is_some() && self.smallest[*rule].is_none_or(|old| tree < Some(old));
        if is_smaller {
            self.smallest[*rule] = tree;
        }
        is_smaller
    }
}
