//! The JSON token and tree files of the original Z99 compiler (Yui-Ezic/Z99Compiler).

use serde::Deserialize;
use serde::de::Error as _;
use smol_str::SmolStr;

use super::Malformed;
use super::reader::{Read, Reader};
use crate::files::{Header, Token, TokenFile, null_as_default};
use crate::source::Position;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OriginalToken {
    #[serde(default, deserialize_with = "null_as_default")]
    line: u32,
    #[serde(rename = "type")]
    kind: SmolStr,
    string: SmolStr,
}

pub(super) fn tokens(reader: &mut Reader) -> Read<TokenFile> {
    reader.value().map(token_file)
}

/// The tokens under the nodes of a tree.
pub(super) fn leaves(reader: &mut Reader) -> Read<TokenFile> {
    let mut leaves = Vec::new();
    if node(reader, &mut leaves)? {
        leaves.clear();
    }
    leaves.retain(|leaf| leaf.kind != "EOF");
    Ok(token_file(leaves))
}

fn token_file(tokens: Vec<OriginalToken>) -> TokenFile {
    let convert = |OriginalToken { line, kind, string }| {
        let text = without_glued_character(&kind, string);
        Token::new(&kind, &text, Position { line, column: 0 })
    };
    TokenFile {
        header: Header {
            language: "z99".to_owned(),
            ..Header::default()
        },
        tokens: tokens.into_iter().map(convert).collect(),
    }
}

/// The original's lexer may leave the next character on a lone `<`, `>` or `.`.
fn without_glued_character(kind: &str, text: SmolStr) -> SmolStr {
    match (kind, text.as_bytes()) {
        ("RelOp", b"<=" | b">=" | b"<>") => text,
        ("RelOp", [b'<' | b'>', ..]) | ("Dot", [b'.', ..]) => text[..1].into(),
        _ => text,
    }
}

/// Whether a JSON object opens with a field of the original's tree nodes.
pub(super) fn is_tree(json: &str) -> bool {
    matches!(json.split('"').nth(1), Some("name" | "line" | "children"))
}

/// Adds the leaves of a node, and tells whether it is one. A leaf's kind is its parent's name.
fn node(reader: &mut Reader, leaves: &mut Vec<OriginalToken>) -> Read<bool> {
    let (mut name, mut line) = (None::<SmolStr>, 0);
    let (first_leaf, mut own_leaves) = (leaves.len(), Vec::new());
    let mut children = |reader: &mut Reader| {
        let mut list = reader.list()?;
        while reader.element::<OriginalToken>(&mut list)? {
            if node(reader, leaves)? {
                own_leaves.push(leaves.len() - 1);
            }
        }
        Ok(())
    };
    reader.nested(|reader| {
        let mut record = reader.record(&["name", "line", "children"])?;
        while let Some(field) = reader.field(&mut record)? {
            match field {
                "name" => name = Some(reader.value()?),
                "line" => line = reader.value_or_default()?,
                _ => _ = reader.optional(&mut children)?,
            }
        }
        Ok(())
    })?;
    let name = name.ok_or_else(|| Malformed::missing_field("name"))?;
    for index in own_leaves {
        leaves[index].kind = name.clone();
    }
    let is_leaf = leaves.len() == first_leaf;
    if is_leaf {
        leaves.push(OriginalToken {
            line,
            kind: SmolStr::default(),
            string: name,
        });
    }
    Ok(is_leaf)
}
