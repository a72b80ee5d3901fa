//! The jumps and labels of each statement. In a shape, `C l JF` is any jumping code for `C`.

use super::{Loop, Translator};
use crate::model::{Arm, Branch, Case, Expression, ForLoop, Interval, Statement, StatementKind};
use base::source::{Span, limits};
use base::words::Word;
use rpn::code::LabelId;

impl Translator<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            limits::descend(|| self.statement(statement));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Evaluate(expression) => self.expression(expression),
            StatementKind::If(branches, otherwise) => self.if_statement(branches, otherwise, span),
            StatementKind::Case(case) => self.case_statement(case, span),
            StatementKind::While(branch) => self.while_statement(branch, span),
            StatementKind::Repeat { body, until } => self.repeat_statement(body, until),
            StatementKind::For(counted) => self.for_statement(counted, span),
            StatementKind::Label(label) => self.place(self.goto_labels[label.0]),
            StatementKind::Goto(label) => self.jump(self.goto_labels[label.0], span),
            StatementKind::GotoOut(label) => {
                self.code.label(self.goto_labels[label.0], span.start);
                self.word(Word::Unwind, span);
            }
            StatementKind::Break => self.leave(|inner| inner.end, span),
            StatementKind::Continue => self.leave(|inner| inner.next, span),
            StatementKind::Exit => self.word(Word::Return, span),
        }
    }

    /// `if C then S else T`  ⇒  `C next JF S end Jump next: T end:`
    fn if_statement(&mut self, branches: &[Branch], otherwise: &[Statement], span: Span) {
        self.alternatives(branches, otherwise, span, |this, branch, next| {
            this.jump_if(false, &branch.condition, next);
            this.statements(&branch.body);
        });
    }

    /// `case x of A, B: S else T end`  ⇒
    /// `x A != body JF x B == next JF body: S end Jump next: T end:`
    fn case_statement(&mut self, case: &Case, span: Span) {
        self.alternatives(&case.arms, &case.otherwise, span, |this, arm, next| {
            this.arm(&case.selector, arm, next);
        });
    }

    /// Runs the first alternative that does not jump on to the label that it is given.
    fn alternatives<T>(
        &mut self,
        alternatives: &[T],
        otherwise: &[Statement],
        span: Span,
        mut translate: impl FnMut(&mut Self, &T, LabelId),
    ) {
        let end = self.code.fresh_label();
        for (index, alternative) in alternatives.iter().enumerate() {
            let next = self.code.fresh_label();
            translate(self, alternative, next);
            if index + 1 < alternatives.len() || !otherwise.is_empty() {
                self.jump(end, span);
            }
            self.place(next);
        }
        self.statements(otherwise);
        self.place(end);
    }

    /// A range is two tests: `A..B`  ⇒  `x A >= next JF x B <= next JF`
    fn arm(&mut self, selector: &Expression, arm: &Arm, next: LabelId) {
        let body = self.code.fresh_label();
        for (index, Interval { low, high }) in arm.labels.iter().enumerate() {
            let is_last = index + 1 == arm.labels.len();
            let miss = if is_last {
                next
            } else {
                self.code.fresh_label()
            };
            let (bound, matches, differs) = match high {
                Some(high) => {
                    self.require(selector, Word::GreaterOrEqual, low, miss, low.span);
                    (high, Word::LessOrEqual, Word::Greater)
                }
                None => (low, Word::Equal, Word::NotEqual),
            };
            if is_last {
                self.require(selector, matches, bound, miss, bound.span);
            } else {
                self.require(selector, differs, bound, body, bound.span);
                self.place(miss);
            }
        }
        self.place(body);
        self.statements(&arm.body);
    }

    /// `while C do S`  ⇒  `next: C end JF S next Jump end:`
    fn while_statement(&mut self, Branch { condition, body }: &Branch, span: Span) {
        let labels @ Loop { next, end } = self.fresh_loop();
        self.place(next);
        self.jump_if(false, condition, end);
        self.loop_body(body, labels);
        self.jump(next, span);
        self.place(end);
    }

    /// `repeat S until C`  ⇒  `top: S next: C top JF end:`
    fn repeat_statement(&mut self, body: &[Statement], until: &Expression) {
        let labels @ Loop { next, end } = self.fresh_loop();
        let top = self.code.fresh_label();
        self.place(top);
        self.loop_body(body, labels);
        self.place(next);
        self.jump_if(false, until, top);
        self.place(end);
    }

    /// `for i := A to B do S`  ⇒
    /// `A B <= end JF i A = body Jump step: i i succ = body: S next: i B >= step JF end:`
    ///
    /// The test comes before the step, so `i` never passes `B`, which may be its type's last value.
    fn for_statement(&mut self, counted: &ForLoop, span: Span) {
        let (variable, first, last) = (&counted.variable, &counted.first, &counted.last);
        let (precedes, has_reached, advance) = if counted.is_downward {
            (Word::GreaterOrEqual, Word::LessOrEqual, Word::Predecessor)
        } else {
            (Word::LessOrEqual, Word::GreaterOrEqual, Word::Successor)
        };
        let labels @ Loop { next, end } = self.fresh_loop();
        let (step, body) = (self.code.fresh_label(), self.code.fresh_label());

        if !surely_runs(counted) {
            self.require(first, precedes, last, end, span);
        }
        self.apply(Word::Store, [variable, first], span);
        self.jump(body, span);

        self.place(step);
        self.expression(variable);
        self.apply(advance, [variable], span);
        self.word(Word::Store, span);

        self.place(body);
        self.loop_body(&counted.body, labels);
        self.place(next);
        self.require(variable, has_reached, last, step, span);
        self.place(end);
    }

    /// `left right comparison otherwise JF`
    fn require(
        &mut self,
        left: &Expression,
        comparison: Word,
        right: &Expression,
        otherwise: LabelId,
        span: Span,
    ) {
        self.apply(comparison, [left, right], span);
        self.jump_if_false(otherwise, span);
    }

    fn fresh_loop(&mut self) -> Loop {
        Loop {
            next: self.code.fresh_label(),
            end: self.code.fresh_label(),
        }
    }

    fn loop_body(&mut self, body: &[Statement], labels: Loop) {
        let outer = self.innermost_loop.replace(labels);
        self.statements(body);
        self.innermost_loop = outer;
    }

    /// `break`  ⇒  `end Jump`, and `continue`  ⇒  `next Jump`
    fn leave(&mut self, target: fn(Loop) -> LabelId, span: Span) {
        let inner = self.innermost_loop;
        self.jump(target(inner.expect("checked to be in a loop")), span);
    }
}

/// Whether the bounds are constants that give at least one round.
fn surely_runs(counted: &ForLoop) -> bool {
    match (counted.first.ordinal_value(), counted.last.ordinal_value()) {
        (Some(first), Some(last)) if counted.is_downward => first >= last,
        (Some(first), Some(last)) => first <= last,
        _ => false,
    }
}
