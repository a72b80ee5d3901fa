//! Checks statements.

use super::tree::as_name;
use super::{Checked, Checker, Reported, all};
use crate::model::{
    Branch, Expression, ExpressionKind, Mode, Pending, Statement, StatementKind, TypeId,
};
use crate::syntax::{Operator, extent, infix, innermost, main_token, production};
use base::files::{Node, Token};
use base::source::{Diagnostic, Span};
use rpn::reading::{Name, misspelt, token};

impl Checker {
    pub(super) fn statements(&mut self, nodes: &[Node]) -> Vec<Statement> {
        let mut list = Vec::new();
        for node in nodes {
            self.statement(node, &mut list);
        }
        list
    }

    pub(super) fn body(&mut self, node: &Node) -> Vec<Statement> {
        self.statements(std::slice::from_ref(node))
    }

    /// Adds what a statement becomes to `list`. One that is at fault adds nothing that matters.
    pub(super) fn statement(&mut self, node: &Node, list: &mut Vec<Statement>) {
        // The `;` of a list is passed over, as an empty statement is.
        if !node.children().is_empty()
            && let Ok(Some(kind)) = self.under(node, |this| this.statement_kind(node, list))
        {
            let span = main_token(node).map(Token::span).unwrap_or_default();
            list.push(Statement::new(kind, span));
        }
    }

    /// The last of the statements that `node` becomes. Those before it are added to `list`.
    fn statement_kind(
        &mut self,
        node: &Node,
        list: &mut Vec<Statement>,
    ) -> Checked<Option<StatementKind>> {
        let node = match production(node) {
            ("designator", [call]) => return self.call_statement(call, list).map(Some),
            ("label", [label, _, statement]) => {
                let label = self.label_name(label)?;
                if let Ok(id) = self.place_label(&label) {
                    list.push(Statement::new(StatementKind::Label(id), label.span));
                }
                self.statement(statement, list);
                return Ok(None);
            }
            (_, [only]) => only,
            _ => return self.unknown(node),
        };
        Ok(Some(match production(node) {
            (_, [target, sign, value]) if node.symbol() == "assignment" => {
                StatementKind::Evaluate(self.assignment(target, sign, value)?)
            }
            ("Begin", [_, statements, _]) => {
                let statements = statements.children().iter();
                statements.for_each(|node| self.statement(node, list));
                return Ok(None);
            }
            ("If", [_, _, _, _, ..]) => self.if_statement(node)?,
            ("Case", [_, selector, _, arms, .., default, _]) => {
                self.case_statement(selector, arms, default, list)?
            }
            ("While", [_, condition, _, body]) => {
                let condition = self.condition(condition);
                let body = self.loop_body(std::slice::from_ref(body));
                StatementKind::While(condition.map(|condition| Branch { condition, body })?)
            }
            ("Repeat", [_, body, _, condition]) => StatementKind::Repeat {
                body: self.loop_body(body.children()),
                until: self.condition(condition)?,
            },
            ("For", [_, variable, _, first, direction, last, _, body]) => {
                let is_downward = direction.symbol() == "Downto";
                self.for_statement(variable, [first, last], is_downward, body, list)?
            }
            ("For", [_, variable, _, collection, _, body]) => {
                self.for_in_statement(variable, collection, body, list)?
            }
            ("With", [_, records, _, body]) => {
                self.with_statement(&self.items(records)?, body, list);
                return Ok(None);
            }
            ("Goto", [_, label]) => self.goto_statement(label)?,
            _ => return self.unknown(node),
        }))
    }

    /// `target := value`, or with an operator `target += value`
    fn assignment(&mut self, target: &Node, sign: &Node, value: &Node) -> Checked<Expression> {
        let sign = self.read(token(sign))?;
        let operator = match (sign.kind(), sign.text()) {
            ("AssignOp", _) => None,
            (_, "+=" | "-=" | "*=" | "/=") => Operator::named(&sign.text[..1]),
            _ => return self.read(Err(misspelt(sign, "an assignment"))),
        };
        if let Some(name) = self.unstored(target).filter(|_| operator.is_none()) {
            let value = self.value_of(value);
            let value = self.declare_fresh(&name, value, Self::stored_type)?;
            let place = self.name(&name)?;
            return self.assign(place, value, sign.span());
        }
        self.is_at_target = true;
        let place = self.expression(target);
        self.is_at_target = false;
        let value = self.expression(value);
        let (place, value, span) = (place?, value?, sign.span());
        let Some(operator) = operator else {
            return self.assign(place, value, span);
        };
        let joins = operator == Operator::Add && self.types().is_dynamic_array(place.ty);
        let (mut steps, operand) = (Vec::new(), if joins { value } else { self.value(value)? });
        self.writable(&place)?;
        let place = self.reusable(place, &mut steps);
        let value = match joins {
            true => self.join(place.clone(), operand, span)?,
            false => self.binary(operator, place.clone(), operand, span)?,
        };
        steps.push(self.assign(place, value, span)?);
        Ok(Expression::sequence(steps, span))
    }

