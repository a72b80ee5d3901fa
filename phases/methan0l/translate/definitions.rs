//! The routines of units, functions, classes and constants, and the RPN that names them.

use base::files::Node;
use base::files::rpn::{Identifier, ItemKind, Mode, Origin};
use base::source::Position;
use base::source::limits::descend;
use base::words::Type;
use rpn::reading::unknown;
use smol_str::SmolStr;

use super::form::{
    Form, brace, each_parameter, form, items, key_and_value, position, text, ungrouped,
};
use super::this::{THIS, needs_this};
use super::{RoutineRow, Translator, literals};
use crate::words::Word;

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
    body: RoutineRow,
    inner: Vec<Constant>,
}

impl Translator {
    /// A value which, if it has a body, goes by `name` in call stacks.
    pub(super) fn named_value(&mut self, value: &Node, name: &str) {
        let at = position(value);
        match form(value) {
            Form::Prefix("Fun" | "Lambda", _) => self.function(value, name, None),
            Form::Unit(word, body) => self.unit(name, &items(body), word, at),
            Form::Prefix("Box", [body]) => self.unit(name, &items(body), Word::Box, at),
            _ => self.value(value),
        }
    }

    /// `fun: a B`  ⇒  `routine fun`. A `hidden` parameter comes before the written ones.
    fn function(&mut self, literal: &Node, name: &str, hidden: Option<&str>) {
        let Form::Prefix(kind, [parameters, arrow @ .., body]) = form(literal) else {
            return self.faults.push(unknown(literal));
        };
        let at = position(literal);
        let routine = self.routine(name, |this| {
            if let Some(hidden) = hidden {
                this.parameter(hidden, None, at);
            }
            this.parameters(parameters);
            this.function_body(arrow.first(), body, at);
        });
        let word = match (kind, brace(body)) {
            ("Lambda", _) | (_, Some("WeakBrace")) => Word::WeakFunction,
            _ => Word::Function,
        };
        self.on_routine(routine, word, at);
    }

    pub(super) fn value_or_nil(&mut self, value: Option<&Node>, name: &str, at: Position) {
        match value {
            Some(value) => self.named_value(value, name),
            None => self.nil(at),
        }
    }

    /// `{ S }`  ⇒  `routine unit`
    pub(super) fn unit(&mut self, name: &str, statements: &[&Node], word: Word, at: Position) {
        let body = self.routine(name, |this| this.sequence(statements, at));
        self.on_routine(body, word, at);
    }

    /// A routine that is `e return`.
    pub(super) fn deferred(&mut self, name: &str, value: &Node) -> RoutineRow {
        self.routine(name, |this| {
            this.value(value);
            this.word(Word::Return, position(value));
        })
    }

    /// `a, b => e` become rows of the identifiers table, and `%c`  ⇒  `c global`
    fn parameters(&mut self, node: &Node) {
        for parameter in each_parameter(node) {
            if let [_percent, name] = parameter.children() {
                self.on_variable(text(name), Word::Global, position(name));
                continue;
            }
            let (name, default) = key_and_value(parameter);
            let default = default.map(|value| self.deferred(text(name), value));
            self.parameter(text(name), default, position(name));
        }
    }

    fn parameter(&mut self, name: &str, default: Option<RoutineRow>, at: Position) {
        self.parameters.push(Identifier {
            scope: Some(self.scopes[self.scope].name.clone()),
            mode: Mode::Value,
            origin: Origin(at),
            value: default.map(|RoutineRow(row)| self.routines[row].scope.clone()),
            ..Identifier::new(SmolStr::new(name), Type::Any.name())
        });
    }

    /// `-> e` stands for `return: e`.
    fn function_body(&mut self, arrow: Option<&Node>, body: &Node, at: Position) {
        match (arrow, &items(body)[..]) {
            (Some(arrow), [result]) => {
                self.return_value(result, position(arrow));
                if let Form::Name("break") = form(result) {
                    self.return_nil(at);
                }
            }
            (_, statements) => self.sequence(statements, at),
        }
    }

    /// `class: C base: B implements: I { k => e }`  ⇒  `e k 1 I 1 B 1 C class`
    pub(super) fn class(&mut self, parts: [&Node; 4], word: Word, at: Position) {
        let [name, base, interfaces, members] = parts;
        self.members(Some(text(name)), members, at);
        let interfaces = interfaces.children().last().map_or(Vec::new(), items);
        for names in [&interfaces[..], base.children().last().as_slice()] {
            names.iter().for_each(|name| self.field(name));
            self.count(names.len(), at);
        }
        self.field(name);
        self.word(word, at);
    }

    /// `k => e, j`  ⇒  `e k nil j 2`. Without a `class` they are an anonymous object's.
    pub(super) fn members(&mut self, class: Option<&str>, members: &Node, at: Position) {
        let members = items(members);
        for (key, value) in members.iter().copied().map(key_and_value) {
            let name = literals::key(key).map_err(|fault| self.faults.push(fault));
            let name = name.unwrap_or_default();
            let title = format!("{}.{name}", class.unwrap_or("Anonymous"));
            match value.map(ungrouped) {
                // A class gives its methods their `this` as it is defined.
                Some(method) if class.is_none() && needs_this(method) => {
                    self.function(method, &title, Some(THIS));
                }
                _ => self.value_or_nil(value, &title, position(key)),
            }
            self.code.named(ItemKind::Field, &name, position(key));
        }
        self.count(members.len(), at);
    }

    /// Puts off `const: e` to the start of the file, and gives its number.
    pub(super) fn constant(&mut self, value: &Node, at: Position) -> usize {
        let siblings = std::mem::take(&mut self.constants.pending);
        let body = match form(value) {
            Form::Unit(_, body) => self.routine("const", |this| this.sequence(&items(body), at)),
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
        for constant in constants {
            descend(|| self.keep(constant.inner));
            self.on_routine(constant.body, Word::Evaluate, constant.at);
            self.count(constant.number, constant.at);
            self.word(Word::Keep, constant.at);
        }
    }
}
