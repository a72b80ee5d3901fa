//! Draws a tree for the eye: as an outline, for Graphviz, and as SVG.
//!
//! The workbench's pictures share the [`Svg`] frame and its style, and its derivations the [`Shape`].

use std::fmt::{self, Display};
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Node;
use crate::source::allowance::Allowance;
use crate::source::limits::descend;
use crate::source::names::shortened;

/// Deeper levels of an outline show their depth as a number.
const DEEPEST_OUTLINE: usize = 60;
const LONGEST_LABEL: usize = 40;

pub(super) fn outline(root: &Node, out: &mut dyn Write) -> io::Result<()> {
    // For each ancestor, how many of its children are still to come.
    let mut remaining: Vec<usize> = Vec::new();
    for (depth, node) in root.walk() {
        remaining.truncate(depth);
        if let Some((siblings, ancestors)) = remaining.split_last_mut() {
            *siblings -= 1;
            for &left in ancestors.iter().take(DEEPEST_OUTLINE) {
                out.write_all(if left > 0 { "│ " } else { "  " }.as_bytes())?;
            }
            if ancestors.len() > DEEPEST_OUTLINE {
                write!(out, "({depth}) ")?;
            }
            out.write_all(if *siblings > 0 { "├ " } else { "└ " }.as_bytes())?;
        }
        write!(out, "{}", shortened(node.symbol(), usize::MAX))?;
        match node.token() {
            Some(token) => writeln!(out, " `{}`", shortened(&token.text, usize::MAX))?,
            None => writeln!(out)?,
        }
        remaining.push(node.children().len());
    }
    Ok(())
}

