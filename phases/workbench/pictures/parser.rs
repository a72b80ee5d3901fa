//! The LR automaton as a [`Graph`]: whole, or the neighbourhoods of some states.

use std::collections::HashSet;

use super::graph::{Arrow, Graph, Look, State};
use super::layout::wrapped;
use super::name;
use base::source::Error;
use base::source::names::quoted;
use tables::grammar::{Grammar, StateId};
use tables::lr::{Action, Automaton, Method};

/// Characters in a line of a box.
const LINE_WIDTH: usize = 46;
/// An automaton of at most this many states is drawn with closures and lookaheads, as in a book.
const SMALL: usize = 24;
/// Items in the box of a state, and in that of a neighbour.
const MOST_ITEMS: usize = 12;
const MOST_NEIGHBOUR_ITEMS: usize = 2;

pub struct Diagrams<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    conflicted: HashSet<StateId>,
    /// For each state, those with a transition to it.
    sources: Vec<Vec<StateId>>,
}

impl<'a> Diagrams<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let mut sources = vec![Vec::new(); automaton.states.len()];
        for (source, state) in automaton.states.iter().enumerate() {
            for &(_, target) in &state.transitions {
                sources[target].push(StateId(source));
            }
        }
        Self {
            grammar,
            automaton,
            conflicted: automaton.conflicts.iter().map(|one| one.state).collect(),
            sources,
        }
    }

    pub fn whole(&self) -> Graph {
        let state = |id| State {
            arrows: self.arrows(id, |target| target.0),
            ..self.state(id, MOST_ITEMS)
        };
        let ids = (0..self.automaton.states.len()).map(StateId);
        let mut graph = self.empty_graph();
        graph.states = ids.map(state).collect();
        graph.entries.push(Arrow::default());
        if !self.is_small() {
            graph.caption = "Each state shows its kernel items.".to_owned();
        }
        graph
    }

    /// The state that a user names by its number.
    pub fn named(&self, number: &str) -> Result<StateId, Error> {
        let count = self.automaton.states.len();
        let found = number.parse().ok().filter(|&number| number < count);
        found.map(StateId).ok_or_else(|| {
            let (number, last) = (quoted(number), count - 1);
            let message = format!("there is no state {number} to draw: they are 0 to {last}");
            Error::new("no-picture", message)
        })
    }

    /// Each state between the states that lead to it and those that it leads to.
    pub fn neighbourhoods(&self, centres: &[StateId]) -> Graph {
        let mut graph = self.empty_graph();
        for &centre in centres {
            graph.entries.push(Arrow {
                label: String::new(),
                target: graph.states.len(),
            });
            graph
                .states
                .extend(self.way_in(centre, graph.states.len() + 1));
            let index = graph.states.len();
            let mut state = self.state(centre, MOST_ITEMS);
            let mut neighbours = Vec::new();
            state.arrows = self.arrows(centre, |target| {
                if target == centre {
                    return index;
                }
                neighbours.push(self.state(target, MOST_NEIGHBOUR_ITEMS));
                index + neighbours.len()
            });
            if state.look == Look::Plain {
                state.look = Look::Focus;
            }
            graph.states.push(state);
            graph.states.extend(neighbours);
        }
        graph
    }

    /// One box for all the states that lead to `id`, since they do so on the same symbol.
    fn way_in(&self, id: StateId, target: usize) -> Option<State> {
        let source = &self.automaton.states[*self.sources[id].first()?];
        let &(symbol, _) = source.transitions.iter().find(|&&(_, next)| next == id)?;
        let numbers = self.sources[id].iter().map(|source| source.0.to_string());
        let mut lines = wrapped(numbers, " ", LINE_WIDTH / 3);
        Some(State {
            name: "from".to_owned(),
            note: lines.remove(0),
            lines,
            look: Look::Reference,
            anchor: None,
            arrows: vec![Arrow {
                label: name(self.grammar.name(symbol)),
                target,
            }],
        })
    }

    fn arrows(&self, id: StateId, mut index_of: impl FnMut(StateId) -> usize) -> Vec<Arrow> {
        let transitions = self.automaton.states[id].transitions.iter();
        let arrows = transitions.map(|&(symbol, target)| Arrow {
            label: name(self.grammar.name(symbol)),
            target: index_of(target),
        });
        arrows.collect()
    }

    fn state(&self, id: StateId, most_items: usize) -> State {
        let state = &self.automaton.states[id];
        let count = if self.is_small() {
            state.items.len()
        } else {
            state.kernel
        };
        let shown = if count > most_items + 1 {
            most_items
        } else {
            count
        };
        let mut lines: Vec<String> = (0..shown).flat_map(|item| self.item(id, item)).collect();
        if shown < count {
            lines.push(format!("… and {} more", count - shown));
        }
        let (look, note) = if self.conflicted.contains(&id) {
            (Look::Conflict, "(conflict)")
        } else if (state.actions.iter()).any(|&(_, action)| action == Action::Accept) {
            (Look::Accepting, "(accept)")
        } else {
            (Look::Plain, "")
        };
        State {
            name: id.0.to_string(),
            note: note.to_owned(),
            lines,
            look,
            anchor: Some(format!("state-{}", id.0)),
            arrows: Vec::new(),
        }
    }

    /// The lines of one item. Its lookaheads are shown where they tell states apart or decide.
    fn item(&self, id: StateId, index: usize) -> Vec<String> {
        let state = &self.automaton.states[id];
        let item = state.items[index];
        let mut text = self.grammar.written(item.production, Some(item.dot));
        let has_lookaheads = match self.automaton.method {
            Method::Lr0 => false,
            Method::Lr1 => true,
            _ => self.is_small() && item.next(self.grammar).is_none(),
        };
        if has_lookaheads && let Some(set) = state.lookaheads.get(index) {
            let tokens = self.grammar.token_names(set);
            if !tokens.is_empty() {
                text += &format!(" [{}]", tokens.join(" "));
            }
        }
        let mut lines = wrapped(text.split(' ').map(name), " ", LINE_WIDTH);
        for continued in lines.iter_mut().skip(1) {
            continued.insert_str(0, "    ");
        }
        lines
    }

    fn is_small(&self) -> bool {
        self.automaton.states.len() <= SMALL
    }

    fn empty_graph(&self) -> Graph {
        Graph {
            title: format!("The {} automaton", self.automaton.method.title()),
            ..Graph::default()
        }
    }
}
