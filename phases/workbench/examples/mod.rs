//! The conflicts of an LR automaton go in; an example and a cure for each come out.

mod contexts;
mod cure;
mod search;
mod shortest;
mod text;
mod tree;

use serde::Serialize;

use super::automaton::{Automaton, Conflict, Item};
use super::grammar::{Grammar, Symbol, TokenId};
use super::sets::Sets;
use base::source::limits;

use contexts::Contexts;
use cure::Cause;
use search::Search;
use shortest::Shortest;
pub use tree::Tree;

/// Why a conflict arises, and what to do about it.
#[derive(Clone, Serialize)]
pub struct Example {
    /// Whether the readings are two trees of one sentence. If not, each has its own sentence.
    pub ambiguous: bool,
    /// One for each of two clashing actions, less any that no sentence within the limits takes.
    pub readings: Vec<Reading>,
    pub cause: Cause,
    pub cure: String,
}

/// A sentence whose parse takes one side of a conflict.
#[derive(Clone, Serialize)]
pub struct Reading {
    /// `shift` or `reduce`
    pub action: &'static str,
    /// The item that calls for the action.
    pub item: String,
    /// The tokens that have been read when the conflict arises.
    pub prefix: Vec<String>,
    /// The others, from the conflict's token on.
    pub rest: Vec<String>,
    pub tree: Tree,
}

/// An example for each of the first `limits::EXAMPLES` conflicts, in their order.
pub fn explain(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> Vec<Example> {
    let conflicts = &automaton.conflicts[..automaton.conflicts.len().min(limits::EXAMPLES)];
    if conflicts.is_empty() {
        return Vec::new();
    }
    let shortest = Shortest::new(grammar);
    let guide = Guide {
        grammar,
        sets,
        automaton,
        contexts: Contexts::new(grammar, automaton, &shortest),
        shortest,
    };
    let steps = limits::EXAMPLE_STEPS.min(limits::ALL_EXAMPLE_STEPS / conflicts.len());
    let examples = conflicts
        .iter()
        .map(|conflict| guide.example(conflict, steps));
    examples.collect()
}

/// What every search in one automaton consults.
struct Guide<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    automaton: &'a Automaton,
    shortest: Shortest,
    contexts: Contexts,
}

impl Guide<'_> {
    fn example(&self, conflict: &Conflict, steps: usize) -> Example {
        let complete = |&production| Item {
            production,
            dot: self.grammar.productions[production].symbols.len(),
        };
        let reductions: Vec<Item> = conflict.reductions.iter().map(complete).collect();
        let shifts = &conflict.shifts;
        let pairs = reductions.iter().enumerate().flat_map(|(index, &later)| {
            let rivals = shifts.iter().chain(&reductions[..index]);
            rivals.map(move |&rival| [rival, later])
        });
        let pairs: Vec<[Item; 2]> = pairs.take(steps).collect();
        let mut steps_left = steps;
        let mut clashing = pairs.clone();
        clashing.retain(|&pair| self.share_a_prefix(conflict, pair, &mut steps_left));

        if let Some((items, readings)) = Search::shortest(self, conflict, &clashing, steps) {
            let cause = Cause::of_ambiguity(self, conflict, items);
            return Example {
                ambiguous: true,
                readings,
                cause,
                cure: cause.cure(self, conflict, items),
            };
        }
        let items = *clashing.first().unwrap_or(&pairs[0]);
        let is_possible = |item| self.share_a_prefix(conflict, [item; 2], &mut { steps });
        let possible: Vec<Item> = items
            .into_iter()
            .filter(|&item| is_possible(item))
            .collect();
        let cause = if !clashing.is_empty() {
            Cause::of_early_choice(self, items)
        } else if possible.len() == items.len() {
            Cause::MergedStates
        } else {
            Cause::WeakTable
        };
        let alone = |&item: &Item| Search::shortest(self, conflict, &[[item]], steps);
        let found = possible.iter().filter_map(alone);
        Example {
            ambiguous: false,
            readings: found.flat_map(|(_, readings)| readings).collect(),
            cause,
            cure: cause.cure(self, conflict, items),
        }
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.sets.nullable[rule])
    }

    fn vanish(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// Whether `token` is in FIRST of `symbols`. A search asks too often to build that set.
    fn can_open(&self, token: TokenId, symbols: &[Symbol]) -> bool {
        let opens = |symbol| match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Rule(rule) => self.sets.first[rule].contains(token),
        };
        let mut symbols = symbols.iter().copied();
        symbols
            .find(|&symbol| opens(symbol) || !self.is_nullable(symbol))
            .is_some_and(opens)
    }
}
