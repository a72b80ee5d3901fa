//! Compiles a `.l` to the lexer's automata, and a `.y` to the parser's table.
//!
//! It is a crate of its own because the build script of `grammar/` runs it too.

pub mod analysis;
mod automaton;
mod bounds;
mod dot;
mod flex_rule;
mod lexicon;
mod syntax;

use base::source::{Cursor, Position};

pub use automaton::Automaton;
pub use flex_rule::{Extent, FlexRule, Place};
pub use lexicon::{LexRule, Lexicon, Patterns, StartState, StateChange, is_lazy};
pub use syntax::Syntax;

/// The position of a byte of a language's file. Past its last text, that is where the text ends.
pub fn position_in(text: &str, offset: usize) -> Position {
    Cursor::new(text).advance_to(text.floor_char_boundary(offset.min(text.trim_end().len())))
}
