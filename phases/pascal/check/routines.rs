//! Declarations of procedures and functions: headings, overloads, `forward` and bodies.

use smol_str::SmolStr;

use super::scopes::{Symbol, duplicate};
use super::{Checked, Checker, Frame};
use crate::model::{
    Body, Expression, Mode, Parameter, Routine, RoutineId, Scope, ScopeId, Signature, TypeId,
    TypeKind, VariableId,
};
use crate::syntax::{extent, innermost, production, type_extent};
use base::files::Node;
use base::source::limits::descend;
use base::source::names::quoted;
use base::source::{Diagnostic, Span};
use rpn::reading::Name;

/// What a heading says of a routine, or of a procedural type.
#[derive(Clone)]
pub(super) struct Heading {
    pub signature: Signature,
    /// The default value of each parameter that has one.
    pub defaults: Vec<Option<Checked<Expression>>>,
    /// The variables of the parameters.
    parameters: Vec<VariableId>,
    /// `overload`: it adds to the outer routines of its name, and does not hide them.
    pub is_overload: bool,
    has_body: bool,
}

impl Heading {
    fn bare(result: TypeId) -> Self {
        let parameters = Vec::new();
        Self {
            signature: Signature { parameters, result },
            defaults: Vec::new(),
            parameters: Vec::new(),
            is_overload: false,
            has_body: false,
        }
    }
}

impl Checker {
    pub(super) fn routine(&mut self, node: &Node) -> Checked<()> {
        let (keyword, name, rest) = match production(node) {
            ("heading", [heading, ..]) if let [keyword, name, rest @ ..] = heading.children() => {
                (keyword, name, rest)
            }
            ("Function", [keyword, name, ..]) => (keyword, name, &[][..]),
            _ => return self.unknown(node),
        };
        let (name, mut heading) = (self.identifier(name)?, self.heading(keyword, rest)?);
        let parts = |rule| node.children().iter().filter(move |it| it.symbol() == rule);
        let mut modifiers = parts("modifierList").flat_map(Node::leaves);
        heading.is_overload = modifiers.any(|word| word.text.eq_ignore_ascii_case("overload"));
        let block = parts("block").next();
        // Turbo Pascal lets the body leave out what `forward` has said.
        let is_bare = heading.defaults.is_empty() && rest.len() < 3;
        let id = match block.and_then(|_| self.announced(&name, &heading.signature, is_bare)) {
            Some(id) if is_bare || self.agrees(id, &name, &heading.signature) => id,
            // The body is checked against its own heading, under a name that nothing calls.
            Some(_) => self.add_heading(&name, heading),
            None => {
                if is_bare && keyword.symbol() == "Function" {
                    let message =
                        format!("the function {} needs a result type", quoted(&name.text));
                    _ = self.fail::<()>("missing-result", message, name.span);
                }
                self.add_routine(&name, heading)
            }
        };
        if let Some(block) = block {
            self.define(id, &name, block)?;
        }
        Ok(())
    }

    /// Gives a routine its body.
    pub(super) fn define(&mut self, id: RoutineId, name: &Name, block: &Node) -> Checked<()> {
        self.headings[id.0].has_body = true;
        self.program.routines[id.0].body = self.routine_body(id, name, block)?;
        Ok(())
    }

    /// `rest` is `parameters`, or `parameters : typeName`.
    pub(super) fn heading(&mut self, keyword: &Node, rest: &[Node]) -> Checked<Heading> {
        let result = match keyword.symbol() {
            "Function" => TypeId::FAULTY,
            _ => TypeId::VOID,
        };
        let mut heading = Heading::bare(result);
        if let Some([_, list, _]) = rest.first().map(Node::children) {
            for group in self.items(list)? {
                descend(|| self.parameter_group(group, &mut heading))?;
            }
        }
        if let Some(result) = rest.get(2) {
            heading.signature.result = self.type_or_faulty(result);
            if self.types().is_file(heading.signature.result) {
                let message = "a function cannot return a file";
                _ = self.fail::<()>("wrong-kind", message, type_extent(result));
            }
        }
        Ok(heading)
    }

