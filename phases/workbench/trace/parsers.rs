//! The textbook's two table-driven parsers, predictive and shift-reduce, a move at a time.

use std::collections::BTreeMap;

use tables::grammar::{END, Grammar, ProductionId, RuleId, START, StateId, Symbol, TokenId};
use tables::lr::{Action, Automaton, Conflict};

use super::abridged;

pub(super) trait Parser: Clone {
    /// Whether it builds the tree from the root down, by a leftmost derivation.
    const IS_TOP_DOWN: bool;

    /// Makes the move that the table has for the next token.
    fn step(&mut self, next: TokenId) -> Move;

    /// How that move is chosen, if its cell has several.
    fn choice(&self, next: TokenId) -> Option<Choice>;

    /// The stack as a row shows it. `end` is the name of the end of the input.
    fn stack(&self, end: &str) -> String;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    Match,
    Shift(StateId),
    /// Expands or reduces.
    Apply(ProductionId),
    Accept,
    Error,
    /// Would apply a production of this rule, in a round that repeats for ever.
    Loop(RuleId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    First,
    ByPrecedence,
}

#[derive(Clone)]
pub(super) struct Predictive<'a> {
    grammar: &'a Grammar,
    table: &'a BTreeMap<(RuleId, TokenId), Vec<ProductionId>>,
    stack: Vec<Symbol>,
    unfinished: Unfinished<RuleId>,
}

impl<'a> Predictive<'a> {
    pub fn new(
        grammar: &'a Grammar,
        table: &'a BTreeMap<(RuleId, TokenId), Vec<ProductionId>>,
    ) -> Self {
        Self {
            grammar,
            table,
            stack: Vec::from_iter(grammar.productions[START].symbols.iter().rev().copied()),
            unfinished: Unfinished(Vec::new()),
        }
    }

    fn cell(&self, next: TokenId) -> &'a [ProductionId] {
        match self.stack.last() {
            Some(&Symbol::Rule(rule)) => self.table.get(&(rule, next)).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }
}

impl Parser for Predictive<'_> {
    const IS_TOP_DOWN: bool = true;

    fn step(&mut self, next: TokenId) -> Move {
        match (self.cell(next).first(), self.stack.pop()) {
            (Some(&production), Some(Symbol::Rule(rule))) => {
                if self.unfinished.repeats(rule, self.stack.len()) {
                    return Move::Loop(rule);
                }
                let symbols = &self.grammar.productions[production].symbols;
                self.stack.extend(symbols.iter().rev());
                Move::Apply(production)
            }
            _ if next == END && self.stack.is_empty() => Move::Accept,
            (_, top) if top == Some(Symbol::Token(next)) => {
                self.unfinished.0.clear();
                Move::Match
            }
            _ => Move::Error,
        }
    }

    fn choice(&self, next: TokenId) -> Option<Choice> {
        (self.cell(next).len() > 1).then_some(Choice::First)
    }

    fn stack(&self, end: &str) -> String {
        abridged(self.stack.iter().rev(), |&symbol| match symbol {
            Symbol::Token(END) => end,
            _ => self.grammar.name(symbol),
        })
    }
}

#[derive(Clone)]
pub(super) struct ShiftReduce<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// What stands above state 0.
    stack: Vec<(Symbol, StateId)>,
    unfinished: Unfinished<(StateId, RuleId)>,
}

impl<'a> ShiftReduce<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self {
            grammar,
            automaton,
            stack: Vec::new(),
            unfinished: Unfinished(Vec::new()),
        }
    }

    fn state(&self) -> StateId {
        self.stack.last().map_or(StateId(0), |&(_, state)| state)
    }

    fn reduce(&mut self, production: ProductionId) -> Move {
        let handle = &self.grammar.productions[production];
        self.stack.truncate(self.stack.len() - handle.symbols.len());
        let (below, rule) = (self.state(), handle.rule);
        if self.unfinished.repeats((below, rule), self.stack.len()) {
            return Move::Loop(rule);
        }
        let goto = self.automaton.states[below].after(Symbol::Rule(rule));
        let goto = goto.expect("the state under a handle has a transition on its rule");
        self.stack.push((Symbol::Rule(rule), goto));
        Move::Apply(production)
    }
}

impl Parser for ShiftReduce<'_> {
    const IS_TOP_DOWN: bool = false;

    fn step(&mut self, next: TokenId) -> Move {
        let row = &self.automaton.states[self.state()].actions;
        let column = row.binary_search_by_key(&next, |&(token, _)| token);
        match column.map_or(Action::Error, |column| row[column].1) {
            Action::Shift(state) => {
                self.stack.push((Symbol::Token(next), state));
                self.unfinished.0.clear();
                Move::Shift(state)
            }
            Action::Reduce(production) => self.reduce(production),
            Action::Accept => Move::Accept,
            Action::Error => Move::Error,
        }
    }

    fn choice(&self, next: TokenId) -> Option<Choice> {
        let is_among = |clashes: &[Conflict]| {
            let cell = |clash: &Conflict| (clash.state, clash.token);
            (clashes.binary_search_by_key(&(self.state(), next), cell)).is_ok()
        };
        let first = is_among(&self.automaton.conflicts).then_some(Choice::First);
        first.or(is_among(&self.automaton.settled).then_some(Choice::ByPrecedence))
    }

    fn stack(&self, _: &str) -> String {
        let above = abridged(self.stack.iter(), |&(symbol, state)| {
            format!("{} {}", self.grammar.name(symbol), state.0)
        });
        format!("0 {above}").trim_end().to_owned()
    }
}

/// The moves since the last token was read, each with the height of the stack under it, for as long
/// as the stack has not sunk lower. What followed such a move did not depend on the stack under it,
/// so if it comes again it will come for ever.
#[derive(Clone)]
struct Unfinished<Key>(Vec<(Key, usize)>);

impl<Key: PartialEq> Unfinished<Key> {
    fn repeats(&mut self, key: Key, height: usize) -> bool {
        while self.0.pop_if(|(_, earlier)| *earlier > height).is_some() {}
        let repeats = self.0.iter().any(|(earlier, _)| *earlier == key);
        self.0.push((key, height));
        repeats
    }
}
