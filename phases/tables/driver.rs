//! The textbook LR driver: a stack of states, shifted and reduced as the table says.
//!
//! It serves traces, the REPL, rewrites and the search for errors. The stack is a linked list whose
//! copies share their entries, so it costs nothing to try a token on a copy.

use std::hash::BuildHasher;
use std::rc::Rc;

use cfgrammar::{PIdx, RIdx, Symbol, TIdx};
use lrtable::{Action, StIdx};
use rustc_hash::FxBuildHasher;

use crate::Syntax;
use base::source::limits;

/// A token as the table knows it. One that only the lex file has fits nowhere, and is `None`.
pub type Terminal = Option<TIdx<u32>>;

#[derive(Clone)]
pub struct Driver<'a> {
    syntax: &'a Syntax,
    top: Rc<Entry>,
    /// The least height of the stack since the last shift.
    lowest: u32,
    /// The moves since `lowest` last changed.
    idle: usize,
}

/// One move of the parser.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Pushes the next token, which is of this kind.
    Shift(TIdx<u32>),
    /// Replaces the production's symbols, on top of the stack, by its rule.
    Reduce(PIdx<u32>),
    Accept,
    /// The last step, unless the grammar has `error` rules to recover by.
    Error,
    /// Takes this symbol off the stack, in a recovery.
    Pop(Symbol<u32>),
    /// Passes over the next token.
    Discard,
}

/// Why the driver cannot move.
#[derive(PartialEq)]
pub enum Refusal {
    Unexpected,
    /// The parser would go on for ever without taking a token, as when a conflict was settled for
    /// an empty or cyclic production.
    Endless,
    /// This rule began before the state in which the driver was started.
    Underflow(RIdx<u32>),
}

struct Entry {
    state: StIdx<u32>,
    /// The symbol that led to the state, and the entry that it was pushed on.
    below: Option<(Symbol<u32>, Rc<Entry>)>,
    height: u32,
    /// A hash of all the states from here down.
    fingerprint: u64,
}

impl<'a> Driver<'a> {
    /// About what a stack grows by.
    pub const BYTES_PER_TOKEN: usize = 2 * size_of::<Entry>();

    /// At the start of a program.
    pub fn new(syntax: &'a Syntax) -> Self {
        Self::in_state(syntax, syntax.table.start_state())
    }

    pub fn in_state(syntax: &'a Syntax, state: StIdx<u32>) -> Self {
        Self {
            syntax,
            top: Entry::new(state, None),
            lowest: 0,
            idle: 0,
        }
    }

    /// Makes the one move that the table has for this state and this lookahead.
    pub fn step(&mut self, lookahead: Terminal) -> Result<Step, Refusal> {
        let token = lookahead.ok_or(Refusal::Unexpected)?;
        match self.syntax.table.action(self.state(), token) {
            Action::Shift(state) => {
                self.top = Entry::new(state, Some((Symbol::Token(token), self.top.clone())));
                // A production may name the end of the input, which a shift does not use up.
                match token == self.syntax.grammar.eof_token_idx() {
                    true => self.count_idle_move()?,
                    false => (self.lowest, self.idle) = (self.top.height, 0),
                }
                Ok(Step::Shift(token))
            }
            Action::Reduce(production) => self.reduce(production),
            Action::Accept => Ok(Step::Accept),
            Action::Error => Err(Refusal::Unexpected),
        }
    }

    /// Reduces as far as needed, then shifts the lookahead or accepts.
    pub fn take(&mut self, lookahead: Terminal) -> Result<(), Refusal> {
        while let Step::Reduce(_) = self.step(lookahead)? {}
        Ok(())
    }

    pub fn reduce(&mut self, production: PIdx<u32>) -> Result<Step, Refusal> {
        let Syntax { grammar, table, .. } = self.syntax;
        self.count_idle_move()?;
        let rule = grammar.prod_to_rule(production);
        let kept = self.entries().nth(grammar.prod(production).len());
        let kept = Rc::clone(kept.ok_or(Refusal::Underflow(rule))?);
        let state = table.goto(kept.state, rule).ok_or(Refusal::Unexpected)?;
        if kept.height < self.lowest {
            (self.lowest, self.idle) = (kept.height, 0);
        }
        self.top = Entry::new(state, Some((Symbol::Rule(rule), kept)));
        Ok(Step::Reduce(production))
    }

    /// Pushes a token, or a rule as if it had been reduced, if the state has a move on it.
    pub fn push(&mut self, symbol: Symbol<u32>) -> Option<()> {
        let table = &self.syntax.table;
        let state = match symbol {
            Symbol::Rule(rule) => table.goto(self.state(), rule)?,
            Symbol::Token(token) => match table.action(self.state(), token) {
                Action::Shift(state) => state,
                _ => return None,
            },
        };
        self.top = Entry::new(state, Some((symbol, self.top.clone())));
        (self.lowest, self.idle) = (self.top.height, 0);
        Some(())
    }

    fn count_idle_move(&mut self) -> Result<(), Refusal> {
        self.idle += 1;
        match self.idle > limits::NESTING {
            true => Err(Refusal::Endless),
            false => Ok(()),
        }
    }

    pub fn pop(&mut self) -> Result<Step, Refusal> {
        let (symbol, below) = self.top.below.clone().ok_or(Refusal::Unexpected)?;
        self.top = below;
        Ok(Step::Pop(symbol))
    }

    /// For each state on the stack, from the top, whether it shifts `terminal`.
    pub fn shifters(&self, terminal: Terminal) -> impl Iterator<Item = bool> {
        let action = move |state| Some(self.syntax.table.action(state, terminal?));
        (self.entries()).map(move |entry| matches!(action(entry.state), Some(Action::Shift(_))))
    }

    pub fn state(&self) -> StIdx<u32> {
        self.top.state
    }

    pub fn height(&self) -> usize {
        self.top.height as usize
    }

    /// The same for drivers with the same stack.
    pub fn fingerprint(&self) -> u64 {
        self.top.fingerprint
    }

    /// The symbols on the stack, from the top.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<u32>> {
        self.entries().map_while(|it| Some(it.below.as_ref()?.0))
    }

    fn entries(&self) -> impl Iterator<Item = &Rc<Entry>> {
        std::iter::successors(Some(&self.top), |it| Some(&it.below.as_ref()?.1))
    }
}

impl Entry {
    fn new(state: StIdx<u32>, below: Option<(Symbol<u32>, Rc<Self>)>) -> Rc<Self> {
        let under = below.as_ref().map(|(_, entry)| entry);
        Rc::new(Self {
            state,
            height: under.map_or(0, |entry| entry.height + 1),
            fingerprint: FxBuildHasher.hash_one((state, under.map(|entry| entry.fingerprint))),
            below,
        })
    }
}

/// In a loop, since a recursion down a high stack would overflow our own.
impl Drop for Entry {
    fn drop(&mut self) {
        while let Some(mut entry) = self.below.take().and_then(|(_, it)| Rc::into_inner(it)) {
            self.below = entry.below.take();
        }
    }
}
