//! Typed expressions. A call of a procedure and an assignment are expressions without a value.

use std::rc::Rc;

use super::{RoutineId, TypeId, VariableId};
use base::source::{Span, limits};
use base::words::Set;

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

/// A constant. Its expression's type says what an ordinal stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An integer, a boolean, a char or an enumeration's member. It holds both `int64` and `qword`.
    Ordinal(i128),
    /// Always finite.
    Real(f64),
    /// Bytes in the source's own encoding.
    String(Rc<[u8]>),
    Set(Set),
    Nil,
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

    pub fn real(value: f64, span: Span) -> Self {
        Self::constant(Value::Real(value), TypeId::REAL, span)
    }

    /// A real of the type that its literal would have: as in fpc, a `single` if that holds it.
    pub fn real_literal(value: f64, span: Span) -> Self {
        match f64::from(value as f32) == value {
            true => Self::real(value, span).retyped(TypeId::SINGLE),
            false => Self::real(value, span),
        }
    }

    pub fn nil(span: Span) -> Self {
        Self::constant(Value::Nil, TypeId::NIL, span)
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

    pub fn apply(
        word: &'static str,
        operands: impl Into<Vec<Self>>,
        ty: TypeId,
        span: Span,
    ) -> Self {
        let operands = operands.into();
        Self::new(ExpressionKind::Apply { word, operands }, ty, span)
    }

    /// `self T word`
    pub fn typed(self, word: &'static str, ty: TypeId) -> Self {
        let span = self.span;
        Self::apply(word, [self, Self::type_name(ty, span)], ty, span)
    }

    /// `self[index]`, which is a `ty`.
    pub fn element(self, index: Self, ty: TypeId, span: Span) -> Self {
        let (base, index) = (Box::new(self), Box::new(index));
        Self::new(ExpressionKind::Element { base, index }, ty, span)
    }

    /// `self^`, which is a `ty`.
    pub fn target(self, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Target(Box::new(self)), ty, span)
    }

    pub fn pending(pending: Pending, span: Span) -> Self {
        Self::new(ExpressionKind::Pending(pending), TypeId::OPAQUE, span)
    }

    /// `[self]`, which becomes a set or an array when it is converted.
    pub fn bracketed(self) -> Self {
        let (span, low) = (self.span, self);
        Self::pending(Pending::Brackets(vec![Interval { low, high: None }]), span)
    }

    /// `list a list.add b list.add`
    pub fn list(items: Vec<Self>, span: Span) -> Self {
        let add = |list, item| Self::apply("list.add", [list, item], TypeId::OPAQUE, span);
        let empty = Self::apply("list", [], TypeId::OPAQUE, span);
        items.into_iter().fold(empty, add)
    }

    /// `[a, b]` as the dynamic array `ty`: `list a list.add b list.add T array`
    pub fn array(items: Vec<Self>, ty: TypeId, span: Span) -> Self {
        Self::list(items, span).typed("array", ty)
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
