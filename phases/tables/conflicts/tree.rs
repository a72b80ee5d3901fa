//! Replays the moves of a search to build an example's trees and its sentence.

use std::iter::empty;

use serde::Serialize;

use super::Reading;
use super::search::Move;
use crate::grammar::{Grammar, Production, ProductionId, Symbol};
use crate::lr::Item;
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
pub(super) fn readings(grammar: &Grammar, items: &[Item], moves: &[Move]) -> Option<Vec<Reading>> {
    let reading = |(own, &item): (usize, &Item)| {
        let (mut spine, mut choices) = (vec![item], Vec::new());
        for &made in moves {
            match made {
                Move::Enclose(tree, parent) if tree == own => spine.push(parent),
                Move::Expand(tree, production) if tree == own => choices.push(Some(production)),
                Move::Forward => choices.push(None),
                _ => {}
            }
        }
        let (mut builder, mut choices) = (Builder { grammar, nodes: 0 }, choices.into_iter());
        let (mut root, mut read) = (None, 0);
        for (depth, &item) in (0..spine.len()).rev().zip(&spine) {
            read += grammar.length(&grammar.productions[item.production].symbols[..item.dot]);
            root = Some(builder.node(item, root, &mut choices, depth)?);
        }
        // The root is `$accept`, whose first child is the start rule.
        let tree = root?.children.swap_remove(0);
        let mut prefix: Vec<String> = tree.tokens().into_iter().map(str::to_owned).collect();
        Some(Reading {
            action: item.action(grammar),
            item: grammar.written(item.production, Some(item.dot)),
            rest: prefix.split_off(read),
            prefix,
            tree,
        })
    };
    items.iter().enumerate().map(reading).collect()
}

/// For each symbol after the conflict, from the left, the production that the search chose.
type Choices = dyn Iterator<Item = Option<ProductionId>>;

struct Builder<'a> {
    grammar: &'a Grammar,
    nodes: usize,
}

impl Builder<'_> {
    /// The tree of the production of `item`, with `inner` as the child after its dot.
    fn node(
        &mut self,
        item: Item,
        mut inner: Option<Tree>,
        choices: &mut Choices,
        depth: usize,
    ) -> Option<Tree> {
        let Production { rule, symbols, .. } = &self.grammar.productions[item.production];
        self.nodes += symbols.len();
        if self.nodes > limits::EXAMPLE_NODES || depth > limits::EXAMPLE_DEPTH {
            return None;
        }
        let child = |(at, &symbol)| match at < item.dot {
            true => self.derive(symbol, &mut empty(), depth + 1),
            false => (inner.take()).or_else(|| self.derive(symbol, choices, depth + 1)),
        };
        Some(Tree {
            children: Option::from_iter(symbols.iter().enumerate().map(child))?,
            symbol: self.grammar.rules[*rule].name.clone(),
            production: Some(item.production),
        })
    }

    /// A rule that the search left alone gets its shortest derivation, the same in every tree.
    fn derive(&mut self, symbol: Symbol, choices: &mut Choices, depth: usize) -> Option<Tree> {
        match (symbol, choices.next().flatten()) {
            (_, Some(production)) => self.node(Item::start(production), None, choices, depth),
            (Symbol::Rule(rule), None) => {
                let production = self.grammar.rules[rule].shortest?.production;
                self.node(Item::start(production), None, &mut empty(), depth)
            }
            (Symbol::Token(_), None) => Some(Tree {
                symbol: self.grammar.name(symbol).to_owned(),
                production: None,
                children: Vec::new(),
            }),
        }
    }
}
