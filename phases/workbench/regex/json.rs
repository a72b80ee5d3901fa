//! The JSON of an expression's automata, in which a state is a number and a move has one character.

use serde::Serialize;

use super::alphabet::{self, Characters};
use super::dfa::{Dfa, groups};
use super::{Automata, Difference, Path, Regex};
use base::source::{Diagnostic, limits};

const FORMAT: u32 = 1;

#[derive(Serialize)]
pub struct Report<'a> {
    format: u32,
    doubts: &'a [Diagnostic],
    nfa: Option<Automaton<'a>>,
    dfa: Option<Automaton<'a>>,
    minimal: Option<Automaton<'a>>,
    rounds: Option<Vec<Vec<Vec<usize>>>>,
    #[serde(flatten)]
    answer: Option<Answer<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer<'a> {
    Match {
        matches: bool,
    },
    Comparison {
        equal: bool,
        counterexample: Option<&'a str>,
        only_in: Option<&'static str>,
    },
}

#[derive(Serialize)]
struct Automaton<'a> {
    state_count: usize,
    start: usize,
    accepting: Vec<usize>,
    moves: Vec<Move>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    names: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    members: Vec<&'a [usize]>,
}

#[derive(Serialize)]
struct Move {
    from: usize,
    on: Option<char>,
    to: usize,
}

impl<'a> Report<'a> {
    /// An automaton that is over a limit is null beside an answer, and an error without one.
    pub fn new(
        regex: &'a Regex,
        automata: Option<&'a Automata>,
        answer: Option<Answer<'a>>,
    ) -> Result<Self, Diagnostic> {
        let report = Self {
            format: FORMAT,
            doubts: &regex.doubts,
            nfa: Automaton::of_nfa(regex),
            dfa: automata.and_then(|it| Automaton::of_dfa(&it.subsets)),
            minimal: automata.and_then(|it| Automaton::of_dfa(&it.minimal)),
            rounds: automata.map(|it| it.rounds.iter().map(groups).collect()),
            answer,
        };
        if report.answer.is_none() && (report.nfa.is_none() || report.dfa.is_none()) {
            let fault = limits::exceeded("an automaton in JSON", limits::REGEX_MOVES, "moves");
            return Err(fault.hint("the other formats keep a class of characters whole"));
        }
        Ok(report)
    }
}

impl<'a> Answer<'a> {
    pub fn of_path(&Path { matches, .. }: &Path) -> Self {
        Self::Match { matches }
    }

    pub fn of_difference(difference: Option<&'a Difference>) -> Self {
        Self::Comparison {
            equal: difference.is_none(),
            counterexample: difference.map(|it| &*it.text),
            only_in: difference.map(Difference::side),
        }
    }
}

impl<'a> Automaton<'a> {
    fn of_nfa(Regex { nfa, .. }: &Regex) -> Option<Self> {
        let moves = (nfa.moves.iter().enumerate())
            .flat_map(|(from, moves)| moves.iter().map(move |it| (from, it.on.as_ref(), it.to)));
        Some(Self {
            state_count: nfa.moves.len(),
            start: 0,
            accepting: vec![nfa.last()],
            moves: by_character(moves)?,
            names: Vec::new(),
            members: Vec::new(),
        })
    }

    fn of_dfa(dfa: &'a Dfa) -> Option<Self> {
        let numbers = 0..dfa.states.len();
        let moves = (numbers.clone())
            .flat_map(|from| dfa.moves(from).map(move |(on, to)| (from, Some(on), to)));
        Some(Self {
            state_count: dfa.states.len(),
            start: 0,
            accepting: numbers.filter(|&it| dfa.states[it].accepts).collect(),
            moves: by_character(moves)?,
            names: dfa.states.iter().map(|it| &*it.name).collect(),
            members: dfa.states.iter().map(|it| &*it.members).collect(),
        })
    }
}

/// None if they are over the limit.
fn by_character<'a>(
    moves: impl Iterator<Item = (usize, Option<&'a Characters>, usize)>,
) -> Option<Vec<Move>> {
    let moves = moves.flat_map(|(from, set, to)| {
        let characters = set.into_iter().flat_map(alphabet::members).map(Some);
        (characters.chain(set.is_none().then_some(None))).map(move |on| Move { from, on, to })
    });
    let moves = Vec::from_iter(moves.take(limits::REGEX_MOVES + 1));
    (moves.len() <= limits::REGEX_MOVES).then_some(moves)
}
