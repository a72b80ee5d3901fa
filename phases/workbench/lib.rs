//! The grammar workbench, which shows a grammar's sets, classes, tables and conflicts.
//!
//! The crate `tables` builds the item sets, and `describe` puts everything into a `report`.

mod budget;
pub mod check;
mod describe;
mod example;
pub mod files;
mod operator;
pub mod page;
mod partition;
pub mod pictures;
mod predictive;
pub mod regex;
mod report;
pub mod sentences;
mod shell;
pub mod spellings;
pub mod text;
pub mod textbook;
pub mod trace;
pub mod transform;
mod verdicts;

use base::source::{Error, Source, limits};
use tables::grammar::{ACCEPT, Grammar, ProductionId, RuleId};
use tables::lr::{Automaton, Method, State, TooLarge, item_sets};
use tables::sets::Sets;
use tables::{Lexicon, Syntax};

use textbook::Reading;

/// A grammar, with what all its tables are made from.
pub struct Workbench {
    pub file: Source,
    reading: Reading,
    /// With the names that reports and pictures show.
    pub grammar: Grammar,
    as_typed: Grammar,
    sets: Sets,
    /// The item sets of LR(0), with the lookaheads of LALR(1).
    merged: Result<Vec<State>, TooLarge>,
}

/// The table that a report tells of.
pub struct Table {
    pub method: Method,
    /// None for a table that is no LR table, or is over a limit.
    pub automaton: Option<Automaton>,
    pub notes: Vec<String>,
    /// Whether it is too large for a report to hold its states.
    is_summarised: bool,
}

impl Table {
    /// Keeps its states out of a report if they have more items, lookaheads and cells than `limit`.
    pub fn summarise_over(&mut self, limit: usize) {
        self.is_summarised = (self.automaton.as_ref()).is_some_and(|it| it.is_larger_than(limit));
    }
}

/// The long parts that a report is to have.
#[derive(Clone, Copy)]
pub struct Detail {
    pub states: bool,
    pub settled: bool,
}

impl Workbench {
    /// It takes any grammar within the limit, however faulty its rules are.
    pub fn new(file: Source, grammar: Grammar, reading: Reading) -> Result<Self, Error> {
        let lengths = grammar.productions.iter().map(|one| one.symbols.len());
        let limit = limits::GRAMMAR_SYMBOLS;
        // `$end` stands among the tokens and in a production, and counts once.
        if lengths.sum::<usize>() + grammar.tokens.len() - 1 > limit {
            return Err(limits::exceeded(&format!("`{}`", file.name), limit, "symbols").into());
        }
        let sets = Sets::of(&grammar);
        Ok(Self {
            merged: item_sets(&grammar, &sets, Method::Lalr1),
            file,
            reading,
            as_typed: grammar.clone(),
            grammar,
            sets,
        })
    }

    /// Shows each token that has one text by that text, and not by its kind.
    pub fn spell(&mut self, lexicon: &Lexicon) {
        self.grammar = self.as_typed.spelled(lexicon);
    }

    pub fn table(&self, mut method: Method) -> Table {
        let mut notes = Vec::from_iter(self.left_out());
        if method == Method::Pager
            && let Some(cause) = self.refusal()
        {
            if !self.grammar.is_textbook {
                notes.push("parse-phase has no table for this grammar: ".to_owned() + &cause);
            }
            method = Method::Lalr1;
        }
        if method == Method::Pager && self.is_too_large_for_pager() {
            notes.push("the grammar is too large for the merged LR(1) table".to_owned());
            method = Method::Lalr1;
        }
        let built = method.is_lr().then(|| self.automaton(method));
        let automaton = built.transpose().unwrap_or_else(|TooLarge(limit)| {
            notes.push(format!("the {} table is {limit}", method.title()));
            None
        });
        Table {
            method,
            automaton,
            notes,
            is_summarised: false,
        }
    }

    fn is_too_large_for_pager(&self) -> bool {
        let items = self.merged.iter().flatten().map(|state| state.items.len());
        self.grammar.productions.len() > limits::PAGER_PRODUCTIONS
            || items.sum::<usize>() > limits::PAGER_ITEMS
    }

    fn is_language_empty(&self) -> bool {
        self.grammar.rules[ACCEPT].shortest.is_none()
    }

    /// What the sets and tables do not count, though a student who works by hand may.
    fn left_out(&self) -> Option<String> {
        let Self { grammar, .. } = self;
        if self.is_language_empty() {
            let note = "the language is empty: the start rule derives no sentence, so every table \
                is empty";
            return Some(note.to_owned());
        }
        let all = (0..grammar.productions.len()).map(ProductionId);
        let mut useless = all.filter(|&production| !grammar.productions[production].is_useful);
        let first = grammar.written(useless.next()?, None);
        let others = match useless.count() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        Some(format!(
            "FOLLOW and the tables leave out the productions of unreachable rules. They and FIRST \
             leave out those that name an unproductive rule. Here that is `{first}`{others}"
        ))
    }

    /// The automaton of an LR method.
    fn automaton(&self, method: Method) -> Result<Automaton, TooLarge> {
        let Self { grammar, sets, .. } = self;
        // No other table is smaller, and lrtable keeps to no limit of its own.
        let merged = self.merged.as_ref().map_err(TooLarge::clone)?;
        let states = match method {
            Method::Pager => {
                let syntax = Syntax::new(grammar.to_cfgrammar());
                let own =
                    syntax.and_then(|syntax| Some(syntax.automaton(grammar, sets)?.into_owned()));
                return own.map_or_else(|| self.automaton(Method::Lalr1), Ok);
            }
            Method::Lr1 => item_sets(grammar, sets, method)?,
            _ => merged.clone(),
        };
        Ok(Automaton::new(grammar, sets, method, states))
    }

    /// The fault for which `parse-phase` refuses the grammar.
    fn refusal(&self) -> Option<String> {
        let Self { grammar, .. } = self;
        if let Some(&rule) = grammar.cyclic().first() {
            return Some(format!("`{}` is cyclic", grammar.rules[rule].name));
        }
        let used = (0..grammar.rules.len()).filter(|&rule| grammar.is_used(RuleId(rule)));
        let needed = used.flat_map(|rule| grammar.uses(rule, |_| true));
        let is_unproductive = |&rule: &usize| grammar.rules[rule].shortest.is_none();
        let rule = needed.filter(is_unproductive).min()?;
        Some(format!("`{}` is unproductive", grammar.rules[rule].name))
    }
}
