//! Statements, bodies and control flow.

use super::super::{Body, Expression, Form, Name, Unit};
use super::{Read, Reader, name, start, unknown};
use base::files::Node;
use base::source::{Diagnostic, Span};

impl Reader<'_> {
    pub(super) fn statement(&mut self, node: &Node) -> Read<Expression> {
        match node.children() {
            [open] => self.open(open),
            [value, arrow, place] => Ok(Expression {
                form: Form::Assign {
                    value: self.child(value)?,
                    place: self.child(place)?,
                },
                span: start(arrow),
            }),
            _ => Err(unknown(node)),
        }
    }

    pub(super) fn control(&mut self, node: &Node) -> Read<Form> {
        let Some((keyword, rest)) = node.children().split_first() else {
            return Err(unknown(node));
        };
        Ok(match (keyword.symbol(), rest) {
            ("If", [condition, bodies @ ..]) => self.conditional(condition, bodies)?,
            ("While", [header, body]) => {
                let (parts, body) = (self.header(header)?, self.body(body)?);
                while_loop(parts, body, start(keyword)).unwrap_or_else(|fault| self.fault(fault))
            }
            ("For", [header, body]) => {
                let (parts, body) = (self.header(header)?, self.body(body)?);
                for_loop(parts, body, start(keyword)).unwrap_or_else(|fault| self.fault(fault))
            }
            ("Try", [body, _, variable, handler]) => Form::Try {
                body: self.body(body)?,
                variable: name(variable)?,
                handler: self.body(handler)?,
            },
            _ => return Err(unknown(node)),
        })
    }

    /// `bodies` is one body, or two with `else:` or `:` between them.
    pub(super) fn conditional(&mut self, condition: &Node, bodies: &[Node]) -> Read<Form> {
        let then = bodies.first().ok_or_else(|| unknown(condition))?;
        Ok(Form::If {
            condition: self.child(condition)?,
            then: self.body(then)?,
            otherwise: bodies.get(2).map(|body| self.body(body)).transpose()?,
        })
    }

    fn header(&mut self, node: &Node) -> Read<Vec<Expression>> {
        match node.children() {
            [list] => self.open_list(list),
            [_, items, _] => self.items(items),
            _ => Err(unknown(node)),
        }
    }

    /// A `body`, or a `branch` of `? :`.
    pub(super) fn body(&mut self, node: &Node) -> Read<Body> {
        let [only] = node.children() else {
            return Err(unknown(node));
        };
        Ok(match only.symbol() {
            "unit" => Body::Braced(self.unit(only)?),
            "open" => Body::Bare(vec![self.open(only)?]),
            _ => Body::Bare(self.filled_list(only, Self::statement)?),
        })
    }

    pub(super) fn unit(&mut self, node: &Node) -> Read<Unit> {
        let [brace, sequence, _] = node.children() else {
            return Err(unknown(node));
        };
        Ok(Unit {
            weak: brace.symbol() == "WeakBrace",
            statements: self.list(sequence, Self::statement)?,
        })
    }
}

fn while_loop(parts: Vec<Expression>, body: Body, keyword: Span) -> Read<Form> {
    match <[Expression; 1]>::try_from(parts) {
        Ok([condition]) => Ok(Form::While {
            condition: condition.into(),
            body,
        }),
        Err(parts) => Err(bad_header("while:", "1 part", parts.len())
            .at(keyword)
            .hint("write `while: condition BODY`")),
    }
}

fn for_loop(parts: Vec<Expression>, body: Body, keyword: Span) -> Read<Form> {
    let count = parts.len();
    let mut parts = parts.into_iter().map(Box::new);
    match std::array::from_fn(|_| parts.next()) {
        [Some(start), Some(condition), Some(step), None] => Ok(Form::For {
            start,
            condition,
            step,
            body,
        }),
        [Some(variable), Some(iterable), None, None] => {
            let Form::Name(text) = &variable.form else {
                let message = "the variable of a for-each loop must be a plain name";
                return Err(Diagnostic::new("loop-variable", message)
                    .at(keyword)
                    .hint("a counting loop has three parts: `for: i = 0, i < n, ++i BODY`"));
            };
            let (text, span) = (text.clone(), variable.span);
            Ok(Form::ForEach {
                variable: Name { text, span },
                iterable,
                body,
            })
        }
        _ => Err(bad_header("for:", "2 or 3 parts", count)
            .at(keyword)
            .hint("write `for: name, iterable BODY` or `for: start, condition, step BODY`")),
    }
}

fn bad_header(keyword: &str, wanted: &str, found: usize) -> Diagnostic {
    let message = format!("the header of `{keyword}` takes {wanted}, but this one has {found}");
    Diagnostic::new("loop-header", message)
}
