//! The RPN of statements and control flow.

use base::files::Node;
use base::source::limits::descend;
use base::source::{Diagnostic, Position};
use rpn::code::LabelId;
use rpn::reading::{start, unknown};

use super::Translator;
use super::expressions::Yields;
use super::form::{Form, brace, form, head, items, key_and_value, position, text, ungrouped};
use crate::words::{Unary, Word};

impl Translator {
    /// The whole code of a routine: `S ... nil return`
    pub(super) fn sequence(&mut self, statements: &[&Node], at: Position) {
        self.statements(statements);
        match statements.last().map(|last| form(last)) {
            Some(Form::Return(value)) if !matches!(form(value), Form::Name("break")) => {}
            _ => self.return_nil(at),
        }
    }

    fn statements(&mut self, statements: &[&Node]) {
        for statement in statements {
            descend(|| self.statement(statement));
        }
    }

    /// `e`  ⇒  `e drop`, but for the forms that act differently here.
    fn statement(&mut self, node: &Node) {
        let at = position(node);
        match form(node) {
            Form::Unit(..) | Form::Name(_) | Form::Prefix("Hash", _) => {
                self.value(node);
                self.word(Word::Run, at);
            }
            Form::Prefix("Fun" | "Lambda", _) => {
                self.value(node);
                self.count(0, at);
                self.word(Word::Apply, at);
                self.word(Word::Drop, at);
            }
            // A Map whose keys are all bare names declares them.
            Form::Map(entries) if items(entries).into_iter().all(has_bare_key) => {
                for (key, value) in items(entries).into_iter().map(key_and_value) {
                    self.value_or_nil(value, text(key), position(key));
                    self.declare(key);
                }
            }
            Form::If(condition, then, otherwise) => {
                let second = otherwise.map(|body| |this: &mut Self| this.branch(body, at));
                self.choice(condition, |this| this.branch(then, at), second);
            }
            Form::Prefix("Const", [operand]) => {
                self.constant(operand, at);
            }
            _ => {
                if self.expression(node) == Yields::Value {
                    self.word(Word::Drop, at);
                }
            }
        }
    }

    /// An expression that leaves no value.
    pub(super) fn command(&mut self, node: &Node, at: Position) {
        match form(node) {
            Form::Prefix("PrintLine", [value]) => {
                self.value(value);
                self.word(Word::Print, at);
            }
            Form::Prefix("Print", [value]) => {
                self.value(value);
                self.word(Word::Write, at);
            }
            Form::Prefix("Delete", [operand]) => self.delete(operand, node),
            Form::Prefix("Global", [names]) => {
                for name in items(names) {
                    self.on_variable(text(name), Word::Global, position(name));
                }
            }
            Form::Prefix("Class", [name, base, interfaces, _, members, _]) => {
                self.class([name, base, interfaces, members], Word::Class, at);
            }
            Form::Prefix("Interface", [name, base, interfaces, _, members, _]) => {
                self.class([name, base, interfaces, members], Word::Interface, at);
            }
            // `c fail JF end Jump fail: message $$ throw end:`
            Form::Infix(message, "Assert", [condition]) => {
                let fail = |this: &mut Self| {
                    this.value(message);
                    this.operator(Unary::Text.name(), at);
                    this.word(Word::Throw, at);
                };
                self.choice(condition, |_| {}, Some(fail));
            }
            Form::Prefix(kind @ ("While" | "For"), [header, body]) => {
                match (kind, &items(header)[..]) {
                    ("While", [condition]) => self.while_loop(condition, body, None, at),
                    // `for: start, c, step B`  ⇒  `enter start WHILE leave`
                    ("For", [start, condition, step]) => self.block(at, |this| {
                        this.statements(&[start]);
                        this.while_loop(condition, body, Some(step), at);
                    }),
                    ("For", [name, iterable]) if let Form::Name(_) = form(name) => {
                        self.for_each(name, iterable, body, at);
                    }
                    (_, parts) => {
                        let fault = bad_header(kind, parts.len());
                        self.faults.push(fault.at(start(head(node))));
                        // They may have faults of their own.
                        self.statements(parts);
                        self.statements(&items(body));
                    }
                }
            }
            Form::Prefix("Try", [body, _, name, handler] | [body, _, _, name, _, handler]) => {
                self.try_catch(body, name, handler, at)
            }
            Form::Return(value) => self.return_value(value, at),
            _ => self.faults.push(unknown(head(node))),
        }
    }

    /// `return: e`  ⇒  `e return`, and `break!`  ⇒  `end break`, or outside a loop `nil return`
    pub(super) fn return_value(&mut self, value: &Node, at: Position) {
        match (form(value), self.loop_end) {
            (Form::Name("break"), Some(end)) => self.jump(Word::Break, end, at),
            (Form::Name("break"), None) => self.return_nil(at),
            _ => {
                self.value(value);
                self.word(Word::Return, at);
            }
        }
    }

    pub(super) fn return_nil(&mut self, at: Position) {
        self.nil(at);
        self.word(Word::Return, at);
    }

