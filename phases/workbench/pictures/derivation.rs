//! Draws the derivations of a conflict's [`Example`], a tree for each way to read it.

use std::fmt::Display;

use base::files::drawing::{Shape, Svg};
use tables::conflicts::{Example, Tree};

/// Two trees of at most this many nodes each are drawn whole.
const SMALL: usize = 24;

/// A picture for each reading. Of two large trees of one sentence, only what differs is drawn.
pub fn trees(example: &Example) -> Vec<Svg<impl Display>> {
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

/// A subtree that `rival` has too is folded.
pub fn svg(tree: &Tree, rival: Option<&Tree>) -> Svg<impl Display + use<>> {
    unfolded(tree, rival).svg(format!("A derivation of {}", tree.symbol))
}

fn unfolded(tree: &Tree, rival: Option<&Tree>) -> Shape {
    let children = tree.children.iter().map(|child| shape(child, rival));
    let mut children = Vec::from_iter(children);
    if children.is_empty() {
        children.push(Shape::new(["ε"], "reference", Vec::new()));
    }
    Shape::new([&*tree.symbol], "nonterminal", children)
}

/// A subtree that `rival` has too is folded into its tokens.
fn shape(tree: &Tree, rival: Option<&Tree>) -> Shape {
    if tree.production.is_none() {
        return Shape::new([&*tree.symbol], "terminal", Vec::new());
    }
    if size(tree) <= 2 || !rival.is_some_and(|rival| rival.contains(tree)) {
        return unfolded(tree, rival);
    }
    let tokens = tree.tokens().join(" ");
    let tokens = if tokens.is_empty() { "ε" } else { &tokens };
    let folded = Shape::new([tokens], "reference", Vec::new());
    Shape::new([&*tree.symbol], "nonterminal", vec![folded])
}
