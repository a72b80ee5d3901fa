//! Finds the productions and the kinds of token that no fixture reaches.
//!
//! It follows the parser's moves and not its tree, so a faulty program counts up to its error.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;

use super::{Goal, Survey};
use crate::case::{Case, languages_of};
use base::source::limits;
use language::Language;
use parse::{Step, Trace};

/// How much of one language its fixtures reach.
pub struct Reach {
    pub language: Arc<Language>,
    /// Each is written as `term: term multOp factor`.
    pub productions: Tally,
    pub token_kinds: Tally,
}

#[derive(Default)]
pub struct Tally {
    pub reached: usize,
    /// In the order of the grammar, or of the alphabet for tokens.
    pub missed: Vec<String>,
}

/// One for each language of the cases. A program that cannot be read reaches nothing.
pub fn reach(cases: &[Case]) -> Vec<Reach> {
    languages_of(cases).map(|it| Reach::of(it, cases)).collect()
}

impl Reach {
    fn of(language: &Arc<Language>, cases: &[Case]) -> Self {
        let (mut reduced, mut kinds) = (HashSet::new(), HashSet::new());
        let is_own = |case: &&Case| case.is_first && Arc::ptr_eq(&case.language, language);
        for source in cases.iter().filter(is_own).flat_map(Case::source) {
            let file = pipeline::lex(&source, language);
            kinds.extend(file.tokens.iter().map(|token| token.kind.clone()));
            // After a lexical error the parser does not start.
            let trace =
                Trace::new(&file.tokens, language).filter(|_| file.header.errors.is_empty());
            for step in trace.into_iter().flatten().take(limits::PARSE_STEPS) {
                if let Step::Reduce(production) = step {
                    reduced.insert(production);
                }
            }
        }
        let (mut productions, mut token_kinds) = (Tally::default(), Tally::default());
        let is_same_kind = |one: &Goal, other: &Goal| match (one, other) {
            (Goal::Token(one, _), Goal::Token(other, _)) => one == other,
            _ => false,
        };
        for goal in Survey::new(language).goals().dedup_by(is_same_kind) {
            match goal {
                Goal::Production(it) => {
                    productions.add(reduced.contains(&it), language.syntax.written(it));
                }
                Goal::Token(kind, _) => token_kinds.add(kinds.contains(&kind), kind.into()),
                _ => {}
            }
        }
        Self {
            language: Arc::clone(language),
            productions,
            token_kinds,
        }
    }
}

impl Tally {
    pub fn total(&self) -> usize {
        self.reached + self.missed.len()
    }

    fn add(&mut self, is_reached: bool, name: String) {
        match is_reached {
            true => self.reached += 1,
            false => self.missed.push(name),
        }
    }
}
