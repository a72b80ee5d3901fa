//! The routines of units, functions, classes and constants, and the RPN that names them.

use base::files::Node;
use base::files::rpn::{Identifier, ItemKind, Mode, Origin};
use base::source::Position;
use base::source::limits::descend;
use base::words::Type;
use smol_str::SmolStr;

use super::form::{Form, brace, form, items, key_and_value, position, text};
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
            Form::Prefix(kind @ ("Fun" | "Lambda"), [parameters, arrow @ .., body]) => {
                let routine = self.routine(name, |this| {
                    this.parameters(parameters);
                    this.function_body(arrow.first(), body, at);
                });
                let word = match (kind, brace(body)) {
                    ("Lambda", _) | (_, Some("WeakBrace")) => Word::WeakFunction,
                    _ => Word::Function,
                };
                self.on_routine(routine, word, at);
            }
            Form::Unit(word, body) => self.unit(name, &items(body), word, at),
            Form::Prefix("Box", [body]) => self.unit(name, &items(body), Word::Box, at),
            _ => self.value(value),
        }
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
        let is_list = |child: &&Node| child.symbol() == "parameterList";
        for parameter in node.children().iter().filter(is_list).flat_map(items) {
            if let [_percent, name] = parameter.children() {
                self.on_variable(text(name), Word::Global, position(name));
                continue;
            }
            let (name, default) = key_and_value(parameter);
            let default = default.map(|value| self.deferred(text(name), value));
            self.parameters.push(Identifier {
                scope: Some(self.scopes[self.scope].name.clone()),
                mode: Mode::Value,
                origin: Origin(position(name)),
                value: default.map(|RoutineRow(row)| self.routines[row].scope.clone()),
                ..Identifier::new(SmolStr::new(text(name)), Type::Any.name())
            });
        }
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
        self.members(text(name), members, at);
        let interfaces = interfaces.children().last().map_or(Vec::new(), items);
        for names in [&interfaces[..], base.children().last().as_slice()] {
            names.iter().for_each(|name| self.field(name));
            self.count(names.len(), at);
        }
        self.field(name);
        self.word(word, at);
    }

    /// `k => e, j`  ⇒  `e k nil j 2`
    pub(super) fn members(&mut self, class: &str, members: &Node, at: Position) {
        let members = items(members);
        for (key, value) in members.iter().copied().map(key_and_value) {
            let name = literals::key(key).map_err(|fault| self.faults.push(fault));
            let name = name.unwrap_or_default();
            self.value_or_nil(value, &format!("{class}.{name}"), position(key));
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
