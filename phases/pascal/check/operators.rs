//! Finds the word that fits an operator and the types of its operands, or folds them.

use super::{Checked, Checker, Reported};
use crate::model::{Expression, ExpressionKind, TypeId, TypeKind, Types, Value};
use crate::switches::Switch;
use crate::syntax::{Operator, UnaryOperator, extent, innermost, operation, production, through};
use base::files::Node;
use base::source::{Diagnostic, Span};
use rpn::reading::{misspelt, start, token};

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
    /// An operand with its signs and `not`s. One loop takes them all, since each spans the rest.
    pub(super) fn signed(&mut self, mut node: &Node) -> Checked<Expression> {
        let mut signs = Vec::new();
        while let ("sign" | "Not", [sign, operand]) = production(innermost(node)) {
            signs.push(sign);
            node = operand;
        }
        let (mut value, mut span) = (self.expression(node)?, extent(node));
        for sign in signs.into_iter().rev() {
            let operator = match innermost(sign).symbol() {
                "Plus" => UnaryOperator::Plus,
                "Minus" => UnaryOperator::Minus,
                "Not" => UnaryOperator::Not,
                _ => return self.unknown(sign),
            };
            span = through(start(sign), span);
            value = self.under(sign, |this| this.unary(operator, value, span))?;
        }
        Ok(value)
    }

    fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: Expression,
        span: Span,
    ) -> Checked<Expression> {
        use UnaryOperator::{Minus, Not, Plus};
        let operand = self.value(operand)?;
        let (types, ty) = (self.types(), operand.ty);
        let apply = |word, operand, ty| Expression::apply(word, [operand], ty, span);
        Ok(match (operator, operand.value()) {
            (Plus, _) if types.is_number(ty) => operand,
            (Minus, Some(Value::Real(value))) => {
                Expression::constant(Value::Real(-value), ty, span)
            }
            (Minus, _) if types.is_real(ty) => apply("u-", operand, ty),
            (Minus, None) if ty == TypeId::QWORD => {
                apply("u-", self.wrap(operand, TypeId::INT64), TypeId::INT64)
            }
            (Minus, None) if types.is_integer(ty) && self.switches[Switch::OverflowChecks] => {
                apply("u-", operand, TypeId::INT64)
            }
            (Minus, _) if types.is_integer(ty) => {
                let zero = Expression::integer(0, span);
                self.integers(Operator::Subtract, zero, operand, span)?
            }
            (Not, Some(&Value::Ordinal(value))) if types.is_boolean(ty) => {
                Expression::ordinal(value == 0, TypeId::BOOLEAN, span)
            }
            (Not, _) if types.is_boolean(ty) => apply("not", operand, TypeId::BOOLEAN),
            (Not, Some(&Value::Ordinal(value))) if types.is_integer(ty) => match ty {
                TypeId::QWORD => Expression::ordinal(!(value as u64), ty, span),
                _ => Expression::integer(!value, span),
            },
            (Not, _) if types.is_integer(ty) => match self.common_integer(ty, ty) {
                own if self.is_signed(own) || own == TypeId::QWORD => apply("not", operand, own),
                own => self.wrap(apply("not", operand, TypeId::INT64), own),
            },
            _ => {
                let message = format!("`{operator}` cannot take {}", self.describe(&operand));
                return self.fail("type-mismatch", message, span);
            }
        })
    }

    pub(super) fn operation(&mut self, [left, sign, right]: &[Node; 3]) -> Checked<Expression> {
        let (faults, term) = (self.faults.len(), left);
        let operands = (self.expression(left), self.expression(right));
        // Beside a dynamic array, `[…]` is one too.
        let is_array = |it: &Checked<Expression>| {
            it.as_ref()
                .is_ok_and(|it| self.types().is_dynamic_array(it.ty))
        };
        let operands = match is_array(&operands.0) || is_array(&operands.1) {
            true if innermost(sign).symbol() == "Plus" => {
                return self.join(operands.0?, operands.1?, start(sign));
            }
            _ => (
                self.operand(operands.0, right),
                self.operand(operands.1, left),
            ),
        };
        let sign = self.read(token(sign))?;
        let operator =
            self.read(Operator::of(sign).ok_or_else(|| misspelt(sign, "an operator")))?;
        let result = match operands {
            _ if self.is_iso() && is_under_inner_minus(left, operator) => {
                let message = "in ISO Pascal, a sign cannot follow an operator";
                let fault = Diagnostic::new("unsupported", message).at(extent(left));
                Err(self.report(fault.hint("put the signed operand in parentheses")))
            }
            (Ok(left), Ok(right))
                if operator == Operator::Mod
                    && self.is_iso()
                    && self.domain(left.ty, right.ty) == Some(Domain::Integers) =>
            {
                self.iso_modulo(left, right, starts_with_minus(term), sign.span())
            }
            (Ok(left), Ok(right)) => self.binary(operator, left, right, sign.span()),
            _ => Err(Reported),
        };
        if let Some(fault) = self.faults.get_mut(faults)
            && fault.code == "type-mismatch"
            && is_comparison(operator)
            && let Some(hint) = grouping_hint(left, right)
        {
            fault.hint = Some(hint.to_owned());
        }
        result
    }

    /// `f = nil` asks about a procedural variable, and does not call it.
    fn operand(&mut self, operand: Checked<Expression>, other: &Node) -> Checked<Expression> {
        match innermost(other).symbol() {
            "Nil" => self.uncalled_value(operand?),
            _ => self.value(operand?),
        }
    }

    /// ISO Pascal's `a mod b` is never negative: `(a mod b + b) mod b`. A sign before it belongs to
    /// the whole term, and a `b` below 1 is an error.
    fn iso_modulo(
        &mut self,
        left: Expression,
        mut right: Expression,
        is_negated: bool,
        span: Span,
    ) -> Checked<Expression> {
        if is_negated {
            let left = self.unary(UnaryOperator::Minus, left, span)?;
            let modulo = self.iso_modulo(left, right, false, span)?;
            return self.unary(UnaryOperator::Minus, modulo, span);
        }
        let mut steps = Vec::new();
        match right.ordinal_value() {
            Some(1..) => {}
            Some(_) => {
                let message = "in ISO Pascal, `mod` needs a divisor above zero";
                return self.fail("division-by-zero", message, span);
            }
            None => {
                let operands = [
                    self.wrap(right, TypeId::INT64),
                    Expression::integer(0, span),
                ];
                let positive = Expression::apply("math.max", operands, TypeId::INT64, span);
                right = self.kept(positive, &mut steps);
            }
        }
        let mut result = left;
        for operator in [Operator::Mod, Operator::Add, Operator::Mod] {
            result = self.integers(operator, result, right.clone(), span)?;
        }
        steps.push(result);
        Ok(Expression::sequence(steps, span))
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        use Domain::*;
        use Operator::*;
        let are_singles = self.are_singles(&[left.ty, right.ty]);
        let (left, right) =
            match are_singles && (is_arithmetic(operator) || is_comparison(operator)) {
                true => (self.single(left), self.single(right)),
                false => (left, right),
            };
        let folded = self.fold(operator, &left, &right);
        let domain = self.domain(left.ty, right.ty);
        let (word, ty) = match (operator, domain) {
            (Power, _) => return self.power([left, right], span),
            (In, _) if self.can_hold(right.ty, left.ty) => ("in", TypeId::BOOLEAN),
            (Less | Greater, Some(Sets))
            | (Less | LessOrEqual | Greater | GreaterOrEqual, Some(References)) => {
                return Err(self.bad_operands(operator, &left, &right, span));
            }
            (_, Some(_)) if is_comparison(operator) => (word(operator), TypeId::BOOLEAN),
            (Divide, Some(Integers)) | (Add | Subtract | Multiply | Divide, Some(Reals)) => {
                (word(operator), TypeId::REAL)
            }
            (
                Add | Subtract | Multiply | Div | Mod | And | Or | Xor | Shl | Shr,
                Some(Integers),
            ) => {
                return self.integers(operator, left, right, span);
            }
            (And | Or | Xor, Some(Booleans)) => (word(operator), TypeId::BOOLEAN),
            (Add, Some(Strings)) if self.is_long(left.ty) || self.is_long(right.ty) => {
                ("concat", TypeId::ANSI_STRING)
            }
            (Add, Some(Strings)) => ("concat.short", TypeId::SHORT_STRING),
            (Add | Subtract | Multiply | SymmetricDifference, Some(Sets)) => match left.ty {
                TypeId::EMPTY_SET => (word(operator), right.ty),
                ty => (word(operator), ty),
            },
            _ => return Err(self.bad_operands(operator, &left, &right, span)),
        };
        let short_circuits = !self.switches[Switch::CompleteBooleans];
        let result = match folded {
            Some(Value::String(text)) => Expression::string(&text, span),
            Some(value) => Expression::constant(value, ty, span),
            None if operator == And && short_circuits => {
                Expression::new(ExpressionKind::And(left.into(), right.into()), ty, span)
            }
            None if operator == Or && short_circuits => {
                Expression::new(ExpressionKind::Or(left.into(), right.into()), ty, span)
            }
            None if operator == Divide || domain == Some(Reals) => {
                Expression::apply(word, [self.real(left), self.real(right)], ty, span)
            }
            None => Expression::apply(word, [left, right], ty, span),
        };
        Ok(match are_singles && is_arithmetic(operator) {
            true => self.single(result),
            false => result,
        })
    }

    /// `a + b` of dynamic arrays
    pub(super) fn join(
        &mut self,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let ty = match self.types().is_dynamic_array(left.ty) {
            true => left.ty,
            false => right.ty,
        };
        let parts = [self.convert(left, ty)?, self.convert(right, ty)?];
        Ok(self.gathered(parts, ty, span))
    }

    fn domain(&self, left: TypeId, right: TypeId) -> Option<Domain> {
        let types = self.types();
        let both = |test: fn(&Types, TypeId) -> bool| test(types, left) && test(types, right);
        let is_reference = |ty| {
            types.is_pointer(ty) || types.is_dynamic_array(ty) || types.signature(ty).is_some()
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
        let right = match operator {
            Shl | Shr if right.ty == TypeId::QWORD => self.wrap(right, TypeId::INT64),
            _ => right,
        };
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
        let word = match (operator, self.switches[Switch::OverflowChecks]) {
            (Add, false) => "wrap+",
            (Subtract, false) => "wrap-",
            (Multiply, false) => "wrap*",
            _ => word(operator),
        };
        Ok(Expression::apply(word, [left, right], ty, span))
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
        let ty = match is_signed {
            true => TypeId::INTEGER,
            false => TypeId::CARDINAL,
        };
        let count = self.integers(Operator::And, count, Expression::integer(31, span), span)?;
        let value = match operator {
            Operator::Shr if is_signed => self.wrap(value, TypeId::CARDINAL),
            _ => value,
        };
        let keeps_top_bit = count.ordinal_value().is_none_or(|count| count == 0);
        let shifted = Expression::apply(word(operator), [value, count], ty, span);
        match operator == Operator::Shl || is_signed && keeps_top_bit {
            true => Ok(self.wrap(shifted.retyped(TypeId::INT64), ty)),
            false => Ok(shifted),
        }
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
            let fault = Diagnostic::new("unsupported", "pointer arithmetic is not supported");
            return self.report(fault.at(span));
        }
        let hint = match operator {
            Operator::Div | Operator::Mod if either(Types::is_real) => {
                Some("it takes integers: use `/`, or `trunc` or `round` first")
            }
            Operator::Add if either(Types::is_textual) && either(Types::is_number) => {
                Some("`str` makes a string of a number, and `write` takes several arguments")
            }
            _ => None,
        };
        let (left, right) = (self.describe(left), self.describe(right));
        let message = format!("`{operator}` cannot take {left} and {right}");
        let fault = Diagnostic::new("type-mismatch", message).maybe_hint(hint.map(str::to_owned));
        self.report(fault.at(span))
    }
}

