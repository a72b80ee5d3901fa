//! Draws an automaton whose states have places as circles and arcs, with every arrow at full length.

use std::collections::HashMap;

use super::graph::{Graph, Look};
use super::layout::{draw_label, label_width};
use base::files::drawing::{Svg, text};

/// In pixels, as are the others.
const RADIUS: f64 = 18.0;
/// The room beside a state for the arrow of an entry, and above it for a loop with its label.
const MARGIN: f64 = 64.0;
/// The room for the label of an arc.
const LABEL: f64 = 32.0;
/// How much deeper a bow is for each state that it spans, so that it clears a shorter one's label.
const BOW: f64 = 46.0;

#[derive(Default)]
pub struct Plan {
    /// For each state. The leftmost has an `x` of 0.
    pub centres: Vec<Point>,
    /// By source and target. Any other arrow is straight, or a loop.
    pub routes: HashMap<(usize, usize), Route>,
}

#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// How an arrow between two states on one level goes, with how far it drops. Up is negative.
#[derive(Clone, Copy)]
pub enum Route {
    Bow(f64),
    /// With a flat middle, so as to clear all that lies between the two.
    Around(f64),
}

/// A distance between neighbours that leaves room for any label of `graph`.
pub fn spacing(graph: &Graph) -> f64 {
    let arrows = graph.states.iter().flat_map(|state| &state.arrows);
    let widest = arrows.map(|arrow| label_width(&arrow.label)).max();
    MARGIN + widest.unwrap_or(0) as f64
}

impl Plan {
    /// Arrows that skip ahead bow over the row and its loops, and those that go back under it.
    pub fn row(graph: &Graph) -> Self {
        let (mut plan, step) = (Self::default(), spacing(graph) + 2.0 * RADIUS);
        for (from, state) in graph.states.iter().enumerate() {
            let x = from as f64 * step;
            plan.centres.push(Point { x, y: 0.0 });
            for to in state.arrows.iter().map(|arrow| arrow.target) {
                let drop = from.abs_diff(to) as f64 * BOW - LABEL;
                if to < from {
                    plan.routes.insert((from, to), Route::Bow(drop));
                } else if to > from + 1 {
                    plan.routes
                        .insert((from, to), Route::Bow(-drop - LABEL / 2.0));
                }
            }
        }
        plan
    }

    pub(super) fn svg(&self, graph: &Graph) -> Svg {
        let apexes = self.routes.iter().map(|(&(from, _), route)| {
            let (Route::Bow(drop) | Route::Around(drop)) = route;
            self.centres[from].y + drop
        });
        let levels = self.centres.iter().map(|centre| centre.y);
        let top = (levels
            .clone()
            .map(|y| y - MARGIN + LABEL)
            .chain(apexes.clone()))
        .fold(0.0, f64::min);
        let bottom = (levels.map(|y| y + RADIUS).chain(apexes)).fold(0.0, f64::max);
        let right = self.centres.iter().map(|it| it.x).fold(0.0, f64::max);
        let side = MARGIN.max(spacing(graph) / 2.0);
        let centre = |state: usize| self.centres[state].moved(side, LABEL - top);

        let mut body = String::new();
        for entry in &graph.entries {
            let to = centre(entry.target);
            body += &bow(to.moved(-MARGIN - RADIUS / 2.0, 0.0), to, 0.0, &entry.label);
        }
        for (from, state) in graph.states.iter().enumerate() {
            for arrow in &state.arrows {
                let (start, end, label) = (centre(from), centre(arrow.target), &arrow.label);
                body += &match self.routes.get(&(from, arrow.target)) {
                    Some(&Route::Bow(drop)) => bow(start, end, drop, label),
                    Some(&Route::Around(drop)) => around(start, end, drop, label),
                    None if from == arrow.target => own_loop(start, label),
                    None => bow(start, end, 0.0, label),
                };
            }
            body += &circle(centre(from), &state.name, state.look);
        }
        Svg {
            title: graph.title.clone(),
            width: (right + 2.0 * side) as usize,
            height: (bottom - top + 2.0 * LABEL) as usize,
            body,
        }
    }
}

