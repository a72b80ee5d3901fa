//! One use of a template: the node whose children its `$1` and `$2` stand for.

use base::files::{Branch, Node, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span};
use language::template::{Child, Template};

use super::check::Operator;
use crate::productions::start_of;

#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    pub branch: &'a Branch,
    pub template: &'a Template,
    /// Its place among the open constructs, if it has labels or hidden variables.
    pub construct: usize,
    /// What `$` stands for.
    pub item: Option<&'a Node>,
    /// For a builtin, its call or its operator.
    pub builtin: Option<Operator<'a>>,
}

impl<'a> Instance<'a> {
    pub fn child(&self, child: Child) -> &'a Node {
        match child {
            Child::Numbered(index) => &self.branch.children[index],
            Child::Item => self.item.expect("the reader allows `$` only inside `[ ]`"),
            Child::Part(path) => {
                let path = &self.template.paths[path];
                let whole = self.child(path.whole);
                // Paths are checked against the grammar, so only a tree that breaks it lacks one.
                whole.children().get(path.index).unwrap_or(whole)
            }
        }
    }

    /// The first token that the template does not mention, which is its operator or keyword.
    fn keyword(&self) -> Option<&'a Token> {
        let children = self.branch.children.iter().zip(&self.template.mentions);
        let mut unmentioned = children.filter(|(_, is_mentioned)| !**is_mentioned);
        unmentioned.find_map(|(child, _)| child.token())
    }

    /// What a message calls the construct.
    pub fn name(&self) -> String {
        quoted(self.operator(&self.branch.rule).text)
    }

    /// What stands in the source for a word of the template.
    pub fn operator(&self, word: &'a str) -> Operator<'a> {
        self.builtin.unwrap_or_else(|| {
            let keyword = self.keyword();
            Operator {
                text: keyword.map_or(word, Token::text),
                span: keyword.map_or_else(|| start_of(self.branch), Token::span),
            }
        })
    }

    pub fn span(&self) -> Span {
        self.operator("").span
    }

    /// The fault of a template with a `piece` that means something only inside an `outer` one.
    pub fn lacks(&self, piece: &str, outer: &str) -> Diagnostic {
        let rule = &self.branch.rule;
        let message =
            format!("the template of `{rule}` has a `{piece}`, but no `{outer}` is around it");
        Diagnostic::new("bad-template", message).at(self.span())
    }

    /// Where the template's own words come from.
    pub fn position(&self) -> Position {
        self.span().start
    }
}
