//! What the checker and the built-ins know of each other.
//!
//! The checker has the names of the types, `true`, `false`, `exit`, `break` and `continue`. Any
//! other name that the program does not declare, and the operator `**`, goes to `builtins` as a
//! [`BuiltinCall`], and comes back as an [`Expression`]. A constant such as `maxint`, a variable
//! such as `input` and a type such as `float` are calls without arguments.

use super::{Expression, TypeId, TypeKind, Types};
use base::source::{Diagnostic, Span};

/// A failure means that the fault is already reported, and needs no second message.
pub type Checked<T> = Result<T, Reported>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reported;

/// A use of a built-in, none of whose arguments is at fault in itself.
#[derive(Debug)]
pub struct BuiltinCall {
    /// Of the name.
    pub span: Span,
    pub arguments: Vec<Argument>,
    /// `{$I+}`
    pub checks_io: bool,
    /// `{$R+}`
    pub checks_range: bool,
    /// `{$Q+}`
    pub checks_overflow: bool,
}

/// `value[:width[:decimals]]`
#[derive(Debug)]
pub struct Argument {
    /// It may be a type's name, or `[…]` still pending. [`Context::value`] and
    /// [`Context::convert`] refuse the first and settle the second.
    pub value: Expression,
    /// An integer.
    pub width: Option<Expression>,
    /// An integer.
    pub decimals: Option<Expression>,
}

/// The checker's services to a built-in. They follow the directives in force at the call, and
/// fold constants.
pub trait Context {
    fn types(&self) -> &Types;

    /// A type without a name; the same one each time, if it only wraps another type.
    fn add_type(&mut self, kind: TypeKind) -> TypeId;

    /// An enumeration of the library, which is declared when it is first used.
    fn library_enum(&mut self, name: &'static str, members: &[&'static str]) -> TypeId;

    /// A variable of the library, which is declared when it is first used. The program starts by
    /// storing `initial` in it.
    fn library_variable(
        &mut self,
        name: &'static str,
        ty: TypeId,
        initial: Option<Expression>,
        span: Span,
    ) -> Expression;

    /// A new hidden variable of the routine being checked.
    fn temporary(&mut self, ty: TypeId, span: Span) -> Expression;

    fn report(&mut self, fault: Diagnostic) -> Reported;

    /// Reports "expected `wanted`, found `T`", where `wanted` is such as "an ordinal value".
    fn mismatch(&mut self, wanted: &str, found: &Expression) -> Reported;

    /// The expression as a value of its own type: `[…]` is a set.
    fn value(&mut self, expression: Expression) -> Checked<Expression>;

    /// The expression as it is stored in, or passed as, a `ty`. An integer's range is left for
    /// `=` or `call` to check; a char or a char array stays as it is where a string is wanted.
    fn convert(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression>;

    /// Whether [`Context::convert`] takes the expression's type.
    fn converts(&self, expression: &Expression, ty: TypeId) -> bool;

    /// The cast `ty(expression)`.
    fn cast(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression>;

    /// `left operator right`, with the operator as Pascal spells it: `+`, `<>`, `div`.
    fn operate(
        &mut self,
        operator: &'static str,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression>;

    /// Refuses what may not be stored into: a value, a constant, a `const` parameter or the
    /// variable of a running `for`.
    fn writable(&mut self, place: &Expression) -> Checked<()>;

    /// `place := value`, with [`Context::writable`] and [`Context::convert`].
    fn assign(&mut self, place: Expression, value: Expression, span: Span) -> Checked<Expression>;

    /// The place in a form that may be cloned and evaluated again. If finding it has side
    /// effects, a step that keeps its address is added to `steps`.
    fn reusable(&mut self, place: Expression, steps: &mut Vec<Expression>) -> Expression;
}
