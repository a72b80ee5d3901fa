//! Declarations of procedures and functions: headings, overloads, `forward` and bodies.

use super::scopes::{Symbol, duplicate};
use super::{Checker, Frame};
use crate::model::{
    Body, Checked, Expression, Mode, Parameter, Routine, RoutineId, Scope, ScopeId, Signature,
    Storage, TypeId, TypeKind, Value, VariableId,
};
use crate::syntax::{self, Name};
use base::source::names::quoted;
use base::source::{Diagnostic, Span};

/// A routine's first declaration.
pub(super) struct Heading {
    pub span: Span,
    pub signature: Signature,
    /// Of each parameter.
    pub defaults: Defaults,
    parameters: Vec<(Name, VariableId)>,
    pub is_overload: bool,
    has_body: bool,
}

/// The default value of each parameter that has one.
type Defaults = Vec<Option<Checked<Expression>>>;

impl Checker {
    pub(super) fn routine(&mut self, node: &syntax::Routine) {
        let (signature, defaults) = self.signature(&node.signature);
        let id = match self.announced(node, &signature) {
            Some(id) => id,
            None => self.add_routine(node, signature, defaults),
        };
        if let Some(block) = &node.block {
            self.headings[id.0].has_body = true;
            self.program.routines[id.0].body = self.routine_body(id, &node.name, block);
        }
    }

    pub(super) fn signature(&mut self, node: &syntax::Signature) -> (Signature, Defaults) {
        let (mut parameters, mut defaults) = (Vec::new(), Defaults::new());
        for group in &node.parameters {
            let ty = self.type_or_faulty(&group.of);
            let mode = match group.mode {
                syntax::Mode::Value => Mode::Value,
                syntax::Mode::Var => Mode::Var,
                syntax::Mode::Out => Mode::Out,
                syntax::Mode::Const => Mode::Const,
            };
            if self.types().is_file(ty) && !mode.takes_place() {
                _ = self.fail::<()>(
                    "wrong-kind",
                    "a file must be a `var` parameter",
                    group.of.span,
                );
            }
            let default = group
                .default
                .as_ref()
                .map(|node| self.default_value(node, ty, mode));
            for name in &group.names {
                if default.is_none() && defaults.last().is_some_and(Option::is_some) {
                    let name_text = quoted(&name.text);
                    let message = format!("{name_text} needs a default, as the one before it has");
                    _ = self.fail::<()>("bad-default", message, name.span);
                }
                let name = name.text.clone();
                parameters.push(Parameter { name, ty, mode });
                defaults.push(default.clone());
            }
        }
        let result = match &node.result {
            Some(written) => self.result_type(written),
            None if node.is_function => TypeId::FAULTY,
            None => TypeId::VOID,
        };
        (Signature { parameters, result }, defaults)
    }

    fn default_value(
        &mut self,
        node: &syntax::Expression,
        ty: TypeId,
        mode: Mode,
    ) -> Checked<Expression> {
        if mode.takes_place() {
            return self.fail(
                "bad-default",
                "a `var` or `out` parameter has no default",
                node.span,
            );
        }
        let value = self.expression(node)?;
        let value = self.convert(value, ty)?;
        self.known_value(&value).map(|_| value)
    }

