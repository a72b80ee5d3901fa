//! The piece `type(NAME, TYPE)`. The names of types have a name space of their own.
//!
//! In a group, a name may be used before its place, so it is given its type when that is first
//! needed. A type that is needed while it is being found is made of itself.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::groups::{Group, Member};
use super::name::Name;
use super::scopes::twice;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::Token;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};
use language::template::Typing;

#[derive(Default)]
pub(super) struct TypeNames<'a> {
    bindings: Vec<TypeBinding<'a>>,
    /// The bindings of each name, innermost last. Those of closed scopes are dropped when met.
    by_key: HashMap<SmolStr, Vec<usize>>,
}

struct TypeBinding<'a> {
    definition: TypeDefinition<'a>,
    scope: usize,
    group: Option<Group<'a>>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    BeingFound,
    Found(SourceType),
}

/// One `type(NAME, TYPE)` of the program.
#[derive(Clone, Copy)]
pub(super) struct TypeDefinition<'a> {
    pub name: Name<'a>,
    pub typing: Typing,
    pub instance: Instance<'a>,
}

impl PartialEq for TypeDefinition<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.name.site == other.name.site
    }
}

impl<'a> Expander<'a> {
    /// `type($2, $4)`
    pub(super) fn define_type(&mut self, definition: TypeDefinition<'a>) -> Expanded {
        if let Some(group) = self.scopes.group {
            self.enlist(group, Member::Type(definition));
            let known = self.type_binding(definition.name.text);
            if known.is_some_and(|it| self.type_names.bindings[it].group == Some(group)) {
                return Ok(());
            }
        }
        self.define_types(&[definition])
    }

    /// Declares types that see one another.
    pub(super) fn define_types(&mut self, definitions: &[TypeDefinition<'a>]) -> Expanded {
        let first = self.type_names.bindings.len();
        for &definition in definitions {
            self.bind_type(definition);
        }
        for binding in first..first + definitions.len() {
            self.bound_type(binding)?;
        }
        Ok(())
    }

    fn bind_type(&mut self, definition: TypeDefinition<'a>) {
        let (name, scope, group) = (definition.name, self.scopes.current, self.scopes.group);
        if let Some(known) = self.type_binding(name.text)
            && let rival = &self.type_names.bindings[known]
            && rival.scope == scope
            && (!self.settings.redeclare || group.is_some() && rival.group == group)
            && rival.definition != definition
            && let Some(tokens) = rival.definition.name.token.zip(name.token)
        {
            let fault = twice("duplicate-name", "the type ", "declared", tokens.into());
            self.faults.push(fault);
        }
        let TypeNames { bindings, by_key } = &mut self.type_names;
        let namesakes = by_key.entry(self.scopes.key(name.text)).or_default();
        namesakes.push(bindings.len());
        bindings.push(TypeBinding {
            definition,
            scope,
            group,
            state: State::Waiting,
        });
    }

    fn type_binding(&mut self, name: &str) -> Option<usize> {
        let TypeNames { bindings, by_key } = &mut self.type_names;
        let namesakes = by_key.get_mut(&self.scopes.key(name))?;
        let has_ended = |binding: &mut usize| !self.scopes.is_open(bindings[*binding].scope);
        while namesakes.pop_if(has_ended).is_some() {}
        namesakes.last().copied()
    }

    /// The type that the program has declared with this name, if it has.
    pub(super) fn declared_type(&mut self, name: &Token) -> Expanded<Option<SourceType>> {
        let binding = self.type_binding(name.text());
        binding.map(|it| self.bound_type(it)).transpose()
    }

    /// `named($1)`
    pub(super) fn named_type(&mut self, name: &Token) -> Expanded<SourceType> {
        if let Some(found) = self.declared_type(name)? {
            return Ok(found);
        }
        let bindings = self.type_names.bindings.iter();
        let visible = bindings.filter(|it| self.scopes.is_open(it.scope));
        let hint = (self.faults.len() < limits::SUGGESTIONS)
            .then(|| did_you_mean(name.text(), visible.map(|it| it.definition.name.text)));
        let message = format!("the type {} is not declared", quoted(name.text()));
        let fault = Diagnostic::new("unknown-type", message).at(name.span());
        self.faults.push(fault.maybe_hint(hint.flatten()));
        Ok(SourceType::UNKNOWN)
    }

    fn bound_type(&mut self, binding: usize) -> Expanded<SourceType> {
        let TypeBinding {
            definition, state, ..
        } = self.type_names.bindings[binding];
        let name = definition.name;
        match state {
            State::Found(found) => Ok(found),
            State::BeingFound => {
                let message = format!("the type {} is made of itself", quoted(name.text));
                self.report("type-cycle", message, name.span);
                self.type_names.bindings[binding].state = State::Found(SourceType::UNKNOWN);
                Ok(SourceType::UNKNOWN)
            }
            State::Waiting => self.build_types(|this| {
                this.type_names.bindings[binding].state = State::BeingFound;
                let found = this.part_type(definition.typing, definition.instance)?;
                this.learned.types.call(found, name.text);
                this.type_names.bindings[binding].state = State::Found(found);
                Ok(found)
            }),
        }
    }
}
