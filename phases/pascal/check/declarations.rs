//! Labels, constants, types and variables: their syntax goes in, and names are bound.

use smol_str::SmolStr;

use super::Checker;
use super::scopes::Symbol;
use crate::model::{Checked, Expression, ScopeId, Storage, TypeId, TypeKind, Value};
use crate::syntax::{self, Declaration, Initializer, Name, TypeDeclaration};
use base::source::Diagnostic;

/// What lets the types of one section refer to each other.
#[derive(Default)]
pub(super) struct TypeSection {
    /// The lower-case name of the record being declared.
    pub record: Option<SmolStr>,
    /// Pointers and dynamic arrays, with the names of their targets.
    pub references: Vec<(TypeId, Name)>,
}

impl Checker {
    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Labels(names) => names.iter().for_each(|name| self.declare_label(name)),
            Declaration::Constant { name, value } => self.constant_declaration(name, value),
            Declaration::TypedConstant { name, of, value } => {
                let ty = self.type_or_faulty(of);
                let storage = match self.frame.scope {
                    ScopeId::PROGRAM => Storage::Plain,
                    _ => Storage::Static,
                };
                self.variable_declaration(name, ty, storage, Some(value));
            }
            Declaration::Types(section) => self.type_section(section),
            Declaration::Variables { names, of, value } => {
                let ty = self.type_or_faulty(of);
                for name in names {
                    self.variable_declaration(name, ty, Storage::Plain, value.as_ref());
                }
            }
            Declaration::Routine(routine) => self.routine(routine),
        }
    }

    fn constant_declaration(&mut self, name: &Name, value: &syntax::Expression) {
        let Ok((value, ty)) = self.constant(value) else {
            return self.declare(name, Symbol::Faulty);
        };
        let storage = Storage::Constant(value.clone());
        self.add_variable(name, ty, self.frame.scope, storage);
        self.declare(name, Symbol::Constant(value, ty));
    }

    fn variable_declaration(
        &mut self,
        name: &Name,
        ty: TypeId,
        storage: Storage,
        initial: Option<&Initializer>,
    ) {
        let is_set_once = storage == Storage::Static;
        let id = self.add_variable(name, ty, self.frame.scope, storage);
        if let (Some(initial), Ok(place)) = (initial, self.variable(id, name.span)) {
            let mut stores = Vec::new();
            _ = self.initialize(place, initial, &mut stores);
            match is_set_once {
                true => self.startup.append(&mut stores),
                false => self.frame.prologue.append(&mut stores),
            }
        }
        self.declare(name, Symbol::Variable(id));
    }

    fn type_section(&mut self, section: &[TypeDeclaration]) {
        for TypeDeclaration { name, definition } in section {
            let is_record = matches!(definition.kind, syntax::TypeKind::Record { .. });
            self.section.get_or_insert_default().record = is_record.then(|| name.key());
            let ty = self.type_or_faulty(definition);
            let row = &mut self.program.types[ty];
            if row.name.is_none() && !matches!(definition.kind, syntax::TypeKind::Named { .. }) {
                (row.name, row.scope) = (Some(name.text.clone()), Some(self.frame.scope));
            }
            self.declare(name, Symbol::Type(ty));
        }
        for (ty, name) in self.section.take().unwrap_or_default().references {
            let found = self.named_type(None, &name).unwrap_or(TypeId::FAULTY);
            if let TypeKind::Pointer(target) | TypeKind::Dynamic(target) =
                &mut self.program.types[ty].kind
            {
                *target = found;
            }
        }
    }

    /// The value and type of an expression that must be known before the program runs.
    pub(super) fn constant(&mut self, node: &syntax::Expression) -> Checked<(Value, TypeId)> {
        let expression = self.value_of(node)?;
        Ok((self.known_value(&expression)?, expression.ty))
    }

    /// The value of a constant expression that must be ordinal.
    pub(super) fn ordinal_constant(
        &mut self,
        node: &syntax::Expression,
    ) -> Checked<(i128, TypeId)> {
        let expression = self.value_of(node)?;
        match self.known_value(&expression)? {
            Value::Ordinal(value) => Ok((value, expression.ty)),
            _ => Err(self.mismatch("an ordinal constant", &expression)),
        }
    }

    pub(super) fn known_value(&mut self, expression: &Expression) -> Checked<Value> {
        expression.value().cloned().ok_or_else(|| {
            let fault = Diagnostic::new("not-constant", "expected a constant here")
                .at(expression.span)
                .hint("variables, typed constants and calls have no value until the program runs");
            self.report(fault)
        })
    }
}
