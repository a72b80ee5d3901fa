//! Writes a conflict's example for the terminal.

use unicode_width::UnicodeWidthStr;

use super::textbook::Notation;
use tables::conflicts::{Example, Tree};

/// Two trees that are wider than this together stand one under the other.
const WIDTH: usize = 96;
const GAP: usize = 4;

/// The sentence with the parts of its trees that differ, or a sentence for each action.
pub(super) fn lines(example: &Example, notation: Notation) -> Vec<String> {
    let empty = match notation {
        Notation::Yacc => "%empty",
        _ => "ε",
    };
    let mut lines = Vec::new();
    if let (true, [one, other]) = (example.ambiguous, &example.readings[..]) {
        lines.push(format!("ambiguous: {}", one.sentence()));
        let [left, right] = one.tree.difference(&other.tree);
        let [left, right] =
            [(one, left, right), (other, right, left)].map(|(reading, own, other)| {
                [
                    vec![format!("by {}", reading.action)],
                    outline(own, other, true, empty),
                ]
                .concat()
            });
        let trees = side_by_side(left, right);
        lines.extend(trees.iter().map(|line| format!("  {line}")));
    } else {
        for reading in &example.readings {
            let (action, item) = (reading.action, &reading.item);
            lines.push(format!("{action} `{item}` in: {}", reading.sentence()));
        }
    }
    lines.push(format!("cure: {}", example.cure));
    lines
}

/// A subtree that `other` has too is folded into its tokens.
fn outline(tree: &Tree, other: &Tree, is_root: bool, empty: &str) -> Vec<String> {
    let is_flat = tree.children.iter().all(|child| child.production.is_none());
    if tree.production.is_some() && (is_flat || !is_root && other.contains(tree)) {
        return match tree.tokens().join(" ").as_str() {
            "" => vec![format!("{}: {empty}", tree.symbol)],
            tokens => vec![format!("{}: {tokens}", tree.symbol)],
        };
    }
    let mut lines = vec![tree.symbol.clone()];
    for (number, child) in (1..).zip(&tree.children) {
        let is_last = number == tree.children.len();
        let [branch, below] = if is_last {
            ["└ ", "  "]
        } else {
            ["├ ", "│ "]
        };
        for (row, line) in outline(child, other, false, empty).iter().enumerate() {
            lines.push(format!("{}{line}", if row == 0 { branch } else { below }));
        }
    }
    lines
}

fn side_by_side(left: Vec<String>, right: Vec<String>) -> Vec<String> {
    let width = |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let column = width(&left) + GAP;
    if column + width(&right) > WIDTH {
        return [left, right].concat();
    }
    let row = |index: usize| {
        let [left, right] =
            [&left, &right].map(|lines| lines.get(index).map_or("", String::as_str));
        let padding = " ".repeat(column - left.width());
        format!("{left}{padding}{right}").trim_end().to_owned()
    };
    (0..left.len().max(right.len())).map(row).collect()
}
