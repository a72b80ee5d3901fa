//! Words the fault of a value of the wrong type in the source language's terms: with its names for
//! types, and its name for the operation.

use super::Machine;
use crate::Stop;
use crate::any::Symbol;
use crate::memory::Pointer;
use crate::stop::TYPE_MISMATCH;
use crate::value::Value;
use base::files::rpn::Truth;
use base::source::Diagnostic;
use base::source::names::{quoted, shortened};
use base::words::{Atom, Type, Word};

impl Machine<'_, '_> {
    /// "`car` needs a pair, found an integer"
    pub(super) fn needs(&self, wanted: &str, found: &Value) -> Stop {
        let found = self.noun(found);
        let message = match self.program.item(self.address).called() {
            Some(name) => format!("{} needs {wanted}, found {found}", quoted(name)),
            None => format!("expected {wanted}, found {found}"),
        };
        Stop::fault(TYPE_MISMATCH, message)
    }

    /// Rewords a mismatch of a computing word. What the word could take differs between languages,
    /// so the message says only what it cannot.
    #[cold]
    pub(super) fn cannot_take(&self, stop: Stop, operands: &[Value]) -> Stop {
        if !stop.has_code(TYPE_MISMATCH) {
            return stop;
        }
        let values = operands.iter().filter(|it| !matches!(it, Value::Type(_)));
        let mut nouns = Vec::from_iter(values.map(|value| self.noun(value)));
        let last = nouns.pop().unwrap_or_default();
        let found = match nouns.is_empty() {
            true => last,
            false => format!("{} and {last}", nouns.join(", ")),
        };
        let item = self.program.item(self.address);
        let name = match (item.called(), self.program.code[self.address.index()]) {
            (Some(name), _) => name,
            (_, Atom::Word(Word::JumpIfFalse)) => return self.bad_condition(&found),
            (_, Atom::Word(word)) => word.symbol(),
            _ => &item.word,
        };
        Stop::fault(
            TYPE_MISMATCH,
            format!("{} cannot take {found}", quoted(name)),
        )
    }

    fn bad_condition(&self, found: &str) -> Stop {
        let wanted = match self.program.file.settings.truth {
            Truth::Bool => "a bool",
            _ => "a bool or a number",
        };
        let message = format!("a condition must be {wanted}, found {found}");
        Stop::fault(TYPE_MISMATCH, message)
    }

    pub(super) fn cannot_store(&self, value: &Value, kind: Type, name: &str) -> Stop {
        let own = value.kind();
        let shown = match value {
            Value::Any(_) => self.noun(value),
            _ => format!("the {own} {}", shortened(&value.to_string(), 40)),
        };
        let message = format!(
            "cannot store {shown} in the {kind} variable {}",
            quoted(name)
        );
        let hint = "an inexact `/` or a negative power gives a real, and a real stays one";
        let hint = (own == Type::Real).then(|| hint.into());
        Diagnostic::new(TYPE_MISMATCH, message)
            .maybe_hint(hint)
            .into()
    }

    /// What a message calls a value: "an integer".
    pub(super) fn noun(&self, value: &Value) -> String {
        match *value {
            Value::Any(any) => self.noun_of_tag(self.memory.tag_of(any)),
            Value::Pointer(Pointer::NIL) => self.noun_of_tag(Symbol::NIL),
            Value::Place(_, id) => self.noun_of_type(self.program.types.kind(id)),
            _ => self.noun_of_type(value.kind()),
        }
    }

    pub(super) fn noun_of_type(&self, kind: Type) -> String {
        self.noun_of_name(if kind.is_whole() { "int" } else { kind.name() })
    }

    pub(super) fn noun_of_tag(&self, tag: Symbol) -> String {
        self.noun_of_name(&String::from_utf8_lossy(self.memory.name_of(tag)))
    }

    pub(super) fn noun_of_name(&self, name: &str) -> String {
        match name {
            _ if let Some(noun) = self.program.file.settings.type_names.get(name) => noun.clone(),
            "int" => "an integer".into(),
            "nil" => "nil".into(),
            _ if name.starts_with(|first| "aeiouAEIOU".contains(first)) => {
                format!("an {}", shortened(name, 40))
            }
            _ => format!("a {}", shortened(name, 40)),
        }
    }
}
