//! A tree goes in; the program comes out as a row of tokens with the range of each phrase, so
//! that every change to it is a splice.

use std::ops::Range;

use smol_str::SmolStr;

use super::judge::Examined;
use base::files::{Node, Token};
use base::source::limits::descend;

#[derive(Clone, Default)]
pub(super) struct Program {
    pub tokens: Vec<Token>,
    /// Children before their parents. Empty if the tokens do not parse.
    pub phrases: Vec<Phrase>,
}

/// The tokens that one use of a rule covers.
#[derive(Clone)]
pub(super) struct Phrase {
    pub rule: SmolStr,
    pub range: Range<usize>,
    pub children: Vec<Range<usize>>,
}

impl Program {
    pub fn of(examined: &Examined) -> Self {
        let mut program = Self {
            tokens: examined.tokens.clone(),
            phrases: Vec::new(),
        };
        if let Some(root) = &examined.tree {
            program.add_phrases(root, 0);
        }
        program
    }

    /// The tokens, with `new` in the place of `range`.
    pub fn spliced(&self, range: Range<usize>, new: &[Token]) -> Vec<Token> {
        [&self.tokens[..range.start], new, &self.tokens[range.end..]].concat()
    }

    /// Returns where the node ends.
    fn add_phrases(&mut self, node: &Node, start: usize) -> usize {
        let Node::Branch(branch) = node else {
            return start + 1;
        };
        let mut end = start;
        let mut children = Vec::new();
        for child in &branch.children {
            let child_start = end;
            end = descend(|| self.add_phrases(child, child_start));
            children.push(child_start..end);
        }
        self.phrases.push(Phrase {
            rule: branch.rule.clone(),
            range: start..end,
            children,
        });
        end
    }
}
