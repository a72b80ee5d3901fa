//! Jumping code for boolean expressions, which leaves nothing on the stack.

use super::Translator;
use crate::model::{Expression, ExpressionKind, Value};
use base::source::limits;
use base::words::Word;
use rpn::code::LabelId;

impl Translator<'_> {
    /// Jumps to `target` if `condition` comes out as `outcome`, and else goes on.
    ///
    /// On false, `C`  ⇒  `C target JF`; on true, `C`  ⇒  `C not target JF`
    pub(super) fn jump_if(&mut self, outcome: bool, condition: &Expression, target: LabelId) {
        limits::descend(|| match &condition.kind {
            ExpressionKind::Constant(Value::Ordinal(value)) => {
                if (*value != 0) == outcome {
                    self.jump(target, condition.span);
                }
            }
            ExpressionKind::And(left, right) => {
                self.short_circuit(false, [left, right], outcome, target);
            }
            ExpressionKind::Or(left, right) => {
                self.short_circuit(true, [left, right], outcome, target);
            }
            ExpressionKind::Apply { word, operands } if *word == Word::Not.name() => {
                self.jump_if(!outcome, &operands[0], target);
            }
            _ => {
                self.expression(condition);
                if outcome {
                    self.word(Word::Not, condition.span);
                }
                self.jump_if_false(target, condition.span);
            }
        });
    }

    /// The left operand settles the whole if it is `decisive`: false for `and`, true for `or`.
    ///
    /// On false, `A and B`  ⇒  `A target JF B target JF`,
    /// and `A or B`  ⇒  `A not past JF B target JF past:`
    fn short_circuit(
        &mut self,
        decisive: bool,
        [left, right]: [&Expression; 2],
        outcome: bool,
        target: LabelId,
    ) {
        let past = self.code.fresh_label();
        let settled = if decisive == outcome { target } else { past };
        self.jump_if(decisive, left, settled);
        self.jump_if(outcome, right, target);
        self.place(past);
    }

    /// A condition as a value: `C`  ⇒  `C no JF true end Jump no: false end:`
    pub(super) fn truth_value(&mut self, condition: &Expression) {
        let Expression { ty, span, .. } = *condition;
        let (no, end) = (self.code.fresh_label(), self.code.fresh_label());
        self.jump_if(false, condition, no);
        self.constant(&Value::Ordinal(1), ty, span);
        // `C or true` never jumps, and the verifier could not tell the stack at `no`.
        if self.code.is_used(no) {
            self.jump(end, span);
            self.place(no);
            self.constant(&Value::Ordinal(0), ty, span);
            self.place(end);
        }
    }
}
