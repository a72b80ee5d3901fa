//! The names that a program has declared so far.

use std::collections::HashMap;

use crate::files::Token;
use crate::files::rpn::Identifier;
use crate::source::names::{did_you_mean, quoted};
use crate::source::{Diagnostic, limits};
use crate::words::Type;

#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub identifiers: Vec<Identifier>,
    declarations: HashMap<&'a str, &'a Token>,
    suggestions: usize,
}

impl<'a> Scopes<'a> {
    pub fn declare(&mut self, name: &'a Token, kind: Type) -> Result<(), Diagnostic> {
        if let Some(first) = self.declarations.get(name.text()) {
            let diagnostic = Diagnostic::new(
                "duplicate-name",
                format!("{} is declared twice", quoted(name.text())),
            )
            .at(name.span());
            return Err(if first.position().is_known() {
                diagnostic.note_at(first.span(), "first declared here")
            } else {
                diagnostic
            });
        }
        self.declarations.insert(name.text(), name);
        self.identifiers
            .push(Identifier::new(name.text.clone(), kind.name()));
        Ok(())
    }

    pub fn find(&mut self, name: &Token) -> Result<(), Diagnostic> {
        if self.declarations.contains_key(name.text()) {
            return Ok(());
        }
        self.suggestions += 1;
        let hint = (self.suggestions <= limits::SUGGESTIONS)
            .then(|| did_you_mean(name.text(), self.declarations.keys().copied()));
        let message = format!("{} is not declared", quoted(name.text()));
        Err(Diagnostic::new("undeclared-name", message)
            .at(name.span())
            .maybe_hint(hint.flatten()))
    }
}
