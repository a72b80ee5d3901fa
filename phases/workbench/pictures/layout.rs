//! Lays out a state diagram, and draws it as SVG.
//!
//! Each state is drawn once, at the end of a shortest path to it. Any other arrow to it ends in
//! a dashed copy of its name, as in a textbook. That makes the picture a tree, in which no lines
//! cross however dense the automaton is, and which is placed in linear time.

use std::iter;

use unicode_width::UnicodeWidthStr;

use super::graph::{Arrow, Graph, Look, State};
use base::files::drawing::{CHARACTER_WIDTH, Svg, escape_xml, text};
use base::source::names::shortened;

const LINE: usize = 17;
/// The height of a box of one line. Arrows meet a box at half of this.
const HEADING: usize = 26;
const PADDING: usize = 9;
const GAP: usize = 12;
/// The room above a state for an arrow to itself.
const LOOP: usize = 30;
/// From a state to the upright line on which its arrows part.
const STEM: usize = 14;
const LONGEST_LABEL: usize = 36;
/// More arrows than this from one state to states drawn elsewhere are listed in one box.
const MOST_REFERENCES: usize = 3;
/// So are more than this to final states, such as those of a lexer's signs.
const MOST_FINALS: usize = 5;
/// Characters in a line of such a list, or of a caption.
const LIST_WIDTH: usize = 48;
const CAPTION_WIDTH: usize = 80;

/// Pixels beyond which a branch goes on as a tree of its own, further down.
const PICTURE_WIDTH: usize = 1_120;

/// A box of the picture, with the arrow that leads to it.
struct Cell<'a> {
    /// `None` for an entry.
    parent: Option<usize>,
    label: &'a str,
    heading: String,
    lines: Vec<String>,
    look: Look,
    anchor: Option<&'a str>,
    /// The label of its arrow to itself.
    own_loop: Option<&'a str>,
}

/// The top left corner of a box.
#[derive(Clone, Copy, Default)]
struct Point {
    x: usize,
    y: usize,
}

impl Graph {
    pub fn svg(&self) -> Svg {
        if let Some(plan) = &self.plan {
            return plan.svg(self);
        }
        let cells = spanning_tree(self);
        let places = place(&cells);
        let (mut body, mut width, mut height) = (String::new(), 0, 0);
        for (cell, &at) in iter::zip(&cells, &places) {
            let from = cell.parent.map(|parent| Point {
                x: places[parent].x + cells[parent].width(),
                y: places[parent].y,
            });
            body += &draw_arrow(cell, from, at);
            body += &draw_box(cell, at);
            width = width.max(at.x + cell.width());
            height = height.max(at.y + cell.height());
        }
        let lines = self.caption.lines();
        for line in lines.flat_map(|line| wrapped(line.split(' '), " ", CAPTION_WIDTH)) {
            height += LINE;
            width = width.max(GAP + line.width() * CHARACTER_WIDTH);
            body += &text("caption", GAP, height + GAP, &line);
        }
        Svg {
            title: self.title.clone(),
            width: width + GAP,
            height: height + 2 * GAP,
            body,
        }
    }
}

/// The boxes, each after its parent, found breadth first.
fn spanning_tree(graph: &Graph) -> Vec<Cell<'_>> {
    let mut is_drawn = vec![false; graph.states.len()];
    let mut cells = Vec::new();
    // Each state that has a box, with the index of that box and its left edge.
    let mut queue = std::collections::VecDeque::new();
    for entry in &graph.entries {
        is_drawn[entry.target] = true;
        queue.push_back((entry.target, cells.len(), arrow_length(&entry.label)));
        cells.push(Cell::of(&graph.states[entry.target], None, &entry.label));
    }
    while let Some((state, mut parent, mut left)) = queue.pop_front() {
        let own = &graph.states[state];
        let lengths = own.arrows.iter().map(|arrow| arrow_length(&arrow.label));
        let reach = cells[parent].width() + lengths.max().unwrap_or(0);
        let overflows = |arrow: &Arrow| {
            let width = || Cell::of(&graph.states[arrow.target], None, "").width();
            !is_drawn[arrow.target] && left + reach + width() > PICTURE_WIDTH
        };
        let may_move = cells[parent]
            .parent
            .is_some_and(|above| cells[above].look != Look::Reference);
        if may_move && own.arrows.iter().any(overflows) {
            cells[parent].look = Look::Reference;
            cells[parent].lines.clear();
            (parent, left) = (cells.len(), arrow_length(""));
            cells.push(Cell::of(own, None, "…"));
        }
        let is_final = |arrow: &&Arrow| {
            let target = &graph.states[arrow.target];
            let is_bare = target.arrows.is_empty() && target.lines.is_empty();
            is_bare && target.look == Look::Accepting && !is_drawn[arrow.target]
        };
        let mut finals = Vec::from_iter(own.arrows.iter().filter(is_final));
        if finals.len() <= MOST_FINALS {
            finals.clear();
        }
        let mut references = Vec::new();
        for arrow in &own.arrows {
            if arrow.target == state {
                cells[parent].own_loop = Some(&arrow.label);
            } else if std::mem::replace(&mut is_drawn[arrow.target], true) {
                references.push(arrow);
            } else if let Some(at) = finals.iter().position(|it| it.target == arrow.target) {
                cells.extend((at == 0).then(|| finals_cell(graph, parent, &finals)));
            } else {
                queue.push_back((arrow.target, cells.len(), left + reach));
                let target = &graph.states[arrow.target];
                cells.push(Cell::of(target, Some(parent), &arrow.label));
            }
        }
        cells.extend(reference_cells(graph, parent, &references));
    }
    cells
}

