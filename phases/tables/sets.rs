//! FIRST and FOLLOW, each grown until it stops changing.

use crate::grammar::{Grammar, ProductionId, Symbol, TokenId};

/// A bit for each token of a grammar.
pub type TokenSet = vob::Vob;

/// Each by rule.
pub struct Sets {
    /// The tokens that can begin what it derives.
    pub first: Vec<TokenSet>,
    /// The tokens that can come right after it in a sentence.
    pub follow: Vec<TokenSet>,
}

impl Sets {
    pub fn of(grammar: &Grammar) -> Self {
        let empty = vec![grammar.no_tokens(); grammar.rules.len()];
        let mut sets = Self {
            first: empty.clone(),
            follow: empty,
        };
        while sets.grow_first(grammar) {}
        while sets.grow_follow(grammar) {}
        sets
    }

    /// FIRST of a row of symbols that is followed by a token of `after`.
    pub fn first_of(&self, grammar: &Grammar, symbols: &[Symbol], after: &TokenSet) -> TokenSet {
        let mut first = grammar.no_tokens();
        for &symbol in symbols {
            match symbol {
                Symbol::Token(token) => first.set(token.0, true),
                Symbol::Rule(rule) => first.or(&self.first[rule]),
            };
            if !grammar.is_nullable(&[symbol]) {
                return first;
            }
        }
        first.or(after);
        first
    }

    /// Whether `token` is in FIRST of `symbols`. A search asks too often to build that set.
    pub fn can_begin(&self, grammar: &Grammar, symbols: &[Symbol], token: TokenId) -> bool {
        let begins = |symbol| match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Rule(rule) => self.first[rule][token.0],
        };
        (symbols.iter().copied())
            .find(|&symbol| begins(symbol) || !grammar.is_nullable(&[symbol]))
            .is_some_and(begins)
    }

    fn grow_first(&mut self, grammar: &Grammar) -> bool {
        let (mut has_grown, nothing) = (false, grammar.no_tokens());
        // Grammars are written from the top down, and FIRST flows up.
        for (number, production) in grammar.productions.iter().enumerate().rev() {
            if grammar.is_productive(ProductionId(number)) {
                let first = self.first_of(grammar, &production.symbols, &nothing);
                has_grown |= self.first[production.rule].or(&first);
            }
        }
        has_grown
    }

    fn grow_follow(&mut self, grammar: &Grammar) -> bool {
        let mut has_grown = false;
        for production in grammar.productions.iter().filter(|one| one.is_useful) {
            let mut after = self.follow[production.rule].clone();
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Rule(rule) = symbol {
                    has_grown |= self.follow[rule].or(&after);
                }
                after = self.first_of(grammar, &[symbol], &after);
            }
        }
        has_grown
    }
}

impl Grammar {
    pub fn no_tokens(&self) -> TokenSet {
        TokenSet::from_elem(false, self.tokens.len())
    }

    /// The machine words of a set of tokens, and so the steps of joining two.
    pub fn words_in_a_set(&self) -> usize {
        self.tokens.len().div_ceil(64)
    }

    pub fn token_names(&self, tokens: &TokenSet) -> Vec<String> {
        let name = |token: usize| self.tokens[token].name.clone();
        tokens.iter_set_bits(..).map(name).collect()
    }
}
