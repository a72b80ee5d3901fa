//! Names that lead past the program's own declarations: to the library, or with `globals: "late"`
//! to a global that is sought as the code runs.

use super::Expander;
use super::name::Name;
use super::operands::not_a_variable;
use super::scopes::{Binding, Progress};
use super::types::SourceType;
use base::files::rpn::Mode;
use base::source::{Diagnostic, Position};
use base::words::Word;

impl<'a> Expander<'a> {
    /// What a name means here. The error has no position yet.
    pub(super) fn resolve(&mut self, name: &str) -> Result<Binding<'a>, Diagnostic> {
        if self.scopes.leads_to_library(name)
            && let Some(binding) = self.library_binding(name)
        {
            return Ok(binding);
        }
        if self.is_only_builtin(name) {
            return Err(not_a_variable(name));
        }
        if self.scopes.has_late_globals && self.scopes.get(name).is_none() {
            self.scopes.add_global(name, Progress::Undeclared);
        }
        self.scopes.find(name)
    }

    /// The prelude's definition of a name, or else the function value of its builtin.
    fn library_binding(&mut self, name: &str) -> Option<Binding<'a>> {
        self.scopes.used_in_library.insert(self.scopes.key(name));
        let is_defined = (self.scopes.in_library(name)).is_some_and(|it| it.token.is_some());
        if !is_defined && self.builtin_value(name).is_some() {
            self.learned.builtin_values.insert(self.scopes.key(name));
            self.scopes.library_variable(name);
        }
        self.scopes.in_library(name)
    }

    /// `library(name)`
    pub(super) fn library_value(&mut self, name: &str, position: Position) {
        match self.library_binding(name).and_then(|it| it.meaning.row()) {
            Some(row) => self.variable(row, position),
            None => {
                let message = format!("the language's library has no value `{name}`");
                self.report("bad-template", message, position.into());
                self.stand_in();
            }
        }
    }

    /// Where the program changes what a name of the library means, it changes a copy. So the rest
    /// of the library works as before.
    pub(super) fn copy_redefined(&mut self) {
        for name in self.foreseen.redefined.clone() {
            if self.scopes.leads_to_library(&name)
                && let Some(original) = self.library_binding(&name).and_then(|it| it.meaning.row())
            {
                let copy = self.scopes.add_global(&name, Progress::Bound);
                self.variable(original, Position::default());
                self.variable(copy, Position::default());
                self.word(Word::StoreInto, Position::default());
            }
        }
    }

    /// Notes that the program gives a global a value, in case the library has that name.
    fn redefine(&mut self, name: &str) {
        let key = self.scopes.key(name);
        let is_known = self.scopes.in_library(name).is_some() || self.builtin_value(name).is_some();
        if is_known && !self.scopes.is_in_library() && self.scopes.may_see(&key) {
            self.learned.redefined.insert(key);
        }
    }

    /// The row that a declaration in this scope shares with an earlier one: a late global has one
    /// row, and so has a declaration whose code a template repeats.
    pub(super) fn redeclared(&mut self, name: Name<'a>) -> Option<usize> {
        let is_late = self.scopes.declares_late_globals();
        let here = self.scopes.here(name.text);
        let row = here.and_then(|binding| binding.meaning.row());
        if is_late {
            self.redefine(name.text);
            return row.or_else(|| {
                Some(
                    self.scopes
                        .add_written(name, Some(SourceType::ANY), Mode::Variable),
                )
            });
        }
        row.filter(|&row| self.scopes.variables[row].site == Some(name.site))
    }

    /// Comes before a word that stores into a variable. `x drop` fails if the late global `x` has
    /// not been declared by then.
    pub(super) fn storing(&mut self, row: usize, position: Position) {
        let variable = &self.scopes.variables[row];
        let (name, progress) = (variable.row.name.clone(), variable.progress);
        let in_library = self
            .scopes
            .in_library(&name)
            .and_then(|it| it.meaning.row());
        // The copy of a library's variable has no declaration.
        if in_library == Some(row) || variable.site.is_none() {
            self.redefine(&name);
        }
        if progress == Progress::Undeclared && self.scopes.has_late_globals {
            self.variable(row, position);
            self.word(Word::Drop, position);
        }
    }
}
