//! Implicit conversions and casts. Each becomes an explicit word, unless it changes no bits.

use super::{Checked, Checker, sound};
use crate::model::{Expression, ExpressionKind, Pending, TypeId, TypeKind, Value};
use crate::switches::Switch;
use base::source::{Diagnostic, Span, limits};

impl Checker {
    /// The expression as it is stored in, or passed as, a `ty`. An integer's range is left for
    /// `=` or `call` to check; a char or a char array stays as it is where a string is wanted.
    pub(super) fn convert(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression> {
        let value = self.settle(expression, sound(ty)?)?;
        if self.type_fit(value.ty, ty).is_none() {
            let hint = self.conversion_hint(value.ty, ty);
            return Err(self.hinted_mismatch(&self.types().quoted(ty), &value, hint));
        }
        Ok(match *self.kind(ty) {
            _ if self.types().is_ordinal(ty) => self.narrow(value, ty)?,
            TypeKind::Real if ty == TypeId::SINGLE => self.single(value),
            TypeKind::Real => self.real(value),
            TypeKind::Pointer(_) if value.ty == TypeId::POINTER => value.typed("cast", ty),
            TypeKind::DynamicArray(element) if let TypeKind::Array { .. } = self.kind(value.ty) => {
                let (open, span) = (self.wrapper(TypeKind::OpenArray(element)), value.span);
                self.gathered([value.typed("open", open)], ty, span)
            }
            TypeKind::OpenArray(_) if self.is_same_type(value.ty, ty) => value,
            TypeKind::OpenArray(element) if self.has_elements(value.ty, element) => {
                value.typed("open", ty)
            }
            TypeKind::OpenArray(TypeId::CHAR) if self.types().is_string(value.ty) => {
                value.typed("open", ty)
            }
            TypeKind::OpenArray(_) => self.convert(value.bracketed(), ty)?,
            _ => value,
        })
    }

    /// A new dynamic array of the elements of `parts`: `#1 nil = a #1 maxint system.insert.array #1`
    pub(super) fn gathered(
        &mut self,
        parts: impl IntoIterator<Item = Expression>,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        let whole = self.temporary(ty, span);
        let mut steps = vec![Expression::store(
            whole.clone(),
            Expression::nil(span),
            span,
        )];
        steps.extend(parts.into_iter().map(|part| {
            let operands = [part, whole.clone(), Expression::integer(i32::MAX, span)];
            Expression::apply("system.insert.array", operands, TypeId::VOID, span)
        }));
        steps.push(whole);
        Expression::sequence(steps, span)
    }

    /// Gives a pending expression the meaning that `ty` asks for.
    fn settle(&mut self, mut expression: Expression, ty: TypeId) -> Checked<Expression> {
        let span = expression.span;
        match (&mut expression.kind, self.kind(ty)) {
            (
                ExpressionKind::Pending(Pending::Brackets(items)),
                &TypeKind::DynamicArray(element),
            ) => limits::descend(|| self.array_of(std::mem::take(items), element, ty, span)),
            (ExpressionKind::Pending(Pending::Brackets(items)), &TypeKind::OpenArray(element)) => {
                let array = self.wrapper(TypeKind::DynamicArray(element));
                self.array_of(std::mem::take(items), element, array, span)
            }
            (
                ExpressionKind::Pending(Pending::Routines { candidates, .. }),
                TypeKind::Routine(_),
            ) => match self.routine_of_type(candidates, ty) {
                Some(id) => Ok(self.routine_value(id, span)),
                None if self.fit(&expression, ty).is_some() => self.value(expression),
                None => Err(self.mismatch(&self.types().quoted(ty), &expression)),
            },
            (_, TypeKind::Routine(_) | TypeKind::Address) => self.uncalled_value(expression),
            _ => self.value(expression),
        }
    }

    /// A constant is checked now and any other ordinal when it is stored; `{$R-}` wraps both.
    fn narrow(&mut self, value: Expression, ty: TypeId) -> Checked<Expression> {
        let (low, high) = self.types().bounds(ty).unwrap_or_default();
        match value.ordinal_value() {
            Some(number) if (low..=high).contains(&number) => Ok(value.retyped(ty)),
            Some(number) if self.switches[Switch::RangeChecks] => {
                let [number, low, high] =
                    [number, low, high].map(|it| self.types().spell_ordinal(it, ty));
                let mut message = format!("{number} is outside the range {low}..{high}");
                if let Some(name) = &self.types()[ty].name {
                    message += &format!(" of `{name}`");
                }
                self.fail("out-of-range", message, value.span)
            }
            _ if self.switches[Switch::RangeChecks] || self.includes(ty, value.ty) => Ok(value),
            // Not folded, since what is wrapped may still lie outside a subrange.
            _ => Ok(value.typed("cast", ty)),
        }
    }

    /// A number as a real.
    pub(super) fn real(&self, number: Expression) -> Expression {
        let span = number.span;
        match number.ordinal_value() {
            Some(value) => Expression::real(value as f64, span),
            None if self.types().is_real(number.ty) => number,
            None => Expression::apply("real", [number], TypeId::REAL, span),
        }
    }

    /// A number rounded to a `single`: `x single cast`
    pub(super) fn single(&self, number: Expression) -> Expression {
        let real = self.real(number);
        match real.value() {
            _ if real.ty == TypeId::SINGLE => real,
            Some(&Value::Real(value)) if (value as f32).is_finite() => {
                Expression::real_literal((value as f32).into(), real.span)
            }
            _ => real.typed("cast", TypeId::SINGLE),
        }
    }

    /// Whether fpc computes with these numbers as singles: one is, and no other is a wider real.
    pub(super) fn are_singles(&self, types: &[TypeId]) -> bool {
        let is_narrow = |&ty: &TypeId| ty == TypeId::SINGLE || self.types().is_integer(ty);
        types.contains(&TypeId::SINGLE) && types.iter().all(is_narrow)
    }

    /// `ty(expression)`
    pub(super) fn cast(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression> {
        if let (ExpressionKind::Target(address), TypeId::VOID) = (&expression.kind, expression.ty) {
            return Ok(self.view((**address).clone(), ty));
        }
        let value = self.settle(expression, ty)?;
        let (types, from, span) = (self.types(), value.ty, value.span);
        let is_address = |ty| types.is_pointer(ty) || types.signature(ty).is_some();
        if from == ty {
            Ok(value)
        } else if types.is_ordinal(ty) && types.is_ordinal(from) {
            Ok(self.wrap(value, ty))
        } else if types.is_real(ty) && from == TypeId::SINGLE {
            Ok(match value.value() {
                Some(_) => value.retyped(ty),
                None => value.typed("cast", ty),
            })
        } else if is_address(ty) && from == TypeId::NIL {
            Ok(value.retyped(ty))
        } else if is_address(ty) && is_address(from) {
            Ok(value.typed("cast", ty))
        } else if types.is_string(ty) && types.is_textual(from) {
            let copy = self.temporary(ty, span);
            let store = Expression::store(copy.clone(), value, span);
            Ok(Expression::sequence(vec![store, copy], span))
        } else if self.type_fit(from, ty).is_some() && !types.is_char_array(ty) {
            self.convert(value, ty)
        } else if is_address(ty) && types.is_integer(from)
            || is_address(from) && types.is_integer(ty)
        {
            let message = "a cast between a pointer and a number is not supported";
            self.fail("unsupported", message, span)
        } else {
            let hint = self.conversion_hint(from, ty).map(str::to_owned);
            let (from, to) = (self.describe(&value), types.quoted(ty));
            let fault = Diagnostic::new("type-mismatch", format!("cannot cast {from} to {to}"));
            Err(self.report(fault.at(span).maybe_hint(hint)))
        }
    }

    /// An ordinal cut to the width of the ordinal type `ty`, unchecked.
    pub(super) fn wrap(&self, ordinal: Expression, ty: TypeId) -> Expression {
        let Some(value) = ordinal.ordinal_value() else {
            return ordinal.typed("cast", ty);
        };
        let unused = 128 - 8 * self.types()[ty].size;
        let wrapped = match self.is_signed(ty) {
            _ if self.types().is_boolean(ty) => i128::from(value as u8 != 0),
            true => value << unused >> unused,
            false => ((value as u128) << unused >> unused) as i128,
        };
        let (low, high) = self.types().bounds(ty).unwrap_or_default();
        match (low..=high).contains(&wrapped) {
            true => Expression::ordinal(wrapped, ty, ordinal.span),
            false => ordinal.typed("cast", ty),
        }
    }

    /// How a value of one type is usually made into the other.
    pub(super) fn conversion_hint(&self, from: TypeId, to: TypeId) -> Option<&'static str> {
        let types = self.types();
        let hint = if types.is_real(from) && types.is_integer(to) {
            "`round` and `trunc` make an integer of a real, and `div` divides integers"
        } else if types.is_number(from) && types.is_string(to) {
            "`str` makes a string of a number"
        } else if types.is_string(from) && types.is_number(to) {
            "`val` makes a number of a string"
        } else if types.is_string(from) && types.is_char(to) {
            "a `char` is one byte, such as `s[1]`; in UTF-8 a letter outside ASCII is longer"
        } else if types.is_integer(from) && types.is_char(to) {
            "`chr` gives the character with a code"
        } else if types.is_ordinal(from) && types.is_integer(to) {
            "`ord` gives a value's number"
        } else if types.describe(from) == types.describe(to) {
            "these are two declarations; declare the type once under `type`, and use its name"
        } else {
            return None;
        };
        Some(hint)
    }
}
