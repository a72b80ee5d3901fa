//! Thompson's construction, with the states numbered as in the Dragon Book.

use std::collections::BTreeSet;

use super::alphabet::{self, Characters};
use super::parser::Expression;
use crate::budget::Budget;
use base::source::Diagnostic;
use base::source::limits::descend;

/// The first state is the start, and only the last one accepts.
pub struct Nfa {
    pub moves: Vec<Vec<Move>>,
}

pub struct Move {
    /// None for ε.
    pub on: Option<Characters>,
    pub to: usize,
}

/// States of the NFA, in rising order.
pub type Subset = Vec<usize>;

impl Nfa {
    pub fn of(expression: &Expression) -> Self {
        let mut nfa = Self { moves: Vec::new() };
        nfa.fragment(expression);
        nfa
    }

    /// Adds an automaton with a start of its own, and gives its first and last state.
    fn fragment(&mut self, expression: &Expression) -> (usize, usize) {
        self.moves.push(Vec::new());
        let start = self.last();
        self.append(expression);
        (start, self.last())
    }

    /// Adds an automaton that starts at the last state, which a concatenation so shares.
    fn append(&mut self, expression: &Expression) {
        let start = self.last();
        descend(|| match expression {
            Expression::Symbol(set) => self.finish(&[start], Some(set)),
            Expression::Epsilon => self.finish(&[start], None),
            Expression::EmptySet => self.finish(&[], None),
            Expression::Concatenation(left, right) => {
                self.append(left);
                self.append(right);
            }
            Expression::Union(left, right) => {
                let (left_start, left_end) = self.fragment(left);
                let (right_start, right_end) = self.fragment(right);
                self.link(start, left_start);
                self.link(start, right_start);
                self.finish(&[left_end, right_end], None);
            }
            Expression::Closure {
                inner,
                skips,
                repeats,
            } => {
                let (inner_start, inner_end) = self.fragment(inner);
                self.link(start, inner_start);
                if *repeats {
                    self.link(inner_end, inner_start);
                }
                self.finish(&[inner_end], None);
                if *skips {
                    self.link(start, self.last());
                }
            }
        });
    }

    fn link(&mut self, from: usize, to: usize) {
        self.moves[from].push(Move { on: None, to });
    }

    /// Adds a last state, with a move to it from each of `sources`.
    fn finish(&mut self, sources: &[usize], on: Option<&Characters>) {
        let to = self.moves.len();
        self.moves.push(Vec::new());
        for &from in sources {
            let on = on.cloned();
            self.moves[from].push(Move { on, to });
        }
    }

    pub fn last(&self) -> usize {
        self.moves.len() - 1
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Characters> + Clone {
        self.moves.iter().flatten().filter_map(|it| it.on.as_ref())
    }

    pub fn accepts(&self, subset: &Subset) -> bool {
        subset.last() == Some(&self.last())
    }

    pub fn start(&self) -> Subset {
        self.closure(vec![0])
    }

    /// The book's `ε-closure(move(subset, character))`.
    pub(super) fn step(
        &self,
        subset: &Subset,
        character: char,
        budget: &mut Budget,
    ) -> Result<Subset, Diagnostic> {
        let moves = subset.iter().flat_map(|&state| &self.moves[state]);
        let taken = moves.filter(|it| it.on.iter().any(|set| alphabet::contains(set, character)));
        let next = self.closure(taken.map(|it| it.to).collect());
        budget.spend(1 + subset.len() + next.len())?;
        Ok(next)
    }

    fn closure(&self, mut pending: Vec<usize>) -> Subset {
        let mut closure = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if closure.insert(state) {
                let empty = self.moves[state].iter().filter(|it| it.on.is_none());
                pending.extend(empty.map(|it| it.to));
            }
        }
        Vec::from_iter(closure)
    }

    /// For each state, whether some text leads from it to the last one. Only `∅` cuts one off.
    pub fn live_states(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.moves.len()];
        for (from, moves) in self.moves.iter().enumerate() {
            moves.iter().for_each(|it| sources[it.to].push(from));
        }
        tables::reachable(sources.len(), [self.last()], |state| sources[state].clone())
    }
}

impl Move {
    pub fn label(&self) -> String {
        self.on.as_ref().map_or("ε".into(), alphabet::label)
    }
}
