//! Pictures of a language: a lexer, an LR automaton or rules go in, SVG or dot comes out.

mod characters;
pub mod derivation;
mod graph;
mod layout;
pub mod lexer;
pub mod parser;
pub mod syntax;

use base::files::drawing::escape_xml;
use base::source::names::{choices, quoted, shortened};
use base::source::{Diagnostic, Error};
use tables::grammar::{Grammar, RuleId};

/// Styles every picture. A page holds it once, and puts its own colours over it.
pub const STYLE: &str = include_str!("picture.css");
const LONGEST_NAME: usize = 40;

/// What can be written as a file of its own.
pub enum Picture<'a> {
    States(graph::Graph),
    Rules(&'a Grammar, Vec<RuleId>),
}

impl Picture<'_> {
    pub fn svg(&self) -> String {
        match self {
            Self::States(graph) => graph.svg().file(),
            Self::Rules(grammar, rules) => syntax::svg(grammar, rules).file(),
        }
    }

    pub fn dot(&self) -> String {
        match self {
            Self::States(graph) => graph.dot(),
            Self::Rules(grammar, rules) => syntax::dot(grammar, rules),
        }
    }
}

/// A drawn picture, with its size in pixels.
pub struct Svg {
    title: String,
    width: usize,
    height: usize,
    body: String,
}

impl Svg {
    /// A file that needs nothing else.
    fn file(&self) -> String {
        let paper = "<rect width=\"100%\" height=\"100%\" style=\"fill:#fff;stroke:none\"/>";
        self.element(&format!("<style>\n{STYLE}</style>\n{paper}"))
    }

    /// An element for a page that has [`STYLE`].
    pub fn inline(&self) -> String {
        self.element("")
    }

    fn element(&self, opening: &str) -> String {
        let (width, height, body) = (self.width, self.height, &self.body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\" aria-label=\"{}\">\
             {opening}\n{body}</svg>\n",
            escape_xml(&self.title)
        )
    }
}

/// A user's name for something, on one line and short enough for a box.
fn name(text: &str) -> String {
    shortened(text, LONGEST_NAME)
}

fn unknown(noun: &str, name: &str, known: &[&str]) -> Error {
    let message = format!("there is no {noun} {} to draw", quoted(name));
    let diagnostic = Diagnostic::new("no-picture", message);
    diagnostic.hint(choices(name, known)).into()
}
