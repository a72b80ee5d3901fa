//! Fills in the actions of an LR table. Clashes are settled and counted as bison does it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use cfgrammar::yacc::AssocKind;

use super::{Action, Automaton, Conflict, Item, Method, State};
use crate::grammar::{Grammar, ProductionId, StateId, Symbol, TokenId};
use crate::reachable;
use crate::sets::{Sets, TokenSet};

impl Automaton {
    pub fn new(grammar: &Grammar, sets: &Sets, method: Method, mut states: Vec<State>) -> Self {
        let (mut conflicts, mut settled) = (Vec::new(), Vec::new());
        for (index, state) in states.iter_mut().enumerate() {
            widen_lookaheads(grammar, sets, method, state);
            for (token, mut cell) in cells(grammar, state) {
                let clash = |shifts: &[Item], reductions: &[ProductionId], chosen| Conflict {
                    state: StateId(index),
                    token,
                    shifts: shifts.to_vec(),
                    reductions: reductions.to_vec(),
                    chosen,
                };
                let next = state.after(Symbol::Token(token));
                let shift = next.map_or(Action::Accept, Action::Shift);
                let mut is_error = false;
                // Each reduction meets the shift in turn, for as long as the shift stands.
                cell.reductions.retain(|&production| {
                    let winner = by_precedence(grammar, token, production, shift);
                    let Some(winner) = winner.filter(|_| !cell.shifts.is_empty()) else {
                        return true;
                    };
                    settled.push(clash(&cell.shifts, &[production], winner));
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
                    conflicts.push(clash(&cell.shifts, &cell.reductions, chosen));
                }
                state.actions.push((token, chosen));
            }
        }
        let is_reachable = reachable(states.len(), [0], |state| successors(&states[state]));
        conflicts.retain(|conflict| is_reachable[conflict.state]);
        for (state, is_reachable) in states.iter_mut().zip(is_reachable) {
            state.is_reachable = is_reachable;
        }
        Self {
            method,
            states,
            conflicts,
            settled,
        }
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
    let any = TokenSet::from_elem(true, grammar.tokens.len());
    for (item, lookaheads) in state.items.iter().zip(&mut state.lookaheads) {
        lookaheads.or(match method {
            Method::Lr0 => &any,
            Method::Slr1 => &sets.follow[grammar.productions[item.production].rule],
            _ => return,
        });
    }
}

/// All that the items of a state ask for on one token.
#[derive(Default)]
struct Cell {
    shifts: Vec<Item>,
    reductions: Vec<ProductionId>,
}

fn cells(grammar: &Grammar, state: &State) -> BTreeMap<TokenId, Cell> {
    let mut cells: BTreeMap<TokenId, Cell> = BTreeMap::new();
    for (&item, lookaheads) in state.items.iter().zip(&state.lookaheads) {
        match item.next(grammar) {
            Some(Symbol::Token(token)) => cells.entry(token).or_default().shifts.push(item),
            Some(Symbol::Rule(_)) => {}
            None => lookaheads.iter_set_bits(..).for_each(|token| {
                let cell = cells.entry(TokenId(token)).or_default();
                cell.reductions.push(item.production);
            }),
        }
    }
    (cells.values_mut()).for_each(|cell| cell.reductions.sort_unstable());
    cells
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
    let shifts = state.actions.iter().filter_map(|(_, action)| match action {
        Action::Shift(next) => Some(next.0),
        _ => None,
    });
    let transitions = state.transitions.iter();
    let gotos = transitions.filter(|(symbol, _)| matches!(symbol, Symbol::Rule(_)));
    shifts.chain(gotos.map(|(_, next)| next.0))
}
