//! Places an expression's automata as a textbook does: the NFA in the shape of the expression,
//! and a DFA in a row.

use indexmap::IndexMap;

use super::dfa::Dfa;
use super::parser::Expression;
use super::{Regex, alphabet};
use crate::pictures::circles::{Plan, Point, Route, spacing};
use crate::pictures::graph::{Arrow, Graph, Look, State};
use base::source::limits::descend;

/// A DFA with more states has too many arcs for a row, and is left to the graph's own layout.
const LONGEST_ROW: usize = 10;
/// In pixels: the room above and below a state's centre, and that which an arc around it adds.
const STATE_ROOM: f64 = 30.0;
const ARC_ROOM: f64 = 26.0;

pub fn nfa(regex: &Regex) -> Graph {
    let states = regex.nfa.moves.iter().enumerate().map(|(number, moves)| {
        let arrows = moves.iter().map(|it| (it.to, it.label()));
        state(number.to_string(), number == regex.nfa.last(), arrows)
    });
    let mut graph = graph("Thompson's NFA", states);
    let mut plan = Plan::default();
    plan.centres.push(Point::default());
    place(&regex.expression, spacing(&graph), &mut plan);
    graph.plan = Some(plan);
    graph
}

pub fn dfa(title: &str, dfa: &Dfa) -> Graph {
    let states = dfa.states.iter().enumerate().map(|(number, own)| {
        let mut labels: IndexMap<usize, Vec<String>> = IndexMap::new();
        for (column, to) in dfa.moves(number) {
            labels.entry(to).or_default().push(alphabet::label(column));
        }
        let arrows = labels.into_iter().map(|(to, labels)| {
            let has_comma = labels.iter().any(|label| label == ",");
            (to, labels.join(if has_comma { " " } else { "," }))
        });
        state(own.name.clone(), own.accepts, arrows)
    });
    let mut graph = graph(title, states);
    graph.plan = (graph.states.len() <= LONGEST_ROW).then(|| Plan::row(&graph));
    graph
}

fn graph(title: &str, states: impl Iterator<Item = State>) -> Graph {
    Graph {
        title: title.to_owned(),
        states: states.collect(),
        entries: vec![Arrow::default()],
        ..Graph::default()
    }
}

fn state(name: String, accepts: bool, arrows: impl Iterator<Item = (usize, String)>) -> State {
    State {
        name,
        look: if accepts {
            Look::Accepting
        } else {
            Look::Plain
        },
        arrows: Vec::from_iter(arrows.map(|(target, label)| Arrow { label, target })),
        ..State::default()
    }
}

/// Places the states that follow the last one, in the order in which the NFA numbers them.
/// Gives the room that they take above and below it.
fn place(expression: &Expression, step: f64, plan: &mut Plan) -> (f64, f64) {
    let start = plan.centres.len() - 1;
    let Point { x, y } = plan.centres[start];
    let next = Point { x: x + step, y };
    let right_edge = |plan: &Plan| plan.centres[plan.centres.len() - 1].x;
    descend(|| match expression {
        Expression::Symbol(_) | Expression::Epsilon | Expression::EmptySet => {
            plan.centres.push(next);
            (STATE_ROOM, STATE_ROOM)
        }
        Expression::Concatenation(left, right) => {
            let (left, right) = (place(left, step, plan), place(right, step, plan));
            (left.0.max(right.0), left.1.max(right.1))
        }
        Expression::Union(upper, lower) => {
            let [upper, lower] = [upper, lower].map(|branch| {
                let first = plan.centres.len();
                plan.centres.push(next);
                let room = place(branch, step, plan);
                (first..plan.centres.len(), right_edge(plan), room)
            });
            let (edge, upper_room, lower_room) = (upper.1.max(lower.1), upper.2, lower.2);
            for ((states, own_edge, _), down) in [(upper, -upper_room.1), (lower, lower_room.0)] {
                for centre in &mut plan.centres[states] {
                    centre.x += (edge - own_edge) / 2.0;
                    centre.y += down;
                }
            }
            plan.centres.push(Point { x: edge + step, y });
            (upper_room.0 + upper_room.1, lower_room.0 + lower_room.1)
        }
        Expression::Closure {
            inner,
            skips,
            repeats,
        } => {
            plan.centres.push(next);
            let (mut above, mut below) = place(inner, step, plan);
            let (end, x) = (plan.centres.len(), right_edge(plan) + step);
            plan.centres.push(Point { x, y });
            if *repeats {
                let route = Route::Around(-above - ARC_ROOM / 2.0);
                plan.routes.insert((end - 1, start + 1), route);
                above += ARC_ROOM;
            }
            if *skips {
                let route = Route::Around(below + ARC_ROOM / 2.0);
                plan.routes.insert((start, end), route);
                below += ARC_ROOM;
            }
            (above, below)
        }
    })
}
