//! Checks the words that store. A variable with no type takes that of its first store.

use super::Expander;
use super::check::Operator;
use super::stack::{Access, Operand};
use super::types::SourceType;
use base::files::rpn::Mode;
use base::source::names::quoted;
use base::source::{Diagnostic, Span};
use base::words::{Role, Type, TypeId, Word};

impl Expander<'_> {
    /// `=`, `into` and `keep`
    pub(super) fn store(&mut self, word: Word, operator: Operator) {
        let (top, below) = (self.take(), self.take());
        let (place, value) = match word {
            Word::StoreInto => (top, below),
            _ => (below, top),
        };
        let place = self.as_place(place, Role::Place, operator);
        let mut of = SourceType::Void;
        if value.of != SourceType::Void || !self.holds_nothing(place) {
            let value = self.as_value(value);
            of = self.stored_type(place, value);
            if !self.fits(of, value.of) {
                let fault = Diagnostic::new("type-mismatch", self.misfit(place, of, value.of));
                let hint = self.misfit_hint(of, value.of);
                self.faults.push(fault.at(operator.span).maybe_hint(hint));
            }
            if let Some(row) = place.variable() {
                self.storing(row, place.span.start);
            }
            self.code.word(word, operator.span.start);
            self.body.flow.pass(true);
        }
        if word == Word::Keep {
            self.push(Operand::value(of, operator.span));
        }
    }

    /// Whether a place is a variable for no value, which has no code. `void bind($1)` makes one.
    fn holds_nothing(&mut self, place: Operand) -> bool {
        if let Some(row) = place.variable()
            && self.scopes.variables[row].of.is_none()
            && self.settings.strict_types
            && self.is_last(place)
        {
            self.code.take_back();
            self.scopes.variables[row].of = Some(SourceType::Void);
            return true;
        }
        place.of == SourceType::Void
    }

    /// The type of a place, once this value is stored in it.
    pub(super) fn stored_type(&mut self, place: Operand, value: Operand) -> SourceType {
        let Some(row) = place.variable() else {
            return place.of;
        };
        let of = (self.scopes.variables[row].of).unwrap_or_else(|| match value.of {
            SourceType::NIL if self.settings.strict_types => {
                let name = self.described(place);
                let message = format!("`nil` has no type to give {name}, so declare one");
                self.report("type-mismatch", message, value.span);
                SourceType::UNKNOWN
            }
            SourceType::UNKNOWN => SourceType::UNKNOWN,
            SourceType::Plain(kind)
                if TypeId::of(kind).is_none() || self.settings.machine.defers(&[kind]) =>
            {
                SourceType::ANY
            }
            of => of,
        });
        self.scopes.variables[row].of = Some(of);
        of
    }

    fn misfit(&self, place: Operand, wanted: SourceType, found: SourceType) -> String {
        let (of, name) = (self.type_name(wanted), self.described(place));
        let value = match self.type_name(found) {
            namesake if namesake == of => format!("a value of another type named {of}"),
            found => format!("a value of type {found}"),
        };
        match place
            .variable()
            .map(|it| self.scopes.variables[it].row.mode)
        {
            Some(Mode::Result) => format!("cannot return {value} from the {of} function {name}"),
            _ if wanted == SourceType::Void => format!("cannot store {value} in {name}"),
            Some(_) => format!("cannot store {value} in the {of} variable {name}"),
            None => format!("cannot store {value} in a place of type {of}"),
        }
    }

    /// What `read` gives may be anything.
    pub(super) fn read(&mut self, operator: Operator) -> Option<SourceType> {
        let place = self.take();
        let place = self.as_place(place, Role::Place, operator);
        let of = self.stored_type(place, Operand::value(SourceType::ANY, operator.span));
        if !Type::Any.accepts(self.kind_of(of)) {
            self.cannot_take(operator, &[place]);
        }
        if let Some(row) = place.variable() {
            self.storing(row, place.span.start);
        }
        None
    }

    /// The operand, or a stand-in if it cannot be stored into or referred to, as `role` says.
    pub(super) fn as_place(&mut self, operand: Operand, role: Role, operator: Operator) -> Operand {
        if let Access::ReadOnly(row) = operand.access {
            let constant = &self.scopes.variables[row as usize].row;
            let (name, declared) = (&constant.name, constant.origin.0);
            let message = format!("{} is a constant, so it cannot change", quoted(name));
            let fault = Diagnostic::new("assign-to-constant", message).at(operand.span);
            self.faults.push(match declared.is_known() {
                true => fault.note_at(Span::of(declared, name), "declared here"),
                false => fault,
            });
        } else if !operand.is_place && operand.of != SourceType::UNKNOWN {
            let verb = if role == Role::Place {
                "store into"
            } else {
                "refer to"
            };
            let (name, found) = (quoted(operator.text), self.described(operand));
            let message = format!("{name} needs a variable to {verb}, found {found}");
            self.report("bad-operand", message, operator.span);
            return Operand::place(SourceType::UNKNOWN, operand.span);
        }
        match role {
            Role::Place => operand,
            _ => self.as_readable(operand),
        }
    }
}
