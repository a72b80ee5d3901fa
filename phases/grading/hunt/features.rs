//! The features that a tree exercises, by which the hunt tells a new program from one that it has.
//!
//! The classic mistakes lie where two constructs meet, so a feature is not only a production but
//! also a pair: `_ - _` as the left operand of `_ - _`, or an `if` in a loop.

use std::collections::HashSet;

use super::vocabulary::Vocabulary;
use crate::marking::Identity;
use base::files::Node;
use language::Language;

pub(super) type Features = HashSet<Identity>;

pub(super) fn features(tree: &Node, language: &Language, vocabulary: &Vocabulary) -> Features {
    let mut features = Features::new();
    let shape = |node| shape(node, language, vocabulary);
    for (_, node) in tree.walk() {
        let is_list = language.settings.is_list(node.symbol());
        match node.children() {
            [] => features.extend([shape(node)]),
            [only] => features.extend([Identity::of((node.symbol(), only.symbol()))]),
            children => {
                let outer = shape(node);
                for (place, child) in children.iter().enumerate() {
                    // A list has a first item and later ones, however long it is.
                    let place = if is_list { place.min(1) } else { place };
                    features.insert(Identity::of((outer, place, shape(child.past_chains()))));
                }
            }
        }
    }
    features
}

/// A node's symbol with its operators and keywords. All operands look alike.
fn shape(node: &Node, language: &Language, vocabulary: &Vocabulary) -> Identity {
    if language.settings.is_list(node.symbol()) {
        return Identity::of(node.symbol());
    }
    let is_constant = |kind: &str| language.settings.constants.contains_key(kind);
    let signs = node.children().iter().map(|child| {
        let token = child.past_chains().token()?;
        (vocabulary.is_closed(&token.kind) && !is_constant(&token.kind)).then_some(&token.text)
    });
    Identity::of((node.symbol(), signs.collect::<Vec<_>>()))
}