fn finals_cell<'a>(graph: &Graph, parent: usize, arrows: &[&Arrow]) -> Cell<'a> {
    let entry = |it: &&Arrow| format!("{} → {}", it.label, graph.states[it.target].heading());
    let entries = Vec::from_iter(arrows.iter().map(entry));
    let widest = entries.iter().map(|it| it.width()).max().unwrap_or(0);
    let aligned = entries.iter().map(|it| format!("{it:widest$}"));
    Cell {
        parent: Some(parent),
        label: "one of",
        heading: "final states".to_owned(),
        lines: wrapped(aligned, "  ", LIST_WIDTH),
        look: Look::Accepting,
        anchor: None,
        own_loop: None,
    }
}

fn reference_cells<'a>(graph: &'a Graph, parent: usize, arrows: &[&'a Arrow]) -> Vec<Cell<'a>> {
    let reference = |label, heading, lines, anchor| Cell {
        parent: Some(parent),
        label,
        heading,
        lines,
        look: Look::Reference,
        anchor,
        own_loop: None,
    };
    if arrows.len() <= MOST_REFERENCES {
        let one = |arrow: &&'a Arrow| {
            let target = &graph.states[arrow.target];
            let anchor = target.anchor.as_deref();
            reference(&arrow.label, target.heading(), Vec::new(), anchor)
        };
        return arrows.iter().map(one).collect();
    }
    let entry = |arrow: &&Arrow| format!("{} → {}", arrow.label, graph.states[arrow.target].name);
    let mut lines = wrapped(arrows.iter().map(entry), "   ", LIST_WIDTH);
    vec![reference("", lines.remove(0), lines, None)]
}

/// Gives each subtree a band of its own, with the first child level with its parent.
fn place(cells: &[Cell]) -> Vec<Point> {
    // The entries are the children of one more box, which is not drawn.
    let origin = cells.len();
    let parent_of = |cell: &Cell| cell.parent.unwrap_or(origin);
    let mut lengths = vec![0; origin + 1];
    // How far a subtree reaches above and below the top of its root.
    let (mut above, mut below) = (vec![0; origin + 1], vec![0; origin + 1]);
    for (index, cell) in cells.iter().enumerate().rev() {
        let parent = parent_of(cell);
        above[index] = above[index].max(cell.own_loop.map_or(0, |_| LOOP));
        below[index] = below[index].max(cell.height() + GAP);
        // Children come last to first, so the one that was level is now pushed down.
        below[parent] += above[parent] + below[index];
        above[parent] = above[index];
        lengths[parent] = lengths[parent].max(arrow_length(cell.label));
    }
    let mut places = vec![Point::default(); origin + 1];
    places[origin].y = GAP + above[origin];
    let mut free: Vec<Option<usize>> = vec![None; origin + 1];
    for (index, cell) in cells.iter().enumerate() {
        let parent = parent_of(cell);
        let right = places[parent].x + cells.get(parent).map_or(0, Cell::width);
        let x = right + lengths[parent];
        let y = free[parent].map_or(places[parent].y, |top| top + above[index]);
        free[parent] = Some(y + below[index]);
        places[index] = Point { x, y };
    }
    places
}

impl<'a> Cell<'a> {
    fn of(state: &'a State, parent: Option<usize>, label: &'a str) -> Self {
        Self {
            parent,
            label,
            heading: state.heading(),
            lines: state.lines.clone(),
            look: state.look,
            anchor: state.anchor.as_deref(),
            own_loop: None,
        }
    }

    fn width(&self) -> usize {
        let lines = self.lines.iter().chain([&self.heading]);
        let text = lines.map(|line| line.width()).max().unwrap_or(0) * CHARACTER_WIDTH;
        (text + 2 * PADDING).max(self.own_loop.map_or(0, label_width))
    }

    fn height(&self) -> usize {
        HEADING + self.lines.len() * LINE
    }
}

fn arrow_length(label: &str) -> usize {
    STEM + label_width(label) + 3 * PADDING
}

pub(super) fn label_width(label: &str) -> usize {
    shortened(label, LONGEST_LABEL).width() * CHARACTER_WIDTH
}

