//! A statement's syntax goes in; typed statements come out.

use super::Checker;
use super::scopes::Symbol;
use crate::model::{
    Checked, Expression, ExpressionKind, LabelId, Pending, Reported, Statement, StatementKind,
    Storage, TypeId,
};
use crate::syntax::{
    self, BinaryOperator, ExpressionKind as WrittenExpression, Name, StatementKind as Written,
};
use base::source::names::quoted;
use base::source::{Diagnostic, Span};

/// What a block does with one of its labels.
pub(super) struct LabelUse {
    id: LabelId,
    placed: Option<Span>,
    first_goto: Option<Span>,
}

impl Checker {
    pub(super) fn statements(&mut self, nodes: &[syntax::Statement]) -> Vec<Statement> {
        let mut list = Vec::new();
        for node in nodes {
            self.statement(node, &mut list);
        }
        list
    }

    pub(super) fn body(&mut self, node: &syntax::Statement) -> Vec<Statement> {
        self.statements(std::slice::from_ref(node))
    }

    /// Adds what a statement becomes to `list`. One that is at fault adds nothing that matters.
    pub(super) fn statement(&mut self, node: &syntax::Statement, list: &mut Vec<Statement>) {
        let checked = self.under(node.switches, |this| this.statement_kind(node, list));
        if let Ok(Some(kind)) = checked {
            list.push(Statement::new(kind, node.span));
        }
    }

    /// The last of the statements that `node` becomes. Those before it are added to `list`.
    fn statement_kind(
        &mut self,
        node: &syntax::Statement,
        list: &mut Vec<Statement>,
    ) -> Checked<Option<StatementKind>> {
        Ok(Some(match &node.kind {
            Written::Empty => return Ok(None),
            Written::Compound(nodes) => {
                nodes.iter().for_each(|node| self.statement(node, list));
                return Ok(None);
            }
            Written::With { records, body } => {
                self.with_statement(records, body, list);
                return Ok(None);
            }
            Written::Labelled { label, statement } => {
                if let Ok(id) = self.place_label(label) {
                    list.push(Statement::new(StatementKind::Label(id), label.span));
                }
                self.statement(statement, list);
                return Ok(None);
            }
            Written::Assign {
                target,
                operator,
                value,
            } => StatementKind::Evaluate(self.assignment(target, *operator, value, node.span)?),
            Written::Call(call) => self.call_statement(call, list)?,
            Written::If { .. } => self.if_statement(node)?,
            Written::Case {
                selector,
                arms,
                otherwise,
            } => self.case_statement(
                selector,
                arms,
                otherwise.as_deref().unwrap_or_default(),
                list,
            )?,
            Written::While { condition, body } => {
                let (condition, body) = (
                    self.condition(condition),
                    self.loop_body(std::slice::from_ref(body)),
                );
                StatementKind::While {
                    condition: condition?,
                    body,
                }
            }
            Written::Repeat { body, condition } => {
                let body = self.loop_body(body);
                StatementKind::Repeat {
                    body,
                    until: self.condition(condition)?,
                }
            }
            Written::For {
                variable,
                first,
                is_downward,
                last,
                body,
            } => self.for_statement(variable, [first, last], *is_downward, body, list)?,
            Written::ForIn {
                variable,
                collection,
                body,
            } => self.for_in_statement(variable, collection, body, list)?,
            Written::Goto(name) => {
                let label = self.label(name)?;
                label.first_goto.get_or_insert(name.span);
                StatementKind::Goto(label.id)
            }
        }))
    }

    fn assignment(
        &mut self,
        target: &syntax::Expression,
        operator: Option<BinaryOperator>,
        value: &syntax::Expression,
        span: Span,
    ) -> Checked<Expression> {
        self.is_at_target = true;
        let place = self.expression(target);
        self.is_at_target = false;
        let value = self.expression(value);
        let (place, value) = (place?, value?);
        let Some(operator) = operator else {
            return self.assign(place, value, span);
        };
        let (mut steps, operand) = (Vec::new(), self.value(value)?);
        self.writable(&place)?;
        let place = self.reusable(place, &mut steps);
        let value = self.binary(operator, place.clone(), operand, span)?;
        steps.push(self.assign(place, value, span)?);
        Ok(Expression::sequence(steps, span))
    }

    fn call_statement(
        &mut self,
        node: &syntax::Expression,
        list: &mut Vec<Statement>,
    ) -> Checked<StatementKind> {
        if let Some(jump) = self.jump(node, list) {
            return jump;
        }
        let mut call = self.expression(node)?;
        let is_routine = match &call.kind {
            ExpressionKind::Pending(Pending::Routines { .. }) => true,
            ExpressionKind::Pending(Pending::Brackets(_)) => {
                return Err(self.not_a_statement(&call));
            }
            ExpressionKind::Call { .. } | ExpressionKind::Type => false,
            _ => self.types().signature(call.ty).is_some(),
        };
        if is_routine {
            call = self.call_expression(call, Vec::new())?;
        }
        let is_written_as_call = matches!(node.kind, WrittenExpression::Call { .. });
        if call.is_type() || !is_written_as_call && (self.is_place(&call) || call.value().is_some())
        {
            return Err(self.not_a_statement(&call));
        }
        Ok(StatementKind::Evaluate(match call.ty {
            TypeId::VOID => call,
            _ => Expression::apply("drop", vec![call], TypeId::VOID, node.span),
        }))
    }