    /// `var a, b: T = default`, or the heading of a routine that is passed.
    fn parameter_group(&mut self, node: &Node, heading: &mut Heading) -> Checked<()> {
        let (mode, group) = match node.children() {
            [group] => (Mode::Value, group),
            [mode, group] => match innermost(mode).symbol() {
                "Var" => (Mode::Var, group),
                "Const" => (Mode::Const, group),
                "Out" => (Mode::Out, group),
                _ => return self.unknown(mode),
            },
            _ => return self.unknown(node),
        };
        let (names, ty, default) = match (group.symbol(), group.children()) {
            ("heading", [keyword, name, rest @ ..]) => {
                let ty = TypeKind::Routine(self.heading(keyword, rest)?.signature);
                (
                    vec![self.identifier(name)?],
                    self.program.types.add(ty),
                    None,
                )
            }
            ("typedNames", [names, _, of, default @ ..]) => {
                let ty = self.type_or_faulty(of);
                if self.types().is_file(ty) && !mode.is_reference() {
                    let message = "a file must be a `var` parameter";
                    _ = self.fail::<()>("wrong-kind", message, type_extent(of));
                }
                (self.identifiers(names)?, ty, default.last())
            }
            _ => return self.unknown(node),
        };
        let default = default.map(|node| self.default_value(node, ty, mode));
        for Name { text: name, span } in names {
            if default.is_none() && heading.defaults.last().is_some_and(Option::is_some) {
                let name = quoted(&name);
                let message = format!("{name} needs a default, as the one before it has");
                _ = self.fail::<()>("bad-default", message, span);
            }
            let parameter = Parameter {
                name,
                span,
                ty,
                mode,
            };
            heading.signature.parameters.push(parameter);
            heading.defaults.push(default.clone());
        }
        Ok(())
    }

    fn default_value(&mut self, node: &Node, ty: TypeId, mode: Mode) -> Checked<Expression> {
        if mode.is_reference() {
            let message = "a `var` or `out` parameter has no default";
            return self.fail("bad-default", message, extent(node));
        }
        let value = self.converted(node, ty)?;
        self.known_value(&value).map(|_| value)
    }

    /// The routines of this scope that already have a name.
    fn overloads(&self, name: &Name) -> &[RoutineId] {
        let innermost = self.names.meanings(&name.key()).next();
        match innermost
            .filter(|it| it.scope == self.frame.scope)
            .map(|it| &it.symbol)
        {
            Some(Symbol::Routines(overloads)) => overloads,
            _ => &[],
        }
    }

    /// The `forward` declaration that a body belongs to. A bare heading has only the name.
    fn announced(&self, name: &Name, signature: &Signature, is_bare: bool) -> Option<RoutineId> {
        let earlier = |id: RoutineId| &self.headings[id.0].signature;
        let overloads = self.overloads(name);
        let is_waiting = |id: &RoutineId| !self.headings[id.0].has_body;
        let first = || overloads.iter().copied().find(is_waiting);
        let twin = (self.like_overloads(overloads, signature).iter().copied())
            .find(|id| is_waiting(id) && self.takes_same_types(earlier(*id), signature));
        let is_procedure = |signature: &Signature| signature.result == TypeId::VOID;
        match is_bare {
            true => (twin.or_else(first))
                .filter(|&id| is_procedure(earlier(id)) == is_procedure(signature)),
            false => twin,
        }
    }

    /// Whether a body's heading repeats its `forward` declaration. If not, that is reported.
    fn agrees(&mut self, forward: RoutineId, name: &Name, signature: &Signature) -> bool {
        let earlier = &self.headings[forward.0].signature;
        let mut pairs = earlier.parameters.iter().zip(&signature.parameters);
        let agrees = pairs.all(|(a, b)| a.mode == b.mode && a.name.eq_ignore_ascii_case(&b.name))
            && self.is_same_type(earlier.result, signature.result);
        if !agrees {
            let (span, name) = (name.span, quoted(&name.text));
            let message = format!("the heading of {name} differs from its earlier declaration");
            let fault = Diagnostic::new("forward-mismatch", message).at(span);
            self.report(fault.note_at(self.program[forward].span, "declared here"));
            self.headings[forward.0].has_body = true;
        }
        agrees
    }

    /// Whether no call could tell two routines apart.
    fn takes_same_types(&self, one: &Signature, other: &Signature) -> bool {
        let mut pairs = one.parameters.iter().zip(&other.parameters);
        one.parameters.len() == other.parameters.len()
            && pairs.all(|(one, other)| self.is_same_type(one.ty, other.ty))
    }

