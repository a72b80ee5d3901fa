//! Explains a conflict of an LR table with an example, its likely cause and the usual cure.
//!
//! The workbench reports all of that, and the warning about a user's grammar a part.

mod contexts;
mod cure;
mod precedence;
mod search;
mod tree;

use serde::Serialize;

use crate::grammar::Grammar;
use crate::lr::{Automaton, Conflict, Item};
use crate::sets::Sets;

use contexts::Contexts;
use cure::Cause;
use search::Search;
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

impl Reading {
    /// The tokens, with a `•` at the conflict.
    pub fn sentence(&self) -> String {
        let parts = [&self.prefix[..], &["•".into()], &self.rest];
        parts.concat().join(" ")
    }
}

/// What every search in one automaton consults.
pub struct Explainer<'a> {
    grammar: &'a Grammar,
    /// The same grammar with the names of its file, which a cure must use.
    pub as_typed: &'a Grammar,
    sets: &'a Sets,
    automaton: &'a Automaton,
    contexts: Contexts,
}

impl<'a> Explainer<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, automaton: &'a Automaton) -> Self {
        Self {
            grammar,
            as_typed: grammar,
            sets,
            automaton,
            contexts: Contexts::new(grammar, automaton),
        }
    }

    /// The symbols on the parser's stack when a short sentence comes to the conflict.
    pub fn stack(&self, conflict: &Conflict) -> Vec<&'a str> {
        let item = conflict.items(self.grammar)[0];
        let items = self.enclosing(conflict.state, item).into_iter().rev();
        let read = |item: Item| &self.grammar.productions[item.production].symbols[..item.dot];
        let symbols = items.chain([item]).flat_map(read);
        symbols.map(|&symbol| self.grammar.name(symbol)).collect()
    }

    /// Each search gives up after so many `steps`.
    pub fn example(&self, conflict: &Conflict, steps: usize) -> Example {
        let items = conflict.items(self.grammar);
        let rivals = |later: usize| items[..later].iter().zip(std::iter::repeat(items[later]));
        let pairs = (conflict.shifts.len()..items.len()).flat_map(rivals);
        let pairs = Vec::from_iter(pairs.map(|(&rival, later)| [rival, later]).take(steps));
        let mut steps_left = steps;
        let mut clashing = pairs.clone();
        clashing.retain(|&pair| self.share_a_prefix(conflict, pair, &mut steps_left));

        let example = |ambiguous, readings, cause: Cause, items| Example {
            ambiguous,
            readings,
            cause,
            cure: cause.cure(self, conflict, items),
        };
        if let Some((items, readings)) = Search::shortest(self, conflict, &clashing, steps) {
            let cause = Cause::of_ambiguity(self, conflict, items);
            return example(true, readings, cause, items);
        }
        let items = *clashing.first().unwrap_or(&pairs[0]);
        let mut possible = items.to_vec();
        possible.retain(|&item| self.share_a_prefix(conflict, [item; 2], &mut { steps }));
        let cause = if !clashing.is_empty() {
            Cause::of_early_choice(self, items)
        } else if possible.len() == items.len() {
            Cause::MergedStates
        } else {
            Cause::WeakTable
        };
        let alone = |&item: &Item| Search::shortest(self, conflict, &[[item]], steps);
        let readings = possible.iter().filter_map(alone).flat_map(|found| found.1);
        example(false, readings.collect(), cause, items)
    }
}
