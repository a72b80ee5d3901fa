//! The prelude: the part of a language's library that is written in the language itself.
//!
//! It is expanded whole just once, to find its mistakes and what each definition declares and uses.
//! A program then gets only the definitions that it needs. Their tokens have lost their positions
//! by then, so that a fault in their code is shown at the program's call.

use std::collections::BTreeSet;
use std::mem::{replace, take};

use smol_str::SmolStr;

use super::foresight::Foresight;
use super::{Expanded, Expander};
use base::files::{Node, Token};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};
use language::Language;
use language::template::{Definition, Templates};

/// The definitions in the prelude's tree, or else the library's faults, at their places in the `.y`.
pub(crate) fn survey(
    root: Option<Node>,
    language: &Language,
    templates: &Templates,
) -> Result<Vec<Definition>, Vec<Diagnostic>> {
    let mut nodes = Vec::new();
    if let Some((root, prelude)) = root.zip(templates.library.prelude.as_ref()) {
        split(root, &prelude.rule, &mut nodes, language)?;
    }
    let names = names_in(&nodes, language, templates)?;
    let definitions = nodes.into_iter().zip(names).map(|(mut node, names)| {
        forget_positions(&mut node);
        Definition {
            node,
            is_always_needed: names.has_marks || names.declared.is_empty(),
            declares: names.declared,
            uses: names.used,
        }
    });
    Ok(definitions.collect())
}

/// The library's names in one definition, by their keys.
struct Names {
    declared: Vec<SmolStr>,
    used: Vec<SmolStr>,
    has_marks: bool,
}

/// The numbers of the definitions of these `names`, and of those that they need in turn.
pub(super) fn needed_definitions(
    templates: &Templates,
    mut names: BTreeSet<SmolStr>,
) -> BTreeSet<usize> {
    let mut needed = BTreeSet::new();
    loop {
        let count = needed.len();
        // A definition mostly uses earlier ones.
        for (number, definition) in templates.library.definitions().iter().enumerate().rev() {
            let is_named = definition.declares.iter().any(|it| names.contains(it));
            if (is_named || definition.is_always_needed) && needed.insert(number) {
                names.extend(definition.uses.iter().cloned());
            }
        }
        if needed.len() == count {
            return needed;
        }
    }
}

/// Collects the outermost nodes of `rule`. Only punctuation may stand outside them.
fn split(
    node: Node,
    rule: &str,
    found: &mut Vec<Node>,
    language: &Language,
) -> Result<(), Vec<Diagnostic>> {
    let settings = &language.settings;
    match node {
        Node::Branch(ref branch) if branch.rule == rule => found.push(node),
        Node::Branch(mut branch) => {
            for child in take(&mut branch.children) {
                limits::descend(|| split(child, rule, found, language))?;
            }
        }
        Node::Leaf(token) => {
            if settings.is_name(token.kind()) || settings.constants.contains_key(token.kind()) {
                let message =
                    format!("this stands in no `{rule}`, so the prelude would never run it");
                return Err(vec![
                    Diagnostic::new("bad-library", message).at(token.span()),
                ]);
            }
        }
    }
    Ok(())
}

/// Expands the whole prelude.
fn names_in(
    nodes: &[Node],
    language: &Language,
    templates: &Templates,
) -> Result<Vec<Names>, Vec<Diagnostic>> {
    let (mut foreseen, mut faults) = (Foresight::default(), Vec::new());
    for _ in 0..limits::EXPANSION_PASSES {
        let mut pass = Expander::new(language, templates, foreseen, 0);
        pass.begin_library().map_err(|fault| vec![fault])?;
        let names = nodes.iter().map(|node| pass.names_of(node));
        let names: Vec<_> = names
            .collect::<Expanded<_>>()
            .map_err(|fault| vec![fault])?;
        pass.end_pass();
        pass.expect_defined(nodes, &names);
        // A later pass only mends the uses of what is declared further on.
        if pass.faults.is_empty() {
            return Ok(names);
        }
        faults = take(&mut pass.faults);
        if pass.learned == pass.foreseen {
            break;
        }
        foreseen = take(&mut pass.learned);
    }
    Err(faults)
}