    fn call_statement(&mut self, node: &Node, list: &mut Vec<Statement>) -> Checked<StatementKind> {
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
        let is_written_as_call = infix(node).0 == "LParen";
        if call.is_type() || !is_written_as_call && (self.is_place(&call) || call.value().is_some())
        {
            return Err(self.not_a_statement(&call));
        }
        Ok(StatementKind::Evaluate(match call.ty {
            TypeId::VOID => call,
            _ => Expression::apply("drop", [call], TypeId::VOID, extent(node)),
        }))
    }

    fn not_a_statement(&mut self, value: &Expression) -> Reported {
        let hint = match value.kind {
            ExpressionKind::Variable(id) if self.program[id].mode == Mode::Result => {
                let name = &self.program[id].name;
                format!("here the name is the function's result; to call it, write `{name}()`")
            }
            _ => "a statement is an assignment with `:=`, or a call".to_owned(),
        };
        let message = "this is not a procedure, so it does nothing alone";
        let fault = Diagnostic::new("wrong-kind", message);
        self.report(fault.at(value.span).hint(hint))
    }

    /// `break`, `continue` or `exit`, if `node` is one of them. They are not reserved.
    fn jump(&mut self, node: &Node, list: &mut Vec<Statement>) -> Option<Checked<StatementKind>> {
        let (callee, arguments) = match infix(node) {
            ("LParen", [callee, _, arguments @ .., _]) => (callee, arguments.first()),
            _ => (node, None),
        };
        let is_system = |unit: Name| unit.key() == "system" && self.is_unit(&unit);
        let name = match infix(callee) {
            ("Dot", [unit, _, name]) if as_name(unit).is_some_and(is_system) => as_name(name)?,
            _ => as_name(callee).filter(|name| !self.is_declared(name))?,
        };
        let (key, span) = (name.key(), name.span);
        Some(match (key.as_str(), arguments.map(Node::children)) {
            ("break" | "continue", None) if self.frame.open_loops == 0 => {
                let message = format!("`{key}` stands outside any loop");
                self.fail("outside-loop", message, span)
            }
            ("break", None) => Ok(StatementKind::Break),
            ("continue", None) => Ok(StatementKind::Continue),
            ("exit", None) => {
                let ending = self.finalization(span).filter(|_| self.is_in_main_block());
                list.extend(ending.map(Statement::from));
                Ok(StatementKind::Exit)
            }
            ("exit", Some([argument])) if let [value] = argument.children() => {
                self.store_result(value, span).map(|store| {
                    list.push(store.into());
                    StatementKind::Exit
                })
            }
            ("break" | "continue" | "exit", _) => {
                let message = format!("too many arguments for `{key}`");
                self.fail("wrong-count", message, span)
            }
            _ => return None,
        })
    }

    fn store_result(&mut self, value: &Node, span: Span) -> Checked<Expression> {
        let Some(result) = self.frame.result else {
            let message = "only a function can `exit` with a value";
            return self.fail("wrong-count", message, span);
        };
        let value = self.expression(value)?;
        self.assign(self.variable(result, span)?, value, span)
    }

    /// A chain of `else if` becomes one statement, so its length costs no depth.
    fn if_statement(&mut self, first: &Node) -> Checked<StatementKind> {
        let (mut branches, mut rest) = (Vec::new(), Some(first));
        while let Some(("If", [_, condition, _, then, otherwise @ ..])) =
            rest.map(|node| production(innermost(node)))
        {
            let (condition, body) = (self.condition(condition), self.body(then));
            branches.push(condition.map(|condition| Branch { condition, body }));
            rest = otherwise.last();
        }
        let otherwise = rest.map(|node| self.body(node)).unwrap_or_default();
        Ok(StatementKind::If(all(branches)?, otherwise))
    }

    fn condition(&mut self, node: &Node) -> Checked<Expression> {
        let condition = self.value_of(node)?;
        if self.types().is_boolean(condition.ty) {
            return Ok(condition);
        }
        let is_number = self.types().is_number(condition.ty);
        let hint = is_number.then_some("compare it: `… <> 0`");
        Err(self.hinted_mismatch("a `boolean` condition", &condition, hint))
    }
}
