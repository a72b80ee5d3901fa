//! The symbol table, which says what a name means at this point of the program.

use std::collections::{HashMap, HashSet};

use smol_str::{SmolStr, format_smolstr};

use super::{Checked, Checker, Frame, Reported, sound};
use crate::model::{
    Expression, ExpressionKind, Mode, RoutineId, ScopeId, TypeId, Value, Variable, VariableId,
};
use base::source::names::{did_you_mean, is_fresh, quoted};
use base::source::{Diagnostic, Span, limits};
use rpn::reading::Name;

/// The scope of the names that `uses` brings in, which lies around the program's and has no row.
const IMPORTED: ScopeId = ScopeId(usize::MAX);

/// Each name has a stack of meanings, so that a look-up takes one step at any depth.
#[derive(Default)]
pub(super) struct Names {
    /// By lower-case name, innermost last.
    bindings: HashMap<SmolStr, Vec<Binding>>,
    /// The names of all open scopes, in the order of declaration.
    declared: Vec<SmolStr>,
    /// Undeclared names that are reported already, in each scope.
    missing: HashSet<(ScopeId, SmolStr)>,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub symbol: Symbol,
    pub scope: ScopeId,
    pub name: Name,
}

#[derive(Clone)]
pub(super) enum Symbol {
    Constant(Value, TypeId),
    Variable(VariableId),
    /// A function's own name, inside it: a variable, unless it is called.
    OwnName(VariableId),
    Type(TypeId),
    /// The overloads in one scope.
    Routines(Vec<RoutineId>),
    Label,
    /// A constant whose value is at fault.
    Faulty,
}

impl Names {
    /// The meanings of a lower-case name, innermost first.
    pub fn meanings(&self, key: &str) -> impl Iterator<Item = &Binding> {
        self.bindings.get(key).into_iter().flatten().rev()
    }

    /// The names that the text itself has declared, outside its routines.
    pub fn own(&self) -> impl Iterator<Item = &Binding> {
        (self.declared.iter()).filter_map(|key| self.meanings(key).next())
    }

    /// Adds a name of another unit, which hides only those that were imported before it.
    pub fn import(&mut self, binding: &Binding) {
        let meanings = self.bindings.entry(binding.name.key()).or_default();
        let place = meanings.partition_point(|it| it.scope == IMPORTED);
        let imported = Binding {
            scope: IMPORTED,
            ..binding.clone()
        };
        meanings.insert(place, imported);
    }

    pub fn innermost(&mut self, key: &str) -> Option<&mut Binding> {
        self.bindings.get_mut(key)?.last_mut()
    }
}

impl Checker {
    /// Runs `check` in a routine's scope, whose names are forgotten afterwards.
    pub(super) fn within<T>(&mut self, frame: Frame, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let outer_names = self.names.declared.len();
        let checked = limits::descend(|| check(self));
        for key in self.names.declared.split_off(outer_names) {
            self.names.bindings.entry(key).or_default().pop();
        }
        self.frame = outer;
        checked
    }

    /// Gives a name its meaning in this scope. A name that is declared twice has none, since
    /// either might be the one that its uses mean.
    pub(super) fn declare(&mut self, name: &Name, symbol: Symbol) {
        let (key, scope) = (name.key(), self.frame.scope);
        let meanings = self.names.bindings.entry(key.clone()).or_default();
        let Some(earlier) = meanings.last_mut().filter(|earlier| earlier.scope == scope) else {
            let name = name.clone();
            meanings.push(Binding {
                symbol,
                scope,
                name,
            });
            return self.names.declared.push(key);
        };
        let is_result = match std::mem::replace(&mut earlier.symbol, Symbol::Faulty) {
            Symbol::Variable(id) | Symbol::OwnName(id) => self.frame.result == Some(id),
            _ => false,
        };
        let hint = is_result.then(|| "inside a function, this name is its result".to_owned());
        let fault = duplicate(name, earlier.name.span).maybe_hint(hint);
        self.report(fault);
    }

    pub(super) fn add_variable(
        &mut self,
        name: &Name,
        ty: TypeId,
        scope: ScopeId,
        mode: Mode,
    ) -> VariableId {
        self.program.variables.push(Variable {
            name: name.text.clone(),
            span: name.span,
            ty,
            scope,
            mode,
            value: None,
        });
        VariableId(self.program.variables.len() - 1)
    }

    pub(super) fn variable(&self, id: VariableId, span: Span) -> Checked<Expression> {
        let ty = sound(self.program[id].ty)?;
        Ok(Expression::new(ExpressionKind::Variable(id), ty, span))
    }

    pub(super) fn temporary(&mut self, ty: TypeId, span: Span) -> Expression {
        Expression::new(ExpressionKind::Variable(self.hidden_variable(ty)), ty, span)
    }

    pub(super) fn hidden_variable(&mut self, ty: TypeId) -> VariableId {
        self.frame.temporaries += 1;
        let name = Name::unwritten(format_smolstr!("#{}", self.frame.temporaries));
        self.add_variable(&name, ty, self.frame.scope, Mode::Temporary)
    }

    /// Reports a name that means nothing here, once in each scope.
    pub(super) fn undeclared(&mut self, name: &Name) -> Reported {
        // It may be a name of the unit that is missing, or a field of the record at fault.
        let is_explained = self.library.lacks_a_unit || self.frame.records.faulty > 0;
        if is_explained || !self.names.missing.insert((self.frame.scope, name.key())) {
            return Reported;
        }
        let slip = || not_declared(&name.text).maybe_hint(self.suggestion(name));
        let fault = self.unavailable(name).unwrap_or_else(slip);
        self.report(fault.at(name.span))
    }

    /// Whether a search of many names for a hint is still worth its time.
    pub(super) fn gives_suggestions(&self) -> bool {
        self.faults.len() < limits::SUGGESTIONS
    }

    fn suggestion(&self, name: &Name) -> Option<String> {
        if !self.gives_suggestions() {
            return None;
        }
        if let Some(hint) = self.whereabouts(name) {
            return Some(hint);
        }
        if is_fresh(&name.text) {
            return Some("a rewrite must first store in it, by `:=` or `for`".to_owned());
        }
        // Any letter is one slip away from any other, and `i` is seldom a slip at all.
        if name.text.len() == 1 {
            return Some("a variable must be declared under `var` before it is used".to_owned());
        }
        let visible = self.names.bindings.values().filter_map(|all| all.last());
        let declared = visible.map(|binding| binding.name.text.as_str());
        let declared = declared.filter(|name| !is_fresh(name));
        let records = self.frame.records.iter();
        let fields = records.flat_map(|record| self.field_names(record.ty));
        did_you_mean(&name.text, declared.chain(fields))
            .or_else(|| did_you_mean(&name.text, self.library_names()))
    }
}

pub(super) fn duplicate(name: &Name, earlier: Span) -> Diagnostic {
    let message = format!("{} is declared twice", quoted(&name.text));
    Diagnostic::new("duplicate-name", message)
        .at(name.span)
        .note_at(earlier, "first declared here")
}

pub(super) fn not_declared(name: &str) -> Diagnostic {
    let message = format!("{} is not declared", quoted(name));
    Diagnostic::new("undeclared-name", message)
}
