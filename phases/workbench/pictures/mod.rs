//! Pictures of a language, as SVG or dot: its lexer, its LR automaton, its rules and derivations.

mod characters;
pub mod derivation;
mod graph;
mod layout;
pub mod lexer;
pub mod parser;
pub mod syntax;

use base::source::names::{choices, quoted, shortened};
use base::source::{Diagnostic, Error};
use tables::grammar::{Grammar, RuleId};

const LONGEST_NAME: usize = 40;

/// What can be written as a file of its own.
pub enum Picture<'a> {
    States(graph::Graph),
    Rules(&'a Grammar, Vec<RuleId>),
}

impl Picture<'_> {
    pub fn svg(&self) -> String {
        match self {
            Self::States(graph) => graph.svg().file().to_string(),
            Self::Rules(grammar, rules) => syntax::svg(grammar, rules).file().to_string(),
        }
    }

    pub fn dot(&self) -> String {
        match self {
            Self::States(graph) => graph.dot(),
            Self::Rules(grammar, rules) => syntax::dot(grammar, rules),
        }
    }
}

/// A user's name for something, on one line and short enough for a box.
fn name(text: &str) -> String {
    shortened(text, LONGEST_NAME)
}

fn unknown(noun: &str, name: &str, known: &[&str]) -> Error {
    let message = format!("there is no {noun} {} to draw", quoted(name));
    let diagnostic = Diagnostic::new("no-picture", message);
    diagnostic.hint(choices(name, known)).into()
}
