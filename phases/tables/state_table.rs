//! Puts one of our automata into lrtable's `StateTable`, which is the only table that lrpar runs.
//!
//! lrtable builds that type only by Pager's method, so we fill in its serialised form.

use lrtable::StateTable;
use packedvec::PackedVec;
use serde_json::{Value, json};
use vob::Vob;

use crate::grammar::{Grammar, Symbol};
use crate::lr::{Action, Automaton, State};

pub(crate) fn of(grammar: &Grammar, automaton: &Automaton) -> StateTable<u32> {
    // lrtable keeps the kind of an action in the two lowest bits, and adds one to a goto.
    let code = |action| match action {
        Action::Error => 0,
        Action::Shift(next) => next.0 << 2 | 1,
        Action::Reduce(production) => usize::from(grammar.production_idx(production)) << 2 | 2,
        Action::Accept => 3,
    };
    let actions = |state: &State| {
        let cell = |&(token, action)| (grammar.token_idx(token).into(), code(action));
        Vec::from_iter(state.actions.iter().map(cell))
    };
    let gotos = |state: &State| {
        Vec::from_iter(
            state
                .transitions
                .iter()
                .filter_map(|&(symbol, next)| match symbol {
                    Symbol::Rule(rule) => Some((rule.0, next.0 + 1)),
                    Symbol::Token(_) => None,
                }),
        )
    };
    let (actions, is_filled) = sparse(grammar.tokens.len(), automaton.states.iter().map(actions));
    let (gotos, _) = sparse(grammar.rules.len(), automaton.states.iter().map(gotos));
    // Only lrpar's own recovery, which we do not use, reads these.
    let unused = Vob::<u64>::new_with_storage_type(0);
    let mut fields = json!({
        "start_state": 0,
        "prods_len": grammar.productions.len(),
        "tokens_len": grammar.tokens.len(),
        "conflicts": conflicts(grammar, automaton),
        "state_actions": is_filled,
        "state_shifts": unused,
        "core_reduces": unused,
        "reduce_states": unused,
    });
    (fields["actions"], fields["gotos"]) = (actions, gotos);
    serde_json::from_value(fields).expect("these are the fields of a table")
}

/// A matrix from each row's columns and values, and a bit for each cell that has a value.
/// The rows lie end to end, without the empty cells at their edges.
fn sparse(width: usize, rows: impl Iterator<Item = Vec<(usize, usize)>>) -> (Value, Vob<u64>) {
    let (mut cells, mut displacements, mut is_filled) = (
        vec![0; width],
        Vec::new(),
        Vob::<u64>::new_with_storage_type(0),
    );
    for (number, row) in rows.enumerate() {
        let start = cells.len() - row.iter().map(|&(column, _)| column).min().unwrap_or(0);
        displacements.push(start);
        is_filled.resize((number + 1) * width, false);
        for (column, value) in row {
            cells.resize(cells.len().max(start + column + 1), 0);
            cells[start + column] = value;
            is_filled.set(number * width + column, true);
        }
    }
    let mut is_empty = is_filled.clone();
    is_empty.negate();
    let matrix = json!({
        "displacement": displacements,
        "row_length": width,
        "empty_val": 0,
        "empties": is_empty,
        "data": PackedVec::<usize, u64>::new_with_storaget(cells),
    });
    (matrix, is_filled)
}

/// An entry for each conflict that bison counts.
fn conflicts(grammar: &Grammar, automaton: &Automaton) -> Option<Value> {
    let (mut shift_reduce, mut reduce_reduce) = (Vec::new(), Vec::new());
    for conflict in &automaton.conflicts {
        let (state, token) = (conflict.state, grammar.token_idx(conflict.token));
        let earliest = grammar.production_idx(conflict.reductions[0]);
        if !conflict.shifts.is_empty() {
            shift_reduce.push((token, earliest, state));
        }
        for &later in &conflict.reductions[1..] {
            reduce_reduce.push((token, earliest, grammar.production_idx(later), state));
        }
    }
    let lists = json!({ "shift_reduce": shift_reduce, "reduce_reduce": reduce_reduce });
    (!automaton.conflicts.is_empty()).then_some(lists)
}
