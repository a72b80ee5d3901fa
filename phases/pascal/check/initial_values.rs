//! The value of a typed constant or of a variable goes in; a store for each part comes out.

use super::{Checker, all};
use crate::model::{
    Checked, Expression, ExpressionKind, Interval, Pending, Statement, TypeId, TypeKind, Value,
};
use crate::syntax::{Initializer, InitializerKind, Name};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span};

impl Checker {
    pub(super) fn initialize(
        &mut self,
        place: Expression,
        node: &Initializer,
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        self.under(node.switches, |this| {
            match (&node.kind, this.kind(place.ty)) {
                (InitializerKind::List(items), &TypeKind::Array { index, element }) => {
                    this.initialize_array(&place, (index, element), items, node.span, stores)
                }
                (InitializerKind::Record(fields), TypeKind::Record(_)) => {
                    this.initialize_record(&place, fields, stores)
                }
                (InitializerKind::List(items), TypeKind::Record(_)) if items.is_empty() => Ok(()),
                _ => {
                    let value = this.initial_value(node, place.ty)?;
                    stores.push(Expression::store(place, value, node.span).into());
                    Ok(())
                }
            }
        })
    }

    fn initialize_array(
        &mut self,
        array: &Expression,
        (index, element): (TypeId, TypeId),
        items: &[Initializer],
        span: Span,
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        let count = self.types().count(index);
        if count != items.len() as i128 {
            let (ty, given) = (self.types().quoted(array.ty), counted(items.len(), "value"));
            let message = format!("found {given} for {ty}, which has {count}");
            // fpc notices at the last value that it can use.
            let last = items
                .iter()
                .take(usize::try_from(count).unwrap_or(usize::MAX))
                .next_back();
            return self.fail("wrong-count", message, last.map_or(span, |item| item.span));
        }
        let (low, _) = self.types().bounds(index).unwrap_or_default();
        let stored = items.iter().zip(low..).map(|(item, number)| {
            let kind = ExpressionKind::Element {
                base: Box::new(array.clone()),
                index: Box::new(Expression::ordinal(number, index, item.span)),
            };
            self.initialize(Expression::new(kind, element, item.span), item, stores)
        });
        all(stored).map(drop)
    }

    fn initialize_record(
        &mut self,
        record: &Expression,
        fields: &[(Name, Initializer)],
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        let mut previous = None;
        let stored = fields.iter().map(|(name, value)| {
            let place = self.field(record.clone(), name)?;
            let number = self.field_number(record.ty, &name.key());
            if number <= std::mem::replace(&mut previous, number) {
                let message = format!("the field {} is out of order", quoted(&name.text));
                let fault = Diagnostic::new("wrong-order", message)
                    .hint("give each field once, in the order of the record's declaration");
                return Err(self.report(fault.at(name.span)));
            }
            self.initialize(place, value, stores)
        });
        all(stored).map(drop)
    }

    /// A value that is stored whole.
    fn initial_value(&mut self, node: &Initializer, ty: TypeId) -> Checked<Expression> {
        self.under(node.switches, |this| match (&node.kind, this.kind(ty)) {
            (InitializerKind::List(items), &TypeKind::Dynamic(element)) => {
                let items = all(items.iter().map(|item| this.initial_value(item, element)))?;
                let items = items.into_iter().map(|low| Interval { low, high: None });
                let list = ExpressionKind::Pending(Pending::Brackets(items.collect()));
                this.convert(Expression::new(list, TypeId::OPAQUE, node.span), ty)
            }
            (InitializerKind::List(items), _) if items.len() == 1 => {
                this.initial_value(&items[0], ty)
            }
            (InitializerKind::Expression(written), _) => {
                let value = this.expression(written)?;
                let value = this.convert(value, ty)?;
                this.require_initial(&value, ty)?;
                Ok(value)
            }
            _ => {
                let message = format!("this is not a value of {}", this.types().quoted(ty));
                this.fail("type-mismatch", message, node.span)
            }
        })
    }

    fn require_initial(&mut self, value: &Expression, ty: TypeId) -> Checked<()> {
        match (&value.kind, self.kind(ty)) {
            (ExpressionKind::Constant(Value::String(text)), &TypeKind::Array { index, .. })
                if text.len() as i128 > self.types().count(index) =>
            {
                let (ty, given) = (self.types().quoted(ty), counted(text.len(), "byte"));
                self.fail(
                    "wrong-count",
                    format!("found {given}, too many for {ty}"),
                    value.span,
                )
            }
            // Addresses and arrays are not values of the checker, though no run changes them.
            (ExpressionKind::Routine(_), _)
            | (
                ExpressionKind::Apply {
                    word: "@" | "cast" | "array",
                    ..
                },
                TypeKind::Pointer(_) | TypeKind::Address | TypeKind::Dynamic(_),
            ) => Ok(()),
            _ => self.known_value(value).map(drop),
        }
    }
}
