//! The reference's terms and an answer's go in; the classic mistake at their first difference
//! comes out, if it is one.

use super::{Form, Term, Terms};
use crate::marking::{Finding, Reference};
use base::source::Position;
use base::source::names::quoted;

/// How many terms around the first difference are tried. Each try reads its whole term.
const TRIES: usize = 32;
/// The levels of an expression that a message spells out.
const SHOWN_LEVELS: usize = 4;

impl Terms {
    pub fn classic_mistake(&self, found: &Self, reference: &Reference) -> Option<Finding> {
        let mut pairs = self.0.iter().zip(&found.0);
        let first = pairs.position(|(ours, theirs)| ours.spelling() != theirs.spelling())?;
        // Regrouping and swapping keep the size of a term, and so its place.
        let is_counterpart = |&index: &usize| {
            self.0[index].start <= first && self.0[index].start == found.0[index].start
        };
        let mut enclosing = (first..self.0.len().min(found.0.len()))
            .filter(is_counterpart)
            .take(TRIES);
        enclosing
            .find_map(|index| {
                self.regrouped(found, index, reference)
                    .or_else(|| self.swapped(found, index))
            })
            .or_else(|| self.wrong_arity(found, first))
    }

    /// The same words in the same order, under another operator.
    fn regrouped(&self, found: &Self, index: usize, reference: &Reference) -> Option<Finding> {
        let (ours, theirs) = (self.as_written(index), found.as_written(index));
        let spellings = theirs.iter().map(|&term| found.0[term].spelling());
        if !ours
            .iter()
            .map(|&term| self.0[term].spelling())
            .eq(spellings)
        {
            return None;
        }
        // `outer` should be applied last, and the answer applies `inner` last.
        let inner = ours[theirs.iter().position(|&term| term == index)?];
        let (is_on_the_left, outer) = (
            self.operands(index)
                .first()
                .is_some_and(|&left| inner <= left),
            &self.0[index],
        );
        let is_operator = |term: &Term| matches!(term.form, Form::Prefix | Form::Infix);
        if inner == index || !is_operator(outer) || !is_operator(&self.0[inner]) {
            return None;
        }
        let inner = &self.0[inner];
        let (outer_name, inner_name) = (outer.name(), inner.name());
        let finding = if bracket_depth(reference, inner.position)
            > bracket_depth(reference, outer.position)
        {
            Finding::new(
                "ignored-brackets",
                format!("brackets are ignored: they make {inner_name} apply before {outer_name}"),
            )
        } else if are_of_one_level(inner, outer, reference) {
            let (side, hint) = if is_on_the_left {
                (
                    "left",
                    "take the operands in a loop, each joining the result so far; recursion on the right groups to the right",
                )
            } else {
                (
                    "right",
                    "take all that follows the operator as its right operand, by recursion",
                )
            };
            Finding::new(
                "wrong-associativity",
                format!("wrong associativity: {outer_name} must group to the {side}"),
            )
            .hint(hint)
        } else {
            Finding::new("wrong-precedence", format!("wrong precedence: {inner_name} binds tighter than {outer_name}"))
                .hint("give each level of operators its own rule, whose operands are of the next tighter level")
        };
        Some(
            finding
                .at(outer.position)
                .expected(self.show(index, 0))
                .found(found.show(index, 0)),
        )
    }

    fn swapped(&self, found: &Self, index: usize) -> Option<Finding> {
        if self.0[index].unordered != found.0[index].unordered {
            return None;
        }
        // Down from the top, the two sides keep step until an operator has them crosswise.
        let is_crosswise = |&term: &usize| {
            self.0[term].form == Form::Infix
                && term > 0
                && self.0[term - 1].unordered != found.0[term - 1].unordered
        };
        let term = (self.0[index].start..=index).rfind(is_crosswise)?;
        let message = format!(
            "swapped operands: those of {} stand the wrong way round",
            self.0[term].name()
        );
        let finding = Finding::new("swapped-operands", message).at(self.0[term].position);
        Some(
            finding
                .expected(self.show(term, 0))
                .found(found.show(term, 0))
                .hint("the left operand comes first, so a stack gives it back last"),
        )
    }

