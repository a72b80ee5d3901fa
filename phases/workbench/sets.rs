//! A grammar goes in; FIRST and FOLLOW come out, each grown until it stops changing.

use super::grammar::{Grammar, Production, Symbol};
use super::token_set::TokenSet;

/// Each by rule.
pub struct Sets {
    /// Whether it can derive nothing.
    pub nullable: Vec<bool>,
    /// The tokens that can begin what it derives.
    pub first: Vec<TokenSet>,
    /// The tokens that can come right after it in a sentence.
    pub follow: Vec<TokenSet>,
}

impl Sets {
    pub fn of(grammar: &Grammar) -> Self {
        let empty = vec![TokenSet::empty(grammar); grammar.rules.len()];
        let mut sets = Self {
            nullable: grammar.rules.iter().map(|rule| rule.is_nullable).collect(),
            first: empty.clone(),
            follow: empty,
        };
        let ends = |production: &&Production| production.is_productive(&grammar.rules);
        let ending: Vec<&Production> = grammar.productions.iter().filter(ends).collect();
        while sets.grow_first(grammar, &ending) {}
        while sets.grow_follow(grammar) {}
        sets
    }

    /// FIRST of a row of symbols, and whether the whole row is nullable.
    pub fn first_of(&self, grammar: &Grammar, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut first = TokenSet::empty(grammar);
        let is_nullable = symbols.iter().all(|&symbol| match symbol {
            Symbol::Token(token) => {
                first.insert(token);
                false
            }
            Symbol::Rule(rule) => {
                first.absorb(&self.first[rule]);
                self.nullable[rule]
            }
        });
        (first, is_nullable)
    }

    fn grow_first(&mut self, grammar: &Grammar, productions: &[&Production]) -> bool {
        let mut has_grown = false;
        // Grammars are written from the top down, and FIRST flows up.
        for production in productions.iter().rev() {
            let (first, _) = self.first_of(grammar, &production.symbols);
            has_grown |= self.first[production.rule].absorb(&first);
        }
        has_grown
    }

    fn grow_follow(&mut self, grammar: &Grammar) -> bool {
        let mut has_grown = false;
        for production in grammar.productions.iter().filter(|one| one.is_useful) {
            let mut after = self.follow[production.rule].clone();
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Rule(rule) = symbol {
                    has_grown |= self.follow[rule].absorb(&after);
                }
                let (mut first, is_nullable) = self.first_of(grammar, &[symbol]);
                if is_nullable {
                    first.absorb(&after);
                }
                after = first;
            }
        }
        has_grown
    }
}
