//! Typed expressions. A call of a procedure and an assignment are expressions without a value.

use super::{RoutineId, TypeId, Value, VariableId};
use base::source::{Span, limits};

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    /// [`TypeId::VOID`] if it leaves nothing on the stack.
    pub ty: TypeId,
    /// Where its own operation stands: the operator, or the name of what is called.
    pub span: Span,
}

/// Each variant is shown with its RPN.
#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Constant(Value),
    Variable(VariableId),
    /// `base index []`. The base is an array of any kind, or a string.
    Element {
        base: Box<Expression>,
        index: Box<Expression>,
    },
    /// `record field .`, where `field` counts the fields of the record's type.
    Field {
        record: Box<Expression>,
        field: usize,
    },
    /// `pointer ^.`
    Target(Box<Expression>),
    /// `routine @`
    Routine(RoutineId),
    /// The expression's own `ty`, as the operand of a word such as `cast`.
    Type,
    /// `arguments… callee call`, with defaults filled in.
    Call {
        callee: Callee,
        arguments: Vec<Expression>,
    },
    /// `operands… word`. The word decides which operands are places.
    Apply {
        word: &'static str,
        operands: Vec<Expression>,
    },
    /// Booleans, of which the second is evaluated only if the first is true.
    And(Box<Expression>, Box<Expression>),
    /// Booleans, of which the second is evaluated only if the first is false.
    Or(Box<Expression>, Box<Expression>),
    /// One after another. All but the last are void.
    Sequence(Vec<Expression>),
    /// Never part of a checked program.
    Pending(Pending),
}

#[derive(Clone, Debug)]
pub enum Callee {
    Routine(RoutineId),
    /// A value of a procedural type.
    Value(Box<Expression>),
}

/// An expression whose meaning depends on the type that it is converted to.
#[derive(Clone, Debug)]
pub enum Pending {
    /// `[a, b..c]`: a set, a dynamic or open array, or the arguments of `format`.
    Brackets(Vec<Interval<Expression>>),
    /// `f` or `@f`, with all its overloads: a routine as a value, or a call without arguments.
    Routines {
        candidates: Vec<RoutineId>,
        has_at: bool,
    },
}

/// `low`, or `low..high`.
#[derive(Clone, Debug)]
pub struct Interval<T> {
    pub low: T,
    pub high: Option<T>,
}

impl Expression {
    pub fn new(kind: ExpressionKind, ty: TypeId, span: Span) -> Self {
        Self { kind, ty, span }
    }

    pub fn constant(value: Value, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Constant(value), ty, span)
    }

    /// An integer, a boolean, a char or a member, as `ty` says.
    pub fn ordinal(value: impl Into<i128>, ty: TypeId, span: Span) -> Self {
        Self::constant(Value::Ordinal(value.into()), ty, span)
    }

    /// An integer of the type that its literal would have.
    pub fn integer(value: impl Into<i128>, span: Span) -> Self {
        let value = value.into();
        Self::ordinal(value, TypeId::of_integer(value), span)
    }

    pub fn string(bytes: &[u8], span: Span) -> Self {
        let ty = match bytes.len() {
            0..=255 => TypeId::SHORT_STRING,
            _ => TypeId::ANSI_STRING,
        };
        Self::constant(Value::String(bytes.into()), ty, span)
    }

    pub fn type_name(ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Type, ty, span)
    }

    pub fn apply(word: &'static str, operands: Vec<Self>, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Apply { word, operands }, ty, span)
    }

    /// `place value =`, of a value that already has the place's type.
    pub fn store(place: Self, value: Self, span: Span) -> Self {
        Self::apply("=", vec![place, value], TypeId::VOID, span)
    }

    /// Has the value of its last step. With no steps it does nothing.
    pub fn sequence(mut steps: Vec<Self>, span: Span) -> Self {
        if steps.len() == 1 {
            return steps.remove(0);
        }
        let ty = steps.last().map_or(TypeId::VOID, |last| last.ty);
        Self::new(ExpressionKind::Sequence(steps), ty, span)
    }

    /// The same code, seen as another type that the machine holds in the same way.
    pub fn retyped(mut self, ty: TypeId) -> Self {
        self.ty = ty;
        self
    }

    pub fn value(&self) -> Option<&Value> {
        match &self.kind {
            ExpressionKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn ordinal_value(&self) -> Option<i128> {
        match self.value()? {
            Value::Ordinal(value) => Some(*value),
            _ => None,
        }
    }

    pub fn is_type(&self) -> bool {
        matches!(self.kind, ExpressionKind::Type)
    }

    /// Takes the expression apart, which its `Drop` forbids a pattern to do.
    pub fn into_kind(mut self) -> ExpressionKind {
        std::mem::replace(&mut self.kind, ExpressionKind::Type)
    }
}

// A long sum is a deep tree, so copying and dropping must not use up the stack.

impl Clone for Expression {
    fn clone(&self) -> Self {
        Self::new(limits::descend(|| self.kind.clone()), self.ty, self.span)
    }
}

impl Drop for Expression {
    fn drop(&mut self) {
        limits::descend(|| self.kind = ExpressionKind::Type);
    }
}