    fn result_type(&mut self, node: &syntax::Type) -> TypeId {
        let ty = self.type_or_faulty(node);
        if self.types().is_file(ty) {
            _ = self.fail::<()>("wrong-kind", "a function cannot return a file", node.span);
        }
        ty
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

    /// The `forward` declaration that this body belongs to.
    fn announced(&mut self, node: &syntax::Routine, signature: &Signature) -> Option<RoutineId> {
        node.block.as_ref()?;
        let overloads = self.overloads(&node.name).iter().copied();
        let waiting: Vec<_> = overloads
            .filter(|id| !self.headings[id.0].has_body)
            .collect();
        let is_twin =
            |id: &&RoutineId| self.takes_same_types(&self.headings[id.0].signature, signature);
        let twin = waiting.iter().find(is_twin).copied();
        // Turbo Pascal lets the body leave out what `forward` has said.
        if node.signature.parameters.is_empty() && node.signature.result.is_none() {
            return twin.or(waiting.first().copied()).filter(|id| {
                (self.headings[id.0].signature.result != TypeId::VOID) == node.signature.is_function
            });
        }
        let earlier = &self.headings[twin?.0];
        let mut pairs = earlier
            .signature
            .parameters
            .iter()
            .zip(&signature.parameters);
        let agrees = pairs.all(|(a, b)| a.mode == b.mode && a.name.eq_ignore_ascii_case(&b.name));
        if !agrees || !self.is_same_type(earlier.signature.result, signature.result) {
            let name = quoted(&node.name.text);
            let message = format!("the heading of {name} differs from its `forward` declaration");
            let fault = Diagnostic::new("forward-mismatch", message)
                .at(node.name.span)
                .note_at(earlier.span, "declared here");
            self.report(fault);
            self.headings[twin?.0].has_body = true;
            // The body is checked against its own heading, under a name that nothing calls.
            let defaults = vec![None; signature.parameters.len()];
            return Some(self.add_heading(node, signature.clone(), defaults));
        }
        twin
    }

    /// Whether no call could tell two routines apart.
    fn takes_same_types(&self, one: &Signature, other: &Signature) -> bool {
        let mut pairs = one.parameters.iter().zip(&other.parameters);
        one.parameters.len() == other.parameters.len()
            && pairs.all(|(one, other)| self.is_same_type(one.ty, other.ty))
    }

    fn add_routine(
        &mut self,
        node: &syntax::Routine,
        signature: Signature,
        defaults: Defaults,
    ) -> RoutineId {
        let name = &node.name;
        if node.signature.is_function && node.signature.result.is_none() {
            let message = format!("the function {} needs a result type", quoted(&name.text));
            _ = self.fail::<()>("missing-result", message, name.span);
        }
        let overloads = self.overloads(name);
        let is_first = overloads.is_empty();
        let mut others = overloads.iter().map(|id| &self.headings[id.0]);
        let twin = others.find(|other| self.takes_same_types(&other.signature, &signature));
        let twin = twin.map(|twin| twin.span);
        let id = self.add_heading(node, signature, defaults);
        if let Some(earlier) = twin {
            self.report(duplicate(name, earlier).hint("overloads must differ in their parameters"));
            self.headings[id.0].has_body = true;
        } else if is_first {
            self.declare(name, Symbol::Routines(vec![id]));
        } else if let Some(binding) = self.names.innermost(&name.key())
            && let Symbol::Routines(overloads) = &mut binding.symbol
        {
            overloads.push(id);
        }
        id
    }

    /// Adds the rows of a routine: its scope, its parameters and its result.
    fn add_heading(
        &mut self,
        node: &syntax::Routine,
        signature: Signature,
        defaults: Defaults,
    ) -> RoutineId {
        let name = &node.name.text;
        let scope = ScopeId(self.program.scopes.len());
        self.program.scopes.push(Scope {
            name: name.clone(),
            level: self.program[self.frame.scope].level + 1,
            parent: Some(self.frame.scope),
        });
        let written = node
            .signature
            .parameters
            .iter()
            .flat_map(|group| &group.names);
        let parameters = written.zip(&signature.parameters).map(|(name, parameter)| {
            let storage = Storage::Parameter(parameter.mode);
            (
                name.clone(),
                self.add_variable(name, parameter.ty, scope, storage),
            )
        });
        let parameters = parameters.collect();
        let result = (signature.result != TypeId::VOID)
            .then(|| self.add_variable(&node.name, signature.result, scope, Storage::Result));
        let ty = self.program.types.add(TypeKind::Routine(signature.clone()));
        self.program.routines.push(Routine {
            name: name.clone(),
            span: node.name.span,
            scope,
            ty,
            result,
            body: Body::default(),
        });
        self.headings.push(Heading {
            span: node.name.span,
            signature,
            defaults,
            parameters,
            is_overload: node.is_overload,
            has_body: false,
        });
        RoutineId(self.headings.len() - 1)
    }

    fn routine_body(&mut self, id: RoutineId, name: &Name, block: &syntax::Block) -> Body {
        let Routine { scope, result, .. } = self.program[id];
        let frame = Frame {
            scope,
            result,
            ..Frame::default()
        };
        self.within(frame, |this| {
            if let Some(result) = result {
                this.declare(name, Symbol::OwnName(result));
                if this.dialect.is_object_pascal() {
                    let (text, span) = ("Result".into(), name.span);
                    this.declare(&Name { text, span }, Symbol::Variable(result));
                }
            }
            for (name, variable) in std::mem::take(&mut this.headings[id.0].parameters) {
                this.declare(&name, Symbol::Variable(variable));
                this.empty_if_out(variable, name.span);
            }
            this.block(block)
        })
    }

    /// An `out` parameter that is a dynamic array or an `ansistring` starts empty, as in fpc.
    fn empty_if_out(&mut self, parameter: VariableId, span: Span) {
        if self.program[parameter].storage == Storage::Parameter(Mode::Out)
            && let Ok(place) = self.variable(parameter, span)
        {
            let empty = match self.kind(place.ty) {
                TypeKind::Dynamic(_) => Expression::constant(Value::Nil, TypeId::NIL, span),
                _ if place.ty == TypeId::ANSI_STRING => Expression::string(b"", span),
                _ => return,
            };
            let store = Expression::store(place, empty, span);
            self.frame.prologue.push(store.into());
        }
    }

    /// Reports each `forward` from the routine `first` on that has found no body.
    pub(super) fn require_bodies(&mut self, first: usize) {
        for row in first..self.headings.len() {
            if !std::mem::replace(&mut self.headings[row].has_body, true) {
                let name = quoted(&self.program.routines[row].name);
                let fault = Diagnostic::new("unresolved-forward", format!("{name} has no body"))
                    .at(self.headings[row].span)
                    .hint(
                        "after `forward`, declare it again in this block with the same parameters",
                    );
                self.report(fault);
            }
        }
    }
}