    fn not_a_statement(&mut self, value: &Expression) -> Reported {
        let hint = match value.kind {
            ExpressionKind::Variable(id) if self.program[id].storage == Storage::Result => {
                format!(
                    "here the name is the function's result; to call it, write `{}()`",
                    self.program[id].name
                )
            }
            _ => "a statement is an assignment with `:=`, or a call".to_owned(),
        };
        let fault = Diagnostic::new(
            "wrong-kind",
            "this is not a procedure, so it does nothing alone",
        );
        self.report(fault.at(value.span).hint(hint))
    }

    /// `break`, `continue` or `exit`, if `node` is one of them.
    fn jump(
        &mut self,
        node: &syntax::Expression,
        list: &mut Vec<Statement>,
    ) -> Option<Checked<StatementKind>> {
        let (callee, arguments) = match &node.kind {
            WrittenExpression::Call { callee, arguments } => (&**callee, &arguments[..]),
            _ => (node, &[][..]),
        };
        let name = match &callee.kind {
            WrittenExpression::Name(name) if !self.is_declared(name) => name,
            WrittenExpression::Field { record, field }
                if self.as_unit(record)?.key() == "system" =>
            {
                field
            }
            _ => return None,
        };
        let (key, span) = (name.key(), name.span);
        Some(match (key.as_str(), arguments) {
            ("break" | "continue", []) if self.frame.open_loops == 0 => self.fail(
                "outside-loop",
                format!("`{key}` stands outside any loop"),
                span,
            ),
            ("break", []) => Ok(StatementKind::Break),
            ("continue", []) => Ok(StatementKind::Continue),
            ("exit", []) => Ok(StatementKind::Exit),
            ("exit", [argument]) if argument.width.is_none() => {
                self.store_result(&argument.value, span).map(|store| {
                    list.push(store.into());
                    StatementKind::Exit
                })
            }
            ("break" | "continue" | "exit", _) => self.fail(
                "wrong-count",
                format!("too many arguments for `{key}`"),
                span,
            ),
            _ => return None,
        })
    }

    fn store_result(&mut self, value: &syntax::Expression, span: Span) -> Checked<Expression> {
        let Some(result) = self.frame.result else {
            return self.fail(
                "wrong-count",
                "only a function can `exit` with a value",
                span,
            );
        };
        let value = self.expression(value)?;
        self.assign(self.variable(result, span)?, value, span)
    }

    /// A chain of `else if` becomes one statement, so its length costs no depth.
    fn if_statement(&mut self, first: &syntax::Statement) -> Checked<StatementKind> {
        let (mut branches, mut rest) = (Vec::new(), Some(first));
        while let Some(Written::If {
            condition,
            then,
            otherwise,
        }) = rest.map(|node| &node.kind)
        {
            let (condition, body) = (self.condition(condition), self.body(then));
            branches.push(condition.map(|condition| (condition, body)));
            rest = otherwise.as_deref();
        }
        let otherwise = rest.map(|node| self.body(node)).unwrap_or_default();
        Ok(StatementKind::If {
            branches: super::all(branches)?,
            otherwise,
        })
    }

    fn condition(&mut self, node: &syntax::Expression) -> Checked<Expression> {
        let condition = self.value_of(node)?;
        if self.types().is_boolean(condition.ty) {
            return Ok(condition);
        }
        let hint = self
            .types()
            .is_number(condition.ty)
            .then(|| "compare it: `… <> 0`".to_owned());
        let fault = self.mismatch_fault("a `boolean` condition", &condition);
        Err(self.report(fault.maybe_hint(hint)))
    }

    pub(super) fn declare_label(&mut self, name: &Name) {
        self.declare(name, Symbol::Label);
        let id = LabelId(self.program.labels.len());
        self.program.labels.push(name.text.clone());
        self.frame.labels.insert(
            name.key(),
            LabelUse {
                id,
                placed: None,
                first_goto: None,
            },
        );
    }

    fn label(&mut self, name: &Name) -> Checked<&mut LabelUse> {
        let (key, label) = (name.key(), quoted(&name.text));
        if self.frame.labels.contains_key(&key) {
            return self.frame.labels.get_mut(&key).ok_or(Reported);
        }
        let outer = self
            .names
            .meanings(&key)
            .find(|it| matches!(it.symbol, Symbol::Label));
        let fault = match outer {
            Some(outer) => Diagnostic::new(
                "unsupported",
                format!("the label {label} belongs to an outer block"),
            )
            .note_at(outer.name.span, "declared here")
            .hint("a `goto` out of a routine is not supported"),
            None => Diagnostic::new(
                "undeclared-name",
                format!("the label {label} is not declared"),
            )
            .hint(format!("declare it before `begin`: `label {};`", name.text)),
        };
        Err(self.report(fault.at(name.span)))
    }

    fn place_label(&mut self, name: &Name) -> Checked<LabelId> {
        let label = self.label(name)?;
        let Some(earlier) = label.placed.replace(name.span) else {
            return Ok(label.id);
        };
        let message = format!("the label {} marks two statements", quoted(&name.text));
        let fault =
            Diagnostic::new("duplicate-label", message).note_at(earlier, "it first stands here");
        Err(self.report(fault.at(name.span)))
    }

    /// fpc finds a label missing at the `end` of its block.
    pub(super) fn require_placed_labels(&mut self, end: Span) {
        let mut labels: Vec<_> = std::mem::take(&mut self.frame.labels)
            .into_values()
            .collect();
        labels.sort_by_key(|label| label.id);
        for label in labels {
            if let (None, Some(goto)) = (label.placed, label.first_goto) {
                let name = quoted(&self.program[label.id]);
                let message = format!("the label {name} marks no statement of this block");
                self.report(
                    Diagnostic::new("unplaced-label", message)
                        .at(end)
                        .note_at(goto, "this `goto` leads to it"),
                );
            }
        }
    }
}
