//! The checker: a program's syntax goes in; the typed program, or all its static errors, come out.
//!
//! It is one pass, since Pascal declares names before their use. A fault is reported once, where
//! it is found; whatever contains it fails in silence, with [`Reported`].

mod brackets;
mod calls;
mod cases;
mod compatibility;
mod conversions;
mod declarations;
mod expressions;
mod folding;
mod initial_values;
mod layout;
mod library;
mod loops;
mod operators;
mod places;
mod routines;
mod scopes;
mod statements;
mod types;
mod unsupported;
mod with;

use std::collections::HashMap;

use smol_str::SmolStr;

use super::model::{
    Body, Checked, Expression, Program, Reported, Scope, ScopeId, Statement, TypeId, TypeKind,
    Types, VariableId,
};
use super::syntax::{self, Dialect, Switches};
use base::source::{Diagnostic, Span};

/// Checks a program. The errors are in source order.
pub(super) fn check(program: &syntax::Program) -> Result<Program, Vec<Diagnostic>> {
    let mut checker = Checker {
        dialect: program.dialect,
        ..Checker::default()
    };
    let name = program.name.as_ref().map(|name| name.text.clone());
    checker.program.scopes.push(Scope {
        name: name.unwrap_or_else(|| "program".into()),
        level: 0,
        parent: None,
    });
    checker.use_units(&program.uses);
    let mut main = checker.block(&program.block);
    main.statements.splice(..0, checker.startup);
    if checker.faults.is_empty() {
        return Ok(Program {
            main,
            ..checker.program
        });
    }
    checker.faults.sort_by_key(Diagnostic::position);
    Err(checker.faults)
}

#[derive(Default)]
struct Checker {
    program: Program,
    faults: Vec<Diagnostic>,
    names: scopes::Names,
    library: library::Library,
    /// Of the block being checked.
    frame: Frame,
    /// Of the statement or expression being checked.
    switches: Switches,
    dialect: Dialect,
    /// Whether the next name is the one that the target of an assignment starts with.
    is_at_target: bool,
    /// Of the record being declared.
    record_packing: Option<u64>,
    /// What is known of each routine, by its index, beyond its row in the program.
    headings: Vec<routines::Heading>,
    /// Each record's fields by their lower-case names, with their numbers and declarations.
    fields: HashMap<TypeId, HashMap<SmolStr, (usize, Span)>>,
    /// The records that have a field of each lower-case name.
    field_owners: HashMap<SmolStr, Vec<TypeId>>,
    /// Types that only wrap another, such as the pointer behind a `with`, by what they wrap.
    wrappers: HashMap<TypeId, Vec<TypeId>>,
    /// The `type` section being checked.
    section: Option<declarations::TypeSection>,
    /// Variables that may not be stored into at this point.
    guards: HashMap<VariableId, places::Guard>,
    /// Stores that run once, before the main block.
    startup: Vec<Statement>,
}

/// The state of one block: the program's, or a routine's.
#[derive(Default)]
struct Frame {
    scope: ScopeId,
    result: Option<VariableId>,
    /// Stores that run on each entry.
    prologue: Vec<Statement>,
    labels: HashMap<SmolStr, statements::LabelUse>,
    records: with::OpenRecords,
    open_loops: usize,
    temporaries: usize,
}

impl Checker {
    fn block(&mut self, block: &syntax::Block) -> Body {
        let first_routine = self.headings.len();
        for declaration in &block.declarations {
            self.declaration(declaration);
        }
        self.require_bodies(first_routine);
        let mut statements = std::mem::take(&mut self.frame.prologue);
        statements.append(&mut self.statements(&block.body));
        self.require_placed_labels(block.end);
        Body {
            statements,
            end: block.end,
        }
    }

    fn types(&self) -> &Types {
        &self.program.types
    }

    fn kind(&self, ty: TypeId) -> &TypeKind {
        self.types().kind(ty)
    }

    /// Checks one part of the program under the directives in force there.
    fn under<T>(&mut self, switches: Switches, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.switches, switches);
        let checked = base::source::limits::descend(|| check(self));
        self.switches = outer;
        checked
    }

    fn report(&mut self, fault: Diagnostic) -> Reported {
        self.faults.push(fault);
        Reported
    }

    fn fail<T>(&mut self, code: &str, message: impl Into<String>, span: Span) -> Checked<T> {
        Err(self.report(Diagnostic::new(code, message).at(span)))
    }

    fn mismatch(&mut self, wanted: &str, found: &Expression) -> Reported {
        let fault = self.mismatch_fault(wanted, found);
        self.report(fault)
    }

    fn mismatch_fault(&self, wanted: &str, found: &Expression) -> Diagnostic {
        let message = format!("expected {wanted}, found {}", self.describe(found));
        Diagnostic::new("type-mismatch", message).at(found.span)
    }
}

/// Checks every item, even after a fault, so that each has its errors reported.
fn all<T>(items: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let items: Vec<_> = items.into_iter().collect();
    items.into_iter().collect()
}

/// A type that an expression may have: the use of a faulty declaration is no new fault.
fn sound(ty: TypeId) -> Checked<TypeId> {
    match ty {
        TypeId::FAULTY => Err(Reported),
        _ => Ok(ty),
    }
}
