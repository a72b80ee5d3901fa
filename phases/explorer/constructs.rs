//! Finds the node of the tree that each RPN item was translated from.
//!
//! An RPN file tells only an item's position, but that is enough. Postfix code lists a construct's
//! parts before its own words, so a word's node is the lowest that holds both its token and the
//! code just before it, if that code does not start earlier in the source.

use std::ops::Range;

use super::data::{Item, Style, Token};
use super::tree::Tree;
use base::files::RpnFile;
use base::files::rpn::ItemKind;
use base::source::names::key;
use base::words::Word;

pub(super) fn link(items: &mut [Item], file: &RpnFile, tokens: &[Token], tree: &Tree) {
    let mut routines: Vec<usize> = file.routines.iter().map(|it| it.address as usize).collect();
    routines.sort_unstable();
    let mut walk = Walk {
        file,
        tokens,
        tree,
        before: None,
        furthest: 0,
    };
    let mut tests = Vec::new();
    for run in runs(items, &routines) {
        if routines.binary_search(&run.start).is_ok() {
            (walk.before, walk.furthest) = (None, 0);
        }
        let Some(token) = items[run.start].token else {
            continue;
        };
        let Some(leaf) = tree.leaf(token) else {
            continue;
        };
        let construct = walk.construct(run.clone(), token, leaf);
        for address in run.clone() {
            let is_leaf = walk.is_leaf(address, run.clone(), token);
            items[address].node = Some(if is_leaf { leaf } else { construct });
            let is_in_condition = address > run.start + 1 || walk.is_within_before(token);
            if walk.is(address, Word::JumpIfFalse) && is_in_condition {
                tests.push(address);
            }
        }
        (walk.before, walk.furthest) = (items[run.end - 1].node, walk.furthest.max(token));
    }
    for address in tests {
        widen_test(items, address, tree);
    }
}

/// The stretches of items that have one token, within one routine.
fn runs(items: &[Item], routines: &[usize]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (address, item) in items.iter().enumerate() {
        let starts_routine = routines.binary_search(&address).is_ok();
        match runs.last_mut() {
            Some(run) if items[run.start].token == item.token && !starts_routine => run.end += 1,
            _ => runs.push(address..address + 1),
        }
    }
    runs
}

struct Walk<'a> {
    file: &'a RpnFile,
    tokens: &'a [Token],
    tree: &'a Tree,
    /// The node of the last item.
    before: Option<usize>,
    /// The last token of the source that this routine's code has reached.
    furthest: usize,
}

impl Walk<'_> {
    fn construct(&self, run: Range<usize>, token: usize, leaf: usize) -> usize {
        let Self { file, tree, .. } = *self;
        let has = |kind| file.code[run.clone()].iter().any(|item| item.kind == kind);
        let mut node = tree.nodes[leaf].parent.unwrap_or(leaf);
        // A rule that only spells a token, such as `addOp: "+"`, is not the construct.
        let style = self.tokens[token].style;
        let opens_body = has(ItemKind::Routine) && style == Style::Keyword;
        if style == Style::Symbol || opens_body {
            node = tree.climb(node, |covered| covered.len() > 1);
        }
        let Some(before) = self.before.filter(|_| has(ItemKind::Operator)) else {
            return node;
        };
        let is_part = tree.nodes[before].first >= token
            || file.code[run.start].kind == ItemKind::Field
            // A jump whose token lies behind closes the branch before it. `break` does not.
            || self.is(run.end - 1, Word::Jump) && token < self.furthest;
        if is_part {
            tree.around(node, before)
        } else {
            node
        }
    }

    /// Whether an item is its token, and not something that a construct has added there.
    fn is_leaf(&self, address: usize, mut run: Range<usize>, token: usize) -> bool {
        let (item, token) = (&self.file.code[address], &self.tokens[token]);
        let is_operator = |address: usize| self.file.code[address].kind == ItemKind::Operator;
        let is_literal = matches!(token.style, Style::Number | Style::String);
        match item.kind {
            ItemKind::Operator | ItemKind::Label => false,
            _ if key(&item.word, true) == key(&token.text, true) => true,
            ItemKind::Constant if is_literal => address == run.start,
            // The value of a named constant.
            ItemKind::Constant => token.style == Style::Name && !run.any(is_operator),
            _ => false,
        }
    }

    fn is_within_before(&self, token: usize) -> bool {
        (self.before).is_some_and(|node| self.tree.nodes[node].tokens().contains(&token))
    }

    fn is(&self, address: usize, word: Word) -> bool {
        let item = &self.file.code[address];
        item.kind == ItemKind::Operator && item.word == word.name()
    }
}

/// A `JF` that has the position of its condition belongs to the construct that also holds the
/// code which it skips or repeats.
fn widen_test(items: &mut [Item], address: usize, tree: &Tree) {
    let (Some(own), Some(target)) = (items[address].node, items[address].target) else {
        return;
    };
    let governed = Some(target.min(address + 1)).filter(|_| target != address + 1);
    let node = match governed.and_then(|it| items.get(it)?.node) {
        Some(governed) => tree.around(own, governed),
        None => {
            let condition = items[address.saturating_sub(2)].node.unwrap_or(own);
            let length = tree.nodes[condition].tokens().len();
            tree.climb(own, |covered| covered.len() > length)
        }
    };
    for item in &mut items[address - 1..=address] {
        item.node = Some(node);
    }
}
