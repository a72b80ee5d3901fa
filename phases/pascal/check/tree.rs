//! Takes the parse tree apart for the checker.
//!
//! The grammar may be a user's variant, and a student may have written the tree, so a shape or a
//! spelling that is unknown here is a plain error.

use super::{Checked, Checker, Reported, literals};
use crate::syntax::innermost;
use base::files::Node;
use base::source::names::is_fresh;
use rpn::reading::{Name, Read, filled, misspelt, spelled_name, token, unknown};

impl Checker {
    pub(super) fn read<T>(&self, read: Read<T>) -> Checked<T> {
        read.map_err(|fault| {
            self.unreadable.get_or_init(|| fault);
            Reported
        })
    }

    pub(super) fn unknown<T>(&self, node: &Node) -> Checked<T> {
        self.read(Err(unknown(node)))
    }

    /// The children of a node whose rule has one production.
    pub(super) fn parts<'a, const N: usize>(&self, node: &'a Node) -> Checked<&'a [Node; N]> {
        node.children().try_into().or_else(|_| self.unknown(node))
    }

    /// What stands between the separators of a flat list, which is an item at least.
    pub(super) fn items<'a>(&self, list: &'a Node) -> Checked<Vec<&'a Node>> {
        let items = list.children().iter().filter(|it| it.token().is_none());
        self.read(filled(list, items.collect()))
    }

    /// `low`, or `low..high`
    pub(super) fn range<'a>(&self, node: &'a Node) -> Checked<(&'a Node, Option<&'a Node>)> {
        match node.children() {
            [low] => Ok((low, None)),
            [low, _, high] => Ok((low, Some(high))),
            _ => self.unknown(node),
        }
    }

    pub(super) fn identifier(&self, node: &Node) -> Checked<Name> {
        self.read(spelled_name(node, is_name))
    }

    pub(super) fn identifiers(&self, list: &Node) -> Checked<Vec<Name>> {
        let items = self.items(list)?.into_iter();
        items.map(|item| self.identifier(item)).collect()
    }

    /// A numeric label is named by its digits, without leading zeros.
    pub(super) fn label_name(&self, node: &Node) -> Checked<Name> {
        let token = self.read(token(node))?;
        if token.kind != "IntNum" {
            return self.identifier(node);
        }
        match self.read(literals::integer(token))? {
            Some(number @ 0..) => Ok(Name {
                text: number.to_string().into(),
                span: token.span(),
            }),
            _ => self.read(Err(misspelt(token, "a label"))),
        }
    }
}

/// The name that is all of an expression or a type. The reserved `string` is one too.
pub(super) fn as_name(node: &Node) -> Option<Name> {
    let kind = innermost(node).token()?.kind();
    if matches!(kind, "IntNum" | "RealNum" | "StringConst" | "Nil") {
        return None;
    }
    spelled_name(node, is_name).ok()
}

fn is_name(text: &str) -> bool {
    let is_letter = |character: char| character.is_ascii_alphabetic() || character == '_';
    text.starts_with(is_letter) && text.chars().all(|it| is_letter(it) || it.is_ascii_digit())
        || is_fresh(text)
}
