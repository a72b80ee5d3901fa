//! The user's own units: which names each shows, and when it starts and ends.
//!
//! Each unit has a symbol table of its own, but its variables and routines are rows of the
//! program's scope. An interface is checked when it is first used, and an implementation only when
//! no interface is open, so that two units may use each other from their implementations.

use std::collections::BTreeMap;
use std::mem::{replace, swap, take};

use smol_str::{SmolStr, format_smolstr};

use super::scopes::{Binding, Names, duplicate};
use super::{Checked, Checker, Frame, Reported, library};
use crate::model::{
    Body, Branch, Callee, Expression, ExpressionKind, RoutineId, ScopeId, Statement, StatementKind,
    TypeId,
};
use crate::switches::Dialect;
use base::files::Node;
use base::source::limits::descend;
use base::source::names::quoted;
use base::source::{Diagnostic, Span};
use rpn::reading::{Name, start, token};

#[derive(Default)]
pub(super) struct Units {
    /// By lower-case name.
    all: BTreeMap<SmolStr, Unit>,
    /// The lower-case name of the one being checked. None in the program.
    current: Option<SmolStr>,
    /// Those that the text being checked has named under `uses`.
    in_sight: Vec<SmolStr>,
    /// The calls of the initializations, in their order.
    starts: Vec<Statement>,
    /// The calls of the finalizations, in the same order.
    endings: Vec<Statement>,
    /// The routine that makes those calls, if any unit has a finalization.
    finisher: Option<RoutineId>,
}

#[derive(Default)]
struct Unit {
    /// Its place in the list of units.
    number: usize,
    stage: Stage,
    exports: BTreeMap<SmolStr, Binding>,
    /// While another text is checked, this one's context waits here.
    context: Context,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Unread,
    InInterface,
    Declared,
    Implemented,
}

/// What the checker knows of one unit, or of the program, and of no other.
#[derive(Default)]
struct Context {
    current: Option<SmolStr>,
    in_sight: Vec<SmolStr>,
    names: Names,
    library_units: Vec<super::builtins::Unit>,
    dialect: Dialect,
}

impl Checker {
    /// Checks the units that a program `uses`, and brings their names in sight. `nodes` are all
    /// the units of the tree.
    pub(super) fn load_units(&mut self, uses: &Node, nodes: &[Node]) -> Checked<()> {
        self.list_units(nodes)?;
        self.implement_all(uses, nodes)?;
        self.import(uses, nodes)?;
        self.close_units();
        Ok(())
    }

    /// A unit is checked as far as it can be, but there is nothing to run.
    pub(super) fn lone_unit(&mut self, nodes: &[Node]) -> Checked<()> {
        let name = self.list_units(nodes)?.ok_or(Reported)?;
        self.implement(&name, nodes)?;
        self.close_units();
        let message = format!("{} is a unit, and not a program", quoted(&name.text));
        let hint = format!("run a program that says `uses {};`", name.text);
        let fault = Diagnostic::new("not-a-program", message).hint(hint);
        Err(self.report(fault.at(name.span)))
    }

    /// Gives the name of the first.
    fn list_units(&mut self, nodes: &[Node]) -> Checked<Option<Name>> {
        let mut first = None;
        for (number, node) in nodes.iter().enumerate() {
            let [_, name, _, _, _, _, last_part, _, dot] = self.parts(node)?;
            let (name, mut unit) = (self.identifier(name)?, Unit::default());
            unit.number = number;
            unit.context.current = Some(name.key());
            unit.context.dialect = Dialect::at(self.read(token(dot))?);
            if let Some(earlier) = self.units.all.insert(name.key(), unit) {
                self.report(duplicate(&name, start(&nodes[earlier.number])));
            }
            if !last_part.children().is_empty() && self.units.finisher.is_none() {
                let finisher = self.add_procedure("finalization".into(), start(last_part));
                self.units.finisher = Some(finisher);
            }
            first.get_or_insert(name);
        }
        Ok(first)
    }

    fn close_units(&mut self) {
        self.require_bodies(
            0,
            "give it one after `implementation`, with the same heading",
        );
        if let Some(finisher) = self.units.finisher {
            let statements = self.units.endings.drain(..).rev().collect();
            self.program.routines[finisher.0].body.statements = statements;
        }
    }

    /// The names in a `uses` clause, without their paths.
    fn used_names(&self, uses: &Node) -> Checked<Vec<Name>> {
        let names = uses.walk().filter(|(_, node)| node.symbol() == "name");
        names.map(|(_, name)| self.identifier(name)).collect()
    }

