//! `[…]`, which is a set or an array, as the type that it is converted to decides.

use super::{Checked, Checker, all};
use crate::model::{Expression, Interval, Pending, TypeId, TypeKind, Value};
use crate::switches::Switch;
use base::files::Node;
use base::source::{Span, limits};
use base::words::Set;

impl Checker {
    /// `list` is the node of the members, if there are any.
    pub(super) fn brackets(&mut self, list: Option<&Node>, span: Span) -> Checked<Expression> {
        let items = list.map(|list| self.items(list)).transpose()?;
        let items = all(items.into_iter().flatten().map(|item| {
            let (low, high) = self.range(item)?;
            let low = self.expression(low);
            let high = high.map(|high| self.value_of(high)).transpose()?;
            Ok(Interval { low: low?, high })
        }))?;
        Ok(Expression::pending(Pending::Brackets(items), span))
    }

    /// `[1, x, a..b]`  ⇒  `[1] x set.add a b set.range`
    pub(super) fn set(
        &mut self,
        items: Vec<Interval<Expression>>,
        span: Span,
    ) -> Checked<Expression> {
        let mut base = None;
        let items = all(items.into_iter().map(|Interval { low, high }| {
            let low = self.set_member(low, &mut base);
            let high = high
                .map(|high| self.set_member(high, &mut base))
                .transpose()?;
            Ok(Interval { low: low?, high })
        }))?;
        let ty = base.map_or(TypeId::EMPTY_SET, |base| self.wrapper(TypeKind::Set(base)));
        let (mut known, mut computed) = (Set::default(), Vec::new());
        for item in items {
            let last = item.high.as_ref().unwrap_or(&item.low);
            let (Some(low), Some(high)) = (item.low.ordinal_value(), last.ordinal_value()) else {
                computed.push(item);
                continue;
            };
            for member in
                (low.max(0)..=high.min(255)).filter_map(|member| u8::try_from(member).ok())
            {
                if known.contains(member) {
                    let member = self.types().spell_ordinal(member.into(), last.ty);
                    let message = format!("the set has {member} twice");
                    return self.fail("duplicate-member", message, last.span);
                }
                known.insert(member);
            }
        }
        let known = Expression::constant(Value::Set(known), ty, span);
        Ok(computed
            .into_iter()
            .fold(known, |set, Interval { low, high }| match high {
                Some(high) => Expression::apply("set.range", [set, low, high], ty, span),
                None => Expression::apply("set.add", [set, low], ty, span),
            }))
    }

    /// The first member decides the set's `base` type.
    fn set_member(&mut self, member: Expression, base: &mut Option<TypeId>) -> Checked<Expression> {
        let member = limits::descend(|| self.value(member))?;
        if !self.types().is_ordinal(member.ty) {
            return Err(self.mismatch("an ordinal value in a set", &member));
        }
        let base = *base.get_or_insert(match self.types().is_integer(member.ty) {
            true => TypeId::BYTE,
            false => self.types().base(member.ty),
        });
        if !self.is_same_family(member.ty, base) {
            let wanted = format!("{} like the set's first member", self.literal_type(base));
            return Err(self.mismatch(&wanted, &member));
        }
        match member.ordinal_value() {
            Some(value @ (..0 | 256..)) if self.switches[Switch::RangeChecks] => {
                let message = format!("a set's members lie within 0..255, and {value} does not");
                self.fail("out-of-range", message, member.span)
            }
            _ => Ok(member),
        }
    }

    pub(super) fn array_of(
        &mut self,
        items: Vec<Interval<Expression>>,
        element: TypeId,
        ty: TypeId,
        span: Span,
    ) -> Checked<Expression> {
        let items = all(items.into_iter().map(|item| match item.high {
            Some(high) => self.fail("type-mismatch", "only a set can hold a range", high.span),
            None => self.convert(item.low, element),
        }))?;
        Ok(Expression::array(items, ty, span))
    }
}
