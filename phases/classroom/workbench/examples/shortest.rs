//! A grammar goes in; each rule's shortest sentence, and the tokens that can open it, come out.

use std::collections::VecDeque;

use crate::classroom::workbench::grammar::{
    END, Grammar, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::classroom::workbench::token_set::TokenSet;

pub(super) struct Shortest {
    /// For each rule: the tokens and the nodes of its smallest tree, and the production on top.
    smallest: Vec<Option<(usize, usize, ProductionId)>>,
    first: Vec<TokenSet>,
}

/// Lengths can double with each rule. Sums of lengths that stop here cannot overflow.
const VAST: usize = 1 << 20;

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut known = Self {
            smallest: vec![None; grammar.rules.len()],
            first: vec![TokenSet::empty(grammar); grammar.rules.len()],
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

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(_)) && self.length(&[symbol]) == 0
    }

    pub fn vanish(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    pub fn can_open(&self, token: TokenId, symbols: &[Symbol]) -> bool {
        self.openers(symbols).iter().any(|&symbol| match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Rule(rule) => self.first[rule].contains(token),
        })
    }

    /// The symbols up to the first that cannot vanish.
    fn openers<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        solid.map_or(symbols, |index| &symbols[..=index])
    }

    /// Whether `production` tells anything new of its rule.
    fn learn(&mut self, grammar: &Grammar, production: ProductionId) -> bool {
        let Production { rule, symbols, .. } = &grammar.productions[production];
        let mut first = TokenSet::empty(grammar);
        for &symbol in self.openers(symbols) {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Rule(inner) => _ = first.absorb(&self.first[inner]),
            }
        }
        let has_grown = self.first[*rule].absorb(&first);
        let mut inner = grammar.productions[production].used_rules();
        let nodes = inner.try_fold(1, |sum, inner| {
            Some(VAST.min(sum + self.smallest[inner]?.1))
        });
        let tree = nodes.map(|nodes| (self.length(symbols), nodes, production));
        let is_smaller = tree.is_some() && self.smallest[*rule].is_none_or(|old| tree < Some(old));
        if is_smaller {
            self.smallest[*rule] = tree;
        }
        has_grown || is_smaller
    }
}
