//! An expression's syntax goes in; a typed expression comes out.

use super::scopes::Symbol;
use super::{Checker, all, sound};
use crate::model::{
    Checked, Expression, ExpressionKind, Interval, Pending, Reported, RoutineId, TypeId, TypeKind,
    Value,
};
use crate::syntax::{self, ExpressionKind as Written, Name};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Span};

impl Checker {
    /// An expression that has a value and a type of its own.
    pub(super) fn value_of(&mut self, node: &syntax::Expression) -> Checked<Expression> {
        let expression = self.expression(node)?;
        self.value(expression)
    }

    /// Any expression: it may be pending, or void, or the name of a type.
    pub(super) fn expression(&mut self, node: &syntax::Expression) -> Checked<Expression> {
        let span = node.span;
        self.under(node.switches, |this| match &node.kind {
            Written::Integer(value) => Ok(Expression::integer(*value, span)),
            Written::Real(value) => Ok(Expression::constant(
                Value::Real(*value),
                TypeId::REAL,
                span,
            )),
            Written::String(bytes) => Ok(match bytes[..] {
                [byte] => Expression::ordinal(byte, TypeId::CHAR, span),
                _ => Expression::string(bytes, span),
            }),
            Written::Nil => Ok(Expression::constant(Value::Nil, TypeId::NIL, span)),
            Written::Name(name) => this.name(name),
            Written::Brackets(items) => this.brackets(items, span),
            Written::Parenthesized(inner) => this.expression(inner),
            Written::Unary { operator, operand } => {
                let operand = this.value_of(operand)?;
                this.unary(*operator, operand, span)
            }
            Written::Binary {
                operator,
                operator_span,
                left,
                right,
            } => this.binary_node(*operator, left, right, *operator_span),
            Written::Address(operand) => this.address(operand, span),
            Written::Index { array, index } => {
                let (array, index) = (this.value_of(array), this.value_of(index));
                this.element(array?, index?, span)
            }
            Written::Field { record, field } => match this.as_unit(record) {
                Some(unit) => this.qualified_name(unit, field),
                None => this
                    .value_of(record)
                    .and_then(|record| this.field(record, field)),
            },
            Written::Dereference(pointer) => {
                let pointer = this.value_of(pointer)?;
                this.target(pointer, span)
            }
            Written::Call { callee, arguments } => this.call(callee, arguments),
        })
    }

    pub(super) fn name(&mut self, name: &Name) -> Checked<Expression> {
        let is_target = std::mem::take(&mut self.is_at_target);
        if self.dialect.is_borland()
            && !is_target
            && let Some(candidates) = self.routines_named(name)
        {
            return Ok(routines(candidates, false, name.span));
        }
        if let Some(record) = self.opened_record(name) {
            return self.field(record.clone(), name);
        }
        let symbol = self.names.meanings(&name.key()).next();
        match symbol.map(|binding| binding.symbol.clone()) {
            Some(symbol) => self.symbol(symbol, name),
            None => self.library_name(None, name, None),
        }
    }

    pub(super) fn symbol(&mut self, symbol: Symbol, name: &Name) -> Checked<Expression> {
        let span = name.span;
        match symbol {
            Symbol::Constant(value, ty) => Ok(Expression::constant(value, ty, span)),
            Symbol::Variable(id) | Symbol::OwnName(id) => self.variable(id, span),
            Symbol::Type(ty) => Ok(Expression::type_name(sound(ty)?, span)),
            Symbol::Routines(candidates) => Ok(routines(candidates, false, span)),
            Symbol::Label => self.fail(
                "wrong-kind",
                format!("{} is a label", quoted(&name.text)),
                span,
            ),
            Symbol::Faulty => Err(Reported),
        }
    }

    fn brackets(&mut self, items: &[syntax::Range], span: Span) -> Checked<Expression> {
        let items = all(items.iter().map(|item| {
            let low = self.expression(&item.low);
            let high = item
                .high
                .as_ref()
                .map(|high| self.value_of(high))
                .transpose()?;
            Ok(Interval { low: low?, high })
        }))?;
        let kind = ExpressionKind::Pending(Pending::Brackets(items));
        Ok(Expression::new(kind, TypeId::OPAQUE, span))
    }

