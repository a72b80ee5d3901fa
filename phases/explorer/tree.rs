//! Flattens the tree into a list of nodes, each with the tokens that it covers.

use std::ops::Range;

use super::data::{Node, Token};
use super::tokens::texts;
use base::files::{self, Branch};
use base::source::limits;
use pipeline::alignment::Alignment;

#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    /// The leaf of each token.
    leaves: Vec<Option<usize>>,
    /// How many leaves are none of the tokens.
    pub strays: usize,
}

impl Tree {
    /// Leaves and tokens are matched by their order and their text, so neither needs a position.
    pub fn new(root: &files::Node, tokens: &[Token]) -> Self {
        let leaves = texts(root.leaves());
        let listed: Vec<&str> = tokens.iter().map(|token| &*token.text).collect();
        let mut matches = vec![None; leaves.len()];
        for (leaf, token) in Alignment::new(&leaves, &listed).pairs() {
            matches[leaf] = Some(token);
        }
        let mut tree = Self {
            nodes: Vec::new(),
            leaves: vec![None; tokens.len()],
            strays: matches.iter().filter(|token| token.is_none()).count(),
        };
        let mut matches = matches.into_iter();
        let (mut path, mut next_token) = (Vec::new(), 0);
        for (index, (depth, node)) in root.walk().enumerate() {
            path.truncate(depth);
            let token = node.token().and_then(|_| matches.next()?);
            let first = token.unwrap_or(next_token);
            if let Some(token) = token {
                tree.leaves[token] = Some(index);
                next_token = token + 1;
            }
            tree.nodes.push(Node {
                label: node.symbol().into(),
                parent: path.last().copied(),
                token,
                text: node.token().map(|leaf| leaf.text.clone()),
                first,
                last: next_token,
            });
            path.push(index);
        }
        // Backwards, each node is whole before its parent takes it in.
        for index in (0..tree.nodes.len()).rev() {
            let (child, parent) = (tree.nodes[index].tokens(), tree.nodes[index].parent);
            if let Some(parent) = parent.filter(|_| !child.is_empty()) {
                let parent = &mut tree.nodes[parent];
                (parent.first, parent.last) = (child.start, parent.last.max(child.end));
            }
        }
        tree
    }

    pub fn leaf(&self, token: usize) -> Option<usize> {
        *self.leaves.get(token)?
    }

    /// The lowest of `node` and its ancestors whose tokens pass `test`, or else the root.
    pub fn climb(&self, mut node: usize, test: impl Fn(Range<usize>) -> bool) -> usize {
        while let Some(parent) = self.nodes[node].parent
            && !test(self.nodes[node].tokens())
        {
            node = parent;
        }
        node
    }

    /// The lowest node that holds both.
    pub fn around(&self, mut one: usize, mut other: usize) -> usize {
        // A parent is listed before its children, so the later of the two cannot be that node.
        while one != other {
            let later = if one > other { &mut one } else { &mut other };
            *later = self.nodes[*later].parent.unwrap_or(0);
        }
        one
    }

    /// A copy of the tree in which the line of each leaf is its token's number, counted from 1.
    /// What is translated from it tells its tokens, whatever positions the files had.
    pub fn numbered(&self, root: &files::Node) -> files::Node {
        let leaves = self.nodes.iter().filter(|node| node.text.is_some());
        let mut lines = leaves.map(|leaf| leaf.token.map_or(0, |token| token as u32 + 1));
        renumber(root, &mut lines)
    }
}

fn renumber(node: &files::Node, lines: &mut impl Iterator<Item = u32>) -> files::Node {
    match node {
        files::Node::Leaf(token) => files::Node::Leaf(files::Token {
            line: lines.next().unwrap_or(0),
            column: 1,
            ..token.clone()
        }),
        files::Node::Branch(branch) => limits::descend(|| {
            let children = branch.children.iter().map(|child| renumber(child, lines));
            files::Node::Branch(Branch {
                rule: branch.rule.clone(),
                children: children.collect(),
            })
        }),
    }
}

/// The token that a line of a [numbered](Tree::numbered) tree stands for.
pub(super) fn token_numbered(line: u32) -> Option<usize> {
    (line as usize).checked_sub(1)
}
