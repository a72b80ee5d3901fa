//! Reads the program, its declarations and its routines.

use super::{
    Read, Reader, dialect, items, label, name, production, start, switches, token, unknown,
};
use crate::syntax::{
    Block, Declaration, Initializer, InitializerKind, Mode, Name, ParameterGroup, Program, Routine,
    Signature, Type, TypeDeclaration, TypeKind,
};
use base::files::Node;
use base::source::Diagnostic;
use base::source::limits::descend;

impl Reader {
    pub(super) fn program(&self, node: &Node) -> Read<Program> {
        let ("programHeading", [heading, uses, block, dot]) = production(node) else {
            return Err(unknown(node).hint("the root of a tree is a `program`"));
        };
        let uses = uses.children().get(1).map(|names| items(names, name));
        // Of a dotted name, only the first part could be referred to.
        let first_name = heading.children().get(1).map(production);
        let first_name = first_name.and_then(|(_, parts)| parts.first());
        Ok(Program {
            name: first_name.map(name).transpose()?,
            uses: uses.transpose()?.unwrap_or_default(),
            block: self.block(block)?,
            dialect: dialect(token(dot)?),
        })
    }

    fn block(&self, node: &Node) -> Read<Block> {
        let [sections, compound] = node.children() else {
            return Err(unknown(node));
        };
        let [_, body, end] = compound.children() else {
            return Err(unknown(compound));
        };
        let mut declarations = Vec::new();
        for section in sections.children() {
            declarations.extend(descend(|| self.declaration(section))?);
        }
        Ok(Block {
            declarations,
            body: self.statements(body)?,
            end: start(end),
        })
    }

    fn declaration(&self, node: &Node) -> Read<Vec<Declaration>> {
        Ok(match production(node) {
            ("Label", [_, labels, _]) => vec![Declaration::Labels(items(labels, label)?)],
            ("Const", [_, list]) => items(list, |node| self.constant_declaration(node))?,
            ("Type", [_, list]) => {
                let types = items(list, |node| self.type_declaration(node))?;
                vec![Declaration::Types(types)]
            }
            ("Var", [_, list]) => items(list, |node| self.variable_declaration(node))?,
            ("routine", [routine]) => vec![Declaration::Routine(self.routine(routine)?)],
            _ => return Err(unknown(node)),
        })
    }

    fn constant_declaration(&self, node: &Node) -> Read<Declaration> {
        match node.children() {
            [constant, _, value, _] => Ok(Declaration::Constant {
                name: name(constant)?,
                value: self.expression(value)?,
            }),
            [constant, _, of, _, value, _] => Ok(Declaration::TypedConstant {
                name: name(constant)?,
                of: self.any_type(of)?,
                value: self.initializer(value)?,
            }),
            _ => Err(unknown(node)),
        }
    }

    fn type_declaration(&self, node: &Node) -> Read<TypeDeclaration> {
        let [declared, _, .., definition, _] = node.children() else {
            return Err(unknown(node));
        };
        Ok(TypeDeclaration {
            name: name(declared)?,
            definition: self.any_type(definition)?,
        })
    }

    fn variable_declaration(&self, node: &Node) -> Read<Declaration> {
        let (names, of, value) = match node.children() {
            [names, _, of, _] => (items(names, name)?, of, None),
            [names, _, of, _, value, _] => (items(names, name)?, of, Some(value)),
            _ => return Err(unknown(node)),
        };
        if let (Some(second), Some(_)) = (names.get(1), value) {
            let message = "only one variable at a time can be given a value";
            return Err(Diagnostic::new("bad-initializer", message)
                .at(second.span)
                .hint("declare each on its own, with its value"));
        }
        Ok(Declaration::Variables {
            names,
            of: self.any_type(of)?,
            value: value.map(|node| self.initializer(node)).transpose()?,
        })
    }

