//! A `.l` and a `.y` go in; the lexer's automata and the parser's table come out.
//!
//! `build.rs` compiles this folder too, so it imports nothing of ours but the limits.

pub(crate) mod analysis;
mod automaton;
mod bounds;
mod dot;
mod flex_rule;
mod lexicon;
mod syntax;

pub(crate) use automaton::Automaton;
pub(crate) use flex_rule::{Extent, FlexRule, Place};
pub(crate) use lexicon::{LexRule, Lexicon, Patterns, StartState, StateChange, is_lazy};
pub(crate) use syntax::Syntax;

/// A mistake in a language's file.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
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
