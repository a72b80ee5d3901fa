//! The value of a typed constant, or the first value of a variable: a store for each part.

use super::{Checked, Checker, all};
use crate::model::{
    Expression, ExpressionKind, Interval, Pending, Statement, TypeId, TypeKind, Value,
};
use crate::syntax::{extent, innermost, production};
use base::files::Node;
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span};
use rpn::reading::start;

enum Initializer<'a> {
    Expression,
    /// `(1, 2)`. Only its type tells `(1)` from `1`, so that is a list too, and so is `()`.
    List(Vec<&'a Node>),
    /// `(x: 1; y: 2)`
    Record(Vec<&'a Node>),
}

impl Checker {
    pub(super) fn initialize(
        &mut self,
        place: Expression,
        node: &Node,
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        let (written, span) = (self.initializer(node)?, span_of(node));
        self.under(node, |this| match (written, this.kind(place.ty)) {
            (Initializer::List(items), &TypeKind::Array { index, element }) => {
                this.initialize_array(&place, (index, element), &items, span, stores)
            }
            (Initializer::Record(fields), TypeKind::Record(_)) => {
                this.initialize_record(&place, &fields, stores)
            }
            (Initializer::List(items), TypeKind::Record(_)) if items.is_empty() => Ok(()),
            _ => {
                let value = this.initial_value(node, place.ty)?;
                stores.push(Expression::store(place, value, span).into());
                Ok(())
            }
        })
    }

    fn initializer<'a>(&self, node: &'a Node) -> Checked<Initializer<'a>> {
        Ok(match production(innermost(node)) {
            ("LParen", [_, _]) => Initializer::List(Vec::new()),
            ("LParen", [_, inside, ..]) => match inside.symbol() {
                "fieldValueList" => Initializer::Record(self.items(inside)?),
                "initializerList" => Initializer::List(self.items(inside)?),
                _ => Initializer::List(vec![inside]),
            },
            _ => Initializer::Expression,
        })
    }

    fn initialize_array(
        &mut self,
        array: &Expression,
        (index, element): (TypeId, TypeId),
        items: &[&Node],
        span: Span,
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        let count = self.types().count(index);
        if count != items.len() as i128 {
            let (ty, given) = (self.types().quoted(array.ty), counted(items.len(), "value"));
            let message = format!("found {given} for {ty}, which has {count}");
            // fpc notices at the last value that it can use.
            let usable = usize::try_from(count).unwrap_or(usize::MAX);
            let last = items.iter().take(usable).next_back();
            return self.fail("wrong-count", message, last.map_or(span, |it| span_of(it)));
        }
        let (low, _) = self.types().bounds(index).unwrap_or_default();
        let stored = items.iter().zip(low..).map(|(item, number)| {
            let span = span_of(item);
            let index = Expression::ordinal(number, index, span);
            self.initialize(array.clone().element(index, element, span), item, stores)
        });
        all(stored).map(drop)
    }

    fn initialize_record(
        &mut self,
        record: &Expression,
        fields: &[&Node],
        stores: &mut Vec<Statement>,
    ) -> Checked<()> {
        let mut previous = None;
        let stored = fields.iter().map(|field| {
            let [name, _, value] = self.parts(field)?;
            let name = self.identifier(name)?;
            let place = self.field(record.clone(), &name)?;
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
    fn initial_value(&mut self, node: &Node, ty: TypeId) -> Checked<Expression> {
        let (written, span) = (self.initializer(node)?, span_of(node));
        self.under(node, |this| match (written, this.kind(ty)) {
            (Initializer::List(items), &TypeKind::DynamicArray(element)) => {
                let items = all(items.iter().map(|item| this.initial_value(item, element)))?;
                let items = items.into_iter().map(|low| Interval { low, high: None });
                let list = Expression::pending(Pending::Brackets(items.collect()), span);
                this.convert(list, ty)
            }
            (Initializer::List(items), _) if items.len() == 1 => this.initial_value(items[0], ty),
            (Initializer::Expression, _) => {
                let value = this.converted(node, ty)?;
                this.require_initial(&value, ty).map(|()| value)
            }
            _ => {
                let message = format!("this is not a value of {}", this.types().quoted(ty));
                this.fail("type-mismatch", message, span)
            }
        })
    }

    fn require_initial(&mut self, value: &Expression, ty: TypeId) -> Checked<()> {
        match (&value.kind, self.kind(ty)) {
            (ExpressionKind::Constant(Value::String(text)), &TypeKind::Array { index, .. })
                if text.len() as i128 > self.types().count(index) =>
            {
                let (ty, given) = (self.types().quoted(ty), counted(text.len(), "byte"));
                let message = format!("found {given}, too many for {ty}");
                self.fail("wrong-count", message, value.span)
            }
            // Addresses and arrays are not values of the checker, though no run changes them.
            (ExpressionKind::Routine(_), _)
            | (
                ExpressionKind::Apply {
                    word: "@" | "cast" | "array",
                    ..
                },
                TypeKind::Pointer(_) | TypeKind::Address | TypeKind::DynamicArray(_),
            ) => Ok(()),
            _ => self.known_value(value).map(drop),
        }
    }
}

/// A list is shown by its `(`.
fn span_of(initializer: &Node) -> Span {
    match production(innermost(initializer)) {
        ("LParen", [open, ..]) => start(open),
        _ => extent(initializer),
    }
}