    /// Stores the top value in a variable of the top frame: `name var -> drop`
    fn declare(&mut self, name: &Node) {
        let at = position(name);
        self.on_variable(text(name), Word::Local, at);
        self.word(Word::Store, at);
        self.word(Word::Drop, at);
    }

    /// `if: c A else: B`  ⇒  `c other JF A end Jump other: B end:`
    pub(super) fn choice(
        &mut self,
        condition: &Node,
        then: impl FnOnce(&mut Self),
        otherwise: Option<impl FnOnce(&mut Self)>,
    ) {
        let [other, end] = self.fresh_labels();
        self.condition(condition, other);
        then(self);
        if otherwise.is_some() {
            self.jump(Word::Jump, end, position(condition));
        }
        self.code.place(other);
        if let Some(otherwise) = otherwise {
            otherwise(self);
        }
        self.code.place(end);
    }

    /// Jumps to `no` unless the condition holds.
    fn condition(&mut self, condition: &Node, no: LabelId) {
        self.value(condition);
        self.jump(Word::JumpIfFalse, no, position(ungrouped(condition)));
    }

    /// A single unbraced branch gets no frame.
    fn branch(&mut self, body: &Node, at: Position) {
        match (brace(body), &items(body)[..]) {
            (None, only @ [_]) => self.statements(only),
            (_, statements) => self.block(at, |this| this.statements(statements)),
        }
    }

    /// A branch of a conditional whose value is used. A block yields its last expression.
    pub(super) fn branch_value(&mut self, body: &Node, at: Position) {
        match (brace(body), &items(body)[..]) {
            (None, [only]) => self.value(only),
            (_, [first @ .., last]) => self.block(at, |this| {
                this.statements(first);
                this.value(last);
            }),
            (_, []) => self.nil(at),
        }
    }

    /// `enter ... leave`
    fn block(&mut self, at: Position, write: impl FnOnce(&mut Self)) {
        self.word(Word::Enter, at);
        write(self);
        self.word(Word::Leave, at);
    }

    /// `enter top: test body top Jump end: leave`, where `test` may jump to `end`.
    fn rounds(&mut self, test: impl FnOnce(&mut Self, LabelId), body: &[&Node], at: Position) {
        let [top, end] = self.fresh_labels();
        let outer = self.loop_end.replace(end);
        self.block(at, |this| {
            this.code.place(top);
            test(this, end);
            this.statements(body);
            this.jump(Word::Jump, top, at);
            this.code.place(end);
        });
        self.loop_end = outer;
    }

    /// `while: c B`  ⇒  `enter top: c end JF B step top Jump end: leave`
    fn while_loop(&mut self, condition: &Node, body: &Node, step: Option<&Node>, at: Position) {
        let round = Vec::from_iter(items(body).into_iter().chain(step));
        self.rounds(|this, end| this.condition(condition, end), &round, at);
    }

    /// `for: x, e B`  ⇒  `e iterate enter top: x end next B top Jump end: leave drop drop`
    fn for_each(&mut self, name: &Node, iterable: &Node, body: &Node, at: Position) {
        self.value(iterable);
        self.word(Word::Iterate, at);
        let next = |this: &mut Self, end| {
            this.variable(text(name), position(name));
            this.jump(Word::Next, end, at);
        };
        self.rounds(next, &items(body), at);
        self.word(Word::Drop, at);
        self.word(Word::Drop, at);
    }

    /// `try: A catch: x B`  ⇒
    /// `catch try enter A leave try.end end Jump catch: enter x var -> drop B leave end:`
    fn try_catch(&mut self, body: &Node, name: &Node, handler: &Node, at: Position) {
        let [catch, end] = self.fresh_labels();
        self.jump(Word::Try, catch, at);
        self.block(at, |this| this.statements(&items(body)));
        self.word(Word::EndTry, at);
        self.jump(Word::Jump, end, at);
        self.code.place(catch);
        self.block(position(name), |this| {
            this.declare(name);
            this.statements(&items(handler));
        });
        self.code.place(end);
    }
}

fn has_bare_key(entry: &Node) -> bool {
    matches!(form(key_and_value(entry).0), Form::Name(_))
}

/// The fault of a loop of this kind, whose header has so many parts and cannot be translated.
fn bad_header(kind: &str, parts: usize) -> Diagnostic {
    let miscounted = |keyword: &str, wanted: &str| {
        let message = format!("the header of `{keyword}` takes {wanted}, but this one has {parts}");
        Diagnostic::new("loop-header", message)
    };
    match (kind, parts) {
        ("While", _) => miscounted("while:", "1 part").hint("write `while: condition BODY`"),
        (_, 2) => {
            let message = "the variable of a for-each loop must be a plain name";
            Diagnostic::new("loop-variable", message)
                .hint("a counting loop has three parts: `for: i = 0, i < n, ++i BODY`")
        }
        _ => miscounted("for:", "2 or 3 parts")
            .hint("write `for: name, iterable BODY` or `for: start, condition, step BODY`"),
    }
}
