//! Checks labels, and each `goto` that names one.

use super::scopes::{Binding, Symbol};
use super::{Checked, Checker, Reported};
use crate::model::{LabelId, ScopeId, StatementKind};
use crate::switches::{Dialect, Switch};
use base::files::Node;
use base::source::names::{is_fresh, quoted};
use base::source::{Diagnostic, Span};
use rpn::reading::Name;

/// What a block and its routines do with one of its labels.
pub(super) struct LabelUse {
    id: LabelId,
    declared: Span,
    placed: Option<Span>,
    first_goto: Option<Span>,
}

impl Checker {
    pub(super) fn label_declaration(&mut self, node: &Node) -> Checked<()> {
        self.declare_label(&self.label_name(node)?);
        Ok(())
    }

    fn declare_label(&mut self, name: &Name) {
        self.declare(name, Symbol::Label);
        let label = LabelUse {
            id: LabelId(self.program.labels.len()),
            declared: name.span,
            placed: None,
            first_goto: None,
        };
        let own = self.labels.entry(self.frame.scope).or_default();
        own.insert(name.key(), label);
        self.program.labels.push(name.text.clone());
    }

    pub(super) fn goto_statement(&mut self, label: &Node) -> Checked<StatementKind> {
        let name = self.label_name(label)?;
        let may_leave = self.dialect == Dialect::Iso || self.switches[Switch::NonlocalGoto];
        let (is_own, label) = self.label(&name)?;
        if !is_own && !may_leave {
            let fault = of_outer_block("unsupported", &name, label).hint(
                "a `goto` out of a routine needs `{$mode iso}` or `{$modeswitch nonlocalgoto}`",
            );
            return Err(self.report(fault));
        }
        label.first_goto.get_or_insert(name.span);
        Ok(match is_own {
            true => StatementKind::Goto(label.id),
            false => StatementKind::GotoOut(label.id),
        })
    }

    pub(super) fn place_label(&mut self, name: &Name) -> Checked<LabelId> {
        let (is_own, label) = self.label(name)?;
        let fault = if !is_own {
            of_outer_block("undeclared-name", name, label)
                .hint("a label marks a statement of the block that declares it")
        } else if let Some(earlier) = label.placed.replace(name.span) {
            let message = format!("the label {} marks two statements", quoted(&name.text));
            let fault = Diagnostic::new("duplicate-label", message).at(name.span);
            fault.note_at(earlier, "it first stands here")
        } else {
            return Ok(label.id);
        };
        Err(self.report(fault))
    }

    /// The innermost label of this name, and whether it is this block's.
    fn label(&mut self, name: &Name) -> Checked<(bool, &mut LabelUse)> {
        if is_fresh(&name.key()) && !self.is_declared(name) {
            self.declare_label(name);
        }
        let Some(scope) = self.scope_of_label(name) else {
            let message = format!("the label {} is not declared", quoted(&name.text));
            let fault = Diagnostic::new("undeclared-name", message)
                .hint(format!("declare it before `begin`: `label {};`", name.text));
            return Err(self.report(fault.at(name.span)));
        };
        let label = (self.labels.get_mut(&scope)).and_then(|labels| labels.get_mut(&name.key()));
        Ok((scope == self.frame.scope, label.ok_or(Reported)?))
    }

    fn scope_of_label(&self, name: &Name) -> Option<ScopeId> {
        // A label that is declared twice is `Faulty`.
        let is_label = |it: &&Binding| matches!(it.symbol, Symbol::Label | Symbol::Faulty);
        Some(self.names.meanings(&name.key()).find(is_label)?.scope)
    }

    /// fpc finds a label missing at the `end` of its block.
    pub(super) fn require_placed_labels(&mut self, end: Span) {
        let own = self.labels.remove(&self.frame.scope).unwrap_or_default();
        let mut labels = Vec::from_iter(own.into_values());
        labels.sort_by_key(|label| label.id);
        for label in labels {
            if let (None, Some(goto)) = (label.placed, label.first_goto) {
                let name = quoted(&self.program[label.id]);
                let message = format!("the label {name} marks no statement of this block");
                let fault = Diagnostic::new("unplaced-label", message).at(end);
                self.report(fault.note_at(goto, "this `goto` leads to it"));
            }
        }
    }
}

fn of_outer_block(code: &str, name: &Name, label: &LabelUse) -> Diagnostic {
    let message = format!("the label {} belongs to an outer block", quoted(&name.text));
    let fault = Diagnostic::new(code, message).at(name.span);
    fault.note_at(label.declared, "declared here")
}
