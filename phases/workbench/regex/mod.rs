//! A textbook's regular expressions, with the automata that a student makes of them.
//!
//! `tokens` and `parser` read an expression, `nfa` is Thompson's construction, and `dfa` the subset
//! construction and its minimising. `questions` asks the NFA alone, since a DFA may be too large.

mod alphabet;
mod dfa;
mod doubts;
pub mod json;
mod nfa;
mod parser;
pub mod picture;
mod questions;
pub mod text;
mod tokens;

use unicode_normalization::UnicodeNormalization;

use crate::budget::Budget;
use base::source::names::named_enum;
use base::source::{Diagnostic, Error, Source, limits};
pub use dfa::Automata;
use nfa::Nfa;
use parser::Expression;
pub use questions::{Difference, Path};

named_enum! {
    /// What a `+` means.
    pub enum Plus as "meaning of `+`" {
        /// One or more times.
        Repeat = "repeat",
        /// The same as `|`.
        Union = "union",
    }
}

pub struct Regex {
    pub source: Source,
    /// Warnings on what may have been meant otherwise.
    pub doubts: Vec<Diagnostic>,
    /// The expression as it was understood, with one spelling for each operator.
    reading: String,
    expression: Expression,
    nfa: Nfa,
}

impl Regex {
    /// `name` is what messages call it. Without `plus`, a `+` repeats and may raise a doubt.
    pub fn read(name: &str, text: &str, plus: Option<Plus>) -> Result<Self, Error> {
        let source = Source::new(name, &String::from_iter(text.nfc()));
        let limit = limits::REGEX_LENGTH;
        if source.text().chars().count() > limit {
            return Err(limits::exceeded("the expression", limit, "characters").into());
        }
        let located = |fault| Error::within(&source, vec![fault]);
        let tokens = tokens::scan(source.text(), plus).map_err(located)?;
        let expression = parser::parse(&tokens).map_err(located)?;
        Ok(Self {
            doubts: doubts::find(&tokens, plus),
            reading: tokens::spelled(&tokens),
            nfa: Nfa::of(&expression),
            expression,
            source,
        })
    }
}

fn budget_for(work: &str) -> Budget {
    let limit = limits::REGEX_STEPS;
    Budget::new(limit, limits::exceeded(work, limit, "steps"))
}
