//! The `case` statement, whose labels are constants of which no two overlap.

use std::collections::BTreeMap;

use super::{Checked, Checker, all};
use crate::model::{
    Arm, Case, Expression, ExpressionKind, Interval, Statement, StatementKind, TypeId,
};
use crate::syntax::extent;
use base::files::Node;
use base::source::{Diagnostic, Span};

/// A label's value, in the order of its type.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Ordinal(i128),
    Text(Vec<u8>),
}

/// The labels so far: the upper bound and the place of each, by its lower bound.
type Taken = BTreeMap<Key, (Key, Span)>;

impl Checker {
    pub(super) fn case_statement(
        &mut self,
        selector: &Node,
        arms: &Node,
        default: &Node,
        list: &mut Vec<Statement>,
    ) -> Checked<StatementKind> {
        let selector = self.selector(selector, list);
        let ty = selector.as_ref().map_or(TypeId::FAULTY, |it| it.ty);
        let mut taken = Taken::new();
        let arms = all(self.items(arms)?.into_iter().map(|arm| {
            let [labels, _, body] = self.parts(arm)?;
            let labels = self.items(labels)?.into_iter();
            let labels = all(labels.map(|label| self.case_label(label, ty, &mut taken)));
            let body = self.body(body);
            labels.map(|labels| Arm { labels, body })
        }));
        let otherwise = default.children().last().map(Node::children);
        let otherwise = self.statements(otherwise.unwrap_or_default());
        Ok(StatementKind::Case(Case {
            selector: selector?,
            arms: arms?,
            otherwise,
        }))
    }

    fn selector(&mut self, node: &Node, list: &mut Vec<Statement>) -> Checked<Expression> {
        let selector = self.value_of(node)?;
        if !self.types().is_ordinal(selector.ty) && !self.types().is_string(selector.ty) {
            return Err(self.mismatch("an ordinal value or a string after `case`", &selector));
        }
        if let ExpressionKind::Variable(_) = selector.kind {
            return Ok(selector);
        }
        let mut steps = Vec::new();
        let selector = self.kept(selector, &mut steps);
        list.extend(steps.into_iter().map(Statement::from));
        Ok(selector)
    }

    fn case_label(
        &mut self,
        node: &Node,
        ty: TypeId,
        taken: &mut Taken,
    ) -> Checked<Interval<Expression>> {
        let (low, high) = self.range(node)?;
        let span = extent(low);
        let (low, first) = self.label_value(low, ty)?;
        let high = high.map(|high| self.label_value(high, ty)).transpose()?;
        let (high, last) = high.map_or((None, first.clone()), |(high, last)| (Some(high), last));
        match (&first, &last) {
            (&Key::Ordinal(first), &Key::Ordinal(last)) => {
                self.require_rising(first, last, ty, span)?
            }
            _ if first > last => return self.fail("bad-range", "this range is reversed", span),
            _ => {}
        }
        // The ranges are disjoint, so only the last that starts within reach can overlap.
        if let Some((_, (end, earlier))) = taken.range(..=&last).next_back()
            && *end >= first
        {
            let fault = Diagnostic::new("duplicate-label", "this `case` label repeats a value")
                .note_at(*earlier, "this label has it already");
            return Err(self.report(fault.at(span)));
        }
        taken.insert(first, (last, span));
        Ok(Interval { low, high })
    }

    fn label_value(&mut self, node: &Node, ty: TypeId) -> Checked<(Expression, Key)> {
        let label = self.value_of(node)?;
        self.known_value(&label)?;
        let label = self.convert(label, ty)?;
        let key = match (self.text(&label), label.ordinal_value()) {
            (Some(text), _) if !self.types().is_ordinal(ty) => Key::Text(text.into_owned()),
            (_, Some(value)) => Key::Ordinal(value),
            _ => {
                let message = "the selector never has this value";
                return self.fail("out-of-range", message, extent(node));
            }
        };
        Ok((label, key))
    }
}
