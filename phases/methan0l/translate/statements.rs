//! Statements and control flow go in; their RPN comes out.

use super::Translator;
use super::expressions::Yields;
use crate::syntax::{Binary, Body, Entry, Expression, Form, Literal, Name, Prefix};
use crate::words::Word;
use base::source::Position;
use base::source::limits::descend;
use rpn::code::LabelId;

impl Translator {
    /// The whole code of a routine: `S ... nil return`
    pub(super) fn sequence(&mut self, statements: &[Expression], at: Position) {
        self.statements(statements);
        if !matches!(
            statements.last(),
            Some(Expression {
                form: Form::Return(_),
                ..
            })
        ) {
            self.return_nil(at);
        }
    }

    pub(super) fn return_nil(&mut self, at: Position) {
        self.literal(&Literal::Nil, at);
        self.word(Word::Return, at);
    }

    fn statements(&mut self, statements: &[Expression]) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    /// `e`  ⇒  `e drop`, but for the forms that act differently here.
    fn statement(&mut self, statement: &Expression) {
        let at = statement.span.start;
        descend(|| match &statement.form {
            Form::Unit(_) | Form::Name(_) | Form::Outer(_) => {
                self.value(statement);
                self.word(Word::Run, at);
            }
            Form::Function(_) => {
                self.value(statement);
                self.count(0, at);
                self.word(Word::Apply, at);
                self.word(Word::Drop, at);
            }
            Form::Map(entries) if let Some(names) = declared_names(entries) => {
                for (name, Entry { key, value }) in names.into_iter().zip(entries) {
                    self.value_or_nil(value.as_ref(), name, key.span.start);
                    self.declare(name, key.span.start);
                }
            }
            Form::If {
                condition,
                then,
                otherwise,
            } => {
                let second = otherwise
                    .as_ref()
                    .map(|body| |this: &mut Self| this.branch(body, at));
                self.choice(condition, |this| this.branch(then, at), second);
            }
            Form::Prefix(Prefix::Const, operand) => {
                self.constant(operand, at);
            }
            _ => {
                if self.expression(statement) == Yields::Value {
                    self.word(Word::Drop, at);
                }
            }
        });
    }

    /// Stores the top value in a variable of the top frame: `name var -> drop`
    fn declare(&mut self, name: &str, at: Position) {
        self.on_variable(name, Word::Local, at);
        self.word(Word::Store, at);
        self.word(Word::Drop, at);
    }

    /// `if: c A else: B`  ⇒  `c other JF A end Jump other: B end:`
    pub(super) fn choice(
        &mut self,
        condition: &Expression,
        then: impl FnOnce(&mut Self),
        otherwise: Option<impl FnOnce(&mut Self)>,
    ) {
        let [other, end] = self.fresh_labels();
        self.condition(condition, other);
        then(self);
        if otherwise.is_some() {
            self.jump(Word::Jump, end, condition.span.start);
        }
        self.code.place(other);
        if let Some(otherwise) = otherwise {
            otherwise(self);
        }
        self.code.place(end);
    }

    /// Jumps to `no` unless the condition holds.
    fn condition(&mut self, condition: &Expression, no: LabelId) {
        let at = condition.span.start;
        descend(|| match &condition.form {
            Form::Group(inner) => self.condition(inner, no),
            // `a no JF b no JF`
            Form::Binary(Binary::And, left, right) => {
                self.condition(left, no);
                self.condition(right, no);
            }
            // `a second JF yes Jump second: b no JF yes:`
            Form::Binary(Binary::Or, left, right) => {
                self.choice(
                    left,
                    |_| {},
                    Some(|this: &mut Self| this.condition(right, no)),
                );
            }
            _ => {
                self.value(condition);
                self.jump(Word::JumpIfFalse, no, at);
            }
        });
    }

    /// A single unbraced branch gets no frame.
    fn branch(&mut self, body: &Body, at: Position) {
        match body {
            Body::Bare(only) if only.len() == 1 => self.statements(only),
            _ => self.block(at, |this| this.statements(body.statements())),
        }
    }

