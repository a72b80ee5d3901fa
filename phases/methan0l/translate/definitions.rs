//! Units, functions, classes and constants go in; routines and the RPN that names them come out.

use super::{Body, Translator};
use crate::syntax::{Class, Expression, Form, Function, Literal, Member, Name};
use crate::words::Word;
use base::files::rpn::{Identifier, Mode, Origin};
use base::source::Position;
use base::source::limits::descend;
use base::words::Type;

/// The `const:` expressions of a file.
#[derive(Default)]
pub(super) struct Constants {
    count: usize,
    /// Those within the one being written, or else the outermost.
    pending: Vec<Constant>,
}

struct Constant {
    number: usize,
    at: Position,
    body: Body,
    inner: Vec<Constant>,
}

impl Translator {
    /// A value which, if it has a body, goes by `name` in call stacks.
    pub(super) fn named_value(&mut self, value: &Expression, name: &str) {
        let at = value.span.start;
        match &value.form {
            Form::Function(function) => self.function(name, function, at),
            Form::Unit(unit) if unit.weak => self.unit(name, &unit.statements, Word::WeakUnit, at),
            Form::Unit(unit) => self.unit(name, &unit.statements, Word::Unit, at),
            Form::Box(statements) => self.unit(name, statements, Word::Box, at),
            _ => self.value(value),
        }
    }

    pub(super) fn value_or_nil(&mut self, value: Option<&Expression>, name: &str, at: Position) {
        match value {
            Some(value) => self.named_value(value, name),
            None => self.literal(&Literal::Nil, at),
        }
    }

    /// `{ S }`  ⇒  `routine unit`
    pub(super) fn unit(&mut self, name: &str, statements: &[Expression], word: Word, at: Position) {
        let body = self.routine(name, |this| this.sequence(statements, at));
        self.on_routine(body, word, at);
    }

    /// A routine that is `e return`.
    pub(super) fn deferred(&mut self, name: &str, value: &Expression) -> Body {
        self.routine(name, |this| {
            this.value(value);
            this.word(Word::Return, value.span.start);
        })
    }

    /// `fun: a, b => e { S }`  ⇒  `routine fun`, with `a` and `b` in the identifiers table
    fn function(&mut self, name: &str, function: &Function, at: Position) {
        let body = self.routine(name, |this| {
            for parameter in &function.parameters {
                let name = &parameter.name.text;
                let default = parameter
                    .default
                    .as_ref()
                    .map(|value| this.deferred(name, value));
                this.parameters.push(Identifier {
                    scope: Some(this.scopes[this.scope].name.clone()),
                    mode: Mode::Value,
                    origin: Origin(parameter.name.span.start),
                    value: default.map(|Body(row)| this.routines[row].scope.clone()),
                    ..Identifier::new(name.clone(), Type::Any.name())
                });
            }
            this.globals(&function.globals);
            this.sequence(&function.body, at);
        });
        let word = if function.weak {
            Word::WeakFunction
        } else {
            Word::Function
        };
        self.on_routine(body, word, at);
    }

    /// `class: C base: B implements: I { k => e }`  ⇒  `e k 1 I 1 B 1 C class`
    pub(super) fn class(&mut self, class: &Class, at: Position) {
        self.members(&class.name.text, &class.members, at);
        self.class_names(&class.interfaces, at);
        self.class_names(class.base.as_slice(), at);
        self.field(&class.name);
        self.word(
            if class.is_interface {
                Word::Interface
            } else {
                Word::Class
            },
            at,
        );
    }

    fn class_names(&mut self, names: &[Name], at: Position) {
        names.iter().for_each(|name| self.field(name));
        self.count(names.len(), at);
    }

    /// `k => e, j`  ⇒  `e k nil j 2`
    pub(super) fn members(&mut self, class: &str, members: &[Member], at: Position) {
        for Member { key, value } in members {
            self.value_or_nil(
                value.as_ref(),
                &format!("{class}.{}", key.text),
                key.span.start,
            );
            self.field(key);
        }
        self.count(members.len(), at);
    }

    /// Puts off `const: e` to the start of the file, and gives its number.
    pub(super) fn constant(&mut self, value: &Expression, at: Position) -> usize {
        let siblings = std::mem::take(&mut self.constants.pending);
        let body = match &value.form {
            Form::Unit(unit) => self.routine("const", |this| this.sequence(&unit.statements, at)),
            _ => self.deferred("const", value),
        };
        let inner = std::mem::replace(&mut self.constants.pending, siblings);
        let number = self.constants.count;
        self.constants.count += 1;
        self.constants.pending.push(Constant {
            number,
            at,
            body,
            inner,
        });
        number
    }

    /// `constants prepare`, whose routine has `routine eval n keep` for each constant
    pub(super) fn prepare_constants(&mut self) {
        let outermost = std::mem::take(&mut self.constants.pending);
        if let Some(at) = outermost.first().map(|first| first.at) {
            let body = self.routine("constants", |this| {
                this.keep(outermost);
                this.return_nil(at);
            });
            self.on_routine(body, Word::Prepare, at);
        }
    }

    /// In source order, which is not that of the code: `=` has its right side first.
    fn keep(&mut self, mut constants: Vec<Constant>) {
        constants.sort_by_key(|constant| constant.at);
        for Constant {
            number,
            at,
            body,
            inner,
        } in constants
        {
            descend(|| self.keep(inner));
            self.on_routine(body, Word::Evaluate, at);
            self.count(number, at);
            self.word(Word::Keep, at);
        }
    }
}
