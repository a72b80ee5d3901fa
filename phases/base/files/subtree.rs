//! Picks one statement's subtree by its line, since a whole program's tree is too wide for a page.

use super::Node;
use crate::source::limits::descend;
use crate::source::{Diagnostic, Error};

/// The smallest subtree that starts on `line` and has as many of its tokens as any such subtree.
pub fn at_line(root: Node, line: u32) -> Result<Node, Error> {
    let mut path = survey(&root, line)
        .best
        .map(|(_, path)| path)
        .ok_or_else(|| {
            Diagnostic::new(
                "no-subtree",
                format!("nothing in the tree starts on line {line}"),
            )
            .hint("give `--line` the line on which a statement starts")
        })?;
    let mut node = root;
    while let (Some(index), Node::Branch(branch)) = (path.pop(), &mut node) {
        node = std::mem::take(&mut branch.children)
            .into_vec()
            .swap_remove(index);
    }
    Ok(node)
}

#[derive(Default)]
struct Survey {
    /// The lines of a subtree's first and last tokens.
    lines: Option<(u32, u32)>,
    /// How many of its tokens are on the line.
    tokens: usize,
    /// The best subtree in it: its tokens on the line, and the children that lead there, last first.
    best: Option<(usize, Vec<usize>)>,
}

fn survey(node: &Node, line: u32) -> Survey {
    let mut whole = Survey::default();
    if let Some(token) = node.token() {
        let own = token.position().own_line();
        (whole.lines, whole.tokens) = (Some((own, own)), usize::from(own == line));
    }
    for (index, child) in node.children().iter().enumerate() {
        let part = descend(|| survey(child, line));
        if let Some((first, last)) = part.lines {
            whole.lines = Some(
                whole
                    .lines
                    .map_or((first, last), |(a, b)| (a.min(first), b.max(last))),
            );
        }
        whole.tokens += part.tokens;
        if let Some((tokens, mut path)) = part.best
            && whole.best.as_ref().is_none_or(|(most, _)| tokens > *most)
        {
            path.push(index);
            whole.best = Some((tokens, path));
        }
    }
    let most = whole.best.as_ref().map_or(0, |(tokens, _)| *tokens);
    let starts_here = whole.lines.is_some_and(|(first, _)| first == line);
    // A list of statements has one token more than its first statement: the `;` after it.
    let is_list = matches!(node.children(), [Node::Branch(_), Node::Leaf(after), _, ..] if after.text() == ";")
        && whole.lines.is_some_and(|(_, last)| last > line);
    if starts_here && whole.tokens > most && !is_list {
        whole.best = Some((whole.tokens, Vec::new()));
    }
    whole
}
