//! Names the classic mistake in an expression, where the first difference between two lists of
//! terms is one.

use super::finding::Finding;
use super::reference::Reference;
use super::terms::{Form, Term, Terms};
use base::source::Position;
use base::source::names::quoted;

/// How many terms around the first difference are tried. Each try reads its whole term.
const TRIES: usize = 32;
/// The levels of an expression that a message spells out.
const SHOWN_LEVELS: usize = 4;

const FOR_PRECEDENCE: &str =
    "give each level of operators its own rule, whose operands are of the next tighter level";
const FOR_LEFT: &str = "take the operands in a loop, each joining the result so far; recursion on the right groups to the right";
const FOR_RIGHT: &str = "take all that follows the operator as its right operand, by recursion";

impl Terms {
    pub fn classic_mistake(&self, found: &Self, reference: &Reference) -> Option<Finding> {
        let mut pairs = self.0.iter().zip(&found.0);
        let first = pairs.position(|(ours, theirs)| ours.spelling() != theirs.spelling())?;
        // Regrouping and swapping keep the size of a term, and so its place.
        let is_counterpart = |&index: &usize| {
            self.0[index].start <= first && self.0[index].start == found.0[index].start
        };
        let enclosing = (first..self.0.len().min(found.0.len())).filter(is_counterpart);
        let mistake_at = |index| {
            (self.regrouped(found, index, reference)).or_else(|| self.swapped(found, index))
        };
        (enclosing.take(TRIES).find_map(mistake_at)).or_else(|| self.wrong_arity(found, first))
    }

    /// The same words in the same order, under another operator.
    fn regrouped(&self, found: &Self, index: usize, reference: &Reference) -> Option<Finding> {
        let (ours, theirs) = (self.as_written(index), found.as_written(index));
        let our_words = ours.iter().map(|&term| self.0[term].spelling());
        if our_words.ne(theirs.iter().map(|&term| found.0[term].spelling())) {
            return None;
        }
        // `outer` should be applied last, and the answer applies `inner` last.
        let applied_last = ours[theirs.iter().position(|&term| term == index)?];
        let (outer, inner) = (&self.0[index], &self.0[applied_last]);
        let is_operator = |term: &Term| matches!(term.form, Form::Prefix | Form::Infix);
        if applied_last == index || !is_operator(outer) || !is_operator(inner) {
            return None;
        }
        let (last, first) = (outer.name(), inner.name());
        let depth = |term: &Term| bracket_depth(reference, term.position);
        let finding = if depth(inner) > depth(outer) {
            let message = format!("brackets are ignored: they make {first} apply before {last}");
            Finding::new("ignored-brackets", message)
        } else if !are_of_one_level(inner, outer, reference) {
            let message = format!("wrong precedence: {first} binds tighter than {last}");
            Finding::new("wrong-precedence", message).hint(FOR_PRECEDENCE)
        } else {
            let (side, hint) = match self.operands(index).first() {
                Some(&left) if applied_last <= left => ("left", FOR_LEFT),
                _ => ("right", FOR_RIGHT),
            };
            let message = format!("wrong associativity: {last} must group to the {side}");
            Finding::new("wrong-associativity", message).hint(hint)
        };
        Some(self.contrasted(finding, found, index))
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
        let name = self.0[term].name();
        let message = format!("swapped operands: those of {name} stand the wrong way round");
        let finding = Finding::new("swapped-operands", message)
            .hint("the left operand comes first, so a stack gives it back last");
        Some(self.contrasted(finding, found, term))
    }

    fn contrasted(&self, finding: Finding, found: &Self, index: usize) -> Finding {
        (finding.at(self.0[index].position)).contrast(self.show(index, 0), found.show(index, 0))
    }

    /// An operator with the right sign and the wrong number of operands.
    fn wrong_arity(&self, found: &Self, first: usize) -> Option<Finding> {
        let (ours, theirs) = (&self.0[first], &found.0[first]);
        let as_binary = |ours: &Term| {
            let sign = quoted(&ours.text);
            let message = format!("unary taken for binary: this {sign} has one operand");
            let hint = "a sign is unary where no operand stands before it, and has an RPN word of its own, such as `u-`";
            (Finding::new("unary-as-binary", message).hint(hint)).at(ours.position)
        };
        match (ours.form, theirs.form) {
            (Form::Prefix, Form::Infix) if ours.text == theirs.text => {
                return Some(as_binary(ours));
            }
            (Form::Infix, Form::Prefix) if ours.text == theirs.text => {
                let sign = quoted(&ours.text);
                let message = format!("binary taken for unary: this {sign} has two operands");
                return Some(Finding::new("binary-as-unary", message).at(ours.position));
            }
            // `-x` as `0 - x`, or with nothing on its left: one more operand, where the sign's starts.
            _ if theirs.text == "0" || theirs.spelling() == ("", Form::Operand) => {}
            _ => return None,
        }
        let is_made_binary = |(ours, theirs): &(&Term, &Term)| {
            (ours.form, theirs.form) == (Form::Prefix, Form::Infix)
                && ours.text == theirs.text
                && ours.start <= first
                && theirs.start == ours.start
        };
        let mut shifted = self.0[first..].iter().zip(&found.0[first + 1..]);
        Some(as_binary(shifted.find(is_made_binary)?.0))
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
            let mut parts =
                Vec::from_iter(self.operands(term).into_iter().map(|part| (part, false)));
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
        match level {
            0 => shown,
            _ => format!("({shown})"),
        }
    }
}

impl Term {
    fn name(&self) -> String {
        match self.form {
            Form::Prefix => format!("unary {}", quoted(&self.text)),
            _ => quoted(&self.text),
        }
    }
}

/// RPN does not say which operators share a level, but the program's tree does.
fn are_of_one_level(one: &Term, other: &Term, reference: &Reference) -> bool {
    // RPN may spell an operator otherwise than the source does.
    let spellings = &reference.case.language.settings.spellings;
    let rank = |term: &Term| {
        let is_same = |text: &str| {
            term.text == text || spellings.get(text).is_some_and(|word| term.text == word)
        };
        let mut known = reference.terms.0.iter();
        Some(
            &known
                .find(|term| term.form == Form::Infix && is_same(&term.text))?
                .rank,
        )
    };
    (one.form, other.form) == (Form::Infix, Form::Infix)
        && (one.text == other.text || rank(one).is_some_and(|own| Some(own) == rank(other)))
}

fn bracket_depth(reference: &Reference, place: Position) -> isize {
    let before = (reference.tokens().iter()).take_while(|token| token.position() < place);
    let steps = before.map(|token| isize::from(token.text == "(") - isize::from(token.text == ")"));
    steps.sum()
}