    /// `initializer`, `aggregate`, or an expression inside them.
    fn initializer(&self, node: &Node) -> Read<Initializer> {
        let mut inner = node;
        while let [only] = inner.children() {
            inner = only;
        }
        let kind = descend(|| -> Read<InitializerKind> {
            Ok(match production(inner) {
                ("LParen", [_, _]) => InitializerKind::List(Vec::new()),
                ("LParen", [_, inside, ..]) => match inside.symbol() {
                    "fieldValueList" => {
                        InitializerKind::Record(items(inside, |node| self.field_value(node))?)
                    }
                    "initializerList" => {
                        InitializerKind::List(items(inside, |node| self.initializer(node))?)
                    }
                    _ => InitializerKind::List(vec![self.initializer(inside)?]),
                },
                _ => InitializerKind::Expression(self.expression(inner)?),
            })
        })?;
        let (span, switches) = match (&kind, inner.children()) {
            (InitializerKind::Expression(value), _) => (value.span, value.switches),
            (_, [open, ..]) => (start(open), switches(token(open)?)),
            _ => return Err(unknown(inner)),
        };
        Ok(Initializer {
            kind,
            span,
            switches,
        })
    }

    fn field_value(&self, node: &Node) -> Read<(Name, Initializer)> {
        let [field, _, value] = node.children() else {
            return Err(unknown(node));
        };
        Ok((name(field)?, self.initializer(value)?))
    }

    fn routine(&self, node: &Node) -> Read<Routine> {
        let (name, signature) = match production(node) {
            ("heading", [heading, ..]) => self.heading(heading)?,
            ("Function", [keyword, routine, ..]) => (name(routine)?, self.signature(keyword, &[])?),
            _ => return Err(unknown(node)),
        };
        let block = node.children().iter().find(|part| part.symbol() == "block");
        let lists = node
            .children()
            .iter()
            .filter(|part| part.symbol() == "modifierList");
        let mut modifiers = lists.flat_map(Node::leaves);
        Ok(Routine {
            name,
            is_overload: modifiers.any(|word| word.text.eq_ignore_ascii_case("overload")),
            signature,
            block: block.map(|block| self.block(block)).transpose()?,
        })
    }

    fn heading(&self, node: &Node) -> Read<(Name, Signature)> {
        let [keyword, routine, rest @ ..] = node.children() else {
            return Err(unknown(node));
        };
        Ok((name(routine)?, self.signature(keyword, rest)?))
    }

    /// `rest` is `parameters`, or `parameters : typeName`.
    pub(super) fn signature(&self, keyword: &Node, rest: &[Node]) -> Read<Signature> {
        let parameters = match rest.first().map(Node::children) {
            Some([_, list, _]) => descend(|| items(list, |node| self.parameter_group(node)))?,
            _ => Vec::new(),
        };
        let result = rest.get(2).map(|node| self.any_type(node).map(Box::new));
        Ok(Signature {
            is_function: keyword.symbol() == "Function",
            parameters,
            result: result.transpose()?,
        })
    }

    fn parameter_group(&self, node: &Node) -> Read<ParameterGroup> {
        let (mode, typed_names) = match production(node) {
            ("heading", [heading]) => return self.routine_parameter(heading),
            ("typedNames", [names]) => (Mode::Value, names),
            ("mode", [mode, names]) => match token(mode)?.kind() {
                "Var" => (Mode::Var, names),
                "Const" => (Mode::Const, names),
                "Out" => (Mode::Out, names),
                _ => return Err(unknown(mode)),
            },
            _ => return Err(unknown(node)),
        };
        let [names, _, of, rest @ ..] = typed_names.children() else {
            return Err(unknown(typed_names));
        };
        Ok(ParameterGroup {
            mode,
            names: items(names, name)?,
            of: self.any_type(of)?,
            default: rest.last().map(|node| self.expression(node)).transpose()?,
        })
    }

    fn routine_parameter(&self, heading: &Node) -> Read<ParameterGroup> {
        let (name, signature) = self.heading(heading)?;
        Ok(ParameterGroup {
            mode: Mode::Value,
            names: vec![name],
            of: Type {
                kind: TypeKind::Routine(signature),
                span: start(heading),
            },
            default: None,
        })
    }
}
