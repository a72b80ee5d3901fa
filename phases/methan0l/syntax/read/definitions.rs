//! Functions and classes.

use super::super::{Body, Class, Expression, Function, Member, Name, Parameter};
use super::expressions::return_of;
use super::{Read, Reader, literals, misspelt, name, start, token, unknown};
use base::files::Node;

impl Reader<'_> {
    pub(super) fn function(&mut self, node: &Node) -> Read<Function> {
        let [word, parameters, rest @ ..] = node.children() else {
            return Err(unknown(node));
        };
        let mut function = Function {
            weak: token(word)?.kind == "Lambda",
            parameters: Vec::new(),
            globals: Vec::new(),
            body: Vec::new(),
        };
        self.parameters(parameters, &mut function)?;
        function.body = match rest {
            [body] => match self.body(body)? {
                Body::Braced(unit) => {
                    function.weak |= unit.weak;
                    unit.statements
                }
                Body::Bare(statements) => statements,
            },
            [arrow, list] => match <[Expression; 1]>::try_from(self.open_list(list)?) {
                Ok([result]) => vec![Expression {
                    form: return_of(result.into()),
                    span: start(arrow),
                }],
                Err(statements) => statements,
            },
            _ => return Err(unknown(node)),
        };
        Ok(function)
    }

    fn parameters(&mut self, node: &Node, function: &mut Function) -> Read<()> {
        let lists = (node.children().iter()).filter(|child| child.symbol() == "parameterList");
        let items = lists.flat_map(Node::children);
        for item in items.filter(|item| item.symbol() != "Comma") {
            match item.children() {
                [_percent, global] => function.globals.push(name(global)?),
                [parameter, default @ ..] => function.parameters.push(Parameter {
                    name: name(parameter)?,
                    default: self.arrow_value(default)?,
                }),
                [] => return Err(unknown(item)),
            }
        }
        Ok(())
    }

    pub(super) fn class(&mut self, node: &Node) -> Read<Class> {
        let [word, class, base, interfaces, _, members, _] = node.children() else {
            return Err(unknown(node));
        };
        Ok(Class {
            is_interface: token(word)?.kind == "Interface",
            name: name(class)?,
            base: base.children().last().map(name).transpose()?,
            interfaces: match interfaces.children().last() {
                Some(list) => self.name_list(list)?,
                None => Vec::new(),
            },
            members: self.list(members, Self::member)?,
        })
    }

    pub(super) fn member(&mut self, node: &Node) -> Read<Member> {
        let [first, value @ ..] = node.children() else {
            return Err(unknown(node));
        };
        Ok(Member {
            key: key(first)?,
            value: self.arrow_value(value)?,
        })
    }

    /// `=> e`, or nothing.
    pub(super) fn arrow_value(&mut self, nodes: &[Node]) -> Read<Option<Expression>> {
        nodes.last().map(|value| self.open(value)).transpose()
    }
}

fn key(node: &Node) -> Read<Name> {
    let token = token(node)?;
    if token.kind == "Name" {
        return name(node);
    }
    let text = String::from_utf8(literals::quoted_bytes(token)?);
    Ok(Name {
        text: text.map_err(|_| misspelt(token, "a key"))?.into(),
        span: token.span(),
    })
}
