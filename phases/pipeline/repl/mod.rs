//! The REPL without its terminal: runs a program that arrives an entry at a time.
//!
//! [`Session`] serves every language that has templates. [`forms`] finds what an entry may be,
//! [`grammar`] adds that to the language, and [`code`] cuts one entry's RPN out of the whole.
//! [`Script`] serves Methan0l, with its [`calculator`] mode.

mod calculator;
mod code;
mod forms;
mod grammar;
mod script;
mod session;

use std::io::{self, Read, Write};

use ::lex::runs_to_end;
use base::files::{Format, PhaseFile, RpnFile, TokenFile, TreeFile, VariableValue};
use base::source::{Diagnostic, Error};
use exec::Options;
use language::{Language, builtin};

pub use script::Script;
use session::Session;

/// The faults of an entry. It is an error only if its output cannot be written.
type Faults = io::Result<Vec<Diagnostic>>;

/// Runs entries one after another, and keeps what they define.
pub trait Evaluator {
    /// Whether `text` is sound so far, but cannot end here.
    fn wants_more(&self, text: &str) -> bool;

    fn evaluate(&mut self, entry: &Entry, input: &mut dyn Read, output: &mut dyn Write) -> Faults;

    fn stages(&self) -> &Stages;

    /// The variables and functions that the next entry can use.
    fn definitions(&self) -> Vec<VariableValue>;

    /// What an entry may be, in the grammar's own words.
    fn forms(&self) -> Vec<String>;

    /// What a scripting language offers besides.
    fn as_script(&mut self) -> Option<&mut Script> {
        None
    }
}

/// Whole lines of the session.
pub struct Entry {
    pub text: String,
    /// Lines are counted through the session, so that a fault can point into an earlier entry.
    pub lines_before: u32,
}

impl Entry {
    /// Moves the entry's tokens and lexical errors to their lines in the session.
    fn number_lines(&self, file: &mut TokenFile) {
        let of_tokens = file.tokens.iter_mut().map(|token| &mut token.line);
        let of_faults = file.header.errors.iter_mut().map(|fault| &mut fault.line);
        (of_tokens.chain(of_faults)).for_each(|line| *line += self.lines_before);
    }
}

#[derive(Clone, Copy)]
pub enum Stage {
    Tokens,
    Tree,
    Rpn,
}

/// What the last entry became, as far as it got.
#[derive(Default)]
pub struct Stages {
    tokens: Option<TokenFile>,
    /// The tree of each symbol of the entry's form.
    trees: Vec<TreeFile>,
    rpn: Option<RpnFile>,
}

impl Stages {
    pub fn text(&self, stage: Stage) -> Option<String> {
        let text = |file: &dyn PhaseFile| file.to_text(Format::Text).ok();
        match stage {
            Stage::Tokens => text(self.tokens.as_ref()?),
            Stage::Tree if self.trees.is_empty() => None,
            Stage::Tree => self.trees.iter().map(|tree| text(tree)).collect(),
            Stage::Rpn => Some(self.rpn.as_ref()?.blackboard()),
        }
    }
}

/// The evaluator that suits a language.
pub fn open(language: Language, options: Options) -> Result<Box<dyn Evaluator>, Error> {
    if language.settings.translator == Some(builtin::METHAN0L_PLUGIN) {
        return Ok(Box::new(Script::new(language, options)));
    }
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
