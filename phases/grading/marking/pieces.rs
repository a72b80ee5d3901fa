//! A tree as a sequence, so that two trees can be aligned.

use smol_str::SmolStr;

use super::abridge::{Implied, Notation};
use base::files::Node;
use base::source::Position;
use base::source::limits::descend;

#[derive(Default)]
pub(super) struct Pieces {
    pub pieces: Vec<Piece>,
    /// Only that of a leaf is known.
    pub positions: Vec<Position>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Open(SmolStr),
    /// The parser was handed the tokens, so a leaf earns only under the right rule.
    Leaf {
        parent: SmolStr,
        kind: SmolStr,
        text: SmolStr,
    },
    Close(SmolStr),
}

impl Pieces {
    /// Stops soon after `most` pieces.
    pub fn exact(root: Option<&Node>, most: usize) -> Self {
        let mut pieces = Self::default();
        if let Some(root) = root {
            pieces.add(root, &SmolStr::default(), most);
        }
        pieces
    }

    pub fn abridged(root: Option<&Node>, notation: &Notation, most: usize) -> Self {
        let root = root.and_then(|root| notation.abridge(root, Implied::Dropped));
        Self::exact(root.as_ref(), most)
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
                for child in &branch.children {
                    descend(|| self.add(child, &branch.rule, most));
                }
                self.push(Piece::Close(branch.rule.clone()), Position::default());
            }
        }
    }

    fn push(&mut self, piece: Piece, position: Position) {
        self.pieces.push(piece);
        self.positions.push(position);
    }
}
