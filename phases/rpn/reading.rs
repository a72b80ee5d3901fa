//! What the translators in Rust share to read a tree that a student may have written.

use smol_str::{SmolStr, StrExt};

use super::productions::{Productions, start_of};
use base::files::{Node, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Span};
use language::Language;

pub type Read<T> = Result<T, Diagnostic>;

/// One occurrence of a name.
#[derive(Clone, Debug)]
pub struct Name {
    /// As it is spelled here.
    pub text: SmolStr,
    pub span: Span,
}

impl Name {
    /// The name of a variable that the program does not declare.
    pub fn unwritten(text: SmolStr) -> Self {
        let span = Span::default();
        Self { text, span }
    }

    /// What is the same in all spellings of the name, where letter case does not matter.
    pub fn key(&self) -> SmolStr {
        self.text.to_ascii_lowercase_smolstr()
    }
}

/// Holds every node against the grammar.
pub fn expect_productions(root: &Node, language: &Language) -> Read<()> {
    let productions = Productions::new(language);
    for (_, node) in root.walk() {
        if let Node::Branch(branch) = node {
            productions.of(branch)?;
        }
    }
    Ok(())
}

/// The items of `list`, where the grammar asks for one at least.
pub fn filled<T>(list: &Node, items: Vec<T>) -> Read<Vec<T>> {
    if items.is_empty() {
        let message = format!("the list {} cannot be empty", quoted(list.symbol()));
        return Err(Diagnostic::new("bad-tree", message).at(start(list)));
    }
    Ok(items)
}

/// What stands below a chain of single children, such as the levels of precedence.
#[inline]
pub fn innermost(mut node: &Node) -> &Node {
    while let [only] = node.children() {
        node = only;
    }
    node
}

/// The token that a node is, or that is all of it.
pub fn token(node: &Node) -> Read<&Token> {
    innermost(node).token().ok_or_else(|| unknown(node))
}

/// The name that a node is, if the language can spell one so.
pub fn spelled_name(node: &Node, is_name: impl Fn(&str) -> bool) -> Read<Name> {
    let token = token(node)?;
    if !is_name(&token.text) {
        return Err(misspelt(token, "a name"));
    }
    let (text, span) = (token.text.clone(), token.span());
    Ok(Name { text, span })
}

/// The first token under a node.
pub fn start(node: &Node) -> Span {
    match node {
        Node::Leaf(token) => token.span(),
        Node::Branch(branch) => start_of(branch),
    }
}

/// A shape that a user's variant of the grammar allows, and the translator does not know.
pub fn unknown(node: &Node) -> Diagnostic {
    let name = quoted(node.symbol());
    let message = format!("the translator cannot read such a {name} here");
    Diagnostic::new("bad-tree", message).at(start(node))
}

pub fn misspelt(token: &Token, what: &str) -> Diagnostic {
    let message = format!("{} is not {what}", quoted(&token.text));
    Diagnostic::new("bad-tree", message).at(token.span())
}
