//! What the translators in Rust share to read a tree that a student may have written.

use super::productions::Productions;
use crate::files::{Node, Token};
use crate::language::Language;
use crate::source::names::quoted;
use crate::source::{Diagnostic, Span};

pub(super) type Read<T> = Result<T, Diagnostic>;

/// Holds every node against the grammar.
pub(super) fn expect_productions(root: &Node, language: &Language) -> Read<()> {
    let productions = Productions::new(language);
    for (_, node) in root.walk() {
        if let Node::Branch(branch) = node {
            productions.of(branch)?;
        }
    }
    Ok(())
}

/// The items of `list`, where the grammar asks for one at least.
pub(super) fn filled<T>(list: &Node, items: Vec<T>) -> Read<Vec<T>> {
    if items.is_empty() {
        let message = format!("the list {} cannot be empty", quoted(list.symbol()));
        return Err(Diagnostic::new("bad-tree", message).at(start(list)));
    }
    Ok(items)
}

/// The token that a node is, or that is all of it.
pub(super) fn sole_token(mut node: &Node) -> Option<&Token> {
    while let [only] = node.children() {
        node = only;
    }
    node.token()
}

/// The first token under a node.
pub(super) fn start(node: &Node) -> Span {
    node.leaves().next().map(Token::span).unwrap_or_default()
}

pub(super) fn misspelt(token: &Token, what: &str) -> Diagnostic {
    let message = format!("{} is not {what}", quoted(&token.text));
    Diagnostic::new("bad-tree", message).at(token.span())
}
