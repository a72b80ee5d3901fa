//! Both kinds of `for`. Each becomes a counted loop whose bounds are already evaluated.

use super::places::Guard;
use super::{Checked, Checker};
use crate::model::{
    Branch, Expression, ExpressionKind, ForLoop, Pending, Statement, StatementKind, TypeId,
    TypeKind,
};
use crate::switches::Dialect;
use crate::syntax::{Operator, extent};
use base::files::Node;
use base::source::Span;

/// How a loop visits a collection.
struct Visit {
    counter: Expression,
    first: Expression,
    last: Expression,
    /// The element at the counter.
    element: Expression,
    /// For a set, whether the counter is in it.
    filter: Option<Expression>,
}

impl Checker {
    pub(super) fn loop_body(&mut self, nodes: &[Node]) -> Vec<Statement> {
        self.frame.open_loops += 1;
        let body = self.statements(nodes);
        self.frame.open_loops -= 1;
        body
    }

    pub(super) fn for_statement(
        &mut self,
        name: &Node,
        bounds: [&Node; 2],
        is_downward: bool,
        body: &Node,
        list: &mut Vec<Statement>,
    ) -> Checked<StatementKind> {
        let [mut first, last] = bounds.map(|bound| self.expression(bound));
        if let Some(fresh) = self.unstored(name) {
            let value = first.and_then(|first| {
                let first = self.value(first)?;
                match self.types().is_ordinal(first.ty) {
                    true => Ok(first),
                    false => Err(self.mismatch("an ordinal value to start the loop", &first)),
                }
            });
            first = self.declare_fresh(&fresh, value, Self::counter_type);
        }
        let variable = self.loop_variable(name).and_then(|variable| {
            match self.types().is_ordinal(variable.ty) {
                true => Ok(variable),
                false => Err(self.mismatch("an ordinal variable to count the loop", &variable)),
            }
        });
        let ty = variable.as_ref().map_or(TypeId::FAULTY, |it| it.ty);
        let first = first.and_then(|value| self.bound(value, bounds[0], ty, list));
        let last = last.and_then(|value| self.bound(value, bounds[1], ty, list));
        let body = self.guarded_body(&variable, body);
        Ok(StatementKind::For(Box::new(ForLoop {
            variable: variable?,
            first: first?,
            last: last?,
            is_downward,
            body,
        })))
    }

    fn loop_variable(&mut self, name: &Node) -> Checked<Expression> {
        let variable = match name.symbol() {
            "component" if self.dialect != Dialect::Turbo => {
                let message = "a `for` loop counts in a whole variable, not in a part of one";
                return self.fail("not-a-variable", message, extent(name));
            }
            "component" => self.designator(name)?,
            _ => self.name(&self.identifier(name)?)?,
        };
        self.writable(&variable).map(|()| variable)
    }

    /// A constant, or a temporary of the counter's type, which checks the bound's range.
    fn bound(
        &mut self,
        value: Expression,
        node: &Node,
        ty: TypeId,
        list: &mut Vec<Statement>,
    ) -> Checked<Expression> {
        let value = self.convert(value, ty)?;
        if value.value().is_some() {
            return Ok(value);
        }
        let span = extent(node);
        let copy = self.temporary(ty, span);
        list.push(Expression::store(copy.clone(), value, span).into());
        Ok(copy)
    }

    /// The body of a `for`, in which its variable is read-only, but for Turbo Pascal.
    fn guarded_body(&mut self, variable: &Checked<Expression>, body: &Node) -> Vec<Statement> {
        let body = std::slice::from_ref(body);
        let Ok((&ExpressionKind::Variable(id), span)) =
            variable.as_ref().map(|it| (&it.kind, it.span))
        else {
            return self.loop_body(body);
        };
        if self.dialect != Dialect::Turbo {
            self.guards.insert(id, Guard::Counter(span));
        }
        let body = self.loop_body(body);
        self.guards.remove(&id);
        body
    }

    /// `for x in a do S`  ⇒  `for #1 := low(a) to high(a) do begin x := a[#1]; S end`
    pub(super) fn for_in_statement(
        &mut self,
        name: &Node,
        collection: &Node,
        body: &Node,
        list: &mut Vec<Statement>,
    ) -> Checked<StatementKind> {
        let (span, mut steps) = (extent(collection), Vec::new());
        let mut collection = self.expression(collection);
        if let Some(fresh) = self.unstored(name) {
            let called = collection.and_then(|it| match it.kind {
                ExpressionKind::Pending(Pending::Routines { .. }) => self.value(it),
                _ => Ok(it),
            });
            collection = self.declare_fresh(&fresh, called, Self::item_type);
        }
        let variable = self.loop_variable(name);
        let mut body = self.guarded_body(&variable, body);
        let variable = variable?;
        let collection = self.collection(collection?, variable.ty)?;
        let visit = self.visit(collection, variable.ty, &mut steps)?;
        body.insert(0, self.assign(variable, visit.element, span)?.into());
        if let Some(condition) = visit.filter {
            let kind = StatementKind::If(vec![Branch { condition, body }], Vec::new());
            body = vec![Statement::new(kind, span)];
        }
        list.extend(steps.into_iter().map(Statement::from));
        Ok(StatementKind::For(Box::new(ForLoop {
            variable: visit.counter,
            first: visit.first,
            last: visit.last,
            is_downward: false,
            body,
        })))
    }