    /// A branch of a conditional whose value is used.
    pub(super) fn branch_value(&mut self, body: &Body, at: Position) {
        match (body, body.statements()) {
            (Body::Bare(_), [only]) => self.value(only),
            (Body::Bare(_), [first @ .., last]) => self.block(at, |this| {
                this.statements(first);
                this.value(last);
            }),
            (_, statements) => self.unit("block", statements, Word::WeakUnit, at),
        }
    }

    /// `enter ... leave`
    pub(super) fn block(&mut self, at: Position, write: impl FnOnce(&mut Self)) {
        self.word(Word::Enter, at);
        write(self);
        self.word(Word::Leave, at);
    }

    /// `enter top: test body step top Jump end: leave`, where `test` may jump to `end`.
    fn rounds(
        &mut self,
        test: impl FnOnce(&mut Self, LabelId),
        body: &Body,
        step: Option<&Expression>,
        at: Position,
    ) {
        let [top, end] = self.fresh_labels();
        let outer = self.loop_end.replace(end);
        self.block(at, |this| {
            this.code.place(top);
            test(this, end);
            this.statements(body.statements());
            step.into_iter().for_each(|step| this.statement(step));
            this.jump(Word::Jump, top, at);
            this.code.place(end);
        });
        self.loop_end = outer;
    }

    /// `while: c B`  ⇒  `enter top: c end JF B step top Jump end: leave`
    pub(super) fn while_loop(
        &mut self,
        condition: &Expression,
        body: &Body,
        step: Option<&Expression>,
        at: Position,
    ) {
        self.rounds(|this, end| this.condition(condition, end), body, step, at);
    }

    /// `for: start, c, step B`  ⇒  `enter start WHILE leave`
    pub(super) fn for_loop(
        &mut self,
        [start, condition, step]: [&Expression; 3],
        body: &Body,
        at: Position,
    ) {
        self.block(at, |this| {
            this.statement(start);
            this.while_loop(condition, body, Some(step), at);
        });
    }

    /// `for: x, e B`  ⇒  `e iterate enter top: x end next B top Jump end: leave drop drop`
    pub(super) fn for_each(
        &mut self,
        name: &Name,
        iterable: &Expression,
        body: &Body,
        at: Position,
    ) {
        self.value(iterable);
        self.word(Word::Iterate, at);
        let next = |this: &mut Self, end| {
            this.variable(&name.text, name.span.start);
            this.jump(Word::Next, end, at);
        };
        self.rounds(next, body, None, at);
        self.word(Word::Drop, at);
        self.word(Word::Drop, at);
    }

    /// `try: A catch: x B`  ⇒
    /// `catch try enter A leave try.end end Jump catch: enter x var -> drop B leave end:`
    pub(super) fn try_catch(&mut self, body: &Body, name: &Name, handler: &Body, at: Position) {
        let [catch, end] = self.fresh_labels();
        self.jump(Word::Try, catch, at);
        self.block(at, |this| this.statements(body.statements()));
        self.word(Word::EndTry, at);
        self.jump(Word::Jump, end, at);
        self.code.place(catch);
        self.block(name.span.start, |this| {
            this.declare(&name.text, name.span.start);
            this.statements(handler.statements());
        });
        self.code.place(end);
    }

    /// `break!`  ⇒  `end break`, or outside a loop `nil return`
    pub(super) fn break_loop(&mut self, at: Position) {
        match self.loop_end {
            Some(end) => self.jump(Word::Break, end, at),
            None => self.return_nil(at),
        }
    }
}

/// The keys of a Map literal, if all of them are bare names.
fn declared_names(entries: &[Entry]) -> Option<Vec<&str>> {
    let names = entries.iter().map(|entry| match &entry.key.form {
        Form::Name(name) => Some(name.as_str()),
        _ => None,
    });
    names.collect()
}
