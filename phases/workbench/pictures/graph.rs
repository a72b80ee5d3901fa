//! A state diagram before it has a layout. Graphviz needs no more, so its dot is written here.

use super::circles::Plan;
use base::files::drawing::escape_dot;

#[derive(Default)]
pub struct Graph {
    pub title: String,
    /// What the reader must know about the picture, such as its legend. It may have several lines.
    pub caption: String,
    pub states: Vec<State>,
    /// The states at which reading begins, each with the label of the arrow that enters it.
    pub entries: Vec<Arrow>,
    /// Where the states stand, if their maker knows a better layout than a tree.
    pub plan: Option<Plan>,
}

#[derive(Default)]
pub struct State {
    pub name: String,
    /// Stands beside the name: the token that the state accepts, say.
    pub note: String,
    /// Stand under the name: its items.
    pub lines: Vec<String>,
    pub look: Look,
    /// Where a page tells more about it.
    pub anchor: Option<String>,
    pub arrows: Vec<Arrow>,
}

#[derive(Default)]
pub struct Arrow {
    pub label: String,
    /// An index into [`Graph::states`].
    pub target: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Look {
    #[default]
    Plain,
    Accepting,
    Conflict,
    /// A final state of a lexer that reports a fault.
    Error,
    /// The state that a neighbourhood is drawn around.
    Focus,
    /// Stands for states that are drawn elsewhere.
    Reference,
}

impl State {
    pub fn heading(&self) -> String {
        format!("{} {}", self.name, self.note).trim().to_owned()
    }
}

impl Graph {
    pub fn dot(&self) -> String {
        let mut dot = dot_opening(&self.title);
        let caption = self.caption.lines().map(|line| escape_dot(line) + "\\l");
        dot += &format!("  label=\"{}\";\n", String::from_iter(caption));
        for (index, state) in self.states.iter().enumerate() {
            let mut label = escape_dot(&state.heading());
            let mut shape = "ellipse";
            if !state.lines.is_empty() {
                shape = "box";
                label += "\\n";
                label.extend(state.lines.iter().map(|line| escape_dot(line) + "\\l"));
            }
            let look = match state.look {
                Look::Plain => "",
                Look::Accepting => ", peripheries=2",
                Look::Conflict => ", color=red, penwidth=2",
                Look::Error => ", color=red, peripheries=2",
                Look::Focus => ", penwidth=2",
                Look::Reference => ", style=dashed",
            };
            dot += &format!("  s{index} [label=\"{label}\", shape={shape}{look}];\n");
            for Arrow { label, target } in &state.arrows {
                let label = escape_dot(label);
                dot += &format!("  s{index} -> s{target} [label=\"{label}\"];\n");
            }
        }
        for (index, Arrow { label, target }) in self.entries.iter().enumerate() {
            let label = escape_dot(label);
            dot += &format!("  entry{index} [shape=point];\n");
            dot += &format!("  entry{index} -> s{target} [label=\"{label}\"];\n");
        }
        dot + "}\n"
    }
}

/// The first lines of a dot file that is read from left to right.
pub(super) fn dot_opening(title: &str) -> String {
    format!(
        "digraph \"{}\" {{\n  rankdir=LR;\n  node [fontname=monospace];\n  edge [fontname=monospace];\n",
        escape_dot(title)
    )
}