fn bow(from: Point, to: Point, drop: f64, label: &str) -> String {
    let control = from.halfway(to).moved(0.0, 2.0 * drop);
    let (start, end) = (from.towards(control, RADIUS), to.towards(control, RADIUS));
    let apex = start.halfway(end).halfway(control);
    // Beside a slope, the label stands on its upper side.
    let aside = 8.0 * (to.y - from.y) / (to.x - from.x).hypot(to.y - from.y);
    let label = draw_label_at(apex.moved(aside, 0.0), drop > 0.0, label);
    arrow(&format!("M{start}Q{control} {end}"), control, end) + &label
}

fn around(from: Point, to: Point, drop: f64, label: &str) -> String {
    let corner = ((to.x - from.x) / 2.0).clamp(-MARGIN, MARGIN);
    let (rise, fall) = (
        from.moved(corner / 6.0, drop),
        to.moved(-corner / 6.0, drop),
    );
    let (start, end) = (from.towards(rise, RADIUS), to.towards(fall, RADIUS));
    let (first, last) = (from.moved(corner, drop), to.moved(-corner, drop));
    let path = format!("M{start}Q{rise} {first}L{last}Q{fall} {end}");
    arrow(&path, fall, end) + &draw_label_at(first.halfway(last), drop > 0.0, label)
}

fn own_loop(centre: Point, label: &str) -> String {
    let [left, right] = [-20.0, 20.0].map(|aside| centre.moved(aside, -50.0));
    let [start, end] = [left, right].map(|control| centre.towards(control, RADIUS));
    let label = draw_label_at(centre.moved(0.0, -42.0), false, label);
    arrow(&format!("M{start}C{left} {right} {end}"), right, end) + &label
}

/// `path` with a head at `tip`, which it comes to from the side of `behind`.
fn arrow(path: &str, behind: Point, tip: Point) -> String {
    let base = tip.towards(behind, 8.0);
    let (across, down) = ((base.y - tip.y) / 2.2, (tip.x - base.x) / 2.2);
    let (one, other) = (base.moved(across, down), base.moved(-across, -down));
    format!("<path d=\"{path}M{one}L{tip}L{other}\"/>")
}

fn draw_label_at(Point { x, y }: Point, is_below: bool, label: &str) -> String {
    let baseline = y + if is_below { 16.0 } else { -5.0 };
    draw_label(x as usize, baseline as usize, label)
}

/// Its frames are rounded rectangles, which the style of all pictures colours.
fn circle(Point { x, y }: Point, name: &str, look: Look) -> String {
    let frame = |radius: f64| {
        let (x, y, size) = (x - radius, y - radius, 2.0 * radius);
        format!("<rect x=\"{x}\" y=\"{y}\" width=\"{size}\" height=\"{size}\" rx=\"{radius}\"/>")
    };
    let (class, frames) = match look {
        Look::Accepting => ("accepting", frame(RADIUS) + &frame(RADIUS - 3.5)),
        _ => ("plain", frame(RADIUS)),
    };
    let name = text("name centred", x as usize, y as usize + 5, name);
    format!("<g class=\"{class}\">{frames}{name}</g>\n")
}

impl Point {
    fn moved(self, right: f64, down: f64) -> Self {
        let (x, y) = (self.x + right, self.y + down);
        Self { x, y }
    }

    fn halfway(self, other: Self) -> Self {
        self.moved((other.x - self.x) / 2.0, (other.y - self.y) / 2.0)
    }

    fn towards(self, other: Self, distance: f64) -> Self {
        let (right, down) = (other.x - self.x, other.y - self.y);
        let share = distance / right.hypot(down);
        self.moved(right * share, down * share)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.1} {:.1}", self.x, self.y)
    }
}
