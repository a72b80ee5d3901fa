//! Fills in the actions of an LR table. Clashes are settled and counted as bison does it.

use std::cmp::Ordering;
use std::sync::Arc;

use cfgrammar::yacc::AssocKind;

use super::{Action, Automaton, Conflict, Item, Method, State};
use crate::grammar::{Grammar, ProductionId, StateId, Symbol, TokenId};
use crate::reachable;
use crate::sets::{Sets, TokenSet};

impl Automaton {
    pub fn new(grammar: &Grammar, sets: &Sets, method: Method, states: Vec<State>) -> Self {
        Self::with_cells(grammar, sets, method, states, |demand| demand.any)
    }

    /// With only the cells that have a clash, which is enough to count conflicts and far less.
    pub fn of_clashes(grammar: &Grammar, sets: &Sets, method: Method, states: Vec<State>) -> Self {
        Self::with_cells(grammar, sets, method, states, |demand| demand.clashing)
    }

    fn with_cells(
        grammar: &Grammar,
        sets: &Sets,
        method: Method,
        states: Vec<State>,
        choose: fn(Demand) -> TokenSet,
    ) -> Self {
        let mut automaton = Self {
            method,
            states: Vec::new(),
            conflicts: Vec::new(),
            settled: Vec::new(),
        };
        for mut state in states {
            widen_lookaheads(grammar, sets, method, &mut state);
            let row = Row::of(grammar, &state);
            let mut cell = Cell::default();
            let action = |token| {
                row.fill(&mut cell, token);
                (token, automaton.settle(grammar, &state, token, &mut cell))
            };
            let tokens = choose(row.demand(grammar));
            state.actions = tokens.iter_set_bits(..).map(TokenId).map(action).collect();
            automaton.states.push(state);
        }
        let Self {
            states, conflicts, ..
        } = &mut automaton;
        let is_reachable = reachable(states.len(), [0], |state| successors(&states[state]));
        conflicts.retain(|conflict| is_reachable[conflict.state]);
        for (state, is_reachable) in states.iter_mut().zip(is_reachable) {
            state.is_reachable = is_reachable;
        }
        automaton
    }

    /// The action for a cell of `state`, which is the next to be added. Its clashes are noted.
    fn settle(
        &mut self,
        grammar: &Grammar,
        state: &State,
        token: TokenId,
        cell: &mut Cell,
    ) -> Action {
        let shift = match cell.shifts[..] {
            [] if cell.reductions.len() == 1 => return Action::Reduce(cell.reductions[0]),
            _ if cell.shifts.iter().any(|item| item.accepts()) => Action::Accept,
            _ => (state.after(Symbol::Token(token))).map_or(Action::Error, Action::Shift),
        };
        let clash = |shifts: &[Item], reductions: &[ProductionId], chosen| Conflict {
            state: StateId(self.states.len()),
            token,
            shifts: shifts.to_vec(),
            reductions: reductions.to_vec(),
            chosen,
        };
        let mut is_error = false;
        // Each reduction meets the shift in turn, for as long as the shift stands.
        cell.reductions.retain(|&production| {
            let winner = by_precedence(grammar, token, production, shift);
            let Some(winner) = winner.filter(|_| !cell.shifts.is_empty()) else {
                return true;
            };
            self.settled
                .push(clash(&cell.shifts, &[production], winner));
            if winner != shift {
                cell.shifts.clear();
            }
            is_error |= winner == Action::Error;
            winner == Action::Reduce(production)
        });
        let chosen = match cell.reductions.first() {
            _ if is_error => Action::Error,
            Some(&earliest) if cell.shifts.is_empty() => Action::Reduce(earliest),
            _ => shift,
        };
        if cell.reductions.len() + usize::from(!cell.shifts.is_empty()) > 1 {
            self.conflicts
                .push(clash(&cell.shifts, &cell.reductions, chosen));
        }
        chosen
    }

    /// One for each cell in which a shift meets any reduction.
    pub fn shift_reduce(&self) -> usize {
        let conflicts = self.conflicts.iter();
        conflicts.filter(|one| !one.shifts.is_empty()).count()
    }

