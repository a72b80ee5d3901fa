//! A tree or RPN goes in; its operators with their operands come out.
//!
//! Both become one postfix form, so that the [mistakes] in expressions are named in one place.

mod mistakes;

use std::hash::{DefaultHasher, Hash, Hasher};

use smol_str::SmolStr;

use super::abridge::{Implied, Notation};
use super::code::{Listing, Meaning};
use base::files::rpn::Item;
use base::files::{Node, Token};
use base::source::Position;
use base::source::limits::descend;
use base::words::{Parameter, Row, Word};

/// Each term stands after its operands.
#[derive(Default)]
pub(super) struct Terms(Vec<Term>);

#[derive(Default)]
struct Term {
    text: SmolStr,
    form: Form,
    position: Position,
    /// Equal for the operators of one level: the rule, and the declared precedence.
    rank: (SmolStr, Option<u64>),
    /// The index of the first term below this one, or its own.
    start: usize,
    /// A hash of all that is below, whichever way round the operands of an infix operator stand.
    unordered: u64,
}

#[derive(Clone, Copy, Default, PartialEq, Hash)]
enum Form {
    #[default]
    Operand,
    Prefix,
    Infix,
    /// Any other construct, with the number of its parts.
    Other(usize),
}

impl Terms {
    pub fn of_tree(root: &Node, notation: &Notation) -> Self {
        let mut terms = Self::default();
        if let Some(root) = notation.abridge(root, Implied::Kept) {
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
            terms.push(Term {
                text,
                form,
                position: item.position(),
                ..Term::default()
            });
        }
        terms
    }

    fn add_node(&mut self, node: &Node, notation: &Notation) {
        if let Some(token) = node.token() {
            return self.push(Term {
                text: token.text.clone(),
                position: token.position(),
                ..Term::default()
            });
        }
        let rule = notation.rule(node.symbol());
        let is_operator = |token: &Token| notation.is_fixed(&token.kind);
        let mut term = Term {
            text: node.symbol().into(),
            ..Term::default()
        };
        let mut operands: Vec<&Node> = node.children().iter().collect();
        let operator = match node.children() {
            [_, Node::Leaf(operator), _] if is_operator(operator) => {
                term.form = Form::Infix;
                operands.remove(1).token()
            }
            [Node::Leaf(operator), _] if is_operator(operator) => {
                term.form = Form::Prefix;
                // Under a rule for infix operators, a sign lacks its left operand.
                if rule.is_some_and(|rule| rule.lengths.contains(&3) && !rule.lengths.contains(&2))
                {
                    term.form = Form::Infix;
                    self.push(Term::default());
                }
                operands.remove(0).token()
            }
            children => {
                term.form = Form::Other(children.len());
                // An abridged tree may leave out the operator that its rule implies.
                if let (Some(rule), [_, _]) = (rule, children)
                    && let [(_, text)] = rule.implied.as_slice()
                    && rule.lengths.iter().all(|&length| length == 3)
                {
                    (term.text, term.form) = (text.clone(), Form::Infix);
                }
                None
            }
        };
        if let Some(operator) = operator {
            term.text = operator.text.clone();
            term.position = operator.position();
            term.rank = (
                node.symbol().into(),
                notation.declared_precedence(&operator.kind),
            );
        }
        descend(|| {
            operands
                .iter()
                .for_each(|operand| self.add_node(operand, notation))
        });
        self.push(term);
    }

    fn push(&mut self, mut term: Term) {
        let operands = self.operands_before(self.0.len(), term.form);
        term.start = operands
            .first()
            .map_or(self.0.len(), |&first| self.0[first].start);
        let mut hashes: Vec<u64> = operands
            .iter()
            .map(|&operand| self.0[operand].unordered)
            .collect();
        if term.form == Form::Infix {
            hashes.sort_unstable();
        }
        let mut hasher = DefaultHasher::new();
        (term.spelling(), hashes).hash(&mut hasher);
        term.unordered = hasher.finish();
        self.0.push(term);
    }

    /// The indices of a term's operands, from the left.
    fn operands(&self, index: usize) -> Vec<usize> {
        self.operands_before(index, self.0[index].form)
    }

    fn operands_before(&self, index: usize, form: Form) -> Vec<usize> {
        let count = match form {
            Form::Operand => 0,
            Form::Prefix => 1,
            Form::Infix => 2,
            Form::Other(count) => count,
        };
        let leftwards = std::iter::successors(index.checked_sub(1), |&operand| {
            self.0[operand].start.checked_sub(1)
        });
        let mut operands: Vec<usize> = leftwards.take(count).collect();
        operands.reverse();
        operands
    }
}

impl Term {
    fn spelling(&self) -> (&str, Form) {
        (&self.text, self.form)
    }

    /// Whether this stands for an operand that the answer lacks.
    fn is_absent(&self) -> bool {
        self.spelling() == ("", Form::Operand)
    }
}

fn form_of(word: Word) -> Form {
    match word.operands().len() {
        1 if word.has_result() => Form::Prefix,
        2 => Form::Infix,
        count => Form::Other(count),
    }
}
