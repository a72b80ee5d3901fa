//! Reads statements.

use super::expressions::binary_operator;
use super::{Read, Reader, items, label, list, misspelt, name, production};
use super::{switches, token, unknown};
use crate::syntax::{CaseArm, Statement, StatementKind as Kind};
use base::files::{Node, Token};
use base::source::limits::descend;

impl Reader {
    pub(super) fn statements(&self, node: &Node) -> Read<Vec<Statement>> {
        list(node, |node| self.statement(node))
    }

    fn statement(&self, node: &Node) -> Read<Statement> {
        let (kind, mark) = descend(|| match production(node) {
            ("assignment", [assignment]) => self.assignment(assignment),
            _ => Ok((self.statement_kind(node)?, node.leaves().next())),
        })?;
        Ok(Statement {
            kind,
            span: mark.map(Token::span).unwrap_or_default(),
            switches: mark.map(switches).unwrap_or_default(),
        })
    }

    /// An assignment, with its `:=`.
    fn assignment<'a>(&self, node: &'a Node) -> Read<(Kind, Option<&'a Token>)> {
        let [target, sign, value] = node.children() else {
            return Err(unknown(node));
        };
        let sign = token(sign)?;
        let operator = (sign.kind != "AssignOp").then(|| {
            let operator = sign.text.strip_suffix('=');
            (operator.filter(|operator| ["+", "-", "*", "/"].contains(operator)))
                .and_then(binary_operator)
                .ok_or_else(|| misspelt(sign, "an assignment"))
        });
        let kind = Kind::Assign {
            target: self.expression(target)?,
            operator: operator.transpose()?,
            value: self.expression(value)?,
        };
        Ok((kind, Some(sign)))
    }

    fn statement_kind(&self, node: &Node) -> Read<Kind> {
        Ok(match production(node) {
            (_, []) => Kind::Empty,
            ("label", [name, _, statement]) => Kind::Labelled {
                label: label(name)?,
                statement: self.body(statement)?,
            },
            ("designator", [call]) => Kind::Call(self.expression(call)?),
            (_, [structured]) => self.structured(structured)?,
            _ => return Err(unknown(node)),
        })
    }

    /// The statements that start with a keyword.
    fn structured(&self, node: &Node) -> Read<Kind> {
        Ok(match production(node) {
            ("Begin", [_, statements, _]) => Kind::Compound(self.statements(statements)?),
            ("If", [_, condition, _, then, rest @ ..]) => Kind::If {
                condition: self.expression(condition)?,
                then: self.body(then)?,
                otherwise: rest.last().map(|node| self.body(node)).transpose()?,
            },
            ("Case", [_, selector, _, arms, .., default, _]) => Kind::Case {
                selector: self.expression(selector)?,
                arms: items(arms, |arm| self.arm(arm))?,
                otherwise: (default.children().last())
                    .map(|statements| self.statements(statements))
                    .transpose()?,
            },
            ("While", [_, condition, _, body]) => Kind::While {
                condition: self.expression(condition)?,
                body: self.body(body)?,
            },
            ("Repeat", [_, body, _, condition]) => Kind::Repeat {
                body: self.statements(body)?,
                condition: self.expression(condition)?,
            },
            ("For", [_, variable, _, first, direction, last, _, body]) => Kind::For {
                variable: name(variable)?,
                first: self.expression(first)?,
                is_downward: direction.symbol() == "Downto",
                last: self.expression(last)?,
                body: self.body(body)?,
            },
            ("For", [_, variable, _, collection, _, body]) => Kind::ForIn {
                variable: name(variable)?,
                collection: self.expression(collection)?,
                body: self.body(body)?,
            },
            ("With", [_, records, _, body]) => Kind::With {
                records: self.expressions(records)?,
                body: self.body(body)?,
            },
            ("Goto", [_, target]) => Kind::Goto(label(target)?),
            _ => return Err(unknown(node)),
        })
    }

    fn body(&self, node: &Node) -> Read<Box<Statement>> {
        self.statement(node).map(Box::new)
    }

    fn arm(&self, node: &Node) -> Read<CaseArm> {
        let [labels, _, body] = node.children() else {
            return Err(unknown(node));
        };
        Ok(CaseArm {
            labels: self.ranges(labels)?,
            body: self.statement(body)?,
        })
    }
}
