//! Turns the productions that a parser applied into the rows of a derivation and its tree.

use std::slice::Iter;
use std::sync::Arc;

use crate::budget::Budget;
use base::source::{Error, limits};
use tables::conflicts::Tree;
use tables::grammar::{Grammar, ProductionId, START, Symbol};

pub(super) struct Derivation<'a> {
    pub grammar: &'a Grammar,
    /// From the root down.
    pub productions: &'a [ProductionId],
    /// Whether each rewrites the leftmost rule, else the rightmost.
    pub is_leftmost: bool,
}

impl Derivation<'_> {
    /// The sentential forms, from the start rule to the sentence.
    pub fn rows(&self, budget: &mut Budget) -> Result<Vec<Vec<Arc<str>>>, Error> {
        let name = |&symbol: &Symbol| Arc::<str>::from(self.grammar.name(symbol));
        let (mut form, mut row) = (vec![self.start()], vec![name(&self.start())]);
        let mut rows = vec![row.clone()];
        for &production in self.productions {
            let is_rule = |symbol: &Symbol| matches!(symbol, Symbol::Rule(_));
            let place = match self.is_leftmost {
                true => form.iter().position(is_rule),
                false => form.iter().rposition(is_rule),
            };
            let place = place.expect("each production rewrites a rule");
            let symbols = &self.grammar.productions[production].symbols;
            form.splice(place..=place, symbols.iter().copied());
            row.splice(place..=place, symbols.iter().map(name));
            budget.spend(row.iter().map(|name| name.len() + 1).sum())?;
            rows.push(row.clone());
        }
        Ok(rows)
    }

    pub fn tree(&self) -> Result<Tree, Error> {
        self.subtree(self.start(), &mut self.productions.iter(), 1)
    }

    fn subtree(
        &self,
        symbol: Symbol,
        unused: &mut Iter<ProductionId>,
        level: usize,
    ) -> Result<Tree, Error> {
        if level > limits::TRACE_DEPTH {
            return Err(limits::exceeded("the tree", limits::TRACE_DEPTH, "levels").into());
        }
        let mut tree = Tree {
            symbol: self.grammar.name(symbol).to_owned(),
            production: None,
            children: Vec::new(),
        };
        if let Symbol::Rule(_) = symbol
            && let Some(&production) = unused.next()
        {
            tree.production = Some(production);
            let symbols = &self.grammar.productions[production].symbols;
            for child in self.in_order(symbols.clone()) {
                let child = limits::descend(|| self.subtree(child, unused, level + 1))?;
                tree.children.push(child);
            }
            tree.children = self.in_order(tree.children);
        }
        Ok(tree)
    }

    /// Between the order of a production and the order in which its symbols are rewritten.
    fn in_order<T>(&self, mut children: Vec<T>) -> Vec<T> {
        if !self.is_leftmost {
            children.reverse();
        }
        children
    }

    fn start(&self) -> Symbol {
        self.grammar.productions[START].symbols[0]
    }
}