    /// One for each reduction in a cell after its first.
    pub fn reduce_reduce(&self) -> usize {
        let conflicts = self.conflicts.iter();
        conflicts.map(|one| one.reductions.len() - 1).sum()
    }
}

/// LR(0) reduces on any token, and SLR(1) on any that can follow the rule.
fn widen_lookaheads(grammar: &Grammar, sets: &Sets, method: Method, state: &mut State) {
    for (item, lookaheads) in state.items.iter().zip(&mut state.lookaheads) {
        *lookaheads = Arc::new(match (method, item.next(grammar)) {
            (Method::Lr0, None) => TokenSet::from_elem(true, grammar.tokens.len()),
            (Method::Slr1, None) => sets.follow[grammar.productions[item.production].rule].clone(),
            _ => continue,
        });
    }
}

/// All that the items of a state ask for.
struct Row<'a> {
    /// By token.
    shifts: Vec<(TokenId, Item)>,
    /// In the order of the file.
    reductions: Vec<(ProductionId, &'a TokenSet)>,
}

/// The tokens on which a state has something to do, and those on which it has several things.
struct Demand {
    any: TokenSet,
    clashing: TokenSet,
}

/// All that the items of a state ask for on one token.
#[derive(Default)]
struct Cell {
    shifts: Vec<Item>,
    reductions: Vec<ProductionId>,
}

impl<'a> Row<'a> {
    fn of(grammar: &Grammar, state: &'a State) -> Self {
        let (mut shifts, mut reductions) = (Vec::new(), Vec::new());
        for (&item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
            match item.next(grammar) {
                Some(Symbol::Token(token)) => shifts.push((token, item)),
                Some(Symbol::Rule(_)) => {}
                None => reductions.push((item.production, &**lookaheads)),
            }
        }
        shifts.sort_by_key(|&(token, _)| token);
        reductions.sort_by_key(|&(production, _)| production);
        Self { shifts, reductions }
    }

    fn demand(&self, grammar: &Grammar) -> Demand {
        let (mut any, mut clashing) = (grammar.no_tokens(), grammar.no_tokens());
        for (token, _) in &self.shifts {
            any.set(token.0, true);
        }
        for &(_, lookaheads) in &self.reductions {
            let mut taken = lookaheads.clone();
            taken.and(&any);
            clashing.or(&taken);
            any.or(lookaheads);
        }
        Demand { any, clashing }
    }

    /// One cell serves a whole row, since a large table has millions.
    fn fill(&self, cell: &mut Cell, token: TokenId) {
        let first = self.shifts.partition_point(|&(own, _)| own < token);
        let shifts = self.shifts[first..]
            .iter()
            .take_while(|&&(own, _)| own == token);
        cell.shifts.clear();
        cell.shifts.extend(shifts.map(|&(_, item)| item));
        let reductions = self.reductions.iter().filter(|(_, tokens)| tokens[token.0]);
        cell.reductions.clear();
        cell.reductions
            .extend(reductions.map(|&(production, _)| production));
    }
}

/// What precedence chooses between `shift` and reducing by `production`, if it chooses.
fn by_precedence(
    grammar: &Grammar,
    token: TokenId,
    production: ProductionId,
    shift: Action,
) -> Option<Action> {
    let of_token = grammar.tokens[token].precedence?;
    let of_production = grammar.productions[production].precedence?;
    Some(match of_token.level.cmp(&of_production.level) {
        Ordering::Greater => shift,
        Ordering::Less => Action::Reduce(production),
        Ordering::Equal => match of_token.associativity? {
            AssocKind::Left => Action::Reduce(production),
            AssocKind::Right => shift,
            AssocKind::Nonassoc => Action::Error,
        },
    })
}

/// The states that the parser can go to from `state`.
fn successors(state: &State) -> impl Iterator<Item = usize> {
    let is_open = |symbol| match symbol {
        Symbol::Token(token) => {
            let cell = state.actions.binary_search_by_key(&token, |&(own, _)| own);
            cell.ok()
                .is_none_or(|cell| matches!(state.actions[cell].1, Action::Shift(_)))
        }
        Symbol::Rule(_) => true,
    };
    let open = state
        .transitions
        .iter()
        .filter(move |&&(symbol, _)| is_open(symbol));
    open.map(|(_, next)| next.0)
}
