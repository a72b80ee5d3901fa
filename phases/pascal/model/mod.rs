//! A Pascal program once it is checked: what `check` builds and `translate` reads.
//!
//! Names are resolved, constants are folded and every conversion is explicit. `with`, `for … in`,
//! `+=` and initial values are gone: they have become assignments and plain loops.

mod expression;
mod statement;
mod types;

use smol_str::SmolStr;

use base::source::Span;

pub use base::files::rpn::{Member, Mode};
pub use expression::{Callee, Expression, ExpressionKind, Interval, Pending, Value};
pub use statement::{Arm, Branch, Case, ForLoop, Statement, StatementKind};
pub use types::{Field, Parameter, Signature, Type, TypeId, TypeKind, Types, bytes_for};

/// The tables, and the code of the main block.
#[derive(Debug, Default)]
pub struct Program {
    pub types: Types,
    /// The first is the program's own; each routine has one more.
    pub scopes: Vec<Scope>,
    /// In the order of declaration, so a routine's parameters are in order.
    pub variables: Vec<Variable>,
    pub routines: Vec<Routine>,
    /// The name of each label of a `goto`.
    pub labels: Vec<SmolStr>,
    pub main: Body,
}

#[derive(Debug)]
pub struct Scope {
    /// The program's or the routine's. Several scopes may have one name.
    pub name: SmolStr,
    /// The program's is 0.
    pub level: u32,
    pub parent: Option<ScopeId>,
}

/// Anything that has a row in the table of identifiers.
#[derive(Debug)]
pub struct Variable {
    /// As it was declared. A temporary is `#1`, and a result has its function's name.
    pub name: SmolStr,
    /// Of its name in the declaration, if it has one.
    pub span: Span,
    pub ty: TypeId,
    pub scope: ScopeId,
    /// The main block sets each [`Mode::Static`], which is a routine's typed constant.
    pub mode: Mode,
    /// Of a constant, which is only listed: an expression holds the value itself.
    pub value: Option<Value>,
}

#[derive(Debug)]
pub struct Routine {
    pub name: SmolStr,
    /// Of its name in the first heading.
    pub span: Span,
    /// Its own scope.
    pub scope: ScopeId,
    /// A [`TypeKind::Routine`].
    pub ty: TypeId,
    pub result: Option<VariableId>,
    pub body: Body,
}

/// The code of the program or of a routine, which starts by setting initial values.
#[derive(Debug, Default)]
pub struct Body {
    pub statements: Vec<Statement>,
    /// The closing `end`.
    pub end: Span,
}

/// Declares the index of one of the program's tables.
macro_rules! table_index {
    ($name:ident, $table:ident, $row:ty) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl std::ops::Index<$name> for Program {
            type Output = $row;

            fn index(&self, id: $name) -> &$row {
                &self.$table[id.0]
            }
        }
    };
}

table_index!(ScopeId, scopes, Scope);
table_index!(VariableId, variables, Variable);
table_index!(RoutineId, routines, Routine);
table_index!(LabelId, labels, SmolStr);

impl ScopeId {
    pub const PROGRAM: Self = Self(0);
}
