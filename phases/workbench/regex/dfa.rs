//! The subset construction, and the minimal DFA. Neither has a dead state, unless it is the start.

use indexmap::IndexSet;

use super::alphabet::{self, Characters};
use super::nfa::Nfa;
use super::{Regex, budget_for};
use crate::partition::{self, Partition};
use base::source::{Diagnostic, limits};

/// The two DFAs of an expression, and the way from one to the other.
pub struct Automata {
    pub subsets: Dfa,
    pub minimal: Dfa,
    pub(super) rounds: Vec<Partition>,
}

/// The first state is the start.
pub struct Dfa {
    pub(super) columns: Vec<Characters>,
    pub(super) states: Vec<State>,
}

pub(super) struct State {
    pub name: String,
    /// The states of the automaton before, for which this one stands.
    pub members: Vec<usize>,
    pub accepts: bool,
    /// A target for each column.
    pub moves: Vec<Option<usize>>,
}

impl Regex {
    pub fn automata(&self) -> Result<Automata, Diagnostic> {
        let subsets = Dfa::of(&self.nfa)?;
        let rounds = subsets.rounds()?;
        Ok(Automata {
            minimal: subsets.merged(&rounds[rounds.len() - 1]),
            subsets,
            rounds,
        })
    }
}

impl Dfa {
    fn of(nfa: &Nfa) -> Result<Self, Diagnostic> {
        let mut budget = budget_for("the subset construction");
        let (columns, is_live) = (alphabet::columns(nfa.symbols()), nfa.live_states());
        let mut subsets = IndexSet::from([nfa.start()]);
        let mut states = Vec::new();
        while let Some(subset) = subsets.get_index(states.len()).cloned() {
            if subsets.len() > limits::REGEX_STATES {
                return Err(limits::exceeded("the DFA", limits::REGEX_STATES, "states"));
            }
            let mut moves = Vec::new();
            for column in &columns {
                let next = nfa.step(&subset, alphabet::first(column), &mut budget)?;
                let leads_on = next.iter().any(|&state| is_live[state]);
                moves.push(leads_on.then(|| subsets.insert_full(next).0));
            }
            states.push(State {
                name: letters(states.len()),
                accepts: nfa.accepts(&subset),
                members: subset,
                moves,
            });
        }
        Ok(Self { columns, states })
    }

    fn rounds(&self) -> Result<Vec<Partition>, Diagnostic> {
        let mut budget = budget_for("minimising the DFA");
        let cells = self.states.len() * self.columns.len();
        let outcomes = self.states.iter().map(|state| state.accepts);
        partition::rounds(outcomes, |state, blocks| self.moves_between(state, blocks))
            .map(|round| budget.spend(cells).map(|()| round))
            .collect()
    }

    pub(super) fn moves_between(&self, state: usize, blocks: &[usize]) -> Vec<Option<usize>> {
        let moves = self.states[state].moves.iter();
        moves.map(|to| to.map(|to| blocks[to])).collect()
    }

    /// The DFA with a state for each block, named after its first member.
    fn merged(&self, partition: &Partition) -> Self {
        let groups = groups(partition);
        let number = |&first: &usize| groups.partition_point(|group| group[0] < first);
        let numbers = Vec::from_iter(partition.iter().map(number));
        let states = groups.into_iter().map(|members| State {
            name: self.states[members[0]].name.clone(),
            accepts: self.states[members[0]].accepts,
            moves: self.moves_between(members[0], &numbers),
            members,
        });
        Self {
            columns: self.columns.clone(),
            states: states.collect(),
        }
    }

    pub(super) fn next(&self, state: usize, character: char) -> Option<usize> {
        let column = (self.columns.iter()).position(|it| alphabet::contains(it, character))?;
        self.states[state].moves[column]
    }

    /// The moves that `state` has, each with its characters and its target.
    pub(super) fn moves(&self, state: usize) -> impl Iterator<Item = (&Characters, usize)> {
        let cells = self.columns.iter().zip(&self.states[state].moves);
        cells.filter_map(|(column, &to)| Some((column, to?)))
    }
}

/// The members of each block.
pub(super) fn groups(partition: &Partition) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); partition.len()];
    for (state, &first) in partition.iter().enumerate() {
        groups[first].push(state);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// `A` to `Z`, then `AA`, `AB` and so on.
fn letters(number: usize) -> String {
    let last = char::from(b'A' + (number % 26) as u8);
    match number / 26 {
        0 => last.into(),
        before => format!("{}{last}", letters(before - 1)),
    }
}
