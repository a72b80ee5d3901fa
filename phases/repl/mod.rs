//! A program that arrives a piece at a time: entries go in; output, faults and stages come out.
//!
//! [`Session`] serves every language that has templates. [`forms`] finds what an entry may be,
//! [`grammar`] adds that to the language, and [`code`] cuts one entry's RPN out of the whole.

mod code;
mod forms;
mod grammar;
mod session;

use std::io::{self, Read, Write};

use crate::exec::Options;
use crate::files::VariableValue;
use crate::language::Language;
use crate::source::{Diagnostic, Error};

use session::Session;

/// Runs entries one after another, and keeps what they define.
pub(crate) trait Evaluator {
    /// Whether `text` is sound so far, but cannot end here.
    fn wants_more(&self, text: &str) -> bool;

    /// Runs an entry and gives its faults. It is an error only if `output` cannot be written.
    fn evaluate(
        &mut self,
        entry: &Entry,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> io::Result<Vec<Diagnostic>>;

    /// A stage of the last entry as text, if the entry got that far.
    fn stage(&self, stage: Stage) -> Option<String>;

    /// The variables and functions that the next entry can use.
    fn definitions(&self) -> Vec<VariableValue>;

    /// What an entry may be, in the grammar's own words.
    fn forms(&self) -> Vec<String>;
}

/// Whole lines of the session.
pub(crate) struct Entry {
    pub text: String,
    /// Lines are counted through the session, so that a fault can point into an earlier entry.
    pub lines_before: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Tokens,
    Tree,
    Rpn,
}

/// The evaluator that suits a language.
pub(crate) fn open(language: Language, options: Options) -> Result<Box<dyn Evaluator>, Error> {
    let name = &language.name;
    let hint = if language.settings.translator.is_some() {
        "its translator takes only whole programs; give one to `phasekit run`".to_owned()
    } else if language.templates.is_none() {
        format!("a grammar's actions are templates only where `{name}.ron` exists")
    } else {
        return Ok(Box::new(Session::new(language, options)?));
    };
    let message = format!("the language `{name}` has no templates, so it cannot run an entry");
    Err(Diagnostic::new("no-templates", message).hint(hint).into())
}
