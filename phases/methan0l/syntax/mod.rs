//! The typed view of a Methan0l tree: a tree file's nodes go in, the program's statements come out.
//!
//! Literals are decoded, and the forms that the grammar parses as ordinary expressions are told
//! apart: loop headers, the kinds of index, the step of a range. Whether a target is a place is
//! left to the translator. A program may be nested deeply, so whatever recurs over these types
//! goes through `limits::descend`, as their dropping does.

mod operators;
mod read;

use smol_str::SmolStr;

use base::source::Span;
use base::source::limits::descend;
pub use rpn::reading::Name;

pub use operators::*;
pub use read::read;

#[derive(Debug)]
pub struct Expression {
    pub form: Form,
    /// The token that an error points to: the operator, keyword, bracket, member name or literal.
    pub span: Span,
}

impl Drop for Expression {
    fn drop(&mut self) {
        descend(|| self.form = Form::Literal(Literal::Nil));
    }
}

/// An operand.
pub type Child = Box<Expression>;

#[derive(Debug)]
pub enum Form {
    /// `()` is `nil` too.
    Literal(Literal),
    /// `$"text" a, b`
    Format(Vec<u8>, Vec<Expression>),
    /// `x`, and `break`
    Name(SmolStr),
    /// `#x`
    Outer(SmolStr),
    /// `var: x`
    Local(SmolStr),
    /// `(x)`: the variable, or else the id of the type so named.
    NameOrType(SmolStr),
    /// `(e)`, `*[e]`
    Group(Child),
    /// `[a, b]`, `$(a, b)`, `list: a, b`
    List(Vec<Expression>),
    /// `set: a, b`
    Set(Vec<Expression>),
    /// `@[k => v]`, `@(…)`, `@{…}`, `map: k => v`
    Map(Vec<Entry>),
    /// `a..b`, `a..b..step`
    Range(Range),

    /// An operator before one operand. `$x` is `const: x`.
    Prefix(Prefix, Child),
    Binary(Binary, Child, Child),
    /// `e require: T, U`, `e require: [T, U]`
    Require(Child, Vec<Expression>),
    /// `place = e`, and the statement `e -> place`
    Assign {
        place: Child,
        value: Child,
    },
    /// `place <- name`
    Move {
        place: Child,
        value: Child,
    },
    /// `place := e`
    AssignConverted {
        place: Child,
        value: Child,
    },
    /// `place += e`, with the operator `+`
    Update {
        operator: Binary,
        place: Child,
        value: Child,
    },
    /// `++place`, `place--`
    Step {
        step: Step,
        postfix: bool,
        place: Child,
    },
    /// `global: a, b`
    Global(Vec<Name>),

    /// `object.name`
    Field(Child, Name),
    /// `object[…]`
    Index(Child, Index),
    /// `callee(a, b)`, `callee$(a, b)`, where the callee is no field
    Call(Child, Vec<Expression>),
    /// `object.name(a, b)`
    MethodCall(Child, Name, Vec<Expression>),
    /// `Class@name(a, b)`, or `Class@name` with no arguments
    StaticCall(Child, Name, Vec<Expression>),
    /// `new: Class(a, b)`
    New(Name, Vec<Expression>),
    /// `new: @[key => e]`
    Anonymous(Vec<Member>),

    /// `{ … }`, `->{ … }`
    Unit(Unit),
    /// `box: { … }`
    Box(Vec<Expression>),
    Function(Function),
    Class(Class),

    /// `if: c BODY else: BODY`, `c ? a : b`
    If {
        condition: Child,
        then: Body,
        otherwise: Option<Body>,
    },
    While {
        condition: Child,
        body: Body,
    },
    For {
        start: Child,
        condition: Child,
        step: Child,
        body: Body,
    },
    ForEach {
        variable: Name,
        iterable: Child,
        body: Body,
    },
    Try {
        body: Body,
        variable: Name,
        handler: Body,
    },
    /// `return: e`, `e!`
    Return(Child),
    /// `return: break`, `break!`
    Break,
}

#[derive(Debug)]
pub enum Literal {
    Nil,
    Boolean(bool),
    Int(i64),
    Float(f64),
    Character(u8),
    String(Vec<u8>),
}

/// `key => value` in a Map.
#[derive(Debug)]
pub struct Entry {
    pub key: Expression,
    pub value: Option<Expression>,
}

/// `key => value` in a class or an anonymous object. The key is without its quotes.
#[derive(Debug)]
pub struct Member {
    pub key: Name,
    pub value: Option<Expression>,
}

#[derive(Debug)]
pub struct Range {
    pub start: Child,
    pub end: Child,
    pub step: Option<Child>,
}

/// What stands between the brackets of `x[…]`.
#[derive(Debug)]
pub enum Index {
    /// `x[i]`
    Get(Child),
    /// `x[]`
    Append,
    /// `x[~i]`
    Remove(Child),
    /// `x[~]`
    Clear,
    /// `x[->v]`
    Insert(Child),
    /// `x[do: g]`
    ForEach(Child),
    /// `x[a..b]`: the operand is a [`Form::Range`].
    Slice(Child),
}

#[derive(Debug)]
pub struct Unit {
    /// It is written `->{ … }`.
    pub weak: bool,
    pub statements: Vec<Expression>,
}

/// What a conditional, a loop or a `try:` runs.
#[derive(Debug)]
pub enum Body {
    Braced(Unit),
    /// One or more expressions with commas between them.
    Bare(Vec<Expression>),
}

impl Body {
    pub fn statements(&self) -> &[Expression] {
        match self {
            Self::Braced(Unit { statements, .. }) | Self::Bare(statements) => statements,
        }
    }
}

#[derive(Debug)]
pub struct Function {
    /// It is written with `f:`, or its body with `->{ … }`.
    pub weak: bool,
    pub parameters: Vec<Parameter>,
    /// The names that the parameter list holds as `%name`.
    pub globals: Vec<Name>,
    /// `-> e` stands here as `return: e`.
    pub body: Vec<Expression>,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub default: Option<Expression>,
}

#[derive(Debug)]
pub struct Class {
    pub is_interface: bool,
    pub name: Name,
    pub base: Option<Name>,
    pub interfaces: Vec<Name>,
    pub members: Vec<Member>,
}