    /// `[…]` is a set where it can be one.
    fn collection(&mut self, collection: Expression, element: TypeId) -> Checked<Expression> {
        match &collection.kind {
            ExpressionKind::Type => Ok(collection),
            ExpressionKind::Pending(Pending::Brackets(_)) if !self.types().is_ordinal(element) => {
                let ty = self.wrapper(TypeKind::DynamicArray(element));
                self.convert(collection, ty)
            }
            _ => self.value(collection),
        }
    }

    fn visit(
        &mut self,
        collection: Expression,
        item: TypeId,
        steps: &mut Vec<Expression>,
    ) -> Checked<Visit> {
        let (ty, span) = (collection.ty, collection.span);
        let wanted = "an array, a string, a set or an ordinal type";
        match *self.kind(ty) {
            _ if collection.is_type() => match self.types().is_ordinal(ty) {
                true => Ok(self.visit_type(ty, span)),
                false => Err(self.mismatch(wanted, &collection)),
            },
            TypeKind::Set(base) => {
                let set = self.kept(collection, steps);
                // A set that is computed may hold more than its left operand's type says.
                let base = match self.types().is_integer(base) {
                    true => TypeId::BYTE,
                    false => self.types().base(base),
                };
                let visit = self.visit_type(base, span);
                let filter = Some(self.binary(Operator::In, visit.counter.clone(), set, span)?);
                Ok(Visit { filter, ..visit })
            }
            TypeKind::Array { .. } => {
                let array = self.pinned(collection, steps);
                self.visit_array(array, item)
            }
            TypeKind::OpenArray(_) => self.visit_sequence(collection, 0, steps),
            TypeKind::DynamicArray(_) | TypeKind::ShortString { .. } | TypeKind::AnsiString => {
                let first = i8::from(self.types().is_string(ty));
                let copy = self.kept(collection, steps);
                self.visit_sequence(copy, first, steps)
            }
            _ => Err(self.mismatch(wanted, &collection)),
        }
    }

    fn visit_type(&mut self, ty: TypeId, span: Span) -> Visit {
        let (low, high) = self.types().bounds(ty).unwrap_or_default();
        let [first, last] = [low, high].map(|bound| Expression::ordinal(bound, ty, span));
        let counter = self.temporary(ty, span);
        Visit {
            element: counter.clone(),
            counter,
            first,
            last,
            filter: None,
        }
    }

    /// Goes through as many dimensions as it takes to reach an `item`. One counter serves them
    /// all, so that `break` leaves the whole loop.
    fn visit_array(&mut self, mut array: Expression, item: TypeId) -> Checked<Visit> {
        use Operator::{Add, Div, Mod};
        let (span, mut indices, mut ty) = (array.span, Vec::new(), array.ty);
        while let TypeKind::Array { index, element } = *self.kind(ty)
            && (indices.is_empty() || self.type_fit(ty, item).is_none())
        {
            indices.push(index);
            ty = element;
        }
        if let [index] = indices[..] {
            let visit = self.visit_type(index, span);
            let element = self.element(array, visit.counter.clone(), span)?;
            return Ok(Visit { element, ..visit });
        }
        let number = |value: i128| Expression::integer(value, span);
        let counter = self.temporary(TypeId::INT64, span);
        let total: i128 = indices
            .iter()
            .map(|&index| self.types().count(index))
            .product();
        let mut stride = total;
        for index in indices {
            let (low, _) = self.types().bounds(index).unwrap_or_default();
            let count = self.types().count(index);
            stride /= count;
            let mut position = counter.clone();
            for (operator, operand) in [(Div, stride), (Mod, count), (Add, low)] {
                position = self.binary(operator, position, number(operand), span)?;
            }
            array = self.element(array, self.wrap(position, index), span)?;
        }
        Ok(Visit {
            counter,
            first: number(0),
            last: number(total - 1),
            element: array,
            filter: None,
        })
    }

    /// Visits what has a length, from the index `first`.
    fn visit_sequence(
        &mut self,
        sequence: Expression,
        first: i8,
        steps: &mut Vec<Expression>,
    ) -> Checked<Visit> {
        let span = sequence.span;
        let mut last = Expression::apply("length", [sequence.clone()], TypeId::INT64, span);
        if first == 0 {
            last = self.binary(Operator::Subtract, last, Expression::integer(1, span), span)?;
        }
        let counter = self.temporary(TypeId::INT64, span);
        Ok(Visit {
            element: self.element(sequence, counter.clone(), span)?,
            counter,
            first: Expression::integer(first, span),
            last: self.kept(last, steps),
            filter: None,
        })
    }
}
