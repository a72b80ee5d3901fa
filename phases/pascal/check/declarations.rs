//! Binds the names of labels, constants, types and variables.

use smol_str::SmolStr;

use super::scopes::Symbol;
use super::{Checked, Checker};
use crate::model::{Expression, Mode, ScopeId, TypeId, TypeKind, Value};
use crate::syntax::{bare_type, production};
use base::files::Node;
use base::source::Diagnostic;
use rpn::reading::Name;

/// What lets the types of one section refer to each other.
#[derive(Default)]
pub(super) struct TypeSection {
    /// The lower-case name of the record being declared.
    pub record: Option<SmolStr>,
    /// Pointers and dynamic arrays, with the names of their targets.
    pub references: Vec<(TypeId, Name)>,
}

impl Checker {
    /// It fails only if the tree cannot be read: a faulty declaration still binds its name.
    pub(super) fn declaration(&mut self, node: &Node) -> Checked<()> {
        let (list, declare): (_, fn(&mut Self, &Node) -> _) = match production(node) {
            ("Label", [_, list, _]) => (list, Self::label_declaration),
            ("Const", [_, list]) => (list, Self::constant_declaration),
            ("Type", [_, list]) => (list, Self::type_declaration),
            ("Var", [_, list]) => (list, Self::variable_declaration),
            // Of a unit's interface, where it is as if `forward`.
            ("heading", _) => return self.routine(node),
            ("routine", [routine]) => return self.routine(routine),
            _ => return self.unknown(node),
        };
        for item in self.items(list)? {
            declare(self, item)?;
        }
        self.close_type_section();
        Ok(())
    }

    fn constant_declaration(&mut self, node: &Node) -> Checked<()> {
        match node.children() {
            [name, _, value, _] => {
                let name = self.identifier(name)?;
                let symbol = self.constant(&name, value).unwrap_or(Symbol::Faulty);
                self.declare(&name, symbol);
            }
            [name, _, of, _, value, _] => {
                let (name, ty) = (self.identifier(name)?, self.type_or_faulty(of));
                let mode = match self.frame.scope {
                    ScopeId::PROGRAM => Mode::Variable,
                    _ => Mode::Static,
                };
                self.declare_variable(&name, ty, mode, Some(value));
            }
            _ => return self.unknown(node),
        }
        Ok(())
    }

    fn constant(&mut self, name: &Name, node: &Node) -> Checked<Symbol> {
        let constant = self.value_of(node)?;
        let value = self.known_value(&constant)?;
        let id = self.add_variable(name, constant.ty, self.frame.scope, Mode::Constant);
        self.program.variables[id.0].value = Some(value.clone());
        Ok(Symbol::Constant(value, constant.ty))
    }

    fn variable_declaration(&mut self, node: &Node) -> Checked<()> {
        let (names, of, value) = match node.children() {
            [names, _, of, _] => (self.identifiers(names)?, of, None),
            [names, _, of, _, value, _] => (self.identifiers(names)?, of, Some(value)),
            _ => return self.unknown(node),
        };
        if let (Some(second), Some(_)) = (names.get(1), value) {
            let message = "only one variable at a time can be given a value";
            let fault = Diagnostic::new("bad-initializer", message).at(second.span);
            return self.read(Err(fault.hint("declare each on its own, with its value")));
        }
        let ty = self.type_or_faulty(of);
        for name in &names {
            self.declare_variable(name, ty, Mode::Variable, value);
        }
        Ok(())
    }

    fn declare_variable(&mut self, name: &Name, ty: TypeId, mode: Mode, initial: Option<&Node>) {
        let id = self.add_variable(name, ty, self.frame.scope, mode);
        if let (Some(initial), Ok(place)) = (initial, self.variable(id, name.span)) {
            let mut stores = Vec::new();
            _ = self.initialize(place, initial, &mut stores);
            match mode {
                Mode::Static => self.startup.append(&mut stores),
                _ => self.frame.prologue.append(&mut stores),
            }
        }
        self.declare(name, Symbol::Variable(id));
    }

    fn type_declaration(&mut self, node: &Node) -> Checked<()> {
        let [name, _, .., definition, _] = node.children() else {
            return self.unknown(node);
        };
        let (name, (form, _)) = (self.identifier(name)?, production(bare_type(definition)));
        self.section.get_or_insert_default().record = (form == "Record").then(|| name.key());
        let ty = self.type_or_faulty(definition);
        let row = &mut self.program.types[ty];
        if row.name.is_none() && form != "name" {
            (row.name, row.scope) = (Some(name.text.clone()), Some(self.frame.scope));
        }
        self.declare(&name, Symbol::Type(ty));
        Ok(())
    }

    /// Looks up the names that may refer forward within a `type` section.
    fn close_type_section(&mut self) {
        for (ty, name) in self.section.take().unwrap_or_default().references {
            let found = self.named_type(None, &name).unwrap_or(TypeId::FAULTY);
            if let TypeKind::Pointer(target) | TypeKind::DynamicArray(target) =
                &mut self.program.types[ty].kind
            {
                *target = found;
            }
        }
    }

    /// The value of a constant expression that must be ordinal.
    pub(super) fn ordinal_constant(&mut self, node: &Node) -> Checked<(i128, TypeId)> {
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
