//! What the workbench found, in names and lines: the JSON file, and the data of the text and page.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::check::Check;
use super::operator::OperatorTable;
use super::sentences::Comparison;
use super::textbook::Reading;
use super::trace::Trace;
use super::transform::Rewriting;
use super::transform::cure::Cure;
use tables::conflicts::Example;
use tables::lr::Method;

#[derive(Serialize)]
pub struct Report {
    pub format: u32,
    /// The name of its file.
    pub grammar: String,
    pub reading: Reading,
    /// Whether the start rule derives no sentence.
    pub empty_language: bool,
    pub start: String,
    pub tokens: Vec<String>,
    /// In the order of the file.
    pub rules: Vec<String>,
    /// Tables name a production by its index here. The first is `$accept: start $end`.
    pub productions: Vec<Line>,
    pub nullable: Vec<String>,
    pub first: BTreeMap<String, Vec<String>>,
    pub follow: BTreeMap<String, Vec<String>>,
    pub unreachable: Vec<String>,
    pub unproductive: Vec<String>,
    pub left_recursive: Vec<String>,
    pub cyclic: Vec<String>,
    /// LL(1), LR(0), SLR(1), LALR(1) and LR(1).
    pub verdicts: Vec<Verdict>,
    /// The table that the fields below tell of.
    pub table: Method,
    /// What the sets leave out, and why that table is missing or is not the one that `parse-phase` uses.
    pub notes: Vec<String>,
    pub state_count: Option<usize>,
    /// None without an LR table.
    pub shift_reduce: Option<usize>,
    pub reduce_reduce: Option<usize>,
    /// For an LR table, one for each of `Automaton::conflicts`, in that order.
    pub conflicts: Vec<ConflictReport>,
    /// What precedence settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settled: Option<Vec<ConflictReport>>,
    /// The item sets and rows of an LR table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub states: Vec<StateReport>,
    /// Whether the LR table is too large for `states`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub summarised: bool,
    /// The LL(1) table: for each rule and token, the productions to expand.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub predictions: BTreeMap<String, BTreeMap<String, Vec<usize>>>,
    #[serde(flatten)]
    pub operator: Option<OperatorTable>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parse: Option<Trace>,
    #[serde(flatten)]
    pub check: Option<Check>,
    #[serde(flatten)]
    pub rewriting: Option<Rewriting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ll1_cure: Option<Cure>,
    #[serde(flatten)]
    pub comparison: Option<Comparison>,
}

impl Report {
    /// The columns of the table: the tokens with the end last, and then the rules of an LR table.
    pub fn columns(&self) -> Vec<&String> {
        let rules = self.rules.iter().filter(|_| !self.states.is_empty());
        self.token_columns().chain(rules).collect()
    }

    /// The table's states, rules or tokens, each with a cell for each column.
    pub fn rows(&self) -> impl Iterator<Item = (String, Vec<String>)> {
        let states = self.states.iter().enumerate().map(|(number, state)| {
            let actions = (self.token_columns()).map(|token| state.actions.get(token).cloned());
            let gotos = (self.rules.iter()).map(|rule| state.gotos.get(rule).map(usize::to_string));
            let cells = actions.chain(gotos).map(Option::unwrap_or_default);
            (number.to_string(), cells.collect())
        });
        let rules = self.rules.iter().filter_map(|rule| {
            let row = self.predictions.get(rule)?;
            let numbers = |token| row.get(token).into_iter().flatten().map(usize::to_string);
            let cells =
                (self.token_columns()).map(|token| Vec::from_iter(numbers(token)).join("/"));
            Some((rule.clone(), cells.collect()))
        });
        let tokens = self.token_columns().filter_map(|left| {
            let row = self.operator.as_ref()?.relations.get(left)?;
            let cell = |right| {
                row.get(right)
                    .map_or(String::new(), |signs| signs.join("/"))
            };
            Some((left.clone(), self.token_columns().map(cell).collect()))
        });
        states.chain(rules).chain(tokens)
    }

    fn token_columns(&self) -> impl Iterator<Item = &String> {
        self.tokens[1..].iter().chain(&self.tokens[..1])
    }
}

/// A production, and where it stands in the file. The added production is on line 0.
#[derive(Serialize)]
pub struct Line {
    pub rule: String,
    pub symbols: Vec<String>,
    pub text: String,
    pub line: u32,
}

/// Whether the rules alone, without precedence, belong to a class of grammars.
#[derive(Serialize)]
pub struct Verdict {
    pub table: Method,
    /// `LALR(1)`
    pub class: &'static str,
    /// None if the table is over a limit.
    pub holds: Option<bool>,
    pub reason: Option<String>,
}

#[derive(Serialize)]
pub struct ConflictReport {
    /// `shift/reduce` or `reduce/reduce`; in an LL(1) table `FIRST/FIRST` or `FIRST/FOLLOW`.
    pub kind: &'static str,
    /// None in an LL(1) table.
    pub state: Option<usize>,
    pub token: String,
    pub items: Vec<Choice>,
    /// How it was settled, and why.
    pub settlement: String,
    /// None in an LL(1) table, for what precedence settled, and past `limits::EXAMPLES`.
    pub example: Option<Example>,
}

/// One side of a conflict.
#[derive(Serialize)]
pub struct Choice {
    /// `shift`, `reduce` or `expand`
    pub action: &'static str,
    pub text: String,
    pub line: u32,
}

#[derive(Serialize)]
pub struct StateReport {
    pub items: Vec<ItemReport>,
    /// By token: `s4`, `r2`, `acc` or `err`. In a conflict the losers follow, as in `s4/r2`.
    pub actions: BTreeMap<String, String>,
    pub gotos: BTreeMap<String, usize>,
    pub reachable: bool,
}

#[derive(Serialize)]
pub struct ItemReport {
    pub text: String,
    pub kernel: bool,
    /// Empty in an LR(0) table, and before the end of a production in an SLR(1) table.
    pub lookaheads: Arc<Vec<String>>,
}
