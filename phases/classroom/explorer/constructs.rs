//! Items with their tokens go in; the node that each was translated from comes out.
//!
//! An RPN file tells only an item's position, but that is enough. Postfix code lists a construct's
//! parts before its own words, so a word's node is the lowest that holds both its token and the
//! code just before it, if that code does not start earlier in the source.

use std::ops::Range;

use super::data::{Item, Style, Token};
use super::tree::Tree;
use crate::files::RpnFile;
use crate::files::rpn::ItemKind;
use crate::words::Word;

pub(super) fn link(items: &mut [Item], file: &RpnFile, tokens: &[Token], tree: &Tree) {
    let mut starts: Vec<usize> = file.routines.iter().map(|it| it.address as usize).collect();
    starts.sort_unstable();
    let is_operator = |address: usize| file.code[address].kind == ItemKind::Operator;
    let mut before: Option<usize> = None;
    let mut tests = Vec::new();
    for run in runs(items, &starts) {
        if starts.binary_search(&run.start).is_ok() {
            before = None;
        }
        let Some((token, leaf)) =
            (items[run.start].token).and_then(|it| Some((it, tree.leaf(it)?)))
        else {
            continue;
        };
        let Token { text, style, .. } = &tokens[token];
        let has_word = run.clone().any(is_operator);
        let mut node = tree.nodes[leaf].parent.unwrap_or(leaf);
        if *style == Style::Symbol {
            // A rule such as `addOp: "+"` is not the construct.
            node = tree.climb(node, |covered| covered.len() > 1);
        }
        let is_inside_operand = before.is_some_and(|it| tree.nodes[it].tokens().contains(&token));
        if let Some(part) = before.filter(|&part| has_word && tree.nodes[part].first >= token) {
            node = tree.around(node, part);
        }
        let is_value = matches!(style, Style::Name | Style::Number | Style::String);
        for address in run.clone() {
            let item = &mut items[address];
            let is_spelled = match file.code[address].kind {
                ItemKind::Operator | ItemKind::Label => false,
                _ if item.word.eq_ignore_ascii_case(text) => true,
                ItemKind::Constant => is_value && address == run.start && node_is(tree, node, 1),
                _ => false,
            };
            item.node = Some(if is_spelled || is_value && !has_word {
                leaf
            } else {
                node
            });
            let is_test = is_operator(address) && item.word == Word::JumpIfFalse.name();
            if is_test && (address > run.start + 1 || is_inside_operand) {
                tests.push(address);
            }
        }
        before = items[run.end - 1].node;
    }
    for address in tests {
        widen_test(items, address, tree);
    }
}

fn node_is(tree: &Tree, node: usize, length: usize) -> bool {
    tree.nodes[node].tokens().len() == length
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

/// A `JF` that has the position of its condition belongs to the construct that also holds the
/// code which it skips or repeats.
fn widen_test(items: &mut [Item], address: usize, tree: &Tree) {
    let (Some(own), Some(target)) = (items[address].node, items[address].target) else {
        return;
    };
    let governed = Some(target.min(address + 1)).filter(|_| target != address + 1);
    let governed = governed.and_then(|it| items.get(it)?.node);
    let condition = items[address.saturating_sub(2)].node.unwrap_or(own);
    let length = tree.nodes[condition].tokens().len();
    let node = governed.map_or(own, |governed| tree.around(own, governed));
    let node = tree.climb(node, |covered| covered.len() > length);
    for item in &mut items[address - 1..=address] {
        item.node = Some(node);
    }
}
