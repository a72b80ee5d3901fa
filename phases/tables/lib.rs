//! The theory behind the first two phases: a lexer's automata, a grammar's sets and LR table, and
//! the reasons for its conflicts.
//!
//! It is a crate of its own because the build script of `grammar/` runs it too.

pub mod analysis;
pub mod conflicts;
pub mod driver;
pub mod grammar;
mod lexer;
pub mod lr;
pub mod sets;
mod state_table;
mod syntax;

pub use analysis::reachable;
pub use lexer::{
    Actions, Automaton, Effect, Extent, FlexRule, LexRule, Lexicon, Patterns, Place, Running,
    Scene, StartState, StateChange, is_lazy, scanner, spellings, without_comments,
};
pub use syntax::Syntax;