    /// `uses a, b`, where a name of `b` hides that of `a`.
    fn import(&mut self, uses: &Node, nodes: &[Node]) -> Checked<()> {
        let mut others = Vec::new();
        let names = self.used_names(uses)?;
        for (index, name) in names.iter().enumerate() {
            let key = name.key();
            if !self.units.all.contains_key(&key) {
                others.push(name.clone());
            } else if self.is_own_unit(name) {
                let message = format!("the unit {} is in use already", quoted(&name.text));
                _ = self.fail::<()>("duplicate-name", message, name.span);
            } else {
                self.declare_unit(name, nodes)?;
                let later = names[index..].iter().map(Name::key);
                let later = Vec::from_iter(later.filter(|it| !self.units.all.contains_key(it)));
                for (exported, binding) in &self.units.all[&key].exports {
                    if !later.iter().any(|unit| library::has(unit, exported)) {
                        self.names.import(binding);
                    }
                }
                self.units.in_sight.push(key);
            }
        }
        self.use_units(&others);
        Ok(())
    }

    /// Checks a unit's interface, unless that is done.
    fn declare_unit(&mut self, name: &Name, nodes: &[Node]) -> Checked<()> {
        let unit = self.unit(name)?;
        if unit.stage == Stage::InInterface {
            let message = format!("the interface of {} needs itself", quoted(&name.text));
            let fault = Diagnostic::new("circular-units", message)
                .hint("move one `uses` of the circle below `implementation`");
            self.library.lacks_a_unit = true;
            self.report(fault.at(name.span));
        } else if unit.stage == Stage::Unread {
            unit.stage = Stage::InInterface;
            let node = &nodes[unit.number];
            let [_, uses, exports] = self.parts(&node.children()[3])?;
            let exports = self.in_unit(name, node, |this| {
                this.import(uses, nodes)?;
                (exports.children().iter()).try_for_each(|export| this.declaration(export))?;
                Ok(this
                    .names
                    .own()
                    .map(|it| (it.name.key(), it.clone()))
                    .collect())
            })?;
            let unit = self.unit(name)?;
            (unit.stage, unit.exports) = (Stage::Declared, exports);
        }
        Ok(())
    }

    fn implement_all(&mut self, uses: &Node, nodes: &[Node]) -> Checked<()> {
        for name in self.used_names(uses)? {
            if self.units.all.contains_key(&name.key()) {
                descend(|| self.implement(&name, nodes))?;
            }
        }
        Ok(())
    }

    /// Checks the rest of a unit, after the units that it uses, which so start before it.
    fn implement(&mut self, name: &Name, nodes: &[Node]) -> Checked<()> {
        self.declare_unit(name, nodes)?;
        let unit = self.unit(name)?;
        if replace(&mut unit.stage, Stage::Implemented) == Stage::Implemented {
            return Ok(());
        }
        let node = &nodes[unit.number];
        let [.., interface, implementation, first, last, end, _] = self.parts::<9>(node)?;
        let [_, uses, declarations] = self.parts(implementation)?;
        self.implement_all(&interface.children()[1], nodes)?;
        self.implement_all(uses, nodes)?;
        self.in_unit(name, node, |this| {
            this.import(uses, nodes)?;
            (declarations.children().iter()).try_for_each(|it| this.declaration(it))?;
            let starting = this.section(name, "initialization", first, end);
            this.units.starts.extend(starting.map(Statement::from));
            if let Some(ending) = this.section(name, "finalization", last, end) {
                this.add_ending(ending);
            }
            this.require_placed_labels(start(end));
            Ok(())
        })
    }

    /// Makes a procedure of a unit's statements, so that `exit` ends only those. Gives its call.
    fn section(&mut self, unit: &Name, kind: &str, part: &Node, end: &Node) -> Option<Expression> {
        let (statements, end) = (
            self.statements(part.children().get(1)?.children()),
            start(end),
        );
        let id = self.add_procedure(format_smolstr!("{}.{kind}", unit.text), start(part));
        self.program.routines[id.0].body = Body { statements, end };
        Some(call(id, start(part)))
    }

