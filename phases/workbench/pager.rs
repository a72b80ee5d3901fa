//! The table that lrtable builds for `parse-phase` goes in; it comes out as an [`Automaton`], with
//! the same state numbers.

use cfgrammar::TIdx;
use lrtable::{Minimiser, StIdx};

use super::Workbench;
use super::automaton::{Action, Automaton, Item, Method, State};
use super::grammar::{START, StateId};
use super::load::Numbering;
use super::token_set::TokenSet;

/// None if the grammar can reduce where it accepts, which takes a cyclic rule.
pub(super) fn automaton(workbench: &Workbench) -> Option<Automaton> {
    let Workbench {
        grammar,
        sets,
        yacc,
        ..
    } = workbench;
    let (graph, table) = lrtable::from_yacc(yacc, Minimiser::Pager).ok()?;
    let numbering = Numbering(yacc);
    let is_kernel = |item: &Item| item.dot > 0 || item.production == START;
    let state = |index: StIdx<u32>| {
        let mut items = Vec::new();
        for (&(production, dot), context) in &graph.closed_state(index).items {
            let (production, dot) = (numbering.production(production), dot.into());
            let tokens = context.iter_set_bits(..).filter(|_| production != START);
            let tokens = tokens.map(|token| numbering.token(TIdx(token as u32)));
            items.push((Item { production, dot }, TokenSet::of(grammar, tokens)));
        }
        items.sort_by_key(|(item, _)| (!is_kernel(item), *item));
        let kernel = items.partition_point(|(item, _)| is_kernel(item));
        let (items, lookaheads) = items.into_iter().unzip();
        let mut state = State::new(kernel, items, lookaheads);
        state.transitions = (graph.edges(index).iter())
            .map(|(&symbol, &next)| (numbering.symbol(symbol), StateId(next.into())))
            .collect();
        state.transitions.sort_unstable();
        state
    };
    let states = graph.iter_stidxs().map(state).collect();
    let mut automaton = Automaton::new(grammar, sets, Method::Pager, states);

    // Where precedence meets several reductions, lrtable can choose otherwise than bison.
    let mut tokens: Vec<TIdx<u32>> = yacc.iter_tidxs().collect();
    tokens.sort_by_key(|&token| numbering.token(token));
    let taken = |StateId(state), token| match table.action(StIdx(state as u32), token) {
        lrtable::Action::Shift(next) => Action::Shift(StateId(next.into())),
        lrtable::Action::Reduce(production) => Action::Reduce(numbering.production(production)),
        lrtable::Action::Accept => Action::Accept,
        lrtable::Action::Error => Action::Error,
    };
    for (index, state) in automaton.states.iter_mut().enumerate() {
        for (token, action) in &mut state.actions {
            *action = taken(StateId(index), tokens[*token]);
        }
    }
    for conflict in &mut automaton.conflicts {
        conflict.chosen = taken(conflict.state, tokens[conflict.token]);
    }
    Some(automaton)
}
