//! The ways back from each item of an automaton to its start, and the shortest of them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use rustc_hash::FxHashMap;

use super::Explainer;
use crate::grammar::{ACCEPT, Grammar, RuleId, StateId, Symbol};
use crate::lr::{Automaton, Conflict, Item};

pub(super) struct Contexts {
    /// The fewest tokens before the dot and after the production, and the item that leads here.
    shortest: FxHashMap<Place, (usize, Option<(StateId, Item)>)>,
    /// The items of a state that have a rule after their dot.
    parents: FxHashMap<(StateId, RuleId), Vec<Item>>,
    pub predecessors: Vec<Vec<StateId>>,
}

/// The items that open one rule in one state have the same contexts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Opening(StateId, RuleId),
    Within(StateId, Item),
}

impl Place {
    fn of(grammar: &Grammar, state: StateId, item: Item) -> Self {
        match item.dot {
            0 => Self::Opening(state, grammar.productions[item.production].rule),
            _ => Self::Within(state, item),
        }
    }
}

impl Contexts {
    /// Dijkstra's algorithm, from the first item of the first state.
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut contexts = Self {
            shortest: FxHashMap::default(),
            parents: FxHashMap::default(),
            predecessors: vec![Vec::new(); automaton.states.len()],
        };
        for (index, state) in automaton.states.iter().enumerate() {
            for &(_, next) in &state.transitions {
                contexts.predecessors[next].push(StateId(index));
            }
        }
        let mut queue = BinaryHeap::from([Reverse((0, Place::Opening(StateId(0), ACCEPT), None))]);
        while let Some(Reverse((length, place, origin))) = queue.pop() {
            if contexts.shortest.contains_key(&place) {
                continue;
            }
            contexts.shortest.insert(place, (length, origin));
            let (state, items) = match place {
                Place::Opening(state, rule) => {
                    (state, grammar.useful(rule).map(Item::start).collect())
                }
                Place::Within(state, item) => (state, vec![item]),
            };
            for item in items {
                let Some((&symbol, after)) = item.rest(grammar).split_first() else {
                    continue;
                };
                let mut reach = |place, symbols: &[Symbol]| {
                    let length = length.saturating_add(grammar.length(symbols));
                    if !contexts.shortest.contains_key(&place) {
                        queue.push(Reverse((length, place, Some((state, item)))));
                    }
                };
                if let Some(next) = automaton.states[state].after(symbol) {
                    reach(Place::Within(next, item.with_dot(item.dot + 1)), &[symbol]);
                }
                if let Symbol::Rule(rule) = symbol {
                    let parents = contexts.parents.entry((state, rule));
                    parents.or_default().push(item);
                    reach(Place::Opening(state, rule), after);
                }
            }
        }
        contexts
    }
}

impl Explainer<'_> {
    /// The fewest tokens that a sentence has before the item's dot and after its production.
    pub(super) fn context_length(&self, state: StateId, item: Item) -> Option<usize> {
        let place = Place::of(self.grammar, state, item);
        Some(self.contexts.shortest.get(&place)?.0)
    }

    /// The items that enclose `item` in that sentence, from the innermost.
    pub(super) fn enclosing(&self, mut state: StateId, mut item: Item) -> Vec<Item> {
        let mut enclosing = Vec::new();
        let shortest = &self.contexts.shortest;
        while let Some(&(_, Some(origin))) = shortest.get(&Place::of(self.grammar, state, item)) {
            if item.dot == 0 {
                enclosing.push(origin.1);
            }
            (state, item) = origin;
        }
        enclosing
    }

    /// The items of `state` that call for the rule of `item`.
    pub(super) fn parents(&self, state: StateId, item: Item) -> &[Item] {
        let rule = self.grammar.productions[item.production].rule;
        (self.contexts.parents.get(&(state, rule))).map_or(&[], Vec::as_slice)
    }

    /// Whether, after one and the same prefix, the conflict's token can come next for both
    /// items, so that the canonical LR(1) table has the conflict too. Out of steps, it may be so.
    pub(super) fn share_a_prefix(
        &self,
        conflict: &Conflict,
        items: [Item; 2],
        steps: &mut usize,
    ) -> bool {
        // An item stays for as long as the token has not been found after it.
        let open = items.map(|item| item.next(self.grammar).is_none().then_some(item));
        let mut pending = vec![(conflict.state, open)];
        let mut seen = HashSet::new();
        while let Some((state, open)) = pending.pop() {
            if open == [None, None] || *steps == 0 {
                return true;
            }
            *steps -= 1;
            if !seen.insert((state, open)) {
                continue;
            }
            let opening = |side: usize| Some((side, open[side].filter(|item| item.dot == 0)?));
            let Some((side, item)) = opening(0).or(opening(1)) else {
                let earlier = open.map(|item| item.map(step_back));
                let states = self.contexts.predecessors[state].iter();
                pending.extend(states.map(|&state| (state, earlier)));
                continue;
            };
            for &parent in self.parents(state, item) {
                let (after, mut open) = (&parent.rest(self.grammar)[1..], open);
                if self.sets.can_begin(self.grammar, after, conflict.token) {
                    open[side] = None;
                } else if self.grammar.is_nullable(after) {
                    open[side] = Some(parent);
                } else {
                    continue;
                }
                pending.push((state, open));
            }
        }
        false
    }
}

pub(super) fn step_back(item: Item) -> Item {
    item.with_dot(item.dot - 1)
}
