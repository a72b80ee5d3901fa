//! The JSON token and tree files of the original Z99 compiler (Yui-Ezic/Z99Compiler).

use serde::Deserialize;
use smol_str::SmolStr;

use crate::files::{Header, Node, Token, TokenFile};
use crate::source::Position;

#[derive(Deserialize)]
pub(super) struct OriginalToken {
    #[serde(default)]
    line: u32,
    #[serde(rename = "type")]
    kind: SmolStr,
    string: SmolStr,
}

/// A node becomes ours as soon as it is read, since ours can be dropped at any depth.
#[derive(Deserialize)]
#[serde(from = "OriginalNode")]
pub(super) struct OriginalTree(Node);

#[derive(Deserialize)]
struct OriginalNode {
    name: SmolStr,
    #[serde(default)]
    line: u32,
    #[serde(default)]
    children: Vec<OriginalTree>,
}

/// A leaf's `name` is its text, and its parent's is its kind.
impl From<OriginalNode> for OriginalTree {
    fn from(node: OriginalNode) -> Self {
        let children = node.children.into_iter().map(|Self(child)| match child {
            Node::Leaf(leaf) => Node::Leaf(token(&node.name, &leaf.text, leaf.line)),
            branch => branch,
        });
        Self(match children.len() {
            0 => Node::Leaf(token("", &node.name, node.line)),
            _ => Node::branch(&node.name, children.collect()),
        })
    }
}

pub(super) fn tokens(rows: Vec<OriginalToken>) -> TokenFile {
    token_file(
        rows.iter()
            .map(|row| token(&row.kind, &row.string, row.line)),
    )
}

pub(super) fn leaves(OriginalTree(root): OriginalTree) -> TokenFile {
    let leaves = root.children().iter().flat_map(Node::leaves);
    token_file(leaves.filter(|leaf| leaf.kind != "EOF").cloned())
}

/// Whether a JSON object opens with a field of the original's tree nodes.
pub(super) fn is_tree(json: &str) -> bool {
    matches!(json.split('"').nth(1), Some("name" | "line" | "children"))
}

fn token_file(tokens: impl Iterator<Item = Token>) -> TokenFile {
    TokenFile {
        header: Header {
            language: "z99".to_owned(),
            ..Header::default()
        },
        tokens: tokens.collect(),
    }
}

/// The original's lexer may leave the next character on a lone `<`, `>` or `.`.
fn token(kind: &str, text: &str, line: u32) -> Token {
    let text = match (kind, text.as_bytes()) {
        ("RelOp", b"<=" | b">=" | b"<>") => text,
        ("RelOp", [b'<' | b'>', ..]) | ("Dot", [b'.', ..]) => &text[..1],
        _ => text,
    };
    Token::new(kind, text, Position::new(line, 0))
}