    /// An operator with the right sign and the wrong number of operands.
    fn wrong_arity(&self, found: &Self, first: usize) -> Option<Finding> {
        let (ours, theirs) = (&self.0[first], &found.0[first]);
        let as_binary = |ours: &Term| {
            let message = format!(
                "unary taken for binary: this {} has one operand",
                quoted(&ours.text)
            );
            Finding::new("unary-as-binary", message).at(ours.position).hint("a sign is unary where no operand stands before it, and has an RPN word of its own, such as `u-`")
        };
        match (ours.form, theirs.form) {
            (Form::Prefix, Form::Infix) if ours.text == theirs.text => {
                return Some(as_binary(ours));
            }
            (Form::Infix, Form::Prefix) if ours.text == theirs.text => {
                let message = format!(
                    "binary taken for unary: this {} has two operands",
                    quoted(&ours.text)
                );
                return Some(Finding::new("binary-as-unary", message).at(ours.position));
            }
            _ => {}
        }
        // `-x` as `0 - x`, or with nothing on its left: one more operand, where the sign's starts.
        if !(theirs.is_absent() || theirs.text == "0") {
            return None;
        }
        let is_made_binary = |(ours, theirs): &(&Term, &Term)| {
            (ours.form, theirs.form) == (Form::Prefix, Form::Infix)
                && ours.text == theirs.text
                && ours.start <= first
                && theirs.start == ours.start
        };
        let mut shifted = self.0[first..].iter().zip(&found.0[first + 1..]);
        shifted
            .find(is_made_binary)
            .map(|(ours, _)| as_binary(ours))
    }

    /// The indices of a term and all below it, in the order of the source.
    fn as_written(&self, index: usize) -> Vec<usize> {
        let mut order = Vec::new();
        let mut pending = vec![(index, false)];
        while let Some((term, is_opened)) = pending.pop() {
            if is_opened {
                order.push(term);
                continue;
            }
            let mut parts: Vec<_> = self
                .operands(term)
                .into_iter()
                .map(|operand| (operand, false))
                .collect();
            let place = usize::from(self.0[term].form == Form::Infix).min(parts.len());
            parts.insert(place, (term, true));
            pending.extend(parts.into_iter().rev());
        }
        order
    }

    /// A term with brackets around each operation below it.
    fn show(&self, index: usize, level: usize) -> String {
        let Term { text, form, .. } = &self.0[index];
        let show = |&operand: &usize| self.show(operand, level + 1);
        let shown = match (form, self.operands(index).as_slice()) {
            (Form::Operand, _) => return text.to_string(),
            _ if level == SHOWN_LEVELS => return "(…)".to_owned(),
            (Form::Infix, [left, right]) => format!("{} {text} {}", show(left), show(right)),
            (Form::Prefix, [operand]) if text.ends_with(char::is_alphabetic) => {
                format!("{text} {}", show(operand))
            }
            (Form::Prefix, [operand]) => format!("{text}{}", show(operand)),
            _ => "…".to_owned(),
        };
        if level == 0 {
            shown
        } else {
            format!("({shown})")
        }
    }
}

impl Term {
    fn name(&self) -> String {
        let kind = if self.form == Form::Prefix {
            "unary "
        } else {
            ""
        };
        format!("{kind}{}", quoted(&self.text))
    }
}

/// RPN does not say which operators share a level, but the program's tree does.
fn are_of_one_level(one: &Term, other: &Term, reference: &Reference) -> bool {
    let rank = |term: &Term| {
        let is_same = |known: &&Term| {
            known.form == Form::Infix && reference.notation.is_spelling(&term.text, &known.text)
        };
        reference
            .outline
            .terms
            .0
            .iter()
            .find(is_same)
            .map(|known| &known.rank)
    };
    (one.form, other.form) == (Form::Infix, Form::Infix)
        && (one.text == other.text || rank(one).is_some_and(|own| Some(own) == rank(other)))
}

fn bracket_depth(reference: &Reference, place: Position) -> isize {
    let before = reference
        .tokens()
        .iter()
        .take_while(|token| token.position() < place);
    before
        .map(|token| isize::from(token.text() == "(") - isize::from(token.text() == ")"))
        .sum()
}
