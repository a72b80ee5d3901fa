//! Expressions.

use super::{Name, Switches};
use base::source::Span;
use base::source::limits::descend;

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    /// The whole expression, or as much of it as its first line is known to hold.
    pub span: Span,
    pub switches: Switches,
}

#[derive(Debug)]
pub enum ExpressionKind {
    /// Within `int64` or `qword`. Longer digits are a real, and `$FFFFFFFFFFFFFFFF` is -1.
    Integer(i128),
    Real(f64),
    /// Bytes in the source's encoding. A single byte is a char.
    String(Vec<u8>),
    Nil,
    /// Also the reserved `string`, as in `string(c)` and `sizeof(string)`.
    Name(Name),
    /// `[a, b..c]`: a set, or the elements of an array.
    Brackets(Vec<Range>),
    /// `(x)`
    Parenthesized(Box<Expression>),
    Unary {
        operator: UnaryOperator,
        operand: Box<Expression>,
    },
    Binary {
        operator: BinaryOperator,
        operator_span: Span,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    /// `@x`
    Address(Box<Expression>),
    /// `array[index]`. `a[i, j]` is read as `a[i][j]`.
    Index {
        array: Box<Expression>,
        index: Box<Expression>,
    },
    /// `record.field`, or `unit.name`.
    Field {
        record: Box<Expression>,
        field: Name,
    },
    /// `p^`
    Dereference(Box<Expression>),
    /// `callee(arguments)`, or a cast.
    Call {
        callee: Box<Expression>,
        arguments: Vec<Argument>,
    },
}

impl Drop for Expression {
    fn drop(&mut self) {
        descend(|| self.kind = ExpressionKind::Nil);
    }
}

/// `value:width:decimals`. The grammar allows the colons in any call.
#[derive(Debug)]
pub struct Argument {
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
}

/// `low..high`, or a single value: an element of a set, or a label of a `case`.
#[derive(Debug)]
pub struct Range {
    pub low: Expression,
    pub high: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Power,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    Shl,
    Shr,
    Add,
    Subtract,
    Or,
    Xor,
    SymmetricDifference,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
}

impl UnaryOperator {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Not => "not",
        }
    }
}

impl BinaryOperator {
    pub const ALL: [Self; 20] = [
        Self::Power,
        Self::Multiply,
        Self::Divide,
        Self::Div,
        Self::Mod,
        Self::And,
        Self::Shl,
        Self::Shr,
        Self::Add,
        Self::Subtract,
        Self::Or,
        Self::Xor,
        Self::SymmetricDifference,
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Greater,
        Self::GreaterOrEqual,
        Self::In,
    ];

    pub fn spelling(self) -> &'static str {
        match self {
            Self::Power => "**",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Div => "div",
            Self::Mod => "mod",
            Self::And => "and",
            Self::Shl => "shl",
            Self::Shr => "shr",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::SymmetricDifference => "><",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::In => "in",
        }
    }
}
