//! The derivations of a conflict's example: an [`Example`] goes in, an SVG of each tree comes out.

use unicode_width::UnicodeWidthStr;

use super::layout::{CHARACTER, text};
use super::{Svg, name};
use tables::conflicts::{Example, Tree};

const BOX_HEIGHT: usize = 24;
const LEVEL: usize = 46;
const PADDING: usize = 8;
const GAP: usize = 8;
/// Two trees of at most this many nodes each are drawn whole.
const SMALL: usize = 24;

/// A node, with the width in pixels of its whole subtree.
struct Shape {
    label: String,
    class: &'static str,
    width: usize,
    levels: usize,
    children: Vec<Shape>,
}

/// A picture for each reading. Of two large trees of one sentence, only what differs is drawn.
pub fn trees(example: &Example) -> Vec<Svg> {
    match &example.readings[..] {
        [one, other] if example.ambiguous && size(&one.tree).max(size(&other.tree)) > SMALL => {
            let [one, other] = one.tree.difference(&other.tree);
            vec![svg(one, Some(other)), svg(other, Some(one))]
        }
        readings => (readings.iter().map(|reading| svg(&reading.tree, None))).collect(),
    }
}

fn size(tree: &Tree) -> usize {
    1 + tree.children.iter().map(size).sum::<usize>()
}

fn svg(tree: &Tree, rival: Option<&Tree>) -> Svg {
    let children = tree.children.iter().map(|child| Shape::of(child, rival));
    let root = Shape::rule(tree, children.collect());
    let mut body = String::new();
    root.draw(0, GAP, &mut body);
    Svg {
        title: format!("A derivation of {}", tree.symbol),
        width: root.width,
        height: (root.levels - 1) * LEVEL + BOX_HEIGHT + 2 * GAP,
        body,
    }
}

impl Shape {
    /// A subtree that `rival` has too is folded into its tokens.
    fn of(tree: &Tree, rival: Option<&Tree>) -> Self {
        if tree.production.is_none() {
            return Self::new(&tree.symbol, "terminal", Vec::new());
        }
        let children = if !rival.is_some_and(|rival| rival.contains(tree)) || size(tree) <= 2 {
            let children = tree.children.iter();
            children.map(|child| Self::of(child, rival)).collect()
        } else {
            let tokens = Some(tree.tokens().join(" ")).filter(|tokens| !tokens.is_empty());
            Vec::from_iter(tokens.map(|tokens| Self::new(&tokens, "reference", Vec::new())))
        };
        Self::rule(tree, children)
    }

    fn rule(tree: &Tree, mut children: Vec<Self>) -> Self {
        if children.is_empty() {
            children.push(Self::new("%empty", "reference", Vec::new()));
        }
        Self::new(&tree.symbol, "nonterminal", children)
    }

    fn new(label: &str, class: &'static str, children: Vec<Self>) -> Self {
        let label = name(label);
        let below: usize = children.iter().map(|child| child.width).sum();
        Self {
            width: below.max(box_width(&label) + GAP),
            levels: 1 + children.iter().map(|child| child.levels).max().unwrap_or(0),
            label,
            class,
            children,
        }
    }

    /// Draws the subtree in the strip that starts at `left`, its root in the middle.
    fn draw(&self, left: usize, top: usize, body: &mut String) {
        let (middle, width) = (left + self.width / 2, box_width(&self.label));
        let corner = if self.children.is_empty() {
            BOX_HEIGHT / 2
        } else {
            0
        };
        *body += &format!(
            "<g class=\"{}\"><rect x=\"{}\" y=\"{top}\" width=\"{width}\" \
             height=\"{BOX_HEIGHT}\" rx=\"{corner}\"/>{}</g>\n",
            self.class,
            middle - width / 2,
            text("centred", middle, top + BOX_HEIGHT / 2 + 4, &self.label)
        );
        let mut left = middle - self.children.iter().map(|child| child.width).sum::<usize>() / 2;
        for child in &self.children {
            let (bottom, x, y) = (top + BOX_HEIGHT, left + child.width / 2, top + LEVEL);
            *body += &format!("<path d=\"M{middle} {bottom}L{x} {y}\"/>");
            child.draw(left, y, body);
            left += child.width;
        }
    }
}

fn box_width(label: &str) -> usize {
    label.width() * CHARACTER + 2 * PADDING
}