/// `from` is the top right corner of the parent.
fn draw_arrow(cell: &Cell, from: Option<Point>, to: Point) -> String {
    let from = from.unwrap_or(Point { x: GAP, y: to.y });
    let (x, y, fork) = (to.x, to.y + HEADING / 2, from.x + STEM);
    let bend = if from.y == to.y {
        String::new()
    } else {
        format!("H{}q6 0 6 6V{}q0 6 6 6", fork - 6, y - 6)
    };
    let start = format!("M{} {}", from.x, from.y + HEADING / 2);
    format!(
        "<path d=\"{start}{bend}H{x}m-7-4l7 4-7 4\"/>{}",
        draw_label((fork + x) / 2 - 2, y - 5, cell.label)
    )
}

pub(super) fn draw_label(middle: usize, y: usize, label: &str) -> String {
    let shown = shortened(label, LONGEST_LABEL);
    // At the usual size, a `.` is hard to tell from a `,`.
    let class = if shown.chars().count() == 1 {
        "symbol large"
    } else {
        "symbol"
    };
    let drawn = text(class, middle, y, &shown);
    if shown == label {
        return drawn;
    }
    format!("<g><title>{}</title>{drawn}</g>", escape_xml(label))
}

fn draw_box(cell: &Cell, Point { x, y }: Point) -> String {
    let (width, height) = (cell.width(), cell.height());
    let corner = if cell.lines.is_empty() {
        HEADING / 2
    } else {
        6
    };
    let frame = |inset: usize| {
        let (x, y, corner) = (x + inset, y + inset, corner - inset);
        let (width, height) = (width - 2 * inset, height - 2 * inset);
        format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{corner}\"/>")
    };
    let (class, frames) = match cell.look {
        Look::Plain => ("plain", frame(0)),
        Look::Accepting => ("accepting", frame(0) + &frame(3)),
        Look::Conflict => ("conflict", frame(0)),
        Look::Error => ("conflict", frame(0) + &frame(3)),
        Look::Focus => ("focus", frame(0)),
        Look::Reference => ("reference", frame(0)),
    };
    let mut drawn = format!("<g class=\"{class}\">{frames}");
    let (middle, baseline) = (x + width / 2, y + HEADING / 2 + 4);
    drawn += &if cell.lines.is_empty() {
        text("name centred", middle, baseline, &cell.heading)
    } else {
        text("name", x + PADDING, baseline, &cell.heading)
    };
    for (row, line) in iter::zip(1.., &cell.lines) {
        drawn += &text("item", x + PADDING, baseline + row * LINE, line);
    }
    drawn += "</g>";
    if let Some(anchor) = cell.anchor {
        drawn = format!("<a href=\"#{}\">{drawn}</a>", escape_xml(anchor));
    }
    if let Some(label) = cell.own_loop {
        drawn += &format!(
            "<path d=\"M{} {y}c-8-20 22-20 14 0m-2-7l2 7 6-4\"/>",
            middle - 7
        );
        drawn += &draw_label(middle, y - 20, label);
    }
    drawn + "\n"
}

/// Joins `pieces` into lines of at most `width` characters, and never splits a piece.
pub(super) fn wrapped(
    pieces: impl IntoIterator<Item = impl AsRef<str>>,
    separator: &str,
    width: usize,
) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match (lines.last_mut(), piece.as_ref()) {
            (_, "") => {}
            (Some(line), piece) if line.width() + separator.len() + piece.width() <= width => {
                line.extend([separator, piece]);
            }
            (_, piece) => lines.push(piece.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_graph(random: &mut fastrand::Rng) -> Graph {
        let count = random.usize(1..30);
        let state = |number: usize| State {
            name: number.to_string(),
            note: "n".repeat(random.usize(..9)),
            lines: vec!["item".repeat(random.usize(1..5)); random.usize(..4)],
            look: Look::Plain,
            anchor: None,
            arrows: (0..count)
                .filter(|target| (target + number).is_multiple_of(random.usize(2..12)))
                .map(|target| Arrow {
                    label: "x".repeat(target),
                    target,
                })
                .collect(),
        };
        Graph {
            states: (0..count).map(state).collect(),
            entries: vec![Arrow::default()],
            ..Graph::default()
        }
    }

    #[test]
    fn no_box_or_loop_overlaps_another() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let graph = random_graph(&mut random);
            let cells = spanning_tree(&graph);
            let extents: Vec<_> = iter::zip(&cells, place(&cells))
                .map(|(cell, at)| {
                    let top = at.y - cell.own_loop.map_or(0, |_| LOOP);
                    (at.x, at.x + cell.width(), top, at.y + cell.height())
                })
                .collect();
            for (index, a) in extents.iter().enumerate() {
                for b in &extents[..index] {
                    assert!(a.1 < b.0 || b.1 < a.0 || a.3 < b.2 || b.3 < a.2);
                }
            }
        }
    }
}
