//! Picks one statement's subtree by its line, since a whole program's tree is too wide for a page.

use std::mem::take;

use super::Node;
use crate::source::limits::descend;
use crate::source::{Diagnostic, Error};

/// The smallest subtree that starts on `line` and has as many of its tokens as any such subtree.
///
/// Of a rule that `is_flat`, as a list of statements is, only the items that start there count.
pub fn at_line(root: Node, line: u32, is_flat: &dyn Fn(&str) -> bool) -> Result<Node, Error> {
    let Some((_, mut path)) = survey(&root, line, is_flat).best else {
        let message = format!("nothing in the tree starts on line {line}");
        let hint = "give `--line` the line on which a statement starts";
        return Err(Diagnostic::new("no-subtree", message).hint(hint).into());
    };
    let mut node = root;
    while let (Some(index), Node::Branch(branch)) = (path.pop(), &mut node) {
        node = take(&mut branch.children).into_vec().swap_remove(index);
    }
    if let Node::Branch(list) = &mut node
        && is_flat(&list.rule)
    {
        let mut items = take(&mut list.children).into_vec();
        items.retain(|item| survey(item, line, is_flat).starts_on(line));
        list.children = items.into();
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

impl Survey {
    fn starts_on(&self, line: u32) -> bool {
        self.lines.is_some_and(|(first, _)| first == line)
    }

    fn offer(&mut self, tokens: usize, path: Vec<usize>) {
        if self.best.as_ref().is_none_or(|(most, _)| tokens > *most) {
            self.best = Some((tokens, path));
        }
    }
}

fn survey(node: &Node, line: u32, is_flat: &dyn Fn(&str) -> bool) -> Survey {
    let mut whole = Survey::default();
    if let Some(token) = node.token() {
        let own = token.position().own_line();
        (whole.lines, whole.tokens) = (Some((own, own)), usize::from(own == line));
    }
    let mut items_here = 0;
    for (index, child) in node.children().iter().enumerate() {
        let part = descend(|| survey(child, line, is_flat));
        if let Some((first, last)) = part.lines {
            let (least, most) = whole.lines.unwrap_or((first, last));
            whole.lines = Some((least.min(first), most.max(last)));
        }
        whole.tokens += part.tokens;
        items_here += usize::from(part.starts_on(line) && matches!(child, Node::Branch(_)));
        if let Some((tokens, mut path)) = part.best {
            path.push(index);
            whole.offer(tokens, path);
        }
    }
    let is_candidate = match node.children() {
        _ if matches!(node, Node::Branch(list) if is_flat(&list.rule)) => items_here > 1,
        // A nested list of statements has one token more than its first statement: the `;`.
        [Node::Branch(_), Node::Leaf(after), _, ..] if after.text() == ";" => {
            whole.lines == Some((line, line))
        }
        _ => whole.starts_on(line),
    };
    if is_candidate {
        whole.offer(whole.tokens, Vec::new());
    }
    whole
}
