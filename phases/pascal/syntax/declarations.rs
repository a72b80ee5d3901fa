//! The program, and what it declares.

use super::{Dialect, Expression, Name, Statement, Switches, Type};
use base::source::Span;
use base::source::limits::descend;

/// `program name; uses crt; block.`
#[derive(Debug)]
pub struct Program {
    pub name: Option<Name>,
    pub uses: Vec<Name>,
    pub block: Block,
    pub dialect: Dialect,
}

/// Declarations, then `begin body end`.
#[derive(Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub end: Span,
}

impl Drop for Block {
    fn drop(&mut self) {
        descend(|| self.declarations.clear());
    }
}

#[derive(Debug)]
pub enum Declaration {
    /// A numeric label is named by its digits, without leading zeros.
    Labels(Vec<Name>),
    /// `name = value`
    Constant {
        name: Name,
        value: Expression,
    },
    /// `name: of = value`
    TypedConstant {
        name: Name,
        of: Type,
        value: Initializer,
    },
    /// A whole `type` section, since `^T` may refer forward within one.
    Types(Vec<TypeDeclaration>),
    /// `names: of = value`. Only a single name has a value.
    Variables {
        names: Vec<Name>,
        of: Type,
        value: Option<Initializer>,
    },
    Routine(Routine),
}

/// `name = definition`
#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub definition: Type,
}

#[derive(Debug)]
pub struct Routine {
    pub name: Name,
    pub signature: Signature,
    /// `overload`: it adds to the outer routines of its name, and does not hide them.
    pub is_overload: bool,
    /// Absent for `forward`.
    pub block: Option<Block>,
}

#[derive(Debug)]
pub struct Signature {
    pub is_function: bool,
    pub parameters: Vec<ParameterGroup>,
    /// The body of a `forward` function may leave this out, with its parameters.
    pub result: Option<Box<Type>>,
}

/// `var names: of = default`. An inline `function f(x: real): real` has a routine type.
#[derive(Debug)]
pub struct ParameterGroup {
    pub mode: Mode,
    pub names: Vec<Name>,
    pub of: Type,
    pub default: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Value,
    Var,
    Out,
    Const,
}

/// The value of a typed constant, or the first value of a variable.
#[derive(Debug)]
pub struct Initializer {
    pub kind: InitializerKind,
    pub span: Span,
    pub switches: Switches,
}

#[derive(Debug)]
pub enum InitializerKind {
    Expression(Expression),
    /// `(1, 2)`. Only its type tells `(1)` from `1`, so that is a list too, and so is `()`.
    List(Vec<Initializer>),
    /// `(x: 1; y: 2)`
    Record(Vec<(Name, Initializer)>),
}

impl Drop for Initializer {
    fn drop(&mut self) {
        descend(|| self.kind = InitializerKind::List(Vec::new()));
    }
}
