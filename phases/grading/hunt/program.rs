//! A program as the hunt changes it: a row of tokens with the range of each phrase, so that every
//! change is a splice.

use std::ops::Range;
use std::rc::Rc;

use smol_str::SmolStr;

use crate::coverage::Specimen;
use base::files::{Node, Token};
use base::source::limits::descend;

/// A program, with what it reads.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trial {
    pub text: String,
    pub input: Vec<u8>,
}

/// A trial, with what our own phases make of it.
#[derive(Clone, Default)]
pub(super) struct Program {
    pub trial: Trial,
    pub tokens: Vec<Token>,
    pub tree: Option<Rc<Node>>,
    /// Children before their parents. Empty if the tokens do not parse.
    pub phrases: Vec<Phrase>,
    pub output: Vec<u8>,
    /// The code of the error with which the phase under test rejects it.
    pub fault: Option<String>,
    /// How many phases take it without an error.
    pub passes: usize,
}

/// The tokens that one use of a rule covers.
#[derive(Clone)]
pub(super) struct Phrase {
    pub rule: SmolStr,
    pub range: Range<usize>,
    pub children: Vec<Range<usize>>,
}

impl Program {
    /// Just its tokens and phrases.
    pub fn of_specimen(specimen: &Specimen) -> Self {
        let mut program = Self {
            tokens: specimen.tokens().to_vec(),
            ..Self::default()
        };
        if let Some(root) = &specimen.compiled.tree.tree {
            add_phrases(root, 0, &mut program.phrases);
        }
        program
    }

    /// The tokens, with `new` in the place of `range`.
    pub fn spliced(&self, range: Range<usize>, new: &[Token]) -> Vec<Token> {
        [&self.tokens[..range.start], new, &self.tokens[range.end..]].concat()
    }
}

/// Adds those of a node that covers the tokens from `start`, and gives where it ends.
pub(super) fn add_phrases(node: &Node, start: usize, phrases: &mut Vec<Phrase>) -> usize {
    let Node::Branch(branch) = node else {
        return start + 1;
    };
    let (mut end, mut children) = (start, Vec::new());
    for child in &branch.children {
        let child_start = end;
        end = descend(|| add_phrases(child, child_start, phrases));
        children.push(child_start..end);
    }
    phrases.push(Phrase {
        rule: branch.rule.clone(),
        range: start..end,
        children,
    });
    end
}