fn forget_positions(root: &mut Node) {
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        match node {
            Node::Branch(branch) => pending.extend(&mut branch.children),
            Node::Leaf(token) => (token.line, token.column) = (0, 0),
        }
    }
}

impl<'a> Expander<'a> {
    /// Opens the library's scope.
    pub(super) fn begin_library(&mut self) -> Expanded {
        let private = self.templates.library.private.iter();
        self.scopes.private = private.map(|(name, _)| self.scopes.key(name)).collect();
        self.scopes.open_library();
        self.foresee_functions();
        self.make_builtin_values()
    }

    /// Writes the code of the definitions that the last pass needed.
    pub(super) fn prelude(&mut self) -> Expanded {
        let definitions = self.templates.library.definitions();
        self.scopes.prelude = definitions;
        // Other templates, such as the grader's broken ones, are for the program alone.
        let own = self.language.templates.as_ref().unwrap_or(self.templates);
        let other = replace(&mut self.templates, own);
        let used = take(&mut self.scopes.used_in_library);
        for number in self.foreseen.definitions.clone() {
            self.node(&definitions[number].node)?;
        }
        (self.templates, self.scopes.used_in_library) = (other, used);
        Ok(())
    }

    fn names_of(&mut self, definition: &'a Node) -> Expanded<Names> {
        // What was declared ahead of its place is noted again at its place.
        self.scopes.declared_in_library.clear();
        self.scopes.used_in_library.clear();
        let first_function = self.functions.len();
        self.node(definition)?;
        for function in &self.functions[first_function..] {
            if !function.is_value && function.outer_scope == self.scopes.current {
                let key = self.scopes.key(function.name.text);
                self.scopes.declared_in_library.insert(key);
            }
        }
        let declared = Vec::from_iter(take(&mut self.scopes.declared_in_library));
        Ok(Names {
            has_marks: declared.iter().any(|it| self.scopes.mark_of(it).is_some()),
            declared,
            used: Vec::from_iter(take(&mut self.scopes.used_in_library)),
        })
    }

    /// Reports the names that the language's files use, and that its library lacks.
    fn expect_defined(&mut self, nodes: &[Node], names: &[Names]) {
        let library = &self.templates.library;
        let builtins = library.all_builtins().map(|it| self.scopes.key(&it.name));
        let declared = names.iter().flat_map(|it| it.declared.iter().cloned());
        let known = BTreeSet::from_iter(builtins.chain(declared));

        let listed = self
            .templates
            .all()
            .flat_map(|it| &it.library_names)
            .chain(&library.private);
        let mut wanted = Vec::from_iter(listed.map(|(name, span)| (name.as_str(), *span)));
        // Elsewhere the use of an unknown name has been reported.
        let late = nodes
            .iter()
            .zip(names)
            .filter(|_| self.scopes.has_late_globals);
        for (node, Names { used, .. }) in late {
            for name in used
                .iter()
                .filter(|name| self.scopes.in_library(name).is_some())
            {
                let is_use = |token: &&Token| self.scopes.key(token.text()) == *name;
                let token = (!known.contains(name)).then(|| node.leaves().find(is_use));
                wanted.extend(token.flatten().map(|it| (it.text(), it.span())));
            }
        }
        for (name, span) in wanted {
            if !known.contains(&self.scopes.key(name)) {
                let message = format!("the language's library has no {}", quoted(name));
                let hint = did_you_mean(name, known.iter().map(SmolStr::as_str));
                let fault = Diagnostic::new("undeclared-name", message).at(span);
                self.faults.push(fault.maybe_hint(hint));
            }
        }
    }
}
