//! The JSON token and tree files of the original Z99 compiler (Yui-Ezic/Z99Compiler).

use serde::{Deserialize, Deserializer};
use smol_str::SmolStr;

use super::read::nested;
use super::{Header, Token, TokenFile, null_as_default};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OriginalToken {
    #[serde(default, deserialize_with = "null_as_default")]
    line: u32,
    #[serde(rename = "type")]
    kind: SmolStr,
    string: SmolStr,
}

pub(super) fn tokens(tokens: Vec<OriginalToken>) -> TokenFile {
    let convert = |OriginalToken { line, kind, string }| Token {
        text: without_glued_character(&kind, string),
        kind,
        line,
        ..Token::default()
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

/// A node of the original's tree, of which only the tokens below it are kept.
pub(super) enum OriginalNode {
    Childless { name: SmolStr, line: Option<u32> },
    Over(Vec<OriginalToken>),
}

impl<'de> Deserialize<'de> for OriginalNode {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Fields {
            name: SmolStr,
            line: Option<u32>,
            #[serde(default, deserialize_with = "null_as_default")]
            children: Vec<OriginalNode>,
        }

        let Fields {
            name,
            line,
            children,
        } = nested(|| Fields::deserialize(from))?;
        if children.is_empty() {
            return Ok(Self::Childless { name, line });
        }
        let mut tokens = Vec::new();
        for child in children {
            match child {
                Self::Childless { .. } if name == "EOF" => {}
                Self::Childless { name: string, line } => tokens.push(OriginalToken {
                    line: line.unwrap_or_default(),
                    kind: name.clone(),
                    string,
                }),
                Self::Over(below) => tokens.extend(below),
            }
        }
        Ok(Self::Over(tokens))
    }
}

pub(super) fn leaves(root: OriginalNode) -> TokenFile {
    tokens(match root {
        OriginalNode::Over(leaves) => leaves,
        OriginalNode::Childless { .. } => Vec::new(),
    })
}
