//! The tree file: what `parse-phase` writes.

use std::io::{self, Write};

use serde::Deserialize;
use smol_str::SmolStr;

use super::document::Document;
use super::table::{Table, cells};
use super::write::Records;
use super::{Format, Header, PhaseFile, Token, drawing};
use crate::source::limits::descend;
use crate::source::{OriginId, Phase, Source};

/// The syntax tree of a program.
#[derive(Debug, Default)]
pub struct TreeFile {
    #[doc(hidden)]
    pub header: Header,
    #[doc(hidden)]
    pub tree: Option<Node>,
    /// Whether `--abstract` or `--line` has made it, for reading only.
    #[doc(hidden)]
    pub is_abstract: bool,
}

/// A node of the tree: one use of a grammar rule, or a token.
#[derive(Debug, Deserialize)]
#[serde(try_from = "NodeFields")]
pub enum Node {
    #[doc(hidden)]
    Branch(Branch),
    #[doc(hidden)]
    Leaf(Token),
}

/// One use of a grammar rule.
#[derive(Debug)]
pub struct Branch {
    pub rule: SmolStr,
    pub children: Box<[Node]>,
}

impl Drop for Branch {
    fn drop(&mut self) {
        descend(|| drop(std::mem::take(&mut self.children)));
    }
}

/// The fields of either kind of node. An untagged enum would lose the messages of both.
#[derive(Default, Deserialize)]
#[serde(default)]
struct NodeFields {
    rule: Option<SmolStr>,
    children: Box<[Node]>,
    kind: Option<SmolStr>,
    text: Option<SmolStr>,
    line: u32,
    column: u32,
    flags: Option<SmolStr>,
    origin: OriginId,
}

impl TryFrom<NodeFields> for Node {
    type Error = &'static str;

    fn try_from(fields: NodeFields) -> Result<Self, Self::Error> {
        match (fields.rule, fields.children, fields.kind, fields.text) {
            (Some(rule), children, None, None) => Ok(Self::Branch(Branch { rule, children })),
            (None, children, Some(kind), Some(text)) if children.is_empty() => {
                Ok(Self::Leaf(Token {
                    kind,
                    text,
                    line: fields.line,
                    column: fields.column,
                    origin: fields.origin,
                    flags: fields.flags,
                }))
            }
            _ => Err("a node has either `rule` and `children`, or `kind` and `text`"),
        }
    }
}

impl TreeFile {
    #[doc(hidden)]
    pub fn new(header: Header, tree: Option<Node>) -> Self {
        Self {
            header,
            tree,
            is_abstract: false,
        }
    }

    /// The node of the grammar's start rule. It is absent only when there are errors.
    pub fn root(&self) -> Option<&Node> {
        self.tree.as_ref()
    }
}

impl Node {
    #[doc(hidden)]
    pub fn branch(rule: &str, children: Vec<Node>) -> Self {
        Self::Branch(Branch {
            rule: rule.into(),
            children: children.into(),
        })
    }

    /// The grammar symbol: a rule's name or a token's kind.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Branch(branch) => &branch.rule,
            Self::Leaf(token) => &token.kind,
        }
    }

    /// A node for each symbol of the production. A token has none.
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Branch(branch) => &branch.children,
            Self::Leaf(_) => &[],
        }
    }

    /// The token, if this is a leaf.
    pub fn token(&self) -> Option<&Token> {
        match self {
            Self::Branch(_) => None,
            Self::Leaf(token) => Some(token),
        }
    }

    /// The first node from here down that has not just one child.
    pub fn past_chains(&self) -> &Node {
        let mut node = self;
        while let [only] = node.children() {
            node = only;
        }
        node
    }

    /// This node and all below it, parents first, each with its depth.
    pub fn walk(&self) -> impl Iterator<Item = (usize, &Node)> {
        let mut levels = vec![std::slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(node) = levels.last_mut()?.next() {
                    levels.push(node.children().iter());
                    return Some((levels.len() - 2, node));
                }
                levels.pop();
            }
        })
    }

    /// The tokens under this node, in source order.
    pub fn leaves(&self) -> impl Iterator<Item = &Token> {
        self.walk().filter_map(|(_, node)| node.token())
    }

    /// A row for each node, parents first.
    fn table(&self, source: &Source) -> Table {
        let rows = self.walk().map(|(depth, node)| {
            let leaf = node
                .token()
                .map(|it| (it.text(), source.line_cell(it.position())));
            let (text, line) = leaf.unwrap_or_default();
            cells([&depth, &node.symbol(), &text, &line])
        });
        Table::new(&["depth", "symbol", "text", "line"], rows)
    }

    /// `line` is the source line of the node's first token, where the caller knows it.
    fn write(&self, records: &mut Records, line: u32) -> io::Result<()> {
        let branch = match self {
            Self::Leaf(token) => return records.value(token),
            Self::Branch(branch) => branch,
        };
        records.open_branch(&branch.rule)?;
        for (index, child) in branch.children.iter().enumerate() {
            // A first child starts where its parent does, so no path is searched twice.
            let line = match line {
                1.. if index == 0 => line,
                _ if records.is_ron => child.first_line(),
                _ => 0,
            };
            records.start_element(line)?;
            descend(|| child.write(records, line))?;
        }
        records.close_branch()
    }

    /// The line of the leftmost leaf, or a line beyond every source when there is none.
    fn first_line(&self) -> u32 {
        let leftmost = std::iter::successors(Some(self), |node| node.children().first()).last();
        let line = leftmost
            .and_then(Node::token)
            .map(|token| token.position().own_line());
        line.filter(|&line| line > 0).unwrap_or(u32::MAX)
    }
}

impl PhaseFile for TreeFile {
    fn header(&self) -> &Header {
        &self.header
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, &self.tree) {
            (Format::Ron | Format::Json, tree) => {
                let mut records = Records::begin(&self.header, format, out)?;
                if self.is_abstract {
                    records.field("abstract", &true)?;
                }
                records.start_field("tree")?;
                match tree {
                    Some(root) => root.write(&mut records, 0)?,
                    None => records.value(&None::<()>)?,
                }
                records.finish()
            }
            (Format::Text, Some(root)) => drawing::outline(root, out),
            (Format::Markdown | Format::Latex, Some(_)) => {
                let outline = self.to_text(Format::Text)?;
                Document::write(format, out, |document| document.preformatted(&outline))
            }
            (Format::Csv, Some(root)) => Document::write(format, out, |document| {
                document.table(&root.table(&self.header.source))
            }),
            (Format::Dot, Some(root)) => drawing::dot(root, out),
            (Format::Svg, Some(root)) => drawing::svg(root, out),
            (Format::Postfix | Format::Psm | Format::Html | Format::Png, _) => {
                Err(format.unsupported(Phase::Parse))
            }
            (_, None) => Ok(()),
        }
    }
}
