//! Derives random rows of tokens from the rules of a grammar, within a given length.

use std::sync::Arc;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{RIdx, Symbol};
use fastrand::Rng;

use super::program::{Phrase, Program};
use super::vocabulary::Vocabulary;
use base::files::Token;
use base::source::limits::{self, descend};
use language::Language;

type Production = [Symbol<u32>];

/// The length of what derives nothing, or nothing short enough to be of use.
const TOO_LONG: usize = limits::HUNT_TOKENS + 1;

pub(super) struct Deriver {
    language: Arc<Language>,
    pub vocabulary: Vocabulary,
    /// For each rule, the fewest tokens that it derives.
    shortest: Vec<usize>,
}

/// A derivation under way.
pub(super) struct Derivation<'a> {
    deriver: &'a Deriver,
    /// The program that the result will stand in. Its names and phrases are used again, since
    /// they are known to pass the checker.
    context: &'a Program,
    random: &'a mut Rng,
    tokens: Vec<Token>,
}

impl Deriver {
    pub fn new(language: &Arc<Language>, vocabulary: Vocabulary) -> Self {
        let grammar = &language.syntax.grammar;
        let mut deriver = Self {
            language: Arc::clone(language),
            vocabulary,
            shortest: vec![TOO_LONG; usize::from(grammar.rules_len())],
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for production in grammar.iter_pidxs() {
                let length = deriver.length_of(grammar.prod(production));
                let known = &mut deriver.shortest[usize::from(grammar.prod_to_rule(production))];
                has_changed |= length < *known;
                *known = length.min(*known);
            }
        }
        deriver
    }

    pub fn begin<'a>(&'a self, context: &'a Program, random: &'a mut Rng) -> Derivation<'a> {
        Derivation {
            deriver: self,
            context,
            random,
            tokens: Vec::new(),
        }
    }

    fn grammar(&self) -> &YaccGrammar<u32> {
        &self.language.syntax.grammar
    }

    fn productions(&self, rule: RIdx<u32>) -> impl Iterator<Item = &Production> {
        let productions = self.grammar().rule_to_prods(rule).iter();
        productions.map(|&production| self.grammar().prod(production))
    }

    fn is_name(&self, symbols: &Production) -> bool {
        let is_name = |kind| self.language.settings.is_name(kind);
        matches!(*symbols, [Symbol::Token(token)] if self.grammar().token_name(token).is_some_and(is_name))
    }

    fn length_of(&self, symbols: &Production) -> usize {
        let length = |symbol: &Symbol<u32>| match *symbol {
            Symbol::Rule(rule) => self.shortest[usize::from(rule)],
            Symbol::Token(token) => match self.grammar().token_name(token) {
                Some(kind) if !self.vocabulary.tokens(kind).is_empty() => 1,
                _ => TOO_LONG,
            },
        };
        symbols.iter().map(length).sum()
    }
}

impl Derivation<'_> {
    /// A whole program, at most `slack` tokens longer than the shortest.
    pub fn sentence(mut self, slack: usize) -> Option<Vec<Token>> {
        self.rule(self.deriver.grammar().start_rule_idx(), slack)?;
        Some(self.tokens)
    }

    /// Another phrase of the same rule, likewise.
    pub fn replacement(mut self, phrase: &Phrase, slack: usize) -> Option<Vec<Token>> {
        self.rule(self.deriver.grammar().rule_idx(&phrase.rule)?, slack)?;
        Some(self.tokens)
    }

    /// The phrase inside a recursive production of its rule: a longer list, or one more operator.
    pub fn extension(mut self, phrase: &Phrase, slack: usize) -> Option<Vec<Token>> {
        let rule = self.deriver.grammar().rule_idx(&phrase.rule)?;
        let mut places = Vec::new();
        for production in self.deriver.productions(rule) {
            let own = (0..production.len()).filter(|&at| production[at] == Symbol::Rule(rule));
            places.extend(own.map(|at| (&production[..at], &production[at + 1..])));
        }
        let (before, after) = self.random.choice(places)?;
        self.symbols(before, slack)?;
        (self.tokens).extend_from_slice(&self.context.tokens[phrase.range.clone()]);
        self.symbols(after, slack)?;
        Some(self.tokens)
    }

    /// This ends because no rule is cyclic: each turn of a recursion spends a token.
    fn rule(&mut self, rule: RIdx<u32>, slack: usize) -> Option<()> {
        let deriver = self.deriver;
        let shortest = deriver.shortest[usize::from(rule)];
        if shortest == TOO_LONG {
            return None;
        }
        let room = (shortest + slack).min(limits::HUNT_TOKENS);
        if room == 0 || (self.random.u8(..8) == 0 && self.reuse(rule, room).is_some()) {
            return Some(());
        }
        let fits = |production: &&Production| deriver.length_of(production) <= room;
        let fitting: Vec<&Production> = deriver.productions(rule).filter(fits).collect();
        // Keywords that may serve as names are seldom declared ones.
        let plain_name = fitting
            .iter()
            .copied()
            .find(|symbols| deriver.is_name(symbols));
        let is_choice_of_words = fitting
            .iter()
            .all(|symbols| matches!(symbols, [Symbol::Token(_)]));
        let production = match plain_name {
            Some(name) if is_choice_of_words && self.random.u8(..16) > 0 => name,
            _ => self.random.choice(fitting)?,
        };
        descend(|| self.symbols(production, room - deriver.length_of(production)))
    }

    /// Deals the slack out among the rules of `symbols`.
    fn symbols(&mut self, symbols: &Production, slack: usize) -> Option<()> {
        let is_rule = |&at: &usize| matches!(symbols[at], Symbol::Rule(_));
        let rules: Vec<usize> = (0..symbols.len()).filter(is_rule).collect();
        let mut shares = vec![0; symbols.len()];
        // An operator and its operand are two tokens, so a single one would mostly be lost.
        for dealt in (0..slack).step_by(2) {
            if let Some(&at) = self.random.choice(&rules) {
                shares[at] += (slack - dealt).min(2);
            }
        }
        for (symbol, share) in symbols.iter().zip(shares) {
            match *symbol {
                Symbol::Rule(rule) => self.rule(rule, share)?,
                Symbol::Token(token) => {
                    let kind = self.deriver.grammar().token_name(token)?;
                    let context = match self.context.tokens.as_slice() {
                        [] => &self.tokens,
                        tokens => tokens,
                    };
                    let token = self.deriver.vocabulary.pick(kind, context, self.random)?;
                    self.tokens.push(token);
                }
            }
        }
        Some(())
    }

    fn reuse(&mut self, rule: RIdx<u32>, room: usize) -> Option<()> {
        let name = self.deriver.grammar().rule_name_str(rule);
        let fits = |phrase: &&Phrase| phrase.rule == name && phrase.range.len() <= room;
        let fitting: Vec<&Phrase> = self.context.phrases.iter().filter(fits).collect();
        let range = self.random.choice(fitting)?.range.clone();
        self.tokens.extend_from_slice(&self.context.tokens[range]);
        Some(())
    }
}
