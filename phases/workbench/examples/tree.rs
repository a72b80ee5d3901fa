//! The moves of a search go in; the trees and the sentence that they build come out.

use std::collections::VecDeque;

use serde::Serialize;

use super::search::Move;
use super::{Guide, Reading};
use crate::automaton::Item;
use crate::grammar::{ProductionId, Symbol};
use base::source::limits;

/// A derivation.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Tree {
    pub symbol: String,
    /// None for a token.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub production: Option<ProductionId>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn tokens(&self) -> Vec<&str> {
        match self.production {
            None => vec![&self.symbol],
            Some(_) => self.children.iter().flat_map(Self::tokens).collect(),
        }
    }

    pub fn contains(&self, part: &Self) -> bool {
        self == part || self.children.iter().any(|child| child.contains(part))
    }

    /// The smallest subtrees outside which two trees are the same.
    pub fn difference<'a>(&'a self, other: &'a Self) -> [&'a Self; 2] {
        let children = self.children.iter().zip(&other.children);
        let differing: Vec<_> = children.filter(|(own, other)| own != other).collect();
        match differing[..] {
            [(own, theirs)] if self.production == other.production => own.difference(theirs),
            _ => [self, other],
        }
    }
}

/// A reading for each of the items that the search started from. None if a tree is too large.
pub(super) fn readings(guide: &Guide, items: &[Item], moves: &[Move]) -> Option<Vec<Reading>> {
    let reading = |(own, &item): (usize, &Item)| {
        let mut builder = Builder {
            guide,
            nodes: Vec::new(),
            owed: VecDeque::new(),
            read: 0,
        };
        let mut root = builder.enclose(item, None);
        for &made in moves {
            match made {
                Move::Forward => _ = builder.owed.pop_front(),
                Move::Enclose(tree, parent) if tree == own => {
                    root = builder.enclose(parent, Some(root))
                }
                Move::Expand(tree, production) if tree == own => {
                    let node = builder.owed.pop_front()?;
                    for child in builder.expand(node, production).rev() {
                        builder.owed.push_front(child);
                    }
                }
                _ => {}
            }
        }
        // The root is `$accept`, whose first child is the start rule.
        let tree = builder.finish(builder.nodes[root].children[0], 0)?;
        let mut prefix: Vec<String> = tree.tokens().into_iter().map(str::to_owned).collect();
        Some(Reading {
            action: item.next(guide.grammar).map_or("reduce", |_| "shift"),
            item: guide.grammar.written(item.production, Some(item.dot)),
            rest: prefix.split_off(builder.read),
            prefix,
            tree,
        })
    };
    items.iter().enumerate().map(reading).collect()
}

struct Builder<'a> {
    guide: &'a Guide<'a>,
    nodes: Vec<Node>,
    /// The nodes after the right edge.
    owed: VecDeque<usize>,
    /// The tokens before the conflict.
    read: usize,
}

struct Node {
    symbol: Symbol,
    production: Option<ProductionId>,
    children: Vec<usize>,
}

impl Builder<'_> {
    /// Adds a node for the production of `item`, with `inner` as the child after its dot.
    fn enclose(&mut self, item: Item, inner: Option<usize>) -> usize {
        let production = &self.guide.grammar.productions[item.production];
        self.read += self.guide.shortest.length(&production.symbols[..item.dot]);
        let node = self.nodes.len();
        self.add(Symbol::Rule(production.rule));
        let mut after = self.expand(node, item.production).skip(item.dot);
        if let Some(inner) = inner {
            self.nodes[node].children[item.dot] = inner;
            after.next();
        }
        self.owed.extend(after);
        node
    }

    /// Gives `node` its children.
    fn expand(&mut self, node: usize, production: ProductionId) -> std::ops::Range<usize> {
        let first = self.nodes.len();
        for &symbol in &self.guide.grammar.productions[production].symbols {
            self.add(symbol);
        }
        let children = first..self.nodes.len();
        self.nodes[node].production = Some(production);
        self.nodes[node].children = children.clone().collect();
        children
    }

    fn add(&mut self, symbol: Symbol) {
        self.nodes.push(Node {
            symbol,
            production: None,
            children: Vec::new(),
        });
    }

    /// A rule that the search left alone gets its shortest derivation, the same in every tree.
    fn finish(&mut self, node: usize, depth: usize) -> Option<Tree> {
        if self.nodes.len() > limits::EXAMPLE_NODES || depth > limits::EXAMPLE_DEPTH {
            return None;
        }
        let Node {
            symbol, production, ..
        } = self.nodes[node];
        if let (Symbol::Rule(rule), None) = (symbol, production) {
            self.expand(node, self.guide.shortest.production(rule)?);
        }
        let children = self.nodes[node].children.clone().into_iter();
        Some(Tree {
            children: children
                .map(|child| self.finish(child, depth + 1))
                .collect::<Option<_>>()?,
            symbol: self.guide.grammar.name(symbol).to_owned(),
            production: self.nodes[node].production,
        })
    }
}
