//! Reads a child in the shape that a piece needs: as a list of items, or as one token.

use super::{Expanded, Expander};
use crate::productions::start_of;
use base::files::{Branch, Node, Token};
use base::source::Diagnostic;
use base::source::names::quoted;
use language::template::Template;

impl<'a> Expander<'a> {
    /// The items of a list, flat or nested, or of an optional part, without the punctuation.
    pub(super) fn items(&self, list: &'a Node) -> Expanded<Vec<&'a Node>> {
        let list = self.unwrapped(list)?;
        let (mut items, mut pending) = (Vec::new(), vec![list]);
        while let Some(node) = pending.pop() {
            match node {
                Node::Branch(branch)
                    if branch.rule == list.symbol() && self.is_plain(branch)? =>
                {
                    pending.extend(branch.children.iter().rev());
                }
                Node::Leaf(token) if self.is_punctuation(token) => {}
                item => items.push(item),
            }
        }
        Ok(items)
    }

    /// The list inside `arguments: | argumentList` or `arguments: "(" argumentList ")"`.
    fn unwrapped(&self, outer: &'a Node) -> Expanded<&'a Node> {
        let is_list = |branch: &Branch| self.productions.is_recursive(&branch.rule);
        Ok(match self.core(outer, is_list)? {
            list @ Node::Branch(branch) if is_list(branch) => list,
            _ => outer,
        })
    }

    /// The items of the flat list that a node holds and nothing else, as `{1, 2}` does.
    pub(super) fn listed(&self, node: &'a Node) -> Expanded<Option<Vec<&'a Node>>> {
        let list = self.core(node, |branch| self.settings.is_list(&branch.rule))?;
        let is_list = list.token().is_none() && self.settings.is_list(list.symbol());
        is_list.then(|| self.items(list)).transpose()
    }

    /// What is left of a node without the rules that only put punctuation around one part.
    pub(super) fn core(
        &self,
        mut node: &'a Node,
        is_sought: impl Fn(&Branch) -> bool,
    ) -> Expanded<&'a Node> {
        while let Node::Branch(branch) = node
            && !is_sought(branch)
        {
            let mut parts = branch.children.iter().filter(|part| self.is_part(part));
            match (parts.next(), parts.next()) {
                (Some(only), None) if self.is_plain(branch)? => node = only,
                _ => break,
            }
        }
        Ok(node)
    }

    /// Whether a node's code is just that of its parts, in order.
    fn is_plain(&self, branch: &Branch) -> Expanded<bool> {
        let Some(template) = self.template_of(branch)? else {
            return Ok(true);
        };
        let children = branch.children.iter().enumerate();
        let parts = children.filter(|(_, child)| self.is_part(child));
        Ok(template.is_just(parts.map(|(index, _)| index)))
    }

    fn is_part(&self, node: &Node) -> bool {
        node.token().is_none_or(|token| !self.is_punctuation(token))
    }

    pub(super) fn is_punctuation(&self, token: &Token) -> bool {
        !self.settings.is_name(token.kind()) && !self.settings.constants.contains_key(token.kind())
    }

    /// The one token of a child that spells an operator, a label or a function's name.
    pub(super) fn spelling(&self, child: &'a Node, parent: &Branch) -> Expanded<&'a Token> {
        let mut tokens = child.leaves();
        if let (Some(only), None) = (tokens.next(), tokens.next()) {
            return Ok(only);
        }
        let (rule, child) = (&parent.rule, quoted(child.symbol()));
        let message = format!("the template of `{rule}` needs {child} to be a single token");
        Err(Diagnostic::new("bad-template", message).at(start_of(parent)))
    }

    /// The token that a node comes down to through single children with no templates.
    pub(super) fn lone_token(&self, mut node: &'a Node) -> Expanded<Option<&'a Token>> {
        while let Node::Branch(branch) = node
            && let ([only], Some(production)) = (&branch.children[..], self.productions.of(branch)?)
            && self.templates.get(production).is_none()
        {
            node = only;
        }
        Ok(node.token())
    }

    pub(super) fn template_of(&self, branch: &Branch) -> Expanded<Option<&'a Template>> {
        let production = self.productions.of(branch)?;
        Ok(production.and_then(|production| self.templates.get(production)))
    }
}
