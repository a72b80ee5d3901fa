//! A name with its selectors: `a[i].next^`, `f(x)`, `system.sqr`.

use super::tree::as_name;
use super::{Checked, Checker, sound};
use crate::model::{Expression, ExpressionKind, TypeId, TypeKind, Value};
use crate::switches::Switch;
use crate::syntax::{extent, selection, through};
use base::files::Node;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Span};
use rpn::reading::{Name, start};

/// What stands before a selector. A name is kept as it is written, since before `(` it may mean
/// something else.
pub(super) enum Prefix {
    Name(Name),
    /// `unit.name`
    Qualified(Name, Name),
    /// `s.Trim`
    Helper(Expression, Name),
    Other(Checked<Expression>),
}

impl Checker {
    pub(super) fn designator(&mut self, node: &Node) -> Checked<Expression> {
        let (mut head, mut selectors) = (node, Vec::new());
        while let Some((base, selector)) = selection(head) {
            selectors.push(selector);
            head = base;
        }
        let mut span = extent(head);
        let mut prefix = match as_name(head) {
            Some(name) => Prefix::Name(name),
            None => Prefix::Other(self.expression(head)),
        };
        for selector in selectors.into_iter().rev() {
            let whole = through(span, start(&selector[selector.len() - 1]));
            prefix = match (prefix, selector[0].symbol(), selector) {
                (Prefix::Name(unit), "Dot", [_, name]) if self.is_unit(&unit) => {
                    Prefix::Qualified(unit, self.identifier(name)?)
                }
                (base, "Dot", [_, name]) => {
                    let member = self.dotted(base, self.identifier(name)?);
                    member.unwrap_or_else(|fault| Prefix::Other(Err(fault)))
                }
                (callee, "LParen", [_, list @ .., _]) => {
                    Prefix::Other(self.call(callee, list.first(), span))
                }
                (base, ..) => Prefix::Other(self.select(base, selector, whole)),
            };
            span = whole;
        }
        self.meaning(prefix)
    }

    pub(super) fn meaning(&mut self, prefix: Prefix) -> Checked<Expression> {
        match prefix {
            Prefix::Name(name) => self.name(&name),
            Prefix::Qualified(unit, name) => self.qualified_name(&unit, &name),
            Prefix::Helper(subject, name) => self.call_helper(subject, &name, Vec::new()),
            Prefix::Other(checked) => checked,
        }
    }

    /// `base[i, j]`, which is `base[i][j]`, or `base^`
    fn select(&mut self, base: Prefix, selector: &[Node], span: Span) -> Checked<Expression> {
        let mut base = self.meaning(base).and_then(|base| self.value(base));
        match (selector[0].symbol(), selector) {
            ("LBracket", [_, indices, _]) => {
                for index in self.items(indices)? {
                    let index = self.value_of(index);
                    base = base.and_then(|base| self.element(base, index?, span));
                }
                base
            }
            ("Caret", [_]) => self.target(base?, span),
            _ => self.unknown(&selector[0]),
        }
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
            TypeKind::DynamicArray(element) | TypeKind::OpenArray(element) => {
                (TypeId::INT64, sound(element)?)
            }
            TypeKind::ShortString { .. } | TypeKind::AnsiString => (TypeId::INT64, TypeId::CHAR),
            _ => {
                let is_pointer = self.types().is_pointer(base.ty);
                let hint = is_pointer.then_some("pointer arithmetic is not supported");
                return Err(self.hinted_mismatch("an array or a string to index", &base, hint));
            }
        };
        if !self.is_same_family(index.ty, index_type) {
            let wanted = match self.types().is_integer(index_type) {
                true => "an integer index".to_owned(),
                false => format!("an index of type {}", self.types().quoted(index_type)),
            };
            let hint = self.conversion_hint(index.ty, index_type);
            return Err(self.hinted_mismatch(&wanted, &index, hint));
        }
        if let Some(number) = index.ordinal_value() {
            if let Some(byte) = constant_byte(&base, number) {
                return Ok(Expression::ordinal(byte, TypeId::CHAR, span));
            }
            self.require_index(&base, number, &index)?;
        }
        Ok(base.element(index, element, span))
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
            Some((low, high))
                if self.switches[Switch::RangeChecks] && !(low..=high).contains(&number) =>
            {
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
            let kind = ExpressionKind::Field { record, field };
            return Ok(Expression::new(kind, ty, name.span));
        }
        let (field, kind) = (quoted(&name.text), self.kind(record.ty));
        if !matches!(kind, TypeKind::Record(_)) {
            let wanted = format!("a record with the field {field}");
            let hint = matches!(kind, TypeKind::Pointer(_))
                .then(|| format!("follow the pointer first: `^.{}`", name.text));
            return Err(self.hinted_mismatch(&wanted, &record, hint.as_deref()));
        }
        let message = format!("{} has no field {field}", self.types().quoted(record.ty));
        let mut fault = Diagnostic::new("undeclared-name", message).at(name.span);
        if self.gives_suggestions() {
            fault.hint = did_you_mean(&name.text, self.field_names(record.ty));
        }
        Err(self.report(fault))
    }

    /// Delphi lets `p.x` stand for `p^.x`. It is allowed under any `{$H+}`, where it can mean nothing else.
    fn followed(&mut self, base: Expression) -> Checked<Expression> {
        let span = base.span;
        match *self.kind(base.ty) {
            TypeKind::Pointer(to)
                if self.switches[Switch::LongStrings]
                    && matches!(self.kind(to), TypeKind::Record(_) | TypeKind::Array { .. }) =>
            {
                self.target(base, span)
            }
            _ => Ok(base),
        }
    }

    fn target(&mut self, pointer: Expression, span: Span) -> Checked<Expression> {
        match *self.kind(pointer.ty) {
            TypeKind::Pointer(ty) => Ok(pointer.target(sound(ty)?, span)),
            // Only a cast can use it.
            TypeKind::Address => Ok(pointer.target(TypeId::VOID, span)),
            TypeKind::Text | TypeKind::File(_) if self.is_iso() => Ok(self.buffer(pointer, span)),
            TypeKind::Text | TypeKind::File(_) => self.fail(
                "unsupported",
                "only ISO Pascal has a file's buffer `f^`",
                span,
            ),
            _ => Err(self.mismatch("a typed pointer before `^`", &pointer)),
        }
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