    fn address(&mut self, node: &syntax::Expression, span: Span) -> Checked<Expression> {
        if let Written::Name(name) = &node.kind
            && let Some(candidates) = self.routines_named(name)
        {
            return Ok(routines(candidates, true, span));
        }
        let place = self.value_of(node)?;
        if self.dialect.is_borland() && self.types().signature(place.ty).is_some() {
            return self.cast(place, TypeId::POINTER);
        }
        self.require_place(&place)?;
        let place = self.addressable(place);
        Ok(Expression::apply("@", vec![place], TypeId::POINTER, span))
    }

    pub(super) fn element(
        &mut self,
        base: Expression,
        index: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let base = self.followed(base)?;
        let (index_type, element) = match *self.kind(base.ty) {
            TypeKind::Array { index, element } => (index, element),
            TypeKind::Dynamic(element) | TypeKind::Open(element) => {
                (TypeId::INT64, sound(element)?)
            }
            TypeKind::ShortString { .. } | TypeKind::AnsiString => (TypeId::INT64, TypeId::CHAR),
            _ => return Err(self.mismatch("an array or a string to index", &base)),
        };
        if !self.is_same_family(index.ty, index_type) {
            let wanted = match self.types().is_integer(index_type) {
                true => "an integer index".to_owned(),
                false => format!("an index of type {}", self.types().quoted(index_type)),
            };
            let hint = self.conversion_hint(index.ty, index_type);
            let fault = self.mismatch_fault(&wanted, &index).maybe_hint(hint);
            return Err(self.report(fault));
        }
        if let Some(number) = index.ordinal_value() {
            if let Some(byte) = constant_byte(&base, number) {
                return Ok(Expression::ordinal(byte, TypeId::CHAR, span));
            }
            self.require_index(&base, number, &index)?;
        }
        let (base, index) = (Box::new(base), Box::new(index));
        Ok(Expression::new(
            ExpressionKind::Element { base, index },
            element,
            span,
        ))
    }

