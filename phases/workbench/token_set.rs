//! A set of the tokens of one grammar, as a row of bits.

use super::grammar::{Grammar, TokenId};

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn empty(grammar: &Grammar) -> Self {
        Self(vec![0; grammar.tokens.len().div_ceil(BITS)])
    }

    pub fn of(grammar: &Grammar, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = Self::empty(grammar);
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }

    pub fn insert(&mut self, TokenId(token): TokenId) {
        self.0[token / BITS] |= 1 << (token % BITS);
    }

    pub fn contains(&self, TokenId(token): TokenId) -> bool {
        self.0[token / BITS] >> (token % BITS) & 1 == 1
    }

    /// Adds the tokens of `other`, and tells whether any was new.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let mut new = 0;
        for (own, added) in self.0.iter_mut().zip(&other.0) {
            new |= added & !*own;
            *own |= added;
        }
        new != 0
    }

    /// The machine words that it takes, which is what an operation on it costs.
    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        let tokens = words.flat_map(|(index, _)| index * BITS..(index + 1) * BITS);
        tokens.map(TokenId).filter(|&token| self.contains(token))
    }
}
