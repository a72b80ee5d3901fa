//! The pieces that look at the program while it is translated: `if`, `mark`, `error`, and the
//! constants `symbol`, `count` and `index`.

use smol_str::{SmolStr, ToSmolStr};

use super::name::Name;
use super::{Expanded, Expander, Instance};
use base::files::{Node, Token};
use base::source::Position;
use base::source::names::shortened;
use language::template::{Child, Naming, Term, Test};

impl<'a> Expander<'a> {
    /// The test of an `if`.
    pub(super) fn holds(&mut self, test: &'a Test, instance: Instance<'a>) -> Expanded<bool> {
        Ok(match test {
            Test::Declared(naming) => {
                let name = self.named(naming, instance)?.text;
                let in_library =
                    self.scopes.is_in_prelude(name) || !self.templates.builtins(name).is_empty();
                self.scopes.get(name).is_some() || in_library && self.scopes.leads_to_library(name)
            }
            Test::Marked(naming, value) => {
                let (name, value) = (
                    self.named(naming, instance)?.text,
                    self.term(value, instance)?,
                );
                self.scopes.mark_of(name) == Some(&value)
            }
            Test::Compared(left, order, right) => {
                let (left, right) = (self.term(left, instance)?, self.term(right, instance)?);
                match (left.parse::<usize>(), right.parse::<usize>()) {
                    (Ok(left), Ok(right)) => left.cmp(&right) == *order,
                    _ => left == right,
                }
            }
        })
    }

    /// `mark($1, constructor)`
    pub(super) fn mark(
        &mut self,
        naming: &'a Naming,
        value: &Term,
        instance: Instance<'a>,
    ) -> Expanded {
        let (name, value) = (self.named(naming, instance)?, self.term(value, instance)?);
        self.scopes.mark(name.text, value);
        Ok(())
    }

    /// A text is given as its key, so that it compares as names do.
    pub(super) fn term(&mut self, term: &Term, instance: Instance<'a>) -> Expanded<SmolStr> {
        Ok(match term {
            Term::Fixed(text) => self.scopes.key(text),
            Term::Text(child) => {
                let (text, _) = self.text_of(instance.child(*child), instance)?;
                self.scopes.key(&text)
            }
            Term::Count(child) => self.count_of(*child, instance)?.to_smolstr(),
            Term::Index => self.index.to_smolstr(),
        })
    }

    /// A `NAME` of a template, for one node.
    pub(super) fn named(&self, naming: &'a Naming, instance: Instance<'a>) -> Expanded<Name<'a>> {
        Ok(match (naming, instance.item) {
            (Naming::SpelledBy(child), _) => self
                .spelling(instance.child(*child), instance.branch)?
                .into(),
            (Naming::Named(text), Some(item)) => Name::unwritten(text, item, instance.span()),
            (Naming::Named(text), None) => Name::unwritten(text, instance.branch, instance.span()),
        })
    }

    /// `error('`{}` cannot stand here', $1)`
    pub(super) fn forbid(
        &mut self,
        message: &str,
        culprit: Option<Child>,
        instance: Instance<'a>,
    ) -> Expanded {
        const SHOWN: usize = 40;
        let (mut message, mut span) = (message.to_owned(), instance.span());
        if let Some(culprit) = culprit.map(|child| instance.child(child)) {
            let (text, _) = self.text_of(culprit, instance)?;
            message = message.replace("{}", &shortened(&text, SHOWN));
            span = culprit.leaves().next().map_or(span, Token::span);
        }
        self.report("forbidden", message, span);
        Ok(())
    }

    /// `symbol($1)`
    pub(super) fn symbol_of(&mut self, child: Child, instance: Instance<'a>) -> Expanded {
        let (name, position) = self.text_of(instance.child(child), instance)?;
        self.symbol(name.as_bytes(), position);
        Ok(())
    }

    pub(super) fn count_of(&mut self, list: Child, instance: Instance<'a>) -> Expanded<usize> {
        let count = self.items(instance.child(list))?.len();
        self.charge(count, instance.branch)?;
        Ok(count)
    }

    /// A child's tokens with spaces between them, and where they start.
    pub(super) fn text_of(
        &mut self,
        child: &Node,
        instance: Instance<'a>,
    ) -> Expanded<(String, Position)> {
        let tokens: Vec<&str> = child.leaves().map(Token::text).collect();
        self.charge(tokens.len(), instance.branch)?;
        let first = child.leaves().next();
        let position = first.map_or_else(|| instance.position(), Token::position);
        Ok((tokens.join(" "), position))
    }
}
