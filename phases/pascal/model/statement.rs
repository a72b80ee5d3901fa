//! Typed statements. Only the flow of control is left here; the rest is in expressions.

use super::{Expression, Interval, LabelId};
use base::source::{Span, limits};

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// A void expression: an assignment, or a call whose result, if any, is dropped.
    Evaluate(Expression),
    /// `if … else if … else`: the first branch whose condition is true, or else the statements.
    If(Vec<Branch>, Vec<Statement>),
    While(Branch),
    Repeat {
        body: Vec<Statement>,
        until: Expression,
    },
    For(Box<ForLoop>),
    Case(Case),
    /// The place of a label.
    Label(LabelId),
    Goto(LabelId),
    /// A `goto` to a label of an enclosing block.
    GotoOut(LabelId),
    Break,
    Continue,
    /// Ends the routine or the program. The value of `exit(v)` is stored before it.
    Exit,
}

#[derive(Debug)]
pub struct Branch {
    pub condition: Expression,
    pub body: Vec<Statement>,
}

/// Each bound is a constant or a temporary that is already set and checked, so it may be read
/// any number of times.
#[derive(Debug)]
pub struct ForLoop {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub is_downward: bool,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Case {
    /// A constant or a variable, so it may be read once for each label.
    pub selector: Expression,
    pub arms: Vec<Arm>,
    pub otherwise: Vec<Statement>,
}

#[derive(Debug)]
pub struct Arm {
    /// Constants that compare with the selector.
    pub labels: Vec<Interval<Expression>>,
    pub body: Vec<Statement>,
}

impl Statement {
    pub fn new(kind: StatementKind, span: Span) -> Self {
        Self { kind, span }
    }
}

impl From<Expression> for Statement {
    fn from(expression: Expression) -> Self {
        let span = expression.span;
        Self::new(StatementKind::Evaluate(expression), span)
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        limits::descend(|| self.kind = StatementKind::Exit);
    }
}
