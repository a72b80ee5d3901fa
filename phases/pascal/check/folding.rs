//! Constant folding, which Pascal needs: a bound or a label may be any constant expression.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Checked, Checker};
use crate::model::{Expression, TypeId, Value};
use crate::switches::Switch;
use crate::syntax::Operator;
use base::source::{Span, limits};

impl Checker {
    /// A few tokens can make a long string, which the code then spells out and the verifier reads.
    fn reserve_folded(&self, bytes: usize) -> Option<()> {
        self.folded_bytes.update(|before| before + bytes);
        let folded = self.folded_bytes.get();
        let room = self.allowance.expect_room(folded, 10 * folded);
        room.map_err(|fault| self.unreadable.set(fault)).ok()
    }

    /// The result, if it is known and the operands fit the operator. The arithmetic of integers
    /// can fail, so it is left to [`Self::fold_integers`].
    pub(super) fn fold(
        &self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
    ) -> Option<Value> {
        let (a, b) = (left.value()?, right.value()?);
        if let Some((a, b)) = self.text(left).zip(self.text(right)) {
            return match operator {
                Operator::Add if a.len() + b.len() <= limits::FOLDED_STRING => {
                    self.reserve_folded(a.len() + b.len())?;
                    Some(Value::String([a, b].concat().into()))
                }
                _ => compare(operator, a.cmp(&b)),
            };
        }
        match (operator, a, b) {
            (Operator::In, &Value::Ordinal(member), Value::Set(set)) => Some(truth(
                u8::try_from(member).is_ok_and(|member| set.contains(member)),
            )),
            (_, Value::Set(a), Value::Set(b)) => Some(match operator {
                Operator::Add => Value::Set(a.combine(b, |a, b| a | b)),
                Operator::Subtract => Value::Set(a.combine(b, |a, b| a & !b)),
                Operator::Multiply => Value::Set(a.combine(b, |a, b| a & b)),
                Operator::SymmetricDifference => Value::Set(a.combine(b, |a, b| a ^ b)),
                Operator::LessOrEqual => truth(a.is_subset(b)),
                Operator::GreaterOrEqual => truth(b.is_subset(a)),
                _ => truth((a == b) == (operator == Operator::Equal)),
            }),
            (Operator::And, Value::Ordinal(a), Value::Ordinal(b)) => Some(Value::Ordinal(a & b)),
            (Operator::Or, Value::Ordinal(a), Value::Ordinal(b)) => Some(Value::Ordinal(a | b)),
            (Operator::Xor, Value::Ordinal(a), Value::Ordinal(b)) => Some(Value::Ordinal(a ^ b)),
            (_, Value::Ordinal(a), Value::Ordinal(b)) if operator != Operator::Divide => {
                compare(operator, a.cmp(b))
            }
            _ => fold_reals(operator, as_real(a)?, as_real(b)?),
        }
    }

    /// The bytes of a constant string or char.
    pub(super) fn text<'a>(&self, constant: &'a Expression) -> Option<Cow<'a, [u8]>> {
        match constant.value()? {
            Value::String(bytes) => Some(Cow::Borrowed(bytes)),
            &Value::Ordinal(byte) if self.types().is_char(constant.ty) => {
                Some(vec![byte as u8].into())
            }
            _ => None,
        }
    }

    /// Works in 64 bits. The divisor is not zero.
    pub(super) fn fold_integers(
        &mut self,
        operator: Operator,
        (a, left): (i128, TypeId),
        (b, right): (i128, TypeId),
        span: Span,
    ) -> Checked<Expression> {
        let is_unsigned = left == TypeId::QWORD
            || right == TypeId::QWORD && !matches!(operator, Operator::Shl | Operator::Shr);
        let of_bits = |bits: u64| match is_unsigned {
            true => i128::from(bits),
            false => i128::from(bits as i64),
        };
        let exact = match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply if self.switches[Switch::OverflowChecks] => a.saturating_mul(b),
            Operator::Multiply => a.wrapping_mul(b),
            Operator::Div => a / b,
            Operator::Mod => a % b,
            Operator::Shl => of_bits((a as u64) << (b & 63)),
            Operator::Shr => of_bits(a as u64 >> (b & 63)),
            Operator::And => of_bits((a & b) as u64),
            Operator::Or => of_bits((a | b) as u64),
            _ => of_bits((a ^ b) as u64),
        };
        if (i128::from(i64::MIN)..=i128::from(u64::MAX)).contains(&exact) {
            Ok(Expression::integer(exact, span))
        } else if self.switches[Switch::OverflowChecks] {
            let message = "this constant does not fit in 64 bits";
            self.fail("out-of-range", message, span)
        } else {
            Ok(Expression::integer(of_bits(exact as u64), span))
        }
    }
}

/// What is not finite is left for the run to report.
fn fold_reals(operator: Operator, a: f64, b: f64) -> Option<Value> {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        _ => return compare(operator, a.partial_cmp(&b)?),
    };
    result.is_finite().then_some(Value::Real(result))
}

fn compare(operator: Operator, order: Ordering) -> Option<Value> {
    Some(truth(match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        _ => return None,
    }))
}

fn as_real(value: &Value) -> Option<f64> {
    match *value {
        Value::Ordinal(value) => Some(value as f64),
        Value::Real(value) => Some(value),
        _ => None,
    }
}

fn truth(holds: bool) -> Value {
    Value::Ordinal(holds.into())
}
