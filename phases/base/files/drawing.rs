//! A syntax tree for the eye: as an outline, for Graphviz, and as SVG.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Node;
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
        let lines: Vec<String> = label(node).iter().map(|line| escape_dot(line)).collect();
        let shape = if node.token().is_some() {
            "box"
        } else {
            "ellipse"
        };
        writeln!(
            out,
            "  n{id} [label=\"{}\", shape={shape}];",
            lines.join("\\n")
        )?;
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

fn label(node: &Node) -> Vec<String> {
    let text = node.token().map(|token| token.text.as_str());
    let lines = [node.symbol()].into_iter().chain(text);
    lines.map(|line| shortened(line, LONGEST_LABEL)).collect()
}

const CHARACTER_WIDTH: usize = 8;
const LINE_HEIGHT: usize = 16;
const LEVEL_HEIGHT: usize = 60;
const PADDING: usize = 6;
const GAP: usize = 8;

/// A node with the width of its own box and of its whole subtree, in pixels.
struct Measured {
    lines: Vec<String>,
    is_leaf: bool,
    own_width: usize,
    width: usize,
    levels: usize,
    children: Vec<Measured>,
}

impl Drop for Measured {
    fn drop(&mut self) {
        descend(|| self.children.clear());
    }
}

pub(super) fn svg(root: &Node, out: &mut dyn Write) -> io::Result<()> {
    let root = measure(root);
    let (width, height) = (root.width + GAP, root.levels * LEVEL_HEIGHT);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" font-size=\"13\" \
         text-anchor=\"middle\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>"
    )?;
    draw(&root, GAP / 2, GAP, out)?;
    writeln!(out, "</svg>")
}

fn measure(node: &Node) -> Measured {
    let lines = label(node);
    let longest = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let own_width = longest * CHARACTER_WIDTH + 2 * PADDING;
    let children: Vec<Measured> = descend(|| node.children().iter().map(measure).collect());
    Measured {
        lines,
        is_leaf: node.token().is_some(),
        own_width,
        width: (own_width + GAP).max(children.iter().map(|child| child.width).sum()),
        levels: 1 + children.iter().map(|child| child.levels).max().unwrap_or(0),
        children,
    }
}

/// Draws a subtree in the strip that starts at `left`, its root in the middle.
fn draw(node: &Measured, left: usize, top: usize, out: &mut dyn Write) -> io::Result<()> {
    let middle = left + node.width / 2;
    let height = node.lines.len() * LINE_HEIGHT + PADDING;
    let (fill, corner) = if node.is_leaf {
        ("#fff4d6", 0)
    } else {
        ("#e4eefb", 10)
    };
    let (x, width) = (middle - node.own_width / 2, node.own_width);
    writeln!(
        out,
        "<rect x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"{corner}\" \
         fill=\"{fill}\" stroke=\"#556\"/>"
    )?;
    for (index, line) in node.lines.iter().enumerate() {
        let y = top + (index + 1) * LINE_HEIGHT - 1;
        let weight = if index > 0 {
            " font-weight=\"bold\""
        } else {
            ""
        };
        writeln!(
            out,
            "<text x=\"{middle}\" y=\"{y}\"{weight}>{}</text>",
            escape_xml(line)
        )?;
    }
    let children_width: usize = node.children.iter().map(|child| child.width).sum();
    let mut left = middle - children_width / 2;
    let (bottom, next_top) = (top + height, top + LEVEL_HEIGHT);
    for child in &node.children {
        let end = left + child.width / 2;
        writeln!(
            out,
            "<path d=\"M{middle} {bottom}L{end} {next_top}\" stroke=\"#556\"/>"
        )?;
        descend(|| draw(child, left, next_top, out))?;
        left += child.width;
    }
    Ok(())
}