    fn add_routine(&mut self, name: &Name, heading: Heading) -> RoutineId {
        let overloads = self.overloads(name);
        let first = overloads.first().copied();
        let is_twin = |id: &&RoutineId| {
            self.takes_same_types(&self.headings[id.0].signature, &heading.signature)
        };
        let twin = self
            .like_overloads(overloads, &heading.signature)
            .iter()
            .find(is_twin)
            .map(|&id| self.program[id].span);
        let id = self.add_heading(name, heading);
        if let Some(earlier) = twin {
            self.report(duplicate(name, earlier).hint("overloads must differ in their parameters"));
            self.headings[id.0].has_body = true;
            return id;
        }
        self.index_overload(first.unwrap_or(id), id);
        if first.is_none() {
            self.declare(name, Symbol::Routines(vec![id]));
        } else if let Some(binding) = self.names.innermost(&name.key())
            && let Symbol::Routines(overloads) = &mut binding.symbol
        {
            overloads.push(id);
        }
        id
    }

    /// Adds the rows of a routine: its scope, its parameters and its result.
    pub(super) fn add_heading(&mut self, name: &Name, mut heading: Heading) -> RoutineId {
        let scope = ScopeId(self.program.scopes.len());
        self.program.scopes.push(Scope {
            name: name.text.clone(),
            level: self.program[self.frame.scope].level + 1,
            parent: Some(self.frame.scope),
        });
        let signature = heading.signature.clone();
        for parameter in &signature.parameters {
            let (text, span) = (parameter.name.clone(), parameter.span);
            let id = self.add_variable(&Name { text, span }, parameter.ty, scope, parameter.mode);
            heading.parameters.push(id);
        }
        let result = (signature.result != TypeId::VOID)
            .then(|| self.add_variable(name, signature.result, scope, Mode::Result));
        self.program.routines.push(Routine {
            name: name.text.clone(),
            span: name.span,
            scope,
            ty: self.program.types.add(TypeKind::Routine(signature)),
            result,
            body: Body::default(),
        });
        self.headings.push(heading);
        RoutineId(self.headings.len() - 1)
    }

    /// A procedure without parameters that no name calls. Its body is the caller's to give.
    pub(super) fn add_procedure(&mut self, text: SmolStr, span: Span) -> RoutineId {
        let heading = Heading {
            has_body: true,
            ..Heading::bare(TypeId::VOID)
        };
        self.add_heading(&Name { text, span }, heading)
    }

    fn routine_body(&mut self, id: RoutineId, name: &Name, block: &Node) -> Checked<Body> {
        let Routine { scope, result, .. } = self.program[id];
        let frame = Frame {
            scope,
            result,
            ..Frame::default()
        };
        self.within(frame, |this| {
            if let Some(result) = result {
                // The library's routines call their own overloads, which are in no scope.
                if !this.library.reached.is_inside {
                    this.declare(name, Symbol::OwnName(result));
                }
                if this.dialect.is_object_pascal() {
                    let (text, span) = ("Result".into(), name.span);
                    this.declare(&Name { text, span }, Symbol::Variable(result));
                }
            }
            for id in std::mem::take(&mut this.headings[id.0].parameters) {
                let (text, span) = (this.program[id].name.clone(), this.program[id].span);
                this.declare(&Name { text, span }, Symbol::Variable(id));
                this.empty_if_out(id);
            }
            this.block(block)
        })
    }

    /// An `out` parameter that is a dynamic array or an `ansistring` starts empty, as in fpc.
    fn empty_if_out(&mut self, parameter: VariableId) {
        let span = self.program[parameter].span;
        if self.program[parameter].mode == Mode::Out
            && let Ok(place) = self.variable(parameter, span)
        {
            let empty = match self.kind(place.ty) {
                TypeKind::DynamicArray(_) => Expression::nil(span),
                _ if place.ty == TypeId::ANSI_STRING => Expression::string(b"", span),
                _ => return,
            };
            let store = Expression::store(place, empty, span);
            self.frame.prologue.push(store.into());
        }
    }

    /// Reports each `forward` from the routine `first` on that has found no body.
    pub(super) fn require_bodies(&mut self, first: usize, hint: &str) {
        for row in first..self.headings.len() {
            if !std::mem::replace(&mut self.headings[row].has_body, true) {
                let Routine { name, span, .. } = &self.program.routines[row];
                let message = format!("{} has no body", quoted(name));
                self.report(
                    Diagnostic::new("unresolved-forward", message)
                        .at(*span)
                        .hint(hint),
                );
            }
        }
    }
}
