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

use base::source::{Diagnostic, Position};

pub use automaton::Automaton;
pub use flex_rule::{Extent, FlexRule, Place};
pub use lexicon::{LexRule, Lexicon, Patterns, StartState, StateChange, is_lazy};
pub use syntax::Syntax;

/// A mistake in a language's file.
#[derive(Clone, Debug)]
pub struct Fault {
    pub code: &'static str,
    pub message: String,
    pub line: u32,
    /// 0 stands for the whole line.
    pub column: u32,
    pub hint: Option<String>,
}

impl Fault {
    pub fn on_line(code: &'static str, message: impl Into<String>, line: u32) -> Self {
        Self {
            code,
            message: message.into(),
            line,
            column: 0,
            hint: None,
        }
    }

    pub fn at(code: &'static str, message: impl Into<String>, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset.min(text.trim_end().len()))];
        let start_of_line = before.rsplit('\n').next().unwrap_or_default();
        Self {
            column: start_of_line.chars().count() as u32 + 1,
            ..Self::on_line(code, message, before.matches('\n').count() as u32 + 1)
        }
    }

    /// For a part of a flex or bison file whose effect cannot be known.
    pub fn doubt(what: &str, line: u32) -> Self {
        Self::on_line("unknown-action", format!("cannot follow {what}"), line)
            .hint("a run that reaches it is refused")
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        let hint = Some(hint.into());
        Self { hint, ..self }
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let Fault { line, column, .. } = fault;
        Self::new(fault.code, fault.message)
            .at(Position { line, column })
            .maybe_hint(fault.hint)
    }
}
