//! Pictures of a language, as SVG or dot: its lexer, its LR automaton, its rules and derivations.

pub mod circles;
pub mod derivation;
pub mod graph;
mod layout;
pub mod lexer;
pub mod parser;
pub mod syntax;

use base::source::names::{choices, quoted, shortened};
use base::source::{Diagnostic, Error};

const LONGEST_NAME: usize = 40;

/// A user's name for something, on one line and short enough for a box.
fn name(text: &str) -> String {
    shortened(text, LONGEST_NAME)
}

fn unknown(noun: &str, name: &str, known: &[&str]) -> Error {
    let message = format!("there is no {noun} {} to draw", quoted(name));
    let diagnostic = Diagnostic::new("no-picture", message);
    diagnostic.hint(choices(name, known)).into()
}
