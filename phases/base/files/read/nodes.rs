//! Reads tokens and trees, which share their lexemes and the names of their rules.

use std::borrow::Cow;

use serde::de::Error as _;

use super::Malformed;
use super::reader::{Read, Reader};
use crate::files::{Branch, Node, Token};
use crate::source::Position;

const TOKEN_FIELDS: &[&str] = &["kind", "text", "line", "column", "flags"];
const NODE_FIELDS: &[&str] = &[
    "rule", "children", "kind", "text", "line", "column", "flags",
];

pub(super) fn tokens(reader: &mut Reader) -> Read<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut list = reader.list()?;
    while reader.element::<Token>(&mut list)? {
        let (mut record, mut leaf) = (reader.record(TOKEN_FIELDS)?, Leaf::default());
        while let Some(name) = reader.field(&mut record)? {
            leaf.read(name, reader)?;
        }
        tokens.push(leaf.token()?);
    }
    Ok(tokens)
}

pub(super) fn tree(reader: &mut Reader) -> Read<Node> {
    let mut tree = Tree {
        orphans: Vec::new(),
    };
    tree.node(reader)
}

/// The fields of a token, as far as they have been read.
#[derive(Default)]
struct Leaf<'a> {
    kind: Option<Cow<'a, str>>,
    text: Option<Cow<'a, str>>,
    flags: Option<Cow<'a, str>>,
    position: Position,
}

impl<'a> Leaf<'a> {
    #[inline(always)]
    fn read(&mut self, field: &str, reader: &mut Reader<'a>) -> Read<()> {
        match field {
            "kind" => self.kind = reader.optional(Reader::string)?,
            "text" => self.text = reader.optional(Reader::string)?,
            "line" => self.position.line = reader.optional(Reader::integer)?.unwrap_or(0),
            "column" => self.position.column = reader.optional(Reader::integer)?.unwrap_or(0),
            _ => self.flags = reader.optional(Reader::string)?,
        }
        Ok(())
    }

    #[inline]
    fn token(&self) -> Read<Token> {
        let missing = Malformed::missing_field;
        let kind = self.kind.as_deref().ok_or_else(|| missing("kind"))?;
        let text = self.text.as_deref().ok_or_else(|| missing("text"))?;
        Ok(Token {
            flags: self.flags.as_deref().map(Into::into),
            ..Token::new(kind, text, self.position)
        })
    }
}

struct Tree {
    /// The children of the open branches. Each branch takes its own when it knows how many.
    orphans: Vec<Node>,
}

impl Tree {
    fn node(&mut self, reader: &mut Reader) -> Read<Node> {
        let first_child = self.orphans.len();
        let (mut rule, mut leaf) = (None, Leaf::default());
        reader.nested(|reader| {
            let mut record = reader.record(NODE_FIELDS)?;
            while let Some(name) = reader.field(&mut record)? {
                match name {
                    "rule" => rule = reader.optional(Reader::string)?,
                    "children" => _ = reader.optional(|reader| self.children(reader))?,
                    _ => leaf.read(name, reader)?,
                }
            }
            Ok(())
        })?;
        match (rule.as_deref(), &leaf.kind, &leaf.text) {
            (Some(name), None, None) => Ok(Node::Branch(Branch {
                rule: name.into(),
                children: self.orphans.drain(first_child..).collect(),
            })),
            (None, Some(_), Some(_)) if self.orphans.len() == first_child => {
                leaf.token().map(Node::Leaf)
            }
            _ => Err(Malformed::custom(
                "a node has either `rule` and `children`, or `kind` and `text`",
            )),
        }
    }

    fn children(&mut self, reader: &mut Reader) -> Read<()> {
        let mut list = reader.list()?;
        while reader.element::<Node>(&mut list)? {
            let child = self.node(reader)?;
            self.orphans.push(child);
        }
        Ok(())
    }
}
