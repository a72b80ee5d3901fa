//! Assignments, indexes and calls go in; their RPN comes out.
//!
//! A place has the same code whether it is read or assigned to: the word that takes it decides.

use super::Translator;
use crate::syntax::{Expression, Form, Index, Name, Step};
use crate::words::Word;
use base::files::rpn::ItemKind;
use base::source::{Diagnostic, Position, Span};

impl Translator {
    /// The target of `operator`, which stands at `span`.
    pub(super) fn place(&mut self, mut target: &Expression, operator: &str, span: Span) {
        while let Form::Group(inner) = &target.form {
            target = inner;
        }
        match &target.form {
            Form::NameOrType(name) => return self.variable(name, target.span.start),
            Form::Name(_) | Form::Outer(_) | Form::Local(_) | Form::Field(..) | Form::Index(..) => {
            }
            Form::Call(..) | Form::MethodCall(..) | Form::StaticCall(..) => {}
            Form::Assign { .. } | Form::Move { .. } => {}
            Form::AssignConverted { .. } | Form::Update { .. } => {}
            _ => self.faults.push(
                Diagnostic::new(
                    "not-a-place",
                    format!("the target of `{operator}` is not a place"),
                )
                .at(span)
                .hint("assign to a name, a field or an element"),
            ),
        }
        self.value(target);
    }

    /// `place = e`  ⇒  `e place ->`
    pub(super) fn assign(&mut self, place: &Expression, value: &Expression, span: Span) {
        match &place.form {
            Form::Name(name)
            | Form::Outer(name)
            | Form::Local(name)
            | Form::Field(_, Name { text: name, .. }) => {
                if matches!(value.form, Form::Function(_) | Form::Unit(_)) {
                    self.defined.insert(name.clone());
                }
                self.named_value(value, name);
            }
            _ => self.value(value),
        }
        self.place(place, "=", span);
        self.word(Word::Store, span.start);
    }

    /// `place += e`  ⇒  `place e +=`
    pub(super) fn update(
        &mut self,
        place: &Expression,
        word: &str,
        value: &Expression,
        span: Span,
    ) {
        self.place(place, word, span);
        self.value(value);
        self.operator(word, span.start);
    }

    /// `place++`  ⇒  `place x++`
    pub(super) fn step(&mut self, step: Step, is_postfix: bool, place: &Expression, span: Span) {
        let (operator, before, after) = match step {
            Step::Increment => ("++", Word::Increment, Word::IncrementAfter),
            Step::Decrement => ("--", Word::Decrement, Word::DecrementAfter),
        };
        self.place(place, operator, span);
        self.word(if is_postfix { after } else { before }, span.start);
    }

    /// `delete: x`  ⇒  `x delete`
    pub(super) fn delete(&mut self, operand: &Expression, span: Span) {
        match &operand.form {
            Form::Name(name) | Form::NameOrType(name) | Form::Local(name) => {
                self.on_variable(name, Word::Delete, span.start);
            }
            _ => self.faults.push(
                Diagnostic::new("not-a-name", "`delete:` needs the name of a variable").at(span),
            ),
        }
    }

    /// `global: a, b`  ⇒  `a global b global`
    pub(super) fn globals(&mut self, names: &[Name]) {
        for name in names {
            self.on_variable(&name.text, Word::Global, name.span.start);
        }
    }

    /// `x[i]`  ⇒  `x i []`, and `x[~i]`  ⇒  `x i 1 remove[] send`
    pub(super) fn index(&mut self, object: &Expression, index: &Index, at: Position) {
        self.value(object);
        let (method, argument) = match index {
            Index::Get(index) => {
                self.value(index);
                return self.word(Word::Element, at);
            }
            Index::Append => return self.word(Word::Appended, at),
            Index::Remove(index) => ("remove[]", Some(index)),
            Index::Insert(value) => ("insert[]", Some(value)),
            Index::Slice(range) => ("slice[]", Some(range)),
            Index::Clear => ("clear[]", None),
            Index::ForEach(action) => ("foreach[]", Some(action)),
        };
        let yields_object = matches!(index, Index::Clear | Index::ForEach(_));
        if yields_object {
            self.word(Word::Duplicate, at);
        }
        self.counted(
            argument.map_or(&[], |only| std::slice::from_ref(&**only)),
            at,
        );
        self.send(method, at);
        if yields_object {
            self.word(Word::Drop, at);
        }
    }

    /// `g(a, b)`  ⇒  `a b 2 g call`, and `e(a, b)`  ⇒  `e a b 2 apply`
    pub(super) fn call(&mut self, callee: &Expression, arguments: &[Expression], at: Position) {
        let Form::Name(name) = &callee.form else {
            self.value(callee);
            self.counted(arguments, at);
            return self.word(Word::Apply, at);
        };
        // Two global functions take an operand that is not a plain value.
        match (name.as_str(), arguments) {
            ("measure_time", [timed]) if !self.defined.contains(name) => {
                let body = self.routine(name, |this| this.sequence(arguments, timed.span.start));
                self.on_routine(body, Word::Expression, at);
            }
            ("convert", [value, target]) if !self.defined.contains(name) => {
                self.value(value);
                self.type_operand(target);
            }
            _ => arguments.iter().for_each(|argument| self.value(argument)),
        }
        self.count(arguments.len(), at);
        self.on_variable(name, Word::Call, callee.span.start);
    }

    /// `o.m(a, b)`  ⇒  `o a b 2 m send`
    pub(super) fn method_call(
        &mut self,
        object: &Expression,
        name: &Name,
        arguments: &[Expression],
    ) {
        let at = name.span.start;
        self.value(object);
        match (name.text.as_str(), arguments) {
            ("convert", [target]) => {
                self.type_operand(target);
                self.count(1, at);
            }
            _ => self.counted(arguments, at),
        }
        self.send(&name.text, at);
    }

    /// `C@m(a, b)`  ⇒  `a b 2 C m static`
    pub(super) fn static_call(
        &mut self,
        class: &Expression,
        name: &Name,
        arguments: &[Expression],
    ) {
        let (Form::Name(class_name) | Form::NameOrType(class_name)) = &class.form else {
            // An object stands for its class.
            return self.method_call(class, name, arguments);
        };
        self.counted(arguments, name.span.start);
        self.code
            .named(ItemKind::Field, class_name, class.span.start);
        self.field(name);
        self.word(Word::Static, name.span.start);
    }

    pub(super) fn send(&mut self, method: &str, at: Position) {
        self.code.named(ItemKind::Field, method, at);
        self.word(Word::Send, at);
    }
}
