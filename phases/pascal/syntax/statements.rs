//! Statements.

use super::{BinaryOperator, Expression, Name, Range, Switches};
use base::source::Span;
use base::source::limits::descend;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// The `:=` of an assignment, else the first token. An empty statement has none.
    pub span: Span,
    pub switches: Switches,
}

/// `break`, `continue`, `exit` and `halt` are not reserved, so they are calls.
#[derive(Debug)]
pub enum StatementKind {
    Empty,
    /// `target := value`, or with an operator `target += value`.
    Assign {
        target: Expression,
        operator: Option<BinaryOperator>,
        value: Expression,
    },
    /// `p(x)`, or a bare `p`.
    Call(Expression),
    /// `begin … end`
    Compound(Vec<Statement>),
    If {
        condition: Expression,
        then: Box<Statement>,
        otherwise: Option<Box<Statement>>,
    },
    Case {
        selector: Expression,
        arms: Vec<CaseArm>,
        otherwise: Option<Vec<Statement>>,
    },
    While {
        condition: Expression,
        body: Box<Statement>,
    },
    Repeat {
        body: Vec<Statement>,
        condition: Expression,
    },
    For {
        variable: Name,
        first: Expression,
        is_downward: bool,
        last: Expression,
        body: Box<Statement>,
    },
    ForIn {
        variable: Name,
        collection: Expression,
        body: Box<Statement>,
    },
    With {
        records: Vec<Expression>,
        body: Box<Statement>,
    },
    Goto(Name),
    /// `label: statement`
    Labelled {
        label: Name,
        statement: Box<Statement>,
    },
}

impl Drop for Statement {
    fn drop(&mut self) {
        descend(|| self.kind = StatementKind::Empty);
    }
}

/// `labels: body`
#[derive(Debug)]
pub struct CaseArm {
    pub labels: Vec<Range>,
    pub body: Statement,
}
