//! Marks a parser's tree, exactly, or with what an abridged or an abstract tree leaves out.

use super::finding::Finding;
use super::mark::{Mark, Strictness};
use super::pieces::{Piece, Pieces};
use super::reference::Reference;
use super::terms::Terms;
use base::files::Node;
use base::source::Position;
use base::source::names::quoted;
use pipeline::alignment::{Alignment, Gap, longest_answer};

pub(super) fn mark(reference: &Reference, root: &Node, strictness: &Strictness) -> Mark {
    let most = longest_answer(reference.exact_tree.pieces.len());
    let (expected, found) = match strictness.exact_tree {
        _ if strictness.abstract_tree => (
            &reference.abstract_tree().pieces,
            Pieces::exact(Some(root), most),
        ),
        true => (&reference.exact_tree, Pieces::exact(Some(root), most)),
        false => (&reference.abridged_tree, abridged(reference, root)),
    };
    let alignment = Alignment::new(&expected.pieces, &found.pieces);
    let difference = (alignment.gaps.first()).map(|gap| difference(expected, &found, gap));
    let findings = difference.map(|difference| explain(reference, root, difference, strictness));
    let mark = Mark::new(alignment.score(), findings.unwrap_or_default());
    if !strictness.positions {
        return mark;
    }
    let positions = |(ours, theirs)| [expected.positions[ours], found.positions[theirs]];
    let pairs = alignment.pairs().map(positions);
    let pairs = pairs.filter(|[ours, _]: &[Position; 2]| ours.is_known());
    let leaves = expected.positions.iter().filter(|place| place.is_known());
    mark.with_positions(leaves.count(), pairs.collect())
}

fn abridged(reference: &Reference, root: &Node) -> Pieces {
    let most = longest_answer(reference.abridged_tree.pieces.len());
    Pieces::abridged(Some(root), &reference.notation, most)
}

/// Puts a name to the first difference, where it has one.
fn explain(
    reference: &Reference,
    root: &Node,
    mut difference: Finding,
    strictness: &Strictness,
) -> Vec<Finding> {
    let terms = Terms::of_tree(Some(root), &reference.notation);
    let expected = match strictness.abstract_tree {
        true => &reference.abstract_tree().terms,
        false => &reference.terms,
    };
    if let Some(mistake) = expected.classic_mistake(&terms, reference) {
        let earlier = (difference.line < mistake.line).then_some(difference);
        return earlier.into_iter().chain([mistake]).collect();
    }
    let is_nested_list = |(_, node): (usize, &Node)| {
        let is_list = reference.case.language.settings.is_list(node.symbol());
        is_list && (node.children().iter()).any(|child| child.symbol() == node.symbol())
    };
    let mut hint = "";
    if strictness.abstract_tree {
        hint =
            "the shape must be that of `parse-phase --abstract`; nodes are shown here by our names";
    } else if root.walk().any(is_nested_list) {
        hint = "a list is one node, whose children are all its items and separators";
    } else if abridged(reference, root).pieces == reference.abridged_tree.pieces {
        let size = reference.exact_tree.pieces.len();
        if Pieces::exact(Some(root), size).pieces.len() < size {
            difference.code = "abridged-tree";
        }
        hint = "the grouping is right, but the tree must have just the grammar's tokens and rules, even a rule with one child";
    }
    vec![difference.hint(hint)]
}

fn difference(expected: &Pieces, found: &Pieces, gap: &Gap) -> Finding {
    let describe = |piece: Option<&Piece>| match piece {
        Some(Piece::Open(rule)) => format!("a node {}", quoted(rule)),
        Some(Piece::Leaf { kind, text, .. }) => format!("the token {kind} {}", quoted(text)),
        Some(Piece::Close(rule)) => format!("the end of {}", quoted(rule)),
        None => "nothing".to_owned(),
    };
    let start = gap.expected.start;
    let ours = describe(expected.pieces.get(start));
    let theirs = describe(found.pieces.get(gap.found.start));
    // The end of a node is shown at its last token, and anything else at the next.
    let (before, after) = expected.positions.split_at(start);
    let is_known = |position: &&Position| position.is_known();
    let (previous, next) = (before.iter().rfind(is_known), after.iter().find(is_known));
    let place = match expected.pieces.get(start) {
        Some(Piece::Close(_)) => previous.or(next),
        _ => next.or(previous),
    };
    Finding::new("wrong-tree", format!("expected {ours}, found {theirs}"))
        .at(place.copied().unwrap_or_default())
}
