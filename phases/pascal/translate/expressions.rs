//! The code of an expression: its operands, and then its word.
//!
//! A place and a value have the same code: the word that takes it decides which it is.

use super::Translator;
use crate::model::{Callee, Expression, ExpressionKind, RoutineId, TypeId, TypeKind, Value};
use base::files::rpn::ItemKind;
use base::source::{Span, limits};
use base::words::Word;

impl Translator<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) {
        let Expression { ty, span, .. } = *expression;
        limits::descend(|| match &expression.kind {
            ExpressionKind::Constant(value) => self.constant(value, ty, span),
            ExpressionKind::Variable(id) => {
                let name = &self.program[*id].name;
                self.code.row(ItemKind::Variable, name, id.0, span.start);
            }
            ExpressionKind::Element { base, index } => {
                self.apply(Word::Element, [base, index], span);
            }
            ExpressionKind::Field { record, field } => self.field(record, *field, span),
            ExpressionKind::Target(pointer) => self.apply(Word::Target, [pointer], span),
            ExpressionKind::Routine(id) => {
                self.routine(*id, span);
                self.word(Word::AddressOf, span);
            }
            ExpressionKind::Type => {
                let name = self.tables.type_name(ty);
                self.code.named(ItemKind::Type, &name, span.start);
            }
            ExpressionKind::Call { callee, arguments } => self.call(callee, arguments, span),
            ExpressionKind::Apply { word, operands } => self.operation(word, operands, span),
            ExpressionKind::And(..) | ExpressionKind::Or(..) => self.truth_value(expression),
            ExpressionKind::Sequence(steps) => self.expressions(steps),
            ExpressionKind::Pending(_) => unreachable!("the checker settles what is pending"),
        });
    }

    fn expressions(&mut self, expressions: &[Expression]) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    /// `A word B`  ⇒  `A B word`
    ///
    /// The machine gives bools no order, so for them `A < B`  ⇒  `A ord B ord <`
    fn operation<'e>(
        &mut self,
        word: &str,
        operands: impl IntoIterator<Item = &'e Expression>,
        span: Span,
    ) {
        let needs_order = matches!(word, "<" | "<=" | ">" | ">=");
        for operand in operands {
            self.expression(operand);
            if needs_order && self.program.types.is_boolean(operand.ty) {
                self.word(Word::Ord, span);
            }
        }
        self.code.named(ItemKind::Operator, word, span.start);
    }

    pub(super) fn apply<const N: usize>(
        &mut self,
        word: Word,
        operands: [&Expression; N],
        span: Span,
    ) {
        self.operation(word.name(), operands, span);
    }

    pub(super) fn constant(&mut self, value: &Value, ty: TypeId, span: Span) {
        let (text, type_name) = self.tables.constant(value, ty);
        self.code.typed_constant(&text, &type_name, span.start);
    }

    /// `R.x`  ⇒  `R x .`
    fn field(&mut self, record: &Expression, field: usize, span: Span) {
        let TypeKind::Record(fields) = self.program.types.kind(record.ty) else {
            unreachable!("only a record has fields");
        };
        self.expression(record);
        self.code
            .named(ItemKind::Field, &fields[field].name, span.start);
        self.word(Word::Field, span);
    }

    /// `f(A, B)`  ⇒  `A B f call`
    fn call(&mut self, callee: &Callee, arguments: &[Expression], span: Span) {
        self.expressions(arguments);
        match callee {
            Callee::Routine(id) => self.routine(*id, span),
            Callee::Value(value) => self.expression(value),
        }
        self.word(Word::Call, span);
    }

    fn routine(&mut self, id: RoutineId, span: Span) {
        let name = &self.program[id].name;
        self.code.row(ItemKind::Routine, name, id.0, span.start);
    }
}
