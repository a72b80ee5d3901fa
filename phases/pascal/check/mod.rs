//! The checker, which finds every static error and builds the typed program.
//!
//! It is one pass over the parse tree, since Pascal declares names before their use. A fault is
//! reported once, where it is found; whatever contains it fails in silence, with [`Reported`].

mod brackets;
mod builtins;
mod calls;
mod cases;
mod compatibility;
mod conversions;
mod declarations;
mod designators;
mod embedded;
mod expressions;
mod folding;
mod fresh;
mod helpers;
mod initial_values;
mod labels;
mod layout;
mod library;
mod literals;
mod loops;
mod operators;
mod overloads;
mod places;
mod routines;
mod scopes;
mod statements;
mod tree;
mod types;
mod units;
mod unsupported;
mod with;

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;

use smol_str::SmolStr;

use crate::model::{
    Body, Expression, Program, Scope, ScopeId, Statement, TypeId, TypeKind, Types, VariableId,
};
use crate::switches::{Dialect, Switches};
use crate::syntax::{main_token, production};
use base::files::Node;
use base::source::allowance::Allowance;
use base::source::{Diagnostic, Encoding, Span, limits};
use rpn::reading::{start, token, unknown};

/// Checks a program whose strings are bytes in `encoding`.
pub(super) fn check(root: &Node, encoding: Encoding) -> Result<Program, Vec<Diagnostic>> {
    let mut checker = Checker {
        encoding,
        ..Checker::default()
    };
    let checked = checker.program(root);
    match (checked, checker.unreadable.take()) {
        (_, Some(fault)) => Err(vec![fault]),
        (Ok(()), None) if checker.faults.is_empty() => Ok(checker.program),
        _ => Err(checker.faults),
    }
}

/// A failure means that the fault is already reported, and needs no second message.
type Checked<T> = Result<T, Reported>;

#[derive(Clone, Copy)]
struct Reported;

#[derive(Default)]
struct Checker {
    program: Program,
    faults: Vec<Diagnostic>,
    /// The first part of the tree that could not be read. Any other fault may be its echo.
    unreadable: OnceCell<Diagnostic>,
    /// Of the strings that `+` has made of constants.
    folded_bytes: Cell<usize>,
    allowance: Allowance,
    encoding: Encoding,
    names: scopes::Names,
    library: library::Library,
    units: units::Units,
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
    overload_index: overloads::Index,
    /// Each record's fields by their lower-case names, with their numbers and declarations.
    fields: HashMap<TypeId, HashMap<SmolStr, (usize, Span)>>,
    /// The records that have a field of each lower-case name.
    field_owners: HashMap<SmolStr, Vec<TypeId>>,
    /// Types that only wrap another, such as the pointer behind a `with`, by what they wrap.
    wrappers: HashMap<TypeId, Vec<TypeId>>,
    /// The `type` section being checked.
    section: Option<declarations::TypeSection>,
    /// The labels of each open block, by their lower-case names.
    labels: HashMap<ScopeId, HashMap<SmolStr, labels::LabelUse>>,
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
    records: with::OpenRecords,
    open_loops: usize,
    temporaries: usize,
}

impl Checker {
    fn program(&mut self, root: &Node) -> Checked<()> {
        self.program.scopes.push(Scope {
            name: "program".into(),
            level: 0,
            parent: None,
        });
        let (heading, uses, block, dot, units) = match production(root) {
            ("programHeading", [heading, uses, block, dot, units @ ..]) => {
                (heading, uses, block, dot, units.first())
            }
            ("unitList", [units]) => return self.lone_unit(units.children()),
            _ => return self.read(Err(unknown(root).hint("the root of a tree is a `program`"))),
        };
        self.dialect = Dialect::at(self.read(token(dot))?);
        // Of a dotted name, only the first part could be referred to.
        if let Some([first, ..]) = heading.children().get(1).map(Node::children) {
            self.program.scopes[0].name = self.identifier(first)?.text;
        }
        self.load_units(uses, units.map_or(&[], Node::children))?;
        let mut main = self.block(block)?;
        self.surround_with_units(&mut main);
        self.program.main = main;
        if let (true, Some(files)) = (self.is_iso(), heading.children().get(3)) {
            self.bind_heading_files(files)?;
        }
        let startup = self.startup.drain(..);
        self.program.main.statements.splice(..0, startup);
        Ok(())
    }

    fn block(&mut self, node: &Node) -> Checked<Body> {
        let [declarations, compound] = self.parts(node)?;
        let [_, body, end] = self.parts(compound)?;
        let (first_routine, end) = (self.headings.len(), start(end));
        for declaration in declarations.children() {
            self.declaration(declaration)?;
        }
        let hint = "after `forward`, declare it again in this block with the same parameters";
        self.require_bodies(first_routine, hint);
        let mut statements = std::mem::take(&mut self.frame.prologue);
        statements.append(&mut self.statements(body.children()));
        self.require_placed_labels(end);
        Ok(Body { statements, end })
    }

    fn is_iso(&self) -> bool {
        self.dialect == Dialect::Iso
    }

    fn types(&self) -> &Types {
        &self.program.types
    }

    fn kind(&self, ty: TypeId) -> &TypeKind {
        self.types().kind(ty)
    }

    /// Checks a part of the program under the directives in force at `node`.
    fn under<T>(&mut self, node: &Node, check: impl FnOnce(&mut Self) -> T) -> T {
        let switches = main_token(node).map(Switches::at).unwrap_or_default();
        let outer = std::mem::replace(&mut self.switches, switches);
        let checked = limits::descend(|| check(self));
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

    /// Reports "expected `wanted`, found `T`", where `wanted` is such as "an ordinal value".
    fn mismatch(&mut self, wanted: &str, found: &Expression) -> Reported {
        self.hinted_mismatch(wanted, found, None)
    }

    fn hinted_mismatch(
        &mut self,
        wanted: &str,
        found: &Expression,
        hint: Option<&str>,
    ) -> Reported {
        let message = format!("expected {wanted}, found {}", self.describe(found));
        let fault = Diagnostic::new("type-mismatch", message).at(found.span);
        self.report(fault.maybe_hint(hint.map(str::to_owned)))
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
