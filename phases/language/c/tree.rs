//! The syntax tree of the C in a flex or bison file, with its macros written out.
//!
//! Its height is limited, so a walk over it may recurse.

use std::collections::HashMap;

/// A name has lost its qualifiers: `std::string` is `string`. Only a member of the file's own
/// `enum class` keeps one. Bison's `$$`, `$1` and `@1` are names too.
pub type Name = smol_str::SmolStr;

/// What the C around the rules defines. Prototypes and `extern` declarations define nothing.
#[derive(Debug, Default)]
pub struct Program {
    /// Overloads and methods share a name.
    pub functions: HashMap<Name, Vec<Function>>,
    /// In the file's order. An enumerator is a constant among them.
    pub globals: Vec<Variable>,
    /// The fields of each `struct` and `class`.
    pub structs: HashMap<Name, Vec<Variable>>,
    /// Some definitions are [`ExpressionKind::Unread`].
    pub is_incomplete: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub line: u32,
    pub result: Type,
    /// An initialiser is a default argument. `...` is left out.
    pub parameters: Vec<Variable>,
    pub body: Statement,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub of_type: Type,
    pub is_static: bool,
    /// The arguments of a constructor, as in `string text(yytext)`, are a `Call` of the type's name.
    pub initialiser: Option<Expression>,
}

/// A type without `const`, and with the file's own `typedef`s written out.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// `bool` has one bit.
    Integer {
        bits: u8,
        is_signed: bool,
    },
    Pointer(Box<Type>),
    Reference(Box<Type>),
    Array(Box<Type>, Option<Box<Expression>>),
    /// With its template arguments: a struct, `string`, `map`, `void`, `double`, `auto`, or a
    /// type from a header.
    Named(Name, Vec<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub line: u32,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// Also a statement that could not be parsed, as an `Unknown`.
    Expression(Expression),
    Declaration(Vec<Variable>),
    /// `;` is an empty one.
    Block(Vec<Statement>),
    /// The `if` and each `else if`, then the last `else`.
    If(Vec<(Expression, Statement)>, Option<Box<Statement>>),
    /// Its `Case`s stand among its statements.
    Switch(Expression, Vec<Statement>),
    /// `None` is `default`.
    Case(Option<Expression>),
    /// `while`, `do` or `for`. A `for` stands in a block, after its first clause.
    Loop {
        condition: Option<Expression>,
        step: Option<Expression>,
        body: Box<Statement>,
        tests_first: bool,
    },
    /// `for (auto &word : words)`
    ForEach(Box<Variable>, Expression, Box<Statement>),
    Break,
    Continue,
    Return(Option<Expression>),
    Goto(Name),
    Label(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    /// Code from a macro has the line of the macro's use.
    pub line: u32,
    pub kind: ExpressionKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpressionKind {
    /// Also `true`, `false`, `NULL` and `nullptr`.
    Integer(i64),
    /// The use of `#define NAME 258`. The grammar may know a token by that name.
    Defined(Name, i64),
    Character(u8),
    /// Without the closing zero.
    Text(Vec<u8>),
    Name(Name),
    /// `-x`, `+x` and `~x` are written `0 - x`, `0 + x` and `-1 ^ x`.
    Binary(Operator, Box<Expression>, Box<Expression>),
    Not(Box<Expression>),
    AddressOf(Box<Expression>),
    /// `a[i]`; `*p` is `p[0]`.
    Index(Box<Expression>, Box<Expression>),
    /// `a.b`; `p->b` is `p[0].b`.
    Member(Box<Expression>, Name),
    /// `a = b` or `a += b`; `++a` is `a += 1`.
    Assign(Option<Operator>, Box<Expression>, Box<Expression>),
    /// `a++` adds 1 and `a--` adds -1.
    Postfix(Box<Expression>, i64),
    Conditional(Box<Expression>, Box<Expression>, Box<Expression>),
    /// Also `BEGIN S`, `sizeof x`, `throw x` and `delete x`. `new T(x)` is `new(T(x))`.
    Call(Box<Expression>, Vec<Expression>),
    /// In any of its spellings.
    Cast(Type, Box<Expression>),
    /// `sizeof(int)`. A name that is not known as a type makes a `Call`.
    SizeOf(Type),
    /// `{1, 2}`
    List(Vec<Expression>),
    /// What could not be parsed, and a floating-point number: all of its words, `return` and the
    /// other keywords among them.
    Unknown(Vec<Name>),
    /// Code whose macros expand past the limit, or that an unreadable `#if` may leave out. It may
    /// do anything.
    Unread,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Comma,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// `None` where C leaves the result undefined.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        Some(match self {
            Self::Comma => right,
            Self::Or => (left != 0 || right != 0).into(),
            Self::And => (left != 0 && right != 0).into(),
            Self::BitOr => left | right,
            Self::BitXor => left ^ right,
            Self::BitAnd => left & right,
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::LessOrEqual => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::GreaterOrEqual => (left >= right).into(),
            Self::ShiftLeft => left.checked_shl(right.try_into().ok()?)?,
            Self::ShiftRight => left.checked_shr(right.try_into().ok()?)?,
            Self::Add => left.checked_add(right)?,
            Self::Subtract => left.checked_sub(right)?,
            Self::Multiply => left.checked_mul(right)?,
            Self::Divide => left.checked_div(right)?,
            Self::Remainder => left.checked_rem(right)?,
        })
    }
}

impl Expression {
    /// The expressions directly inside it, from left to right.
    pub fn operands(&self) -> Vec<&Self> {
        use ExpressionKind::*;
        match &self.kind {
            Not(one) | AddressOf(one) | Member(one, _) | Postfix(one, _) | Cast(_, one) => {
                vec![one]
            }
            Binary(_, left, right) | Index(left, right) | Assign(_, left, right) => {
                vec![left, right]
            }
            Conditional(condition, one, other) => vec![condition, one, other],
            Call(callee, arguments) => [&**callee].into_iter().chain(arguments).collect(),
            List(items) => items.iter().collect(),
            _ => Vec::new(),
        }
    }
}
