//! An LR automaton with its table: states, their items and actions, and the conflicts.

mod actions;
mod items;
mod lookaheads;

use std::sync::Arc;

use crate::grammar::{Grammar, ProductionId, START, StateId, Symbol, TokenId};
use crate::sets::TokenSet;
use base::source::names::named_enum;

pub use items::{TooLarge, item_sets};

#[derive(Clone)]
pub struct Automaton {
    pub method: Method,
    /// The parser starts in state 0.
    pub states: Vec<State>,
    /// The clashes that precedence left, in the states that the parser can reach.
    pub conflicts: Vec<Conflict>,
    /// The clashes that precedence settled, each between a shift and one reduction.
    pub settled: Vec<Conflict>,
}

named_enum! {
    /// A way to build a parsing table.
    pub enum Method as "table" {
        Ll1 = "ll1",
        Lr0 = "lr0",
        Slr1 = "slr1",
        Lalr1 = "lalr1",
        Lr1 = "lr1",
        /// LR(1) with states merged where that is safe, which lrtable builds.
        Pager = "pager",
        Operator = "operator",
    }
}

#[derive(Clone)]
pub struct State {
    /// The kernel, then what its closure adds.
    pub items: Vec<Item>,
    /// How many of the items are the kernel.
    pub kernel: usize,
    /// For each item, the tokens that may follow its production.
    pub lookaheads: Vec<Arc<TokenSet>>,
    /// Sorted. A shift that lost to precedence is still here.
    pub transitions: Vec<(Symbol, StateId)>,
    /// Sorted, with every clash settled.
    pub actions: Vec<(TokenId, Action)>,
    /// False if precedence has removed every way here.
    pub is_reachable: bool,
}

/// A production, of which the symbols before `dot` have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
    /// What `%nonassoc` leaves.
    Error,
}

/// In `state`, with `token` next, the parser has more than one thing to do.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    /// The items with the token after their dot. Empty in a reduce/reduce conflict.
    pub shifts: Vec<Item>,
    /// In the order of the file. Never empty.
    pub reductions: Vec<ProductionId>,
    pub chosen: Action,
}

impl Method {
    pub fn is_lr(self) -> bool {
        !matches!(self, Self::Ll1 | Self::Operator)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ll1 => "LL(1)",
            Self::Lr0 => "LR(0)",
            Self::Slr1 => "SLR(1)",
            Self::Lalr1 => "LALR(1)",
            Self::Lr1 => "LR(1)",
            Self::Pager => "merged LR(1)",
            Self::Operator => "operator-precedence",
        }
    }
}

impl Automaton {
    /// Whether it has more items, lookaheads and cells than `limit`.
    pub fn is_larger_than(&self, limit: usize) -> bool {
        let mut entries = 0;
        self.states.iter().any(|state| {
            let lookaheads = state
                .lookaheads
                .iter()
                .map(|set| set.iter_set_bits(..).count());
            entries += state.items.len() + lookaheads.sum::<usize>() + state.actions.len();
            entries > limit
        })
    }
}

impl State {
    /// A state whose transitions and actions are yet to be found.
    pub fn new(items: Vec<Item>, lookaheads: Vec<Arc<TokenSet>>) -> Self {
        Self {
            kernel: items.partition_point(|item| item.is_kernel()),
            items,
            lookaheads,
            transitions: Vec::new(),
            actions: Vec::new(),
            is_reachable: true,
        }
    }

    pub fn after(&self, symbol: Symbol) -> Option<StateId> {
        let found = (self.transitions).binary_search_by_key(&symbol, |&(symbol, _)| symbol);
        found.ok().map(|index| self.transitions[index].1)
    }
}

impl Conflict {
    /// The shifts, then the reductions.
    pub fn items(&self, grammar: &Grammar) -> Vec<Item> {
        let complete = self.reductions.iter().map(|&production| Item {
            production,
            dot: grammar.productions[production].symbols.len(),
        });
        self.shifts.iter().copied().chain(complete).collect()
    }
}

impl Item {
    /// The item with its dot before the first symbol.
    pub fn start(production: ProductionId) -> Self {
        Self { production, dot: 0 }
    }

    pub fn with_dot(self, dot: usize) -> Self {
        Self { dot, ..self }
    }

    pub fn is_kernel(self) -> bool {
        self.dot > 0 || self.production == START
    }

    /// What the item asks for in a conflict: `shift` or `reduce`.
    pub fn action(self, grammar: &Grammar) -> &'static str {
        self.next(grammar).map_or("reduce", |_| "shift")
    }

    /// Whether this is `$accept: start • $end`.
    pub fn accepts(self) -> bool {
        self.production == START && self.dot == 1
    }

    /// The symbols from the dot on.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].symbols[self.dot..]
    }

    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        self.rest(grammar).first().copied()
    }
}