pub(super) fn dot(root: &Node, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph tree {{\n  ordering=out;\n  node [fontname=\"monospace\"];"
    )?;
    let mut ancestors: Vec<usize> = Vec::new();
    for (id, (depth, node)) in root.walk().enumerate() {
        let lines = label(node).map(|line| escape_dot(&shortened(line, LONGEST_LABEL)));
        let label = Vec::from_iter(lines).join("\\n");
        let shape = node.token().map_or("ellipse", |_| "box");
        writeln!(out, "  n{id} [label=\"{label}\", shape={shape}];")?;
        ancestors.truncate(depth);
        if let Some(parent) = ancestors.last() {
            writeln!(out, "  n{parent} -> n{id};")?;
        }
        ancestors.push(id);
    }
    writeln!(out, "}}")
}

/// Text for a quoted dot string, in which Graphviz also reads `&lt;` and the like.
pub fn escape_dot(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

/// Text for XML or HTML, as content or as a quoted attribute.
pub fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\n' | '\t' => escaped.push(character),
            '\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn label(node: &Node) -> impl Iterator<Item = &str> {
    let text = node.token().map(|token| token.text());
    [node.symbol()].into_iter().chain(text)
}

pub(super) fn svg(root: &Node, out: &mut dyn Write) -> io::Result<()> {
    fn shape(node: &Node) -> Shape {
        let class = node.token().map_or("nonterminal", |_| "terminal");
        let children = descend(|| node.children().iter().map(shape).collect());
        Shape::new(label(node), class, children)
    }
    // A shape takes about as much again for the lines of its label.
    let bytes = root.walk().count() * 4 * size_of::<Shape>();
    (Allowance::default().expect_granted(0, bytes)).map_err(io::Error::other)?;
    write!(out, "{}", shape(root).svg("A syntax tree".into()).file())
}

/// Styles every picture. A page holds it once, and puts its own colours over it.
pub const STYLE: &str = include_str!("picture.css");
/// In pixels, as are the others.
pub const CHARACTER_WIDTH: usize = 8;
const LINE_HEIGHT: usize = 16;
const LEVEL_HEIGHT: usize = 56;
const PADDING: usize = 8;
const GAP: usize = 8;

/// A drawn picture, with its size in pixels.
pub struct Svg<Body = String> {
    pub title: String,
    pub width: usize,
    pub height: usize,
    pub body: Body,
}

impl<Body: Display> Svg<Body> {
    /// A file that needs nothing else.
    pub fn file(&self) -> impl Display {
        let paper = "<rect width=\"100%\" height=\"100%\" style=\"fill:#fff;stroke:none\"/>";
        self.element(format!("<style>\n{STYLE}</style>\n{paper}"))
    }

    /// An element for a page that has [`STYLE`].
    pub fn inline(&self) -> String {
        self.element(String::new()).to_string()
    }

    fn element(&self, opening: String) -> impl Display {
        let (width, height, title) = (self.width, self.height, escape_xml(&self.title));
        fmt::from_fn(move |out| {
            writeln!(
                out,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width}\" \
                 height=\"{height}\" viewBox=\"0 0 {width} {height}\" aria-label=\"{title}\">\
                 {opening}\n{}</svg>",
                self.body
            )
        })
    }
}

/// The width and height of a picture of ours, which its first tag gives.
pub fn size_of_svg(svg: &str) -> Option<(usize, usize)> {
    let (_, rest) = svg.split_once("viewBox=\"0 0 ")?;
    let (width, height) = rest.split('"').next()?.split_once(' ')?;
    width.parse().ok().zip(height.parse().ok())
}

/// A line of text in a picture. `class` is of [`STYLE`].
pub fn text(class: &str, x: usize, y: usize, text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let text = escape_xml(text);
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{text}</text>")
}

/// A node of a tree to draw, with the width of its own box and of its whole subtree.
pub struct Shape {
    lines: Vec<String>,
    class: &'static str,
    own_width: usize,
    width: usize,
    levels: usize,
    children: Vec<Shape>,
}

impl Drop for Shape {
    fn drop(&mut self) {
        descend(|| self.children.clear());
    }
}

impl Shape {
    pub fn new<'a>(
        lines: impl IntoIterator<Item = &'a str>,
        class: &'static str,
        children: Vec<Self>,
    ) -> Self {
        let lines = Vec::from_iter(lines.into_iter().map(|it| shortened(it, LONGEST_LABEL)));
        let longest = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let own_width = longest * CHARACTER_WIDTH + 2 * PADDING;
        Self {
            lines,
            class,
            own_width,
            width: (own_width + GAP).max(children.iter().map(|child| child.width).sum()),
            levels: 1 + children.iter().map(|child| child.levels).max().unwrap_or(0),
            children,
        }
    }

    /// The picture of the tree under this node.
    pub fn svg(self, title: String) -> Svg<impl Display> {
        Svg {
            title,
            width: self.width,
            height: self.levels * LEVEL_HEIGHT,
            body: fmt::from_fn(move |out| self.draw(0, GAP, out)),
        }
    }

    /// Draws the subtree in the strip that starts at `left`, its root in the middle.
    fn draw(&self, left: usize, top: usize, out: &mut fmt::Formatter) -> fmt::Result {
        let (middle, width) = (left + self.width / 2, self.own_width);
        let (x, height) = (middle - width / 2, self.lines.len() * LINE_HEIGHT + PADDING);
        let corner = if self.class == "nonterminal" { 0 } else { 12 };
        write!(
            out,
            "<g class=\"{}\"><rect x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             rx=\"{corner}\"/>",
            self.class
        )?;
        for (row, line) in (1..).zip(&self.lines) {
            let class = if row > 1 { "name centred" } else { "centred" };
            out.write_str(&text(class, middle, top + row * LINE_HEIGHT, line))?;
        }
        writeln!(out, "</g>")?;
        let mut left = middle - self.children.iter().map(|child| child.width).sum::<usize>() / 2;
        for child in &self.children {
            let (bottom, x, y) = (top + height, left + child.width / 2, top + LEVEL_HEIGHT);
            write!(out, "<path d=\"M{middle} {bottom}L{x} {y}\"/>")?;
            descend(|| child.draw(left, y, out))?;
            left += child.width;
        }
        Ok(())
    }
}
