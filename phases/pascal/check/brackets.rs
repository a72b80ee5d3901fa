//! What stands in `[…]` goes in; a set or an array comes out.

use super::{Checker, all};
use crate::model::{Checked, Expression, Interval, Set, TypeId, TypeKind, Value};
use base::source::{Span, limits};

impl Checker {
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
                    return self.fail(
                        "duplicate-member",
                        format!("the set has {member} twice"),
                        last.span,
                    );
                }
                known.insert(member);
            }
        }
        let known = Expression::constant(Value::Set(known), ty, span);
        Ok(computed
            .into_iter()
            .fold(known, |set, Interval { low, high }| match high {
                Some(high) => Expression::apply("set.range", vec![set, low, high], ty, span),
                None => Expression::apply("set.add", vec![set, low], ty, span),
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
            Some(value @ (..0 | 256..)) if self.switches.range_checks => {
                let message = format!("a set's members lie within 0..255, and {value} does not");
                self.fail("out-of-range", message, member.span)
            }
            _ => Ok(member),
        }
    }

    /// `[a, b]`  ⇒  `list a list.add b list.add T array`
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
        let empty = Expression::apply("list", Vec::new(), TypeId::OPAQUE, span);
        let list = items.into_iter().fold(empty, |list, item| {
            Expression::apply("list.add", vec![list, item], TypeId::OPAQUE, span)
        });
        Ok(Expression::apply(
            "array",
            vec![list, Expression::type_name(ty, span)],
            ty,
            span,
        ))
    }
}
