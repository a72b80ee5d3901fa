//! Operators: typed operands go in; the word that fits their types, or a folded constant, comes out.

use super::Checker;
use crate::model::{Checked, Expression, ExpressionKind, Reported, TypeId, TypeKind, Types, Value};
use crate::syntax::{self, BinaryOperator as Operator, UnaryOperator};
use base::source::{Diagnostic, Span};

/// What two operands have in common.
#[derive(Clone, Copy, PartialEq)]
enum Domain {
    Integers,
    Reals,
    Booleans,
    Strings,
    Enumerations,
    Sets,
    /// Pointers, routines and dynamic arrays.
    References,
}

impl Checker {
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let (types, ty) = (self.types(), operand.ty);
        let apply = |word, operand, ty| Expression::apply(word, vec![operand], ty, span);
        Ok(match (operator, operand.value()) {
            (UnaryOperator::Plus, _) if types.is_number(ty) => operand,
            (UnaryOperator::Minus, Some(Value::Real(value))) => {
                Expression::constant(Value::Real(-value), ty, span)
            }
            (UnaryOperator::Minus, _) if types.is_real(ty) => apply("u-", operand, ty),
            (UnaryOperator::Minus, None) if ty == TypeId::QWORD => {
                apply("u-", self.wrap(operand, TypeId::INT64), TypeId::INT64)
            }
            (UnaryOperator::Minus, None)
                if types.is_integer(ty) && self.switches.overflow_checks =>
            {
                apply("u-", operand, TypeId::INT64)
            }
            (UnaryOperator::Minus, _) if types.is_integer(ty) => self.integers(
                Operator::Subtract,
                Expression::integer(0, span),
                operand,
                span,
            )?,
            (UnaryOperator::Not, Some(&Value::Ordinal(value))) if types.is_boolean(ty) => {
                Expression::ordinal(value == 0, TypeId::BOOLEAN, span)
            }
            (UnaryOperator::Not, _) if types.is_boolean(ty) => {
                apply("not", operand, TypeId::BOOLEAN)
            }
            (UnaryOperator::Not, Some(&Value::Ordinal(value))) if types.is_integer(ty) => {
                match ty {
                    TypeId::QWORD => Expression::ordinal(!(value as u64), ty, span),
                    _ => Expression::integer(!value, span),
                }
            }
            (UnaryOperator::Not, _) if types.is_integer(ty) => match self.common_integer(ty, ty) {
                own if self.is_signed(own) || own == TypeId::QWORD => apply("not", operand, own),
                own => self.wrap(apply("not", operand, TypeId::INT64), own),
            },
            _ => {
                let (operator, operand) = (operator.spelling(), self.describe(&operand));
                return self.fail(
                    "type-mismatch",
                    format!("`{operator}` cannot take {operand}"),
                    span,
                );
            }
        })
    }

    pub(super) fn binary_node(
        &mut self,
        operator: Operator,
        left: &syntax::Expression,
        right: &syntax::Expression,
        span: Span,
    ) -> Checked<Expression> {
        let faults = self.faults.len();
        let (left_value, right_value) = (self.value_of(left), self.value_of(right));
        let result = match (left_value, right_value) {
            (Ok(left), Ok(right)) => self.binary(operator, left, right, span),
            _ => Err(Reported),
        };
        if is_comparison(operator)
            && (is_logical(left) || is_logical(right))
            && let Some(fault) = self
                .faults
                .get_mut(faults)
                .filter(|it| it.code == "type-mismatch")
        {
            let hint = "`and` and `or` bind tighter than comparisons: write `(a < b) and (c < d)`";
            fault.hint = Some(hint.to_owned());
        }
        result
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        use Operator::*;
        let apply = |word, left, right, ty| Expression::apply(word, vec![left, right], ty, span);
        let folded = self.fold(operator, &left, &right);
        let computed = match (operator, self.domain(left.ty, right.ty)) {
            (Power, _) => return self.power(left, right, span),
            (In, _) if self.can_hold(right.ty, left.ty) => {
                apply("in", left, right, TypeId::BOOLEAN)
            }
            (
                Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual,
                Some(Domain::Reals),
            ) => apply(
                word(operator),
                self.real(left),
                self.real(right),
                TypeId::BOOLEAN,
            ),
            (Less | Greater, Some(Domain::Sets))
            | (Less | LessOrEqual | Greater | GreaterOrEqual, Some(Domain::References)) => {
                return Err(self.bad_operands(operator, &left, &right, span));
            }
            (_, Some(_)) if is_comparison(operator) => {
                apply(word(operator), left, right, TypeId::BOOLEAN)
            }
            (Divide, Some(Domain::Integers))
            | (Add | Subtract | Multiply | Divide, Some(Domain::Reals)) => apply(
                word(operator),
                self.real(left),
                self.real(right),
                TypeId::REAL,
            ),
            (
                Add | Subtract | Multiply | Div | Mod | And | Or | Xor | Shl | Shr,
                Some(Domain::Integers),
            ) => {
                return self.integers(operator, left, right, span);
            }
            (And | Or, Some(Domain::Booleans)) if self.switches.complete_booleans => {
                let word = if operator == And { "and" } else { "or" };
                apply(word, left, right, TypeId::BOOLEAN)
            }
            (And, Some(Domain::Booleans)) => Expression::new(
                ExpressionKind::And(left.into(), right.into()),
                TypeId::BOOLEAN,
                span,
            ),
            (Or, Some(Domain::Booleans)) => Expression::new(
                ExpressionKind::Or(left.into(), right.into()),
                TypeId::BOOLEAN,
                span,
            ),
            (Xor, Some(Domain::Booleans)) => apply("xor", left, right, TypeId::BOOLEAN),
            (Add, Some(Domain::Strings)) if self.is_long(left.ty) || self.is_long(right.ty) => {
                apply("concat", left, right, TypeId::ANSI_STRING)
            }
            (Add, Some(Domain::Strings)) => {
                apply("concat.short", left, right, TypeId::SHORT_STRING)
            }
            (Add | Subtract | Multiply | SymmetricDifference, Some(Domain::Sets)) => {
                let ty = if left.ty == TypeId::EMPTY_SET {
                    right.ty
                } else {
                    left.ty
                };
                apply(word(operator), left, right, ty)
            }
            _ => return Err(self.bad_operands(operator, &left, &right, span)),
        };
        Ok(match folded {
            Some(Value::String(text)) => Expression::string(&text, span),
            Some(value) => Expression::constant(value, computed.ty, span),
            None => computed,
        })
    }

    fn domain(&self, left: TypeId, right: TypeId) -> Option<Domain> {
        let types = self.types();
        let both = |test: fn(&Types, TypeId) -> bool| test(types, left) && test(types, right);
        let is_reference = |ty| {
            types.is_pointer(ty)
                || matches!(types.kind(ty), TypeKind::Routine(_) | TypeKind::Dynamic(_))
        };
        let refers_alike = |one, other| is_reference(other) && self.type_fit(one, other).is_some();
        Some(match () {
            () if both(Types::is_integer) => Domain::Integers,
            () if both(Types::is_number) => Domain::Reals,
            () if both(Types::is_boolean) => Domain::Booleans,
            () if both(Types::is_textual) => Domain::Strings,
            () if self.is_same_family(left, right) => Domain::Enumerations,
            () if self.are_like_sets(left, right) => Domain::Sets,
            () if refers_alike(left, right) || refers_alike(right, left) => Domain::References,
            () => return None,
        })
    }

    fn can_hold(&self, set: TypeId, member: TypeId) -> bool {
        match *self.kind(set) {
            TypeKind::Set(base) => self.is_same_family(member, base),
            _ => set == TypeId::EMPTY_SET && self.types().is_ordinal(member),
        }
    }

    /// Whether a text may be longer than a short string.
    fn is_long(&self, ty: TypeId) -> bool {
        ty == TypeId::ANSI_STRING || self.types().is_char_array(ty) && self.types()[ty].size > 255
    }

    fn integers(
        &mut self,
        operator: Operator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        use Operator::{Add, And, Div, Mod, Multiply, Or, Shl, Shr, Subtract, Xor};
        if matches!(operator, Div | Mod) && right.ordinal_value() == Some(0) {
            return self.fail("division-by-zero", "division by zero", span);
        }
        if let (Some(a), Some(b)) = (left.ordinal_value(), right.ordinal_value()) {
            return self.fold_integers(operator, (a, left.ty), (b, right.ty), span);
        }
        let is_narrow = |ty| self.types()[ty].size <= 4;
        let ty = match operator {
            Shl | Shr if is_narrow(left.ty) => {
                return self.narrow_shift(operator, left, right, span);
            }
            Shl | Shr => self.common_integer(left.ty, left.ty),
            _ if left.ty == TypeId::QWORD || right.ty == TypeId::QWORD => TypeId::QWORD,
            And if is_narrow(left.ty) && is_narrow(right.ty) => {
                match self.common_integer(left.ty, right.ty) {
                    TypeId::INT64 => TypeId::CARDINAL,
                    common => common,
                }
            }
            Or | Xor if self.is_signed(left.ty) == self.is_signed(right.ty) => {
                self.common_integer(left.ty, right.ty)
            }
            _ => TypeId::INT64,
        };
        let word = match (operator, self.switches.overflow_checks) {
            (Add, false) => "wrap+",
            (Subtract, false) => "wrap-",
            (Multiply, false) => "wrap*",
            _ => word(operator),
        };
        let right = match operator {
            Shl | Shr if right.ty == TypeId::QWORD => self.wrap(right, TypeId::INT64),
            _ => right,
        };
        Ok(Expression::apply(word, vec![left, right], ty, span))
    }

    /// `x shl n`  ⇒  `x n 31 and shl integer cast`
    fn narrow_shift(
        &mut self,
        operator: Operator,
        value: Expression,
        count: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let is_signed = self.is_signed(value.ty);
        let ty = if is_signed {
            TypeId::INTEGER
        } else {
            TypeId::CARDINAL
        };
        let count = match count.ty {
            TypeId::QWORD => self.wrap(count, TypeId::INT64),
            _ => count,
        };
        let count = self.integers(Operator::And, count, Expression::integer(31, span), span)?;
        let value = match operator {
            Operator::Shr if is_signed => self.wrap(value, TypeId::CARDINAL),
            _ => value,
        };
        let keeps_top_bit = count.ordinal_value().is_none_or(|count| count == 0);
        let shifted = Expression::apply(word(operator), vec![value, count], ty, span);
        Ok(
            match operator == Operator::Shl || is_signed && keeps_top_bit {
                true => self.wrap(shifted.retyped(TypeId::INT64), ty),
                false => shifted,
            },
        )
    }

    /// The narrowest predefined type that includes both.
    fn common_integer(&self, one: TypeId, other: TypeId) -> TypeId {
        use TypeId as T;
        let widths = match self.is_signed(one) || self.is_signed(other) {
            true => [T::SHORTINT, T::SMALLINT, T::INTEGER],
            false if one == T::QWORD || other == T::QWORD => return T::QWORD,
            false => [T::BYTE, T::WORD, T::CARDINAL],
        };
        let includes_both = |&ty: &TypeId| self.includes(ty, one) && self.includes(ty, other);
        widths.into_iter().find(includes_both).unwrap_or(T::INT64)
    }

    fn bad_operands(
        &mut self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) -> Reported {
        let types = self.types();
        let either =
            |test: fn(&Types, TypeId) -> bool| test(types, left.ty) || test(types, right.ty);
        if matches!(operator, Operator::Add | Operator::Subtract) && either(Types::is_pointer) {
            return self.report(
                Diagnostic::new("unsupported", "pointer arithmetic is not supported").at(span),
            );
        }
        let hint = match operator {
            Operator::Div | Operator::Mod if either(Types::is_real) => {
                Some("it takes integers: use `/`, or `trunc` or `round` first")
            }
            Operator::Add if either(Types::is_textual) && either(Types::is_number) => {
                Some("`str` makes a string of a number, and `write` takes several arguments")
            }
            _ if is_comparison(operator)
                && types.is_boolean(left.ty)
                && types.is_number(right.ty) =>
            {
                Some("comparisons do not chain: write `(a < b) and (b < c)`")
            }
            _ => None,
        };
        let (left, right) = (self.describe(left), self.describe(right));
        let message = format!("`{}` cannot take {left} and {right}", operator.spelling());
        let fault = Diagnostic::new("type-mismatch", message).maybe_hint(hint.map(str::to_owned));
        self.report(fault.at(span))
    }
}

fn word(operator: Operator) -> &'static str {
    match operator {
        Operator::Equal => "==",
        Operator::NotEqual => "!=",
        Operator::SymmetricDifference => "xor",
        _ => operator.spelling(),
    }
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    matches!(
        operator,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual
    )
}

/// Whether an operand is, or ends in, an `and` or an `or` without parentheses.
fn is_logical(node: &syntax::Expression) -> bool {
    let is_joined = |node: &syntax::Expression| {
        matches!(
            node.kind,
            syntax::ExpressionKind::Binary {
                operator: Operator::And | Operator::Or,
                ..
            }
        )
    };
    is_joined(node)
        || matches!(&node.kind, syntax::ExpressionKind::Binary { right, .. } if is_joined(right))
}
