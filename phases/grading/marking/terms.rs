//! The operators of a tree or of RPN, with their operands.
//!
//! Both become one postfix form, so that the [mistakes](super::mistakes) in expressions are named in one place.

use std::iter::successors;

use smol_str::SmolStr;

use super::abridge::{Implied, Notation};
use super::identities::Identity;
use super::listing::{Listing, Meaning};
use base::files::rpn::Item;
use base::files::{Node, Token};
use base::source::Position;
use base::source::limits::descend;
use base::words::{Parameter, Row, Word};

/// Each term stands after its operands.
#[derive(Default)]
pub(super) struct Terms(pub Vec<Term>);

pub(super) struct Term {
    pub text: SmolStr,
    pub form: Form,
    pub position: Position,
    /// Equal for the operators of one level: the rule, and the declared precedence.
    pub rank: (SmolStr, Option<u64>),
    /// The index of the first term below this one, or its own.
    pub start: usize,
    /// A hash of all that is below, whichever way round the operands of an infix operator stand.
    pub unordered: Identity,
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum Form {
    Operand,
    Prefix,
    Infix,
    /// Any other construct, with the number of its parts.
    Other(usize),
}

impl Terms {
    pub fn of_tree(root: Option<&Node>, notation: &Notation) -> Self {
        let mut terms = Self::default();
        if let Some(root) = root.and_then(|root| notation.abridge(root, Implied::Kept)) {
            terms.add_node(&root, notation);
        }
        terms
    }

    /// There is one term for each item, even in code that would not verify.
    pub fn of_code(code: &[Item], listing: &Listing) -> Self {
        let mut terms = Self::default();
        let is_infix = |row: &Row| row.operands() == [Parameter::Value; 2];
        for (item, meaning) in code.iter().zip(&listing.meanings) {
            let (text, form) = match *meaning {
                Meaning::Word(word) => (word.symbol().into(), form_of(word)),
                Meaning::Label => ("label".into(), Form::Operand),
                Meaning::Unknown(ref word) if listing.words.row(word).is_some_and(is_infix) => {
                    (word.clone(), Form::Infix)
                }
                _ => (item.word.clone(), Form::Operand),
            };
            terms.push(text, form, item.position());
        }
        terms
    }

    fn add_node(&mut self, node: &Node, notation: &Notation) {
        if let Some(token) = node.token() {
            self.push(token.text.clone(), Form::Operand, token.position());
            return;
        }
        let rule = notation.rule(node.symbol());
        let has_length = |length| rule.is_some_and(|rule| rule.lengths.contains(&length));
        let is_operator = |token: &Token| notation.is_fixed(&token.kind);
        let (operator, form, operands) = match node.children() {
            [left, Node::Leaf(sign), right] if is_operator(sign) => {
                (sign, Form::Infix, vec![left, right])
            }
            // Under a rule for infix operators, a sign lacks its left operand.
            [Node::Leaf(sign), right] if is_operator(sign) && has_length(3) && !has_length(2) => {
                self.push(SmolStr::default(), Form::Operand, Position::default());
                (sign, Form::Infix, vec![right])
            }
            [Node::Leaf(sign), operand] if is_operator(sign) => (sign, Form::Prefix, vec![operand]),
            parts => {
                self.add_nodes(parts, notation);
                // An abridged tree may leave out the operator that its rule implies.
                let infix = rule.filter(|rule| rule.lengths.iter().all(|&length| length == 3));
                let (text, form) = match (infix.map(|rule| rule.implied.as_slice()), parts) {
                    (Some([(_, text)]), [_, _]) => (text.clone(), Form::Infix),
                    _ => (node.symbol().into(), Form::Other(parts.len())),
                };
                self.push(text, form, Position::default());
                return;
            }
        };
        self.add_nodes(operands, notation);
        let precedence = notation.declared_precedence(&operator.kind);
        let term = self.push(operator.text.clone(), form, operator.position());
        term.rank = (node.symbol().into(), precedence);
    }

    fn add_nodes<'a>(&mut self, nodes: impl IntoIterator<Item = &'a Node>, notation: &Notation) {
        for node in nodes {
            descend(|| self.add_node(node, notation));
        }
    }

    fn push(&mut self, text: SmolStr, form: Form, position: Position) -> &mut Term {
        let operands = self.operands_before(self.0.len(), form);
        let mut below = Vec::from_iter(operands.iter().map(|&operand| self.0[operand].unordered));
        if form == Form::Infix {
            below.sort_unstable();
        }
        let start = (operands.first()).map_or(self.0.len(), |&first| self.0[first].start);
        self.0.push_mut(Term {
            start,
            unordered: Identity::of((&text, form, below)),
            rank: Default::default(),
            text,
            form,
            position,
        })
    }

    /// The indices of a term's operands, from the left.
    pub fn operands(&self, index: usize) -> Vec<usize> {
        self.operands_before(index, self.0[index].form)
    }

    fn operands_before(&self, index: usize, form: Form) -> Vec<usize> {
        let count = match form {
            Form::Operand => 0,
            Form::Prefix => 1,
            Form::Infix => 2,
            Form::Other(count) => count,
        };
        let leftwards = successors(index.checked_sub(1), |&term| {
            self.0[term].start.checked_sub(1)
        });
        let mut operands: Vec<usize> = leftwards.take(count).collect();
        operands.reverse();
        operands
    }
}

impl Term {
    pub fn spelling(&self) -> (&str, Form) {
        (&self.text, self.form)
    }
}

fn form_of(word: Word) -> Form {
    match word.operands().len() {
        1 if word.has_result() => Form::Prefix,
        2 => Form::Infix,
        count => Form::Other(count),
    }
}