    fn require_index(
        &mut self,
        base: &Expression,
        number: i128,
        index: &Expression,
    ) -> Checked<()> {
        let bounds = match (base.value(), self.kind(base.ty)) {
            (Some(Value::String(text)), _) => Some((0, text.len() as i128)),
            (_, TypeKind::Array { index, .. }) => self.types().bounds(*index),
            (_, TypeKind::ShortString { capacity }) => Some((0, i128::from(*capacity))),
            (_, TypeKind::AnsiString) if number == 0 => {
                let fault = Diagnostic::new("out-of-range", "an `ansistring` has no length byte")
                    .hint("use `length` and `setlength`");
                return Err(self.report(fault.at(index.span)));
            }
            _ => None,
        };
        match bounds {
            Some((low, high)) if self.switches.range_checks && !(low..=high).contains(&number) => {
                let [number, low, high] =
                    [number, low, high].map(|it| self.types().spell_ordinal(it, index.ty));
                let message = format!("the index {number} is outside the bounds {low}..{high}");
                self.fail("out-of-range", message, index.span)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn field(&mut self, record: Expression, name: &Name) -> Checked<Expression> {
        let record = self.followed(record)?;
        if let Some(field) = self.field_number(record.ty, &name.key()) {
            let ty = sound(self.fields_of(record.ty)[field].ty)?;
            let record = Box::new(record);
            return Ok(Expression::new(
                ExpressionKind::Field { record, field },
                ty,
                name.span,
            ));
        }
        let field = quoted(&name.text);
        let fault = match self.kind(record.ty) {
            TypeKind::Record(_) => {
                let message = format!("{} has no field {field}", self.types().quoted(record.ty));
                let near = self
                    .gives_suggestions()
                    .then(|| did_you_mean(&name.text, self.field_names(record.ty)));
                Diagnostic::new("undeclared-name", message)
                    .at(name.span)
                    .maybe_hint(near.flatten())
            }
            kind => {
                let hint = matches!(kind, TypeKind::Pointer(_))
                    .then(|| format!("follow the pointer first: `^.{}`", name.text));
                self.mismatch_fault(&format!("a record with the field {field}"), &record)
                    .maybe_hint(hint)
            }
        };
        Err(self.report(fault))
    }

    /// Delphi lets `p.x` stand for `p^.x`. It is allowed under any `{$H+}`, where it can mean nothing else.
    fn followed(&mut self, base: Expression) -> Checked<Expression> {
        let span = base.span;
        match *self.kind(base.ty) {
            TypeKind::Pointer(to)
                if self.switches.long_strings
                    && matches!(self.kind(to), TypeKind::Record(_) | TypeKind::Array { .. }) =>
            {
                self.target(base, span)
            }
            _ => Ok(base),
        }
    }

    fn target(&mut self, pointer: Expression, span: Span) -> Checked<Expression> {
        match *self.kind(pointer.ty) {
            TypeKind::Pointer(ty) => Ok(Expression::new(
                ExpressionKind::Target(Box::new(pointer)),
                sound(ty)?,
                span,
            )),
            // Only a cast can use it.
            TypeKind::Address => Ok(Expression::new(
                ExpressionKind::Target(Box::new(pointer)),
                TypeId::VOID,
                span,
            )),
            TypeKind::Text | TypeKind::File(_) => {
                self.fail("unsupported", "a file's buffer `f^` is not supported", span)
            }
            _ => Err(self.mismatch("a typed pointer before `^`", &pointer)),
        }
    }

    /// The expression as a value of its own type.
    pub(super) fn value(&mut self, expression: Expression) -> Checked<Expression> {
        let span = expression.span;
        let expression = match expression.kind {
            ExpressionKind::Pending(_) => match expression.into_kind() {
                ExpressionKind::Pending(Pending::Brackets(items)) => self.set(items, span)?,
                ExpressionKind::Pending(Pending::Routines { candidates, has_at }) => match has_at {
                    true => self.routine_value(candidates[0], span),
                    false => self.call_routine(&candidates, Vec::new(), span)?,
                },
                kind => Expression::new(kind, TypeId::OPAQUE, span),
            },
            _ => expression,
        };
        if expression.is_type() || expression.ty == TypeId::VOID {
            let fault = self.mismatch_fault("a value", &expression);
            return Err(self.report(Diagnostic {
                code: "wrong-kind".to_owned(),
                ..fault
            }));
        }
        Ok(expression)
    }

    pub(super) fn routine_value(&self, id: RoutineId, span: Span) -> Expression {
        Expression::new(ExpressionKind::Routine(id), self.program[id].ty, span)
    }

    /// What an expression is, for a message: mostly its type.
    pub(super) fn describe(&self, expression: &Expression) -> String {
        let ty = self.types().quoted(expression.ty);
        match &expression.kind {
            ExpressionKind::Type => format!("the type {ty}"),
            ExpressionKind::Pending(Pending::Brackets(_)) => "`[…]`".to_owned(),
            ExpressionKind::Pending(Pending::Routines { candidates, .. }) => {
                self.types().quoted(self.program[candidates[0]].ty)
            }
            ExpressionKind::Target(_) if expression.ty == TypeId::VOID => {
                "the target of an untyped `pointer`, which needs a cast".to_owned()
            }
            _ if expression.ty == TypeId::VOID => "a procedure, which returns nothing".to_owned(),
            ExpressionKind::Variable(_)
            | ExpressionKind::Element { .. }
            | ExpressionKind::Field { .. } => ty,
            _ => self.literal_type(expression.ty),
        }
    }

    /// The type of a computed value. That `1` is a `shortint` and `a + b` an `int64` would only
    /// puzzle the reader of a message.
    pub(super) fn literal_type(&self, ty: TypeId) -> String {
        let is_integer = self.types().is_integer(ty);
        self.types()
            .quoted(if is_integer { TypeId::INTEGER } else { ty })
    }
}

/// `s[index]` of a constant string, where `s[0]` is its length.
fn constant_byte(string: &Expression, index: i128) -> Option<u8> {
    match (string.value()?, usize::try_from(index).ok()?) {
        (Value::String(text), 0) => u8::try_from(text.len()).ok(),
        (Value::String(text), index) => text.get(index - 1).copied(),
        _ => None,
    }
}

fn routines(candidates: Vec<RoutineId>, has_at: bool, span: Span) -> Expression {
    let kind = ExpressionKind::Pending(Pending::Routines { candidates, has_at });
    Expression::new(kind, TypeId::OPAQUE, span)
}