    /// A unit ends only if it has started, and only once, wherever `halt` is called:
    /// `if is_started then begin is_started := false; ending end`
    fn add_ending(&mut self, ending: Expression) {
        let span = ending.span;
        let condition = self.temporary(TypeId::BOOLEAN, span);
        let set = |value: bool| {
            let value = Expression::ordinal(value, TypeId::BOOLEAN, span);
            Statement::from(Expression::store(condition.clone(), value, span))
        };
        self.units.starts.push(set(true));
        let body = vec![set(false), ending.into()];
        let once = StatementKind::If(vec![Branch { condition, body }], Vec::new());
        self.units.endings.push(Statement::new(once, span));
    }

    /// Runs `check` in the context of the unit `node`. Its variables get names such as `unit.x`.
    fn in_unit<T>(
        &mut self,
        name: &Name,
        node: &Node,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let spelling = self.identifier(&node.children()[1])?.text;
        let mut context = take(&mut self.unit(name)?.context);
        self.swap_context(&mut context);
        let (outer, first_row) = (take(&mut self.frame), self.program.variables.len());
        self.frame.temporaries = outer.temporaries;
        let checked = descend(|| check(self));
        let temporaries = self.frame.temporaries;
        self.startup.append(&mut self.frame.prologue);
        self.frame = Frame {
            temporaries,
            ..outer
        };
        for row in &mut self.program.variables[first_row..] {
            if row.scope == ScopeId::PROGRAM && row.span.start.is_known() && !row.name.contains('.')
            {
                row.name = format_smolstr!("{spelling}.{}", row.name);
            }
        }
        self.swap_context(&mut context);
        self.unit(name)?.context = context;
        checked
    }

    fn swap_context(&mut self, other: &mut Context) {
        swap(&mut self.units.current, &mut other.current);
        swap(&mut self.units.in_sight, &mut other.in_sight);
        swap(&mut self.names, &mut other.names);
        swap(&mut self.library.units, &mut other.library_units);
        swap(&mut self.dialect, &mut other.dialect);
    }

    fn unit(&mut self, name: &Name) -> Checked<&mut Unit> {
        self.units.all.get_mut(&name.key()).ok_or(Reported)
    }

    /// Starts the units before the program's `body`, and ends them after it.
    pub(super) fn surround_with_units(&mut self, body: &mut Body) {
        body.statements.splice(..0, self.units.starts.drain(..));
        body.statements
            .extend(self.finalization(body.end).map(Statement::from));
    }

    /// The call that ends the units, if they need one.
    pub(super) fn finalization(&self, span: Span) -> Option<Expression> {
        self.units.finisher.map(|finisher| call(finisher, span))
    }

    pub(super) fn is_in_main_block(&self) -> bool {
        self.frame.scope == ScopeId::PROGRAM && self.units.current.is_none()
    }

    /// Whether `name` is that of the text being checked, or of a user's unit that it uses.
    pub(super) fn is_own_unit(&self, name: &Name) -> bool {
        self.units.in_sight.contains(&name.key()) || self.is_current(name)
    }

    fn is_current(&self, name: &Name) -> bool {
        let program = &self.program[ScopeId::PROGRAM].name;
        (name.text).eq_ignore_ascii_case(self.units.current.as_ref().unwrap_or(program))
    }

    /// `unit.name`, of a unit that [is the user's own](Self::is_own_unit).
    pub(super) fn member(&mut self, unit: &Name, name: &Name) -> Checked<Binding> {
        let key = name.key();
        let found = match self.is_current(unit) {
            true => (self.names.meanings(&key)).find(|it| it.scope == ScopeId::PROGRAM),
            false => self.units.all[&unit.key()].exports.get(&key),
        };
        found.cloned().ok_or_else(|| {
            let message = format!("{} has no {}", quoted(&unit.text), quoted(&name.text));
            let fault = Diagnostic::new("undeclared-name", message).at(name.span);
            self.report(fault.maybe_hint(self.whereabouts(name)))
        })
    }

    /// Which unit declares a name that is not in sight.
    pub(super) fn whereabouts(&self, name: &Name) -> Option<String> {
        let key = name.key();
        self.units.all.iter().find_map(|(owner, unit)| {
            let mut meanings = unit.context.names.meanings(&key);
            meanings.find(|it| it.scope == ScopeId::PROGRAM)?;
            Some(match unit.exports.contains_key(&key) {
                true => format!("the unit `{owner}` has it, and must be named under `uses` here"),
                false => format!("the unit `{owner}` has it, but not in its `interface`"),
            })
        })
    }
}

fn call(routine: RoutineId, span: Span) -> Expression {
    let (callee, arguments) = (Callee::Routine(routine), Vec::new());
    Expression::new(
        ExpressionKind::Call { callee, arguments },
        TypeId::VOID,
        span,
    )
}
