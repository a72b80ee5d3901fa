//! Draws a lexer's transitions as a diagram with a legend.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::{EOF, Final, OTHER, Outcome, Start, State, Transitions};
use crate::pictures::graph::{self, Arrow, Graph, Look};
use crate::pictures::name;
use base::source::names::shortened;

/// An arrow with a longer label is named in the legend.
const LONGEST_LABEL: usize = 24;
const LONGEST_LEGEND: usize = 240;

impl Transitions {
    pub fn graph(&self) -> Graph {
        let mut sets = IndexSet::new();
        let mut arrow = |(target, mut label): (usize, String)| {
            if label.chars().count() > LONGEST_LABEL {
                label = format!("set{}", sets.insert_full(label).0 + 1);
            }
            Arrow { label, target }
        };
        let state = |(number, state): (usize, &State)| match state {
            State::Reading { moves } => graph::State {
                name: number.to_string(),
                arrows: self.arrows(moves).map(&mut arrow).collect(),
                ..graph::State::default()
            },
            State::Final(end) => end.drawn(number),
        };
        let states = self.states.iter().enumerate().map(state).collect();
        let entry = |start: &Start| Arrow {
            label: name(&self.title(start)),
            target: start.state,
        };
        Graph {
            title: "The lexer's state diagram".to_owned(),
            caption: self.legend(sets).join("\n"),
            states,
            entries: self.starts.iter().map(entry).collect(),
            plan: None,
        }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        (self.classes.iter().map(|class| &*class.name)).chain([EOF, OTHER])
    }

    /// The targets of a state, each with its classes. `other` stands for all that go its way.
    pub(super) fn arrows(
        &self,
        moves: &BTreeMap<String, usize>,
    ) -> impl Iterator<Item = (usize, String)> {
        let mut arrows: IndexMap<usize, Vec<&str>> = IndexMap::new();
        for class in self.columns() {
            let is_listed = |&&target: &&usize| class == OTHER || target != moves[OTHER];
            if let Some(&target) = moves.get(class).filter(is_listed) {
                arrows.entry(target).or_default().push(class);
            }
        }
        (arrows.into_iter()).map(|(target, classes)| (target, classes.join(" ")))
    }

    /// An only start needs no name.
    pub(super) fn title(&self, start: &Start) -> String {
        match (&self.starts[..], start.line_start) {
            ([_], _) => String::new(),
            (_, true) => format!("^{}", start.name),
            (_, false) => start.name.clone(),
        }
    }

    fn legend(&self, sets: IndexSet<String>) -> Vec<String> {
        let mut lines = Vec::new();
        for class in self.classes.iter().filter(|it| it.name != it.characters) {
            let characters = shortened(&class.characters, LONGEST_LEGEND);
            lines.push(format!("{} = {characters}", class.name));
        }
        lines.extend((1..).zip(sets).map(|(at, set)| format!("set{at} = {set}")));
        lines.push("other = what has no arrow of its own".to_owned());
        lines.push("* = the last character is put back, or as many as the state says".to_owned());
        let keywords = self.starts.iter().flat_map(|start| &start.keywords);
        let words: IndexSet<String> = keywords.clone().map(|it| name(&it.text)).collect();
        if !words.is_empty() {
            let is_free = keywords.clone().all(|keyword| keyword.ignore_case);
            let case = if is_free { ", in either case" } else { "" };
            lines.push(format!(
                "keywords{case}: {}",
                Vec::from_iter(words).join(" ")
            ));
        }
        lines
    }
}

impl Final {
    fn drawn(&self, number: usize) -> graph::State {
        let (star, back) = match (self.back_to, self.put_back) {
            (Some(state), _) => ("*", format!(", back to state {state}")),
            (None, 0) => ("", String::new()),
            (None, 1) => ("*", String::new()),
            (None, count) => ("*", format!(", {count} back")),
        };
        let (note, look) = match (&self.outcome.error, self.outcome.token.as_deref()) {
            (None, _) => (self.outcome.in_full(), Look::Accepting),
            (Some(_), None) => ("error".to_owned(), Look::Error),
            (Some(_), Some(kind)) => (format!("error {}", name(kind)), Look::Error),
        };
        graph::State {
            name: format!("{number}{star}"),
            note: note + &back,
            look,
            ..graph::State::default()
        }
    }
}

impl Outcome {
    pub(super) fn in_full(&self) -> String {
        let made = match (&self.error, &self.token) {
            (Some(message), _) => format!("error: {message}"),
            (None, Some(kind)) => shortened(kind, usize::MAX),
            (None, None) => "(skip)".to_owned(),
        };
        let made = made + if self.look_up { " or keyword" } else { "" };
        (self.actions.iter()).fold(made, |made, action| format!("{made}, {action}"))
    }
}
