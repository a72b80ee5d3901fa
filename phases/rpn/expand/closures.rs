//! The pieces `lambda` and `apply`, which make and call function values.
//!
//! A function value may outlive the frames around it. So a variable of theirs that it uses is
//! *shared*: it lives in a cell, and the function value holds that cell as a *captured* variable.

use std::collections::HashMap;

use super::check::Operator;
use super::name::Name;
use super::scopes::{Meaning, Progress};
use super::stack::Operand;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::rpn::{ItemKind, Mode};
use base::files::{Node, Token};
use base::source::Position;
use base::source::names::quoted;
use base::words::Word;
use language::template::{Child, Naming};

/// A function value whose code is being written.
pub(super) struct Closure {
    scope: usize,
    /// The variables around it whose cells it holds, in the order of its captured rows.
    held: Vec<usize>,
    /// Its captured row for each of those.
    captured: HashMap<usize, usize>,
}

impl<'a> Expander<'a> {
    /// `lambda($2)[ B ]`  ⇒  `x y f closure`, and `B give` behind the main code
    pub(super) fn lambda(
        &mut self,
        name: Name<'a>,
        first_construct: usize,
        body: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        let function = self.open_function(name, None, true)?;
        self.closures.push(Closure {
            scope: function.scope,
            held: Vec::new(),
            captured: HashMap::new(),
        });
        self.write_function(function, first_construct, |expander| {
            body(expander)?;
            expander.end_body();
            expander.word(Word::Give, name.position());
            Ok(())
        })?;
        let (held, position) = (self.closures.pop().map(|it| it.held), name.position());
        for row in held.unwrap_or_default() {
            self.variable(row, position);
            self.take();
        }
        (self.code).row(ItemKind::Routine, name.text, function.number, position);
        self.code.word(Word::Closure, position);
        self.push(Operand::value(SourceType::ANY, name.span));
        Ok(())
    }

    /// The row by which this code reaches a variable. Each function value between the two captures
    /// the variable, so that it can hand the cell on.
    pub(super) fn reach(&mut self, row: usize, position: Position) -> usize {
        let (depth, is_global) = (self.scopes.depth_of(row), self.scopes.is_global(row));
        let variable = &mut self.scopes.variables[row];
        let is_captured = depth < self.closures.len();
        // Only a new cell is surely unset, for a variable that may be read before its `bind`.
        if is_global || !is_captured && variable.progress != Progress::Foreseen {
            return row;
        }
        if variable.row.mode.is_reference() || variable.row.mode == Mode::Result {
            let name = quoted(&variable.row.name);
            let message = format!("a function value cannot use {name}, which ends with its call");
            self.report("misplaced", message, position.into());
            return row;
        }
        variable.row.shared = true;
        self.learned.shared.extend(variable.site);
        let mut reached = row;
        for closure in self.closures.iter_mut().skip(depth) {
            reached = *closure.captured.entry(row).or_insert_with(|| {
                closure.held.push(row);
                self.scopes.add_captured(row, closure.scope)
            });
        }
        reached
    }

    /// `x cell`, if `x` is shared: each run of a declaration makes a new variable.
    pub(super) fn new_cell(&mut self, row: usize, position: Position) {
        let variable = &mut self.scopes.variables[row];
        if (variable.site).is_some_and(|site| self.foreseen.shared.contains(&site)) {
            variable.row.shared = true;
            (self.code).row(ItemKind::Variable, &variable.row.name, row, position);
            self.code.word(Word::Cell, position);
        }
    }

    /// `apply($1, $3)`  ⇒  `f arguments n apply`
    pub(super) fn apply(
        &mut self,
        callee: Child,
        lists: &[Child],
        instance: Instance<'a>,
    ) -> Expanded {
        let mut arguments = Vec::new();
        for list in lists {
            arguments.extend(self.items(instance.child(*list))?);
        }
        if let Some(name) = self.lone_name(instance.child(callee)) {
            let (text, span) = (name.text(), name.span());
            let meaning = self.scopes.get(text).map(|it| it.meaning);
            if matches!(meaning, Some(Meaning::Function(_)))
                || self.calls_builtin(text, arguments.len())
            {
                let called = Operator { text, span };
                return self.call_by_name(&Naming::SpelledBy(callee), called, &arguments);
            }
        }
        self.node(instance.child(callee))?;
        for argument in &arguments {
            self.node(argument)?;
        }
        self.count(arguments.len(), instance.position());
        self.word(Word::Apply, instance.span());
        Ok(())
    }

    /// The name that is all of a node's text.
    fn lone_name(&self, mut node: &'a Node) -> Option<&'a Token> {
        while let Node::Branch(branch) = node
            && let [only] = &branch.children[..]
        {
            node = only;
        }
        node.token().filter(|it| self.settings.is_name(it.kind()))
    }
}