fn word(operator: Operator) -> &'static str {
    match operator {
        Operator::Equal => "==",
        Operator::NotEqual => "!=",
        Operator::SymmetricDifference => "xor",
        _ => operator.name(),
    }
}

fn is_arithmetic(operator: Operator) -> bool {
    use Operator::{Add, Divide, Multiply, Subtract};
    matches!(operator, Add | Subtract | Multiply | Divide)
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    matches!(
        operator,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual
    )
}

/// For a comparison whose operands lack parentheses.
fn grouping_hint(left: &Node, right: &Node) -> Option<&'static str> {
    if is_logical(left) || is_logical(right) {
        return Some("`and` and `or` bind tighter than comparisons: write `(a < b) and (c < d)`");
    }
    let is_chained = operator_of(left).is_some_and(is_comparison);
    is_chained.then_some("comparisons do not chain: write `(a < b) and (b < c)`")
}

fn operator_of(node: &Node) -> Option<Operator> {
    operation(node).and_then(|[_, sign, _]| Operator::of(token(sign).ok()?))
}

/// Whether an operand is, or ends in, an `and` or an `or` without parentheses.
fn is_logical(node: &Node) -> bool {
    let is_joined = |node| matches!(operator_of(node), Some(Operator::And | Operator::Or));
    is_joined(node) || operation(node).is_some_and(|[.., right]| is_joined(right))
}

fn starts_with_minus(term: &Node) -> bool {
    let leftmost = std::iter::successors(Some(term), |node| node.children().first()).last();
    leftmost.is_some_and(|leaf| leaf.symbol() == "Minus")
}

/// Whether it matters that `fpc -Miso` reads `a div -b * c` as `a div -(b * c)`.
fn is_under_inner_minus(mut left: &Node, outer: Operator) -> bool {
    use Operator::{Div, Divide, Mod, Multiply};
    while let (Div | Divide | Mod | Multiply, Some([rest, sign, right])) = (outer, operation(left))
        && sign.symbol() == "multOp"
    {
        let is_product = innermost(sign).symbol() == "Star";
        let regroups = !is_product || matches!(outer, Div | Mod);
        if regroups && starts_with_minus(right) {
            return true;
        } else if !(is_product && regroups) {
            break;
        }
        left = rest;
    }
    false
}
