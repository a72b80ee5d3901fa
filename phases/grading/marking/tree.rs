//! A student's tree goes in; its mark comes out.

use smol_str::SmolStr;

use super::abridge::{Implied, Notation};
use super::terms::Terms;
use super::{Finding, Mark, Reference, Strictness};
use base::files::Node;
use base::source::Position;
use base::source::limits::descend;
use base::source::names::quoted;
use pipeline::alignment::{Alignment, Gap, longest_answer};

/// The reference tree in each form that an answer is compared in.
#[derive(Default)]
pub(super) struct Outline {
    exact: Pieces,
    abridged: Pieces,
    pub terms: Terms,
}

/// A tree as a sequence, with the position of each leaf.
#[derive(Default)]
struct Pieces {
    pieces: Vec<Piece>,
    positions: Vec<Position>,
}

#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Open(SmolStr),
    /// The parser was handed the tokens, so a leaf earns only under the right rule.
    Leaf {
        parent: SmolStr,
        kind: SmolStr,
        text: SmolStr,
    },
    Close(SmolStr),
}

pub(super) fn mark(reference: &Reference, root: &Node, strictness: &Strictness) -> Mark {
    let Reference {
        outline, notation, ..
    } = reference;
    let (expected, found) = if strictness.exact_tree {
        (
            &outline.exact,
            Pieces::of(Some(root), outline.exact.longest_answer()),
        )
    } else {
        (
            &outline.abridged,
            Pieces::abridged(root, notation, outline.abridged.longest_answer()),
        )
    };
    let alignment = Alignment::new(&expected.pieces, &found.pieces);
    let findings = alignment
        .gaps
        .first()
        .map(|gap| explain(reference, root, difference(expected, &found, gap)));
    let mark = Mark::new(alignment.score(), findings.unwrap_or_default());
    if !strictness.positions {
        return mark;
    }
    let pairs = alignment
        .pairs()
        .map(|(ours, theirs)| (expected.positions[ours], found.positions[theirs]));
    let leaves = expected
        .positions
        .iter()
        .filter(|position| position.is_known())
        .count();
    mark.with_positions(leaves, pairs.filter(|(ours, _)| ours.is_known()))
}

/// Puts a name to the first difference, where it has one.
fn explain(reference: &Reference, root: &Node, difference: Finding) -> Vec<Finding> {
    let Reference {
        outline, notation, ..
    } = reference;
    if let Some(mistake) = outline
        .terms
        .classic_mistake(&Terms::of_tree(root, notation), reference)
    {
        let earlier = (difference.line < mistake.line).then_some(difference);
        return earlier.into_iter().chain([mistake]).collect();
    }
    let is_nested_list = |(_, node): (usize, &Node)| {
        node.children()
            .iter()
            .any(|child| child.symbol() == node.symbol())
            && notation
                .rule(node.symbol())
                .is_some_and(|rule| rule.is_list)
    };
    let finding = if root.walk().any(is_nested_list) {
        difference.hint("a list is one node, whose children are all its items and separators")
    } else if Pieces::abridged(root, notation, outline.abridged.longest_answer()).pieces
        == outline.abridged.pieces
    {
        let size = outline.exact.pieces.len();
        let is_smaller = Pieces::of(Some(root), size).pieces.len() < size;
        let code = if is_smaller {
            "abridged-tree"
        } else {
            difference.code
        };
        Finding { code, ..difference }
            .hint("the grouping is right, but the tree must have just the grammar's tokens and rules, even a rule with one child")
    } else {
        difference
    };
    vec![finding]
}

fn difference(expected: &Pieces, found: &Pieces, gap: &Gap) -> Finding {
    let describe = |piece: Option<&Piece>| match piece {
        Some(Piece::Open(rule)) => format!("a node {}", quoted(rule)),
        Some(Piece::Leaf { kind, text, .. }) => format!("the token {kind} {}", quoted(text)),
        Some(Piece::Close(rule)) => format!("the end of {}", quoted(rule)),
        None => "nothing".to_owned(),
    };
    let start = gap.expected.start;
    let (ours, theirs) = (
        describe(expected.pieces.get(start)),
        describe(found.pieces.get(gap.found.start)),
    );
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

impl Outline {
    pub fn new(root: Option<&Node>, notation: &Notation) -> Self {
        root.map_or_else(Self::default, |root| Self {
            exact: Pieces::of(Some(root), usize::MAX),
            abridged: Pieces::abridged(root, notation, usize::MAX),
            terms: Terms::of_tree(root, notation),
        })
    }
}

impl Pieces {
    /// Stops soon after `most` pieces.
    fn of(root: Option<&Node>, most: usize) -> Self {
        let mut pieces = Self::default();
        if let Some(root) = root {
            pieces.add(root, &SmolStr::default(), most);
        }
        pieces
    }

    fn abridged(root: &Node, notation: &Notation, most: usize) -> Self {
        Self::of(notation.abridge(root, Implied::Dropped).as_ref(), most)
    }

    fn longest_answer(&self) -> usize {
        longest_answer(self.pieces.len())
    }

    fn add(&mut self, node: &Node, parent: &SmolStr, most: usize) {
        match node {
            _ if self.pieces.len() >= most => {}
            Node::Leaf(token) => {
                let (parent, kind, text) = (parent.clone(), token.kind.clone(), token.text.clone());
                self.push(Piece::Leaf { parent, kind, text }, token.position());
            }
            Node::Branch(branch) => {
                self.push(Piece::Open(branch.rule.clone()), Position::default());
                descend(|| {
                    branch
                        .children
                        .iter()
                        .for_each(|child| self.add(child, &branch.rule, most))
                });
                self.push(Piece::Close(branch.rule.clone()), Position::default());
            }
        }
    }

    fn push(&mut self, piece: Piece, position: Position) {
        self.pieces.push(piece);
        self.positions.push(position);
    }
}
