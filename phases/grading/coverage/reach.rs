//! Finds the productions and the kinds of token that no fixture reaches.
//!
//! It follows the parser's moves and not its tree, so a faulty program counts up to its error.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;

use super::{Goal, Survey};
use crate::case::{Case, languages_of};
use base::source::names::quoted;
use base::source::{Error, limits};
use language::{Language, read_yacc};
use parse::{Step, Trace};
use tables::grammar::ProductionId;

/// How much of one language its fixtures reach.
pub struct Reach {
    pub language: Arc<Language>,
    /// Each is written as `factor: '(' expression ')'`.
    pub productions: Tally,
    /// Each is followed by its spellings.
    pub token_kinds: Tally,
}

#[derive(Default)]
pub struct Tally {
    pub reached: usize,
    /// In the order of the grammar, or of the alphabet for tokens.
    pub missed: Vec<String>,
}

/// One for each language of the cases. A program that cannot be read reaches nothing.
pub fn reach(cases: &[Case]) -> Result<Vec<Reach>, Error> {
    languages_of(cases).map(|it| Reach::of(it, cases)).collect()
}

impl Reach {
    fn of(language: &Arc<Language>, cases: &[Case]) -> Result<Self, Error> {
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
        let grammar = read_yacc(&language.yacc_file, language.dialect)?.grammar;
        let grammar = grammar.spelled(&language.lexicon);
        // Production 0 is the parser's own start.
        for production in (1..grammar.productions.len()).map(ProductionId) {
            let is_reached = reduced.contains(&grammar.production_idx(production));
            productions.add(is_reached, grammar.written(production, None));
        }
        let survey = Survey::new(language);
        let all_kinds = survey.goals().filter_map(|goal| match goal {
            Goal::Token(kind, _) => Some(kind),
            _ => None,
        });
        for kind in all_kinds.dedup() {
            let spellings = language.spellings(&kind).into_iter().map(quoted);
            let name = [kind.to_string()].into_iter().chain(spellings).join(" ");
            token_kinds.add(kinds.contains(&kind), name);
        }
        Ok(Self {
            language: Arc::clone(language),
            productions,
            token_kinds,
        })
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
