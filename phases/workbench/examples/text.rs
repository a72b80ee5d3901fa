//! An example goes in; its lines for the terminal come out.

use unicode_width::UnicodeWidthStr;

use super::{Example, Reading, Tree};
use base::source::names::shortened;

/// Two trees that are wider than this together stand one under the other.
const WIDTH: usize = 96;
const GAP: usize = 4;

impl Example {
    /// The sentence with the parts of its trees that differ, or a sentence for each action.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let (true, [one, other]) = (self.ambiguous, &self.readings[..]) {
            lines.push(format!("ambiguous: {}", one.sentence()));
            let [left, right] = one.tree.difference(&other.tree);
            let trees = side_by_side(one.outline(left, right), other.outline(right, left));
            lines.extend(trees.iter().map(|line| format!("  {line}")));
        } else {
            for reading in &self.readings {
                lines.push(format!("{} in: {}", reading.title(), reading.sentence()));
            }
        }
        lines.push(format!("cure: {}", self.cure));
        lines
            .iter()
            .map(|line| shortened(line, usize::MAX))
            .collect()
    }
}

impl Reading {
    /// The tokens, with a `•` at the conflict.
    pub fn sentence(&self) -> String {
        [&self.prefix[..], &["•".into()], &self.rest]
            .concat()
            .join(" ")
    }

    fn title(&self) -> String {
        format!("{} `{}`", self.action, self.item)
    }

    fn outline(&self, part: &Tree, other: &Tree) -> Vec<String> {
        let mut lines = vec![format!("by {}", self.action)];
        draw(part, other, String::new(), "", &mut lines);
        lines
    }
}

/// Adds the lines of `tree`, after `lead` on the first and after `indent` on the others.
/// A subtree that `other` has too is folded into its tokens.
fn draw(tree: &Tree, other: &Tree, lead: String, indent: &str, lines: &mut Vec<String>) {
    let line = lead + &tree.symbol;
    let is_flat = tree.children.iter().all(|child| child.production.is_none());
    if tree.production.is_none() {
        lines.push(line);
    } else if is_flat || !indent.is_empty() && other.contains(tree) {
        lines.push(match tree.tokens().join(" ").as_str() {
            "" => format!("{line}: %empty"),
            tokens => format!("{line}: {tokens}"),
        });
    } else {
        lines.push(line);
        for (index, child) in tree.children.iter().enumerate() {
            let is_last = index + 1 == tree.children.len();
            let (branch, below) = if is_last {
                ("└ ", "  ")
            } else {
                ("├ ", "│ ")
            };
            draw(
                child,
                other,
                format!("{indent}{branch}"),
                &format!("{indent}{below}"),
                lines,
            );
        }
    }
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
