//! Gives each expression its type.

use super::scopes::Symbol;
use super::tree::as_name;
use super::{Checked, Checker, Reported, literals, sound};
use crate::model::{Expression, ExpressionKind, Pending, RoutineId, TypeId};
use crate::syntax::{extent, innermost, operation, production, selection};
use base::files::Node;
use base::source::Span;
use base::source::names::quoted;
use rpn::reading::Name;

impl Checker {
    /// An expression that has a value and a type of its own.
    pub(super) fn value_of(&mut self, node: &Node) -> Checked<Expression> {
        let expression = self.expression(node)?;
        self.value(expression)
    }

    /// An expression as it is stored in a `ty`.
    pub(super) fn converted(&mut self, node: &Node, ty: TypeId) -> Checked<Expression> {
        let expression = self.expression(node)?;
        self.convert(expression, ty)
    }

    /// Any rule from `expression` down to `constant`, and those of a subrange's `bound`. The result
    /// may be pending, or void, or the name of a type.
    pub(super) fn expression(&mut self, node: &Node) -> Checked<Expression> {
        let node = innermost(node);
        self.under(node, |this| match production(node) {
            _ if let Some(token) = node.token() => {
                match this.read(literals::constant(token, this.encoding))? {
                    Some(constant) => Ok(constant),
                    None => this.name(&this.identifier(node)?),
                }
            }
            ("sign" | "Not", [_, _]) => this.signed(node),
            ("At", [_, operand]) => this.address(operand, extent(node)),
            ("LParen", [_, inner, _]) => this.expression(inner),
            ("LBracket", [_, list @ .., _]) => this.brackets(list.first(), extent(node)),
            _ if let Some(parts) = operation(node) => this.operation(parts),
            _ if selection(node).is_some() => this.designator(node),
            _ => this.unknown(node),
        })
    }

    pub(super) fn name(&mut self, name: &Name) -> Checked<Expression> {
        let is_target = std::mem::take(&mut self.is_at_target);
        if self.dialect.calls_by_name()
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
            Symbol::Label => {
                let message = format!("{} is a label", quoted(&name.text));
                self.fail("wrong-kind", message, span)
            }
            Symbol::Faulty => Err(Reported),
        }
    }

    fn address(&mut self, node: &Node, span: Span) -> Checked<Expression> {
        if let Some(candidates) = as_name(node).and_then(|name| self.routines_named(&name)) {
            return Ok(routines(candidates, true, span));
        }
        if let Some(name) = as_name(node).filter(|name| !self.is_declared(name))
            && let Some(Symbol::Routines(candidates)) = self.embedded(&name.key(), None, None)?
        {
            return Ok(routines(candidates, true, span));
        }
        let place = self.expression(node)?;
        let place = self.uncalled_value(place)?;
        if self.dialect.is_borland() && self.types().signature(place.ty).is_some() {
            return self.cast(place, TypeId::POINTER);
        }
        self.require_place(&place)?;
        let place = self.addressable(place);
        Ok(Expression::apply("@", [place], TypeId::POINTER, span))
    }

    /// The expression as a value of its own type: `[…]` is a set, and a bare routine is called.
    /// In some dialects, so is a variable that holds a function without parameters.
    pub(super) fn value(&mut self, expression: Expression) -> Checked<Expression> {
        let value = self.uncalled_value(expression)?;
        let is_called = self.dialect.calls_by_name()
            && (self.types().signature(value.ty))
                .is_some_and(|it| it.parameters.is_empty() && it.result != TypeId::VOID)
            && self.is_place(&value);
        match is_called {
            true => self.call_expression(value, Vec::new()),
            false => Ok(value),
        }
    }

    /// As [`Self::value`], where a procedural variable stands for its routine.
    pub(super) fn uncalled_value(&mut self, mut expression: Expression) -> Checked<Expression> {
        let span = expression.span;
        if let ExpressionKind::Pending(pending) = &mut expression.kind {
            expression = match pending {
                Pending::Brackets(items) => self.set(std::mem::take(items), span)?,
                Pending::Routines { candidates, has_at } => match has_at {
                    true => self.routine_value(candidates[0], span),
                    false => self.call_routine(candidates, Vec::new(), span)?,
                },
            };
        }
        if expression.is_type() || expression.ty == TypeId::VOID {
            let message = format!("expected a value, found {}", self.describe(&expression));
            return self.fail("wrong-kind", message, expression.span);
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
        self.types().quoted(match ty {
            TypeId::SINGLE => TypeId::REAL,
            _ if self.types().is_integer(ty) => TypeId::INTEGER,
            _ => ty,
        })
    }
}

fn routines(candidates: Vec<RoutineId>, has_at: bool, span: Span) -> Expression {
    Expression::pending(Pending::Routines { candidates, has_at }, span)
}
