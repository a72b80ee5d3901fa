//! Places: what may be stored into, and how one is found once and used many times.

use super::{Checked, Checker};
use crate::model::{Expression, ExpressionKind, Mode, Pending, TypeId, TypeKind, VariableId};
use base::source::names::quoted;
use base::source::{Diagnostic, Span, limits};
use base::words::Set;

/// Why a variable may not be stored into.
#[derive(Clone, Copy)]
pub(super) enum Guard {
    /// It counts the `for` loop that starts here.
    Counter(Span),
    /// It points into this `const` parameter, for a `with`.
    Alias(VariableId),
}

/// What a place is a part of.
enum Root<'a> {
    Variable(VariableId),
    /// The target of a pointer, or an element of a dynamic array.
    Reference(&'a Expression),
    Value(&'a Expression),
}

impl Checker {
    /// `place := value`
    pub(super) fn assign(
        &mut self,
        mut place: Expression,
        value: Expression,
        span: Span,
    ) -> Checked<Expression> {
        // `byte(c) := v` is `c := char(v)`.
        if self.is_cast_place(&place)
            && let ExpressionKind::Apply { operands, .. } = &mut place.kind
        {
            let (inner, value) = (operands.swap_remove(0), self.convert(value, place.ty)?);
            let value = self.cast(value, inner.ty)?;
            return limits::descend(|| self.assign(inner, value, span));
        }
        self.writable(&place)?;
        if let TypeKind::OpenArray(_) = self.kind(place.ty) {
            let message = "an open array cannot be assigned as a whole";
            return self.fail("wrong-kind", message, span);
        }
        let value = self.convert(value, place.ty)?;
        Ok(Expression::store(place, value, span))
    }

    /// Whether this is a cast that keeps the size of its operand, and so may stand for it.
    fn is_cast_place(&self, place: &Expression) -> bool {
        matches!(&place.kind, ExpressionKind::Apply { word: "cast", operands }
            if self.types()[operands[0].ty].size == self.types()[place.ty].size)
    }

    /// A cast as a variable that can be passed: `byte(c)`  ⇒  `c @ ^byte cast ^.`
    pub(super) fn addressable(&mut self, mut place: Expression) -> Expression {
        let (ty, span) = (place.ty, place.span);
        while let ExpressionKind::Apply {
            word: "cast",
            operands,
        } = &mut place.kind
        {
            place = operands.swap_remove(0);
        }
        if place.ty == ty {
            return place;
        }
        let address = Expression::apply("@", [place], TypeId::POINTER, span);
        self.view(address, ty)
    }

    /// What an untyped pointer points to, as a `ty`.
    pub(super) fn view(&mut self, address: Expression, ty: TypeId) -> Expression {
        let span = address.span;
        let pointer_type = self.wrapper(TypeKind::Pointer(ty));
        address.typed("cast", pointer_type).target(ty, span)
    }

    fn root<'a>(&self, mut place: &'a Expression) -> Root<'a> {
        loop {
            place = match &place.kind {
                ExpressionKind::Variable(id) => return Root::Variable(*id),
                ExpressionKind::Target(pointer) => return Root::Reference(pointer),
                ExpressionKind::Element { base, .. } => match self.kind(base.ty) {
                    TypeKind::DynamicArray(_) => return Root::Reference(base),
                    _ => base,
                },
                ExpressionKind::Field { record, .. } => record,
                ExpressionKind::Apply { operands, .. } if self.is_cast_place(place) => &operands[0],
                _ => return Root::Value(place),
            };
        }
    }

    pub(super) fn is_place(&self, expression: &Expression) -> bool {
        !matches!(self.root(expression), Root::Value(_))
    }

    pub(super) fn require_place(&mut self, place: &Expression) -> Checked<()> {
        let found = match self.root(place) {
            Root::Value(value) => match value.kind {
                ExpressionKind::Constant(_) => "a constant",
                ExpressionKind::Type => "a type",
                ExpressionKind::Pending(Pending::Routines { .. }) => "a routine",
                ExpressionKind::Call { .. } => "the result of a call",
                _ => "a computed value",
            },
            _ => return Ok(()),
        };
        let message = format!("expected a variable, found {found}");
        self.fail("not-a-variable", message, place.span)
    }

    /// Refuses a value, a constant, a `const` parameter and the variable of a running `for`.
    pub(super) fn writable(&mut self, place: &Expression) -> Checked<()> {
        self.require_place(place)?;
        if place.ty == TypeId::VOID {
            return Err(self.mismatch("a variable", place));
        }
        let fault = if let Some(id) = self.const_parameter(place) {
            let name = quoted(&self.program[id].name);
            let message = format!("the `const` parameter {name} cannot be changed");
            Diagnostic::new("read-only", message).note_at(self.program[id].span, "declared here")
        } else if let ExpressionKind::Variable(id) = place.kind
            && let Some(&Guard::Counter(start)) = self.guards.get(&id)
        {
            let name = quoted(&self.program[id].name);
            let message = format!("{name} cannot be changed inside its `for` loop");
            Diagnostic::new("read-only", message)
                .note_at(start, "it counts this loop")
                .hint("use another variable, or a `while` loop")
        } else {
            return Ok(());
        };
        Err(self.report(fault.at(place.span)))
    }

    /// The `const` parameter that a place is a part of.
    fn const_parameter(&self, place: &Expression) -> Option<VariableId> {
        match self.root(place) {
            Root::Variable(id) => (self.program[id].mode == Mode::Const).then_some(id),
            Root::Reference(Expression {
                kind: ExpressionKind::Variable(id),
                ..
            }) => match self.guards.get(id)? {
                Guard::Alias(parameter) => Some(*parameter),
                Guard::Counter(_) => None,
            },
            _ => None,
        }
    }

    /// The place in a form that may be evaluated twice in a row. If finding it has side effects,
    /// a step that keeps its address is added to `steps`.
    pub(super) fn reusable(
        &mut self,
        mut place: Expression,
        steps: &mut Vec<Expression>,
    ) -> Expression {
        if is_pure(&place) {
            return place;
        }
        let is_cast = self.is_cast_place(&place);
        match &mut place.kind {
            ExpressionKind::Apply { operands, .. } if is_cast => {
                operands[0] = limits::descend(|| self.reusable(operands[0].clone(), steps));
                place
            }
            // A string's byte has no address that lasts, so the string and the index are kept.
            ExpressionKind::Element { base, index } if self.types().is_string(base.ty) => {
                **base = self.reusable((**base).clone(), steps);
                **index = self.kept((**index).clone(), steps);
                place
            }
            ExpressionKind::Element { .. }
            | ExpressionKind::Field { .. }
            | ExpressionKind::Target(_) => match self.is_place(&place) {
                true => self.by_address(place, steps),
                false => place,
            },
            _ => place,
        }
    }

    /// A record or an array in a form that stays the same one, whatever is assigned later.
    pub(super) fn pinned(&mut self, value: Expression, steps: &mut Vec<Expression>) -> Expression {
        if self.has_fixed_address(&value) {
            value
        } else if self.is_place(&value) {
            self.by_address(value, steps)
        } else {
            self.kept(value, steps)
        }
    }

    /// A constant itself, and any other value in a temporary.
    pub(super) fn kept(&mut self, value: Expression, steps: &mut Vec<Expression>) -> Expression {
        if value.value().is_some() {
            return value;
        }
        // `s + [200]` and a `const` string may hold more than a variable of their type does.
        let ty = match *self.kind(value.ty) {
            TypeKind::Set(of) => self
                .program
                .types
                .add_sized(TypeKind::Set(of), Set::BYTES as u64),
            TypeKind::ShortString { .. } => TypeId::SHORT_STRING,
            _ => value.ty,
        };
        let (copy, span) = (self.temporary(ty, value.span), value.span);
        steps.push(Expression::store(copy.clone(), value, span));
        copy
    }

    /// `#1 place @ T cast =`, and then `#1 ^.`
    fn by_address(&mut self, place: Expression, steps: &mut Vec<Expression>) -> Expression {
        let (ty, span, parameter) = (place.ty, place.span, self.const_parameter(&place));
        let pointer_type = self.wrapper(TypeKind::Pointer(ty));
        let address = Expression::apply("@", [place], TypeId::POINTER, span);
        let pointer = self.kept(address.typed("cast", pointer_type), steps);
        if let (ExpressionKind::Variable(id), Some(parameter)) = (&pointer.kind, parameter) {
            self.guards.insert(*id, Guard::Alias(parameter));
        }
        pointer.target(ty, span)
    }

    /// Whether a place is a variable, or a part of one that constants select.
    pub(super) fn has_fixed_address(&self, mut place: &Expression) -> bool {
        loop {
            place = match &place.kind {
                ExpressionKind::Variable(_) => return true,
                ExpressionKind::Field { record, .. } => record,
                ExpressionKind::Element { base, index }
                    if index.value().is_some()
                        && matches!(self.kind(base.ty), TypeKind::Array { .. }) =>
                {
                    base
                }
                _ => return false,
            };
        }
    }
}

/// Whether evaluating an expression changes nothing. Of the library's words, which have a dot in
/// their names, nothing is assumed.
fn is_pure(expression: &Expression) -> bool {
    limits::descend(|| match &expression.kind {
        ExpressionKind::Constant(_) | ExpressionKind::Variable(_) | ExpressionKind::Type => true,
        ExpressionKind::Field { record: inner, .. } | ExpressionKind::Target(inner) => {
            is_pure(inner)
        }
        ExpressionKind::Element { base: a, index: b }
        | ExpressionKind::And(a, b)
        | ExpressionKind::Or(a, b) => is_pure(a) && is_pure(b),
        ExpressionKind::Apply { word, operands } => {
            !word.contains('.') && operands.iter().all(is_pure)
        }
        _ => false,
    })
}
