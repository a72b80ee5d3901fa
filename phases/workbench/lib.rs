//! The grammar workbench: a grammar goes in; its sets, verdicts, tables and conflicts come out.
//!
//! `load` makes the plain `grammar`. `items` builds its item sets, `table` their actions, and
//! `describe` puts everything into a `report`.

pub mod automaton;
mod describe;
pub mod examples;
mod faults;
pub mod files;
pub mod grammar;
mod items;
mod load;
pub mod page;
mod pager;
pub mod pictures;
mod predictive;
pub mod report;
pub mod sets;
mod table;
pub mod text;
pub mod token_set;
mod verdicts;

use cfgrammar::yacc::YaccGrammar;

use automaton::{Automaton, Method, State};
use base::source::Source;
use faults::Faults;
use grammar::{ACCEPT, Grammar};
use items::{Identity, TooLarge, item_sets};
use sets::Sets;

/// A grammar, with what all its tables are made from.
pub struct Workbench {
    pub file: Source,
    pub grammar: Grammar,
    pub sets: Sets,
    faults: Faults,
    /// The item sets of LR(0), with the lookaheads of LALR(1).
    merged: Result<Vec<State>, TooLarge>,
    /// The same grammar, as `parse-phase` has it.
    yacc: YaccGrammar<u32>,
}

/// The table that a report tells of.
pub struct Table {
    pub method: Method,
    /// None for LL(1), and for a table that is over a limit.
    pub automaton: Option<Automaton>,
    pub notes: Vec<String>,
}

/// The long parts that a report is to have.
#[derive(Clone, Copy)]
pub struct Detail {
    pub states: bool,
    pub settled: bool,
}

impl Workbench {
    pub fn table(&self, mut method: Method) -> Table {
        let mut notes = Vec::new();
        if !self.grammar.rules[ACCEPT].is_productive {
            notes.push("the start rule derives no sentence, so every table is empty".to_owned());
        }
        if let (Method::Pager, Some(cause)) = (method, self.refusal()) {
            notes.push(format!(
                "parse-phase has no table for this grammar: {cause}"
            ));
            method = Method::Lalr1;
        }
        let built = (method != Method::Ll1).then(|| self.automaton(method));
        let automaton = built.transpose().unwrap_or_else(|TooLarge(limit)| {
            notes.push(format!("the {} table is {limit}", method.title()));
            None
        });
        Table {
            method,
            automaton,
            notes,
        }
    }

    /// The automaton of an LR method.
    fn automaton(&self, method: Method) -> Result<Automaton, TooLarge> {
        let Self { grammar, sets, .. } = self;
        // No other table is smaller, and lrtable keeps to no limit of its own.
        let merged = self.merged.as_ref().map_err(TooLarge::clone)?;
        let states = match method {
            Method::Pager => match pager::automaton(self) {
                Some(automaton) => return Ok(automaton),
                None => return self.automaton(Method::Lalr1),
            },
            Method::Lr1 => item_sets(grammar, sets, Identity::ItemsAndLookaheads)?,
            _ => merged.clone(),
        };
        Ok(Automaton::new(grammar, sets, method, states))
    }

    /// The fault for which `parse-phase` refuses the grammar.
    fn refusal(&self) -> Option<String> {
        let name = |rule: &grammar::RuleId| &self.grammar.rules[*rule].name;
        if let Some(rule) = self.faults.cyclic.first() {
            return Some(format!("`{}` is cyclic", name(rule)));
        }
        let is_used = |rule: &&grammar::RuleId| {
            let mut productions = self.grammar.productions.iter();
            productions.any(|one| {
                self.grammar.useful(one.rule).next().is_some()
                    && one.used_rules().any(|used| used == **rule)
            })
        };
        let rule = self.faults.unproductive.iter().find(is_used)?;
        Some(format!("`{}` is unproductive", name(rule)))
    }
}
