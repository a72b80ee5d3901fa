//! Whether an expression matches a text, and whether two are equal.
//!
//! Both make only the subsets that they come to, so they often have an answer where the DFA is too large.

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use super::nfa::Subset;
use super::{Regex, alphabet, budget_for};
use base::source::Error;

pub struct Path {
    pub matches: bool,
    pub(super) text: Vec<char>,
    /// At the start and after each character, as far as there is a move.
    pub(super) subsets: Vec<Subset>,
}

/// The first of the shortest texts that only one of two expressions matches.
pub struct Difference {
    pub text: String,
    pub is_in_first: bool,
}

impl Regex {
    /// The way over the whole of `text`. A lone `ε` or `λ` is the empty text, unless it is a symbol.
    pub fn path(&self, text: &str) -> Result<Path, Error> {
        let text = match Vec::from_iter(text.nfc()) {
            text if matches!(text[..], [it @ ('ε' | 'ϵ' | 'λ')] if !self.uses(it)) => Vec::new(),
            text => text,
        };
        let mut budget = budget_for("the match");
        let mut subsets = vec![self.nfa.start()];
        for (read, &character) in text.iter().enumerate() {
            let next = self.nfa.step(&subsets[read], character, &mut budget)?;
            if next.is_empty() {
                break;
            }
            subsets.push(next);
        }
        let matches = (subsets.get(text.len())).is_some_and(|last| self.nfa.accepts(last));
        Ok(Path {
            matches,
            text,
            subsets,
        })
    }

    pub(super) fn uses(&self, character: char) -> bool {
        (self.nfa.symbols()).any(|set| alphabet::contains(set, character))
    }

    /// None if the two are equal. It runs both automata side by side, breadth first.
    pub fn difference(&self, other: &Self) -> Result<Option<Difference>, Error> {
        let (first, second) = (&self.nfa, &other.nfa);
        let columns = alphabet::columns(first.symbols().chain(second.symbols()));
        let mut budget = budget_for("the comparison");
        // Each pair of subsets, with the pair and the character by which it was first reached.
        let mut pairs = IndexMap::from([((first.start(), second.start()), None)]);
        let mut index = 0;
        while let Some((left, right)) = pairs.get_index(index).map(|(pair, _)| pair.clone()) {
            let is_in_first = first.accepts(&left);
            if is_in_first != second.accepts(&right) {
                let way = std::iter::successors(pairs[index], |&(before, _)| pairs[before]);
                let backwards = Vec::from_iter(way.map(|(_, character): (usize, char)| character));
                let text = backwards.into_iter().rev().collect();
                return Ok(Some(Difference { text, is_in_first }));
            }
            for character in columns.iter().map(alphabet::first) {
                let left = first.step(&left, character, &mut budget)?;
                let right = second.step(&right, character, &mut budget)?;
                pairs
                    .entry((left, right))
                    .or_insert(Some((index, character)));
            }
            index += 1;
        }
        Ok(None)
    }
}

impl Difference {
    /// Which expression matches the text.
    pub fn side(&self) -> &'static str {
        if self.is_in_first { "first" } else { "second" }
    }
}
