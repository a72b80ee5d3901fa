//! Finds the token that each RPN item came from. A student's file may have wrong positions, or none.

use std::collections::{HashMap, VecDeque};

use super::tokens::{Places, Tokens};
use super::tree::token_numbered;
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use pipeline::alignment::Alignment;

/// The tokens, and whether some item had no position that leads to one, and took that of ours.
/// `ours` is our translation of the numbered tree.
pub(super) fn origins(
    file: &RpnFile,
    has_positions: bool,
    tokens: &Tokens,
    ours: Option<&RpnFile>,
) -> (Vec<Option<usize>>, bool) {
    let none = || vec![None; file.code.len()];
    let lent = ours.map_or_else(none, |ours| lend_tokens(file, ours));
    let by = |places: &Places| -> Vec<_> {
        let items = file.code.iter();
        items.map(|item| places.at(item.position())).collect()
    };
    // A student's positions may be counted as their lexer counts, so each reading is tried on the
    // items that spell their tokens.
    let fitness = |found: &Vec<Option<usize>>| {
        let pairs = found.iter().zip(&file.code);
        let pairs = pairs.filter_map(|(token, item)| Some((&tokens.list[(*token)?], item)));
        pairs
            .filter(|(token, item)| token.text == item.word)
            .count()
    };
    let own = std::cmp::max_by_key(by(&tokens.stated), by(&tokens.found), fitness);
    let is_trusted = has_positions && 2 * fitness(&own) >= fitness(&lent);
    let own = if is_trusted { own } else { none() };
    let merged: Vec<_> = own
        .iter()
        .zip(lent)
        .map(|(own, lent)| own.or(lent))
        .collect();
    let are_borrowed = merged != own;
    (merged, are_borrowed)
}

/// For each item of `file`, the token of our item that stands in its place.
fn lend_tokens(file: &RpnFile, ours: &RpnFile) -> Vec<Option<usize>> {
    /// Labels may be numbered in any way.
    fn words(file: &RpnFile) -> Vec<Option<&str>> {
        let items = file.code.iter();
        Vec::from_iter(items.map(|it| (it.kind != ItemKind::Label).then_some(&*it.word)))
    }
    let alignment = Alignment::new(&words(ours), &words(file));
    let replaced = (alignment.gaps.iter()).filter(|gap| gap.expected.len() == gap.found.len());
    let replaced = replaced.flat_map(|gap| gap.expected.clone().zip(gap.found.clone()));
    let mut tokens = vec![None; file.code.len()];
    for (our, address) in alignment.pairs().chain(replaced) {
        tokens[address] = token_numbered(ours.code[our].line);
    }
    // What has only moved, as in code that groups the other way, is found by its word and order.
    let mut spare: HashMap<&str, VecDeque<usize>> = HashMap::new();
    for our in alignment.gaps.iter().flat_map(|gap| gap.expected.clone()) {
        let Item { word, line, .. } = &ours.code[our];
        spare.entry(word).or_default().extend(token_numbered(*line));
    }
    for address in alignment.gaps.iter().flat_map(|gap| gap.found.clone()) {
        let item = Some(&file.code[address]).filter(|item| item.kind != ItemKind::Label);
        let moved = item.and_then(|item| spare.get_mut(&*item.word)?.pop_front());
        tokens[address] = moved.or(tokens[address]);
    }
    tokens
}
