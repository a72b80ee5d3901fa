//! The skills of a parser: each rule that builds something, precedence and associativity.

use itertools::Itertools;
use smol_str::format_smolstr;

use super::Facts;
use crate::marking::abridge::Implied;
use crate::marking::terms::{Form, Term, Terms};
use crate::marking::{Identity, Reference, Strictness};
use base::files::{Node, Token};
use base::source::limits::descend;

impl Facts {
    pub(super) fn add_tree(&mut self, root: &Node, reference: &Reference, strictness: &Strictness) {
        let notation = &reference.notation;
        if strictness.exact_tree || strictness.abstract_tree {
            self.add_node(root);
        } else if let Some(root) = notation.abridge(root, Implied::Dropped) {
            self.add_node(&root);
        }
        self.add_grouping(&Terms::of_tree(Some(root), notation));
        // Keywords and signs are not in every tree.
        let counts = |token: &&Token| strictness.positions && !notation.is_fixed(&token.kind);
        for token in root.leaves().filter(counts) {
            let place = (token.text(), token.line, token.column);
            self.add("positions", Identity::of(place));
        }
    }

    /// Gives the first and the last text below `node`, which no name of a rule bears on.
    fn add_node<'a>(&mut self, node: &'a Node) -> Option<(&'a str, &'a str)> {
        if let Some(token) = node.token() {
            return Some((token.text(), token.text()));
        }
        let children = node.children().iter();
        let ends = children
            .clone()
            .map(|child| descend(|| self.add_node(child)));
        let ends = ends.flatten().collect_vec();
        let production = Identity::of((node.symbol(), children.map(Node::symbol).collect_vec()));
        self.shape.push(production);
        let span = (ends.first()?.0, ends.last()?.1);
        if ends.len() == 1 {
            self.add("rules with one child", Identity::of((production, span)));
        } else {
            let skill = format_smolstr!("rule {}", node.symbol());
            self.add(skill.clone(), Identity::of((production, span)));
            self.add(skill, Identity::of(span));
            self.content.push((Identity::of(&ends), None));
        }
        Some(span)
    }

    /// A fact for each operator that is an operand of another.
    fn add_grouping(&mut self, terms: &Terms) {
        let is_operator = |term: &Term| matches!(term.form, Form::Prefix | Form::Infix);
        let is_word = |term: &Term| term.text.starts_with(char::is_alphabetic);
        for (index, outer) in terms.0.iter().enumerate() {
            for (side, operand) in terms.operands(index).into_iter().enumerate() {
                let inner = &terms.0[operand];
                if !is_operator(outer) || !is_operator(inner) {
                    continue;
                }
                let skill = match (outer.form, inner.form) {
                    // Such as `print a + b`, which is a statement.
                    (Form::Prefix, _) if is_word(outer) => continue,
                    (Form::Infix, Form::Infix) if outer.rank == inner.rank => "associativity",
                    _ => "precedence",
                };
                let fact = (outer.spelling(), side, inner.spelling());
                self.add(skill, Identity::of(fact));
            }
        }
    }
}
