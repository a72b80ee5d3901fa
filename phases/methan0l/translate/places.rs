//! The RPN of assignments, indexes and calls.
//!
//! A place has the same code whether it is read or assigned to: the word that takes it decides.

use base::files::Node;
use base::files::rpn::ItemKind;
use base::source::{Diagnostic, Position};
use rpn::reading::start;

use super::Translator;
use super::form::{Form, form, head, items, position, text, ungrouped};
use crate::words::Word;

impl Translator {
    /// The target of `operator`, in the expression `whole`.
    pub(super) fn place(&mut self, target: &Node, operator: &str, whole: &Node) {
        let target = ungrouped(target);
        match form(target) {
            Form::NameOrType(name) => return self.variable(name, position(target)),
            Form::Name(_) | Form::Prefix("Hash" | "Var", _) => {}
            Form::Infix(_, "Dot" | "At" | "LBracket" | "LParen" | "Move", _) => {}
            Form::Infix(_, kind, _) if kind.contains("Assign") => {}
            _ => {
                let message = format!("the target of `{operator}` is not a place");
                let fault = Diagnostic::new("not-a-place", message).at(start(head(whole)));
                let hint = "assign to a name, a field or an element";
                self.faults.push(fault.hint(hint));
            }
        }
        self.value(target);
    }

    /// `place = e`  ⇒  `e place ->`
    pub(super) fn assign(&mut self, place: &Node, value: &Node, whole: &Node) {
        let name = match form(place) {
            Form::Name(name) => Some(name),
            Form::Prefix("Hash" | "Var", [name]) | Form::Infix(_, "Dot", [name]) => {
                Some(text(name))
            }
            _ => None,
        };
        if let Form::Unit(..) | Form::Prefix("Fun" | "Lambda", _) = form(value) {
            self.defined.extend(name.map(Into::into));
        }
        match name {
            Some(name) => self.named_value(value, name),
            None => self.value(value),
        }
        self.place(place, "=", whole);
        self.word(Word::Store, position(whole));
    }

    /// `place += e`  ⇒  `place e +=`
    pub(super) fn update(&mut self, place: &Node, word: &str, value: &Node, whole: &Node) {
        self.place(place, word, whole);
        self.value(value);
        self.operator(word, position(whole));
    }

    /// `place++`  ⇒  `place x++`
    pub(super) fn step(&mut self, place: &Node, word: Word, whole: &Node) {
        self.place(place, word.name().trim_matches('x'), whole);
        self.word(word, position(whole));
    }

    /// `delete: x`  ⇒  `x delete`
    pub(super) fn delete(&mut self, operand: &Node, whole: &Node) {
        let name = match form(operand) {
            Form::Name(name) | Form::NameOrType(name) => name,
            Form::Prefix("Var", [name]) => text(name),
            _ => {
                let fault = Diagnostic::new("not-a-name", "`delete:` needs the name of a variable");
                self.faults.push(fault.at(start(head(whole))));
                return self.value(operand);
            }
        };
        self.on_variable(name, Word::Delete, position(whole));
    }

    /// `x[i]`  ⇒  `x i []`, and `x[~i]`  ⇒  `x i 1 remove[] send`
    pub(super) fn index(&mut self, object: &Node, index: &Node, at: Position) {
        self.value(object);
        let Some((first, rest)) = index.children().split_first() else {
            return self.word(Word::Appended, at);
        };
        let (method, argument) = match (first.symbol(), rest.first(), form(first)) {
            ("Tilde", None, _) => ("clear[]", None),
            ("Tilde", index, _) => ("remove[]", index),
            ("Arrow", value, _) => ("insert[]", value),
            ("Do", action, _) => ("foreach[]", action),
            (.., Form::Infix(_, "DotDot", _)) => ("slice[]", Some(first)),
            // The marker of `x[->{ … }]` was lexed together with the brace.
            (.., Form::Unit(Word::WeakUnit, body)) => {
                self.unit("unit", &items(body), Word::Unit, position(first));
                self.count(1, at);
                return self.send("insert[]", at);
            }
            _ => {
                self.value(first);
                return self.word(Word::Element, at);
            }
        };
        let yields_object = matches!(method, "clear[]" | "foreach[]");
        if yields_object {
            self.word(Word::Duplicate, at);
        }
        self.counted(argument.as_slice(), at);
        self.send(method, at);
        if yields_object {
            self.word(Word::Drop, at);
        }
    }

    /// `g(a, b)`  ⇒  `a b 2 g call`, and `e(a, b)`  ⇒  `e a b 2 apply`
    pub(super) fn call(&mut self, callee: &Node, arguments: &[&Node], at: Position) {
        let name = match form(callee) {
            Form::Name(name) => name,
            Form::Infix(object, "Dot", [name]) => return self.method_call(object, name, arguments),
            Form::Infix(class, "At", [name]) => return self.static_call(class, name, arguments),
            _ => {
                self.value(callee);
                self.counted(arguments, at);
                return self.word(Word::Apply, at);
            }
        };
        // Two global functions take an operand that is not a plain value.
        match (name, arguments) {
            ("measure_time", [timed]) if !self.defined.contains(name) => {
                let body = self.routine(name, |this| this.sequence(arguments, position(timed)));
                self.on_routine(body, Word::Expression, at);
            }
            ("convert", [value, target]) if !self.defined.contains(name) => {
                self.value(value);
                self.type_operand(target);
            }
            _ => arguments.iter().for_each(|argument| self.value(argument)),
        }
        self.count(arguments.len(), at);
        self.on_variable(name, Word::Call, at);
    }

    /// `o.m(a, b)`  ⇒  `o a b 2 m send`
    fn method_call(&mut self, object: &Node, name: &Node, arguments: &[&Node]) {
        self.value(object);
        match (text(name), arguments) {
            ("convert", [target]) => self.type_operand(target),
            _ => arguments.iter().for_each(|argument| self.value(argument)),
        }
        self.count(arguments.len(), position(name));
        self.send(text(name), position(name));
    }

    /// `C@m(a, b)`  ⇒  `a b 2 C m static`
    pub(super) fn static_call(&mut self, class: &Node, name: &Node, arguments: &[&Node]) {
        let (Form::Name(spelled) | Form::NameOrType(spelled)) = form(class) else {
            // An object stands for its class.
            return self.method_call(class, name, arguments);
        };
        self.counted(arguments, position(name));
        self.code.named(ItemKind::Field, spelled, position(class));
        self.field(name);
        self.word(Word::Static, position(name));
    }

    pub(super) fn send(&mut self, method: &str, at: Position) {
        self.code.named(ItemKind::Field, method, at);
        self.word(Word::Send, at);
    }
}
