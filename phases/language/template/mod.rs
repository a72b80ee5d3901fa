//! The notation of a grammar's actions: each is a [`Template`] of the RPN for its production.
//!
//! `course-notes/templates.md` is its manual; `rpn::expand` gives it its meaning.

mod balance;
mod children;
mod conditions;
mod effect;
mod forms;
mod library;
mod piece;
mod reader;
mod types;

use std::sync::Arc;

use cfgrammar::PIdx;
use cfgrammar::yacc::YaccGrammar;
use smol_str::SmolStr;

use crate::load::action_range;
use crate::rewrite::has_rewrite;
use crate::{Language, Settings};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Error, Source, Span};
use reader::Reader;

pub use library::{BuiltinTemplate, Definition, Library, Prelude};
pub use piece::*;
pub use types::TypeForm;

/// The template of each production that has one.
pub struct Templates {
    templates: Vec<Option<Arc<Template>>>,
    pub library: Arc<Library>,
    /// The productions that cannot be translated. Only a language that is being marked loads with any.
    pub(crate) faults: Vec<(PIdx<u32>, Diagnostic)>,
}

#[derive(Clone, Default)]
pub struct Template {
    pub pieces: Vec<Piece>,
    /// The names of its labels, which pieces refer to by index.
    pub labels: Vec<SmolStr>,
    /// The names of its hidden variables, likewise.
    pub temporaries: Vec<SmolStr>,
    /// For each child, whether a piece refers to it.
    pub mentions: Vec<bool>,
    /// What each [`Child::Part`] leads to.
    pub paths: Vec<Path>,
    /// Each `array(…)` and the like, likewise.
    pub types: Vec<TypeForm>,
    /// The name in each `library(…)`.
    pub library_names: Vec<(SmolStr, Span)>,
    /// How often it refers to a child.
    child_uses: usize,
    /// The children that it takes for lists, in a `count` or before `[`.
    lists: Vec<Child>,
    /// Each `@^name` and `#^name` as it is written, less the `^`.
    borrowed: Vec<(String, Span)>,
    span: Span,
}

impl Templates {
    /// See [`expect_sound`](Self::expect_sound) for their faults.
    pub fn read(grammar: &YaccGrammar<u32>, settings: &Settings, file: &Source) -> Self {
        let mut faults = Vec::new();
        let mut read_one = |production: PIdx<u32>| {
            let range = action_range(grammar, production, file);
            let range = range.filter(|_| !has_rewrite(grammar, production))?;
            // The end of the input has no node.
            let end = cfgrammar::Symbol::Token(grammar.eof_token_idx());
            let children = grammar.prod(production).iter().filter(|&&it| it != end);
            let reader = Reader::new(file, range.clone(), children.count());
            let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
            let template = if settings.is_list(rule) {
                let message = format!("`{rule}` is written flat, so it cannot have a template");
                let hint = "write `$n[ $ ... ]` where the list is used, or take it out of `lists`";
                Err(reader.fault("bad-template", message, range).hint(hint))
            } else {
                reader.template()
            };
            template
                .map(Arc::new)
                .map_err(|fault| faults.push((production, fault)))
                .ok()
        };
        let templates = grammar.iter_pidxs().map(&mut read_one).collect();
        let mut library = Library::read(grammar, settings, file);
        let builtins = library.all_builtins();
        let unbalanced = Vec::from_iter(builtins.filter_map(|it| balance::builtin(it).err()));
        library.faults.extend(unbalanced);
        let library = Arc::new(library);
        let mut all = Self {
            templates,
            library,
            faults,
        };
        // These checks compare templates, so they need all of them.
        if all.faults.is_empty() && settings.translator.is_none() {
            let unbalanced = balance::check(grammar, &all, settings, file).err();
            all.faults = all.unlent().into_iter().chain(unbalanced).collect();
        }
        all
    }

    /// For each rule, the number of values that its code adds to the stack, if that is known.
    pub fn rule_effects(&self, language: &Language) -> Vec<Option<i64>> {
        balance::rule_effects(&language.syntax.grammar, self, &language.settings)
    }

    /// The faults of children, which take the spellings of tokens to find.
    pub(crate) fn check_children(&mut self, language: &Language) {
        let faults = children::check(language, self);
        // A wrong child unbalances the stack too, and is the better clue.
        if !faults.is_empty() {
            self.faults
                .retain(|(_, fault)| fault.code() != "stack-effect");
        }
        self.faults.extend(faults);
    }

    /// One fault hides those of stack effects, which are now sought among the other templates.
    pub(crate) fn find_all_faults(
        &mut self,
        grammar: &YaccGrammar<u32>,
        settings: &Settings,
        file: &Source,
    ) {
        while let Err(fault) = balance::check(grammar, self, settings, file) {
            self.faults.push(fault);
        }
    }

    /// Refuses the faults of the library, and of the productions that `is_needed`. `file` is the grammar's.
    pub fn expect_sound(
        &self,
        file: &Source,
        is_needed: impl Fn(PIdx<u32>) -> bool,
    ) -> Result<(), Error> {
        let needed = (self.faults.iter()).filter(|(production, _)| is_needed(*production));
        let mut faults = Vec::from_iter(needed.map(|(_, fault)| fault.clone()));
        faults.extend(self.library.faults.iter().cloned());
        faults.sort_by_key(Diagnostic::position);
        match faults.is_empty() {
            true => Ok(()),
            false => Err(Error::within(file, faults)),
        }
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty() || !self.library.faults.is_empty()
    }

    fn is_faulty(&self, production: PIdx<u32>) -> bool {
        self.faults.iter().any(|(faulty, _)| *faulty == production)
    }

    pub fn get(&self, production: PIdx<u32>) -> Option<&Template> {
        self.templates[usize::from(production)].as_deref()
    }

    /// Those of the productions, and then those of the builtins.
    pub fn all(&self) -> impl Iterator<Item = &Template> {
        let builtins = self.library.all_builtins().map(|builtin| &builtin.template);
        self.templates
            .iter()
            .filter_map(Option::as_deref)
            .chain(builtins)
    }

    /// The builtins of one name, in the order written.
    pub fn builtins(&self, name: &str) -> &[BuiltinTemplate] {
        self.library.builtins(name)
    }

    /// The same but for one template, which is not checked.
    pub fn with(&self, production: PIdx<u32>, template: Template) -> Self {
        let (mut templates, faults) = (self.templates.clone(), self.faults.clone());
        templates[usize::from(production)] = Some(Arc::new(template));
        let library = self.library.clone();
        Self {
            templates,
            library,
            faults,
        }
    }

    /// A fault for each `@^name` or `#^name` that no template could lend.
    fn unlent(&self) -> Vec<(PIdx<u32>, Diagnostic)> {
        let lent = Vec::from_iter(self.templates.iter().flatten().flat_map(|it| it.lent()));
        let mut faults = Vec::new();
        for (template, production) in self.templates.iter().zip((0..).map(PIdx)) {
            let borrowed = template.iter().flat_map(|template| &template.borrowed);
            for (name, span) in borrowed.filter(|(name, _)| !lent.contains(name)) {
                let message = format!("no template has a {} of its own", quoted(name));
                let hint = did_you_mean(name, lent.iter().map(String::as_str));
                let fault = Diagnostic::new("bad-template", message).at(*span);
                faults.push((production, fault.maybe_hint(hint)));
            }
        }
        faults
    }
}

impl Template {
    /// Its pieces, each before those in its brackets.
    pub fn walk(&self) -> impl Iterator<Item = &Piece> {
        let mut pending = Vec::from_iter(self.pieces.iter().rev());
        std::iter::from_fn(move || {
            let piece = pending.pop()?;
            pending.extend(piece.bodies().into_iter().flatten().rev());
            Some(piece)
        })
    }

    /// Whether it is only the code of these children, in this order.
    pub fn is_just(&self, children: impl IntoIterator<Item = usize>) -> bool {
        let expanded = self.pieces.iter().map(|piece| match piece {
            Piece::Code(Child::Numbered(index)) => Some(*index),
            _ => None,
        });
        expanded.eq(children.into_iter().map(Some))
    }

    /// Its `@name`s and `#name`s, which the constructs inside it can borrow.
    pub fn lent(&self) -> impl Iterator<Item = String> {
        let labels = self.labels.iter().map(|name| format!("@{name}"));
        labels.chain(self.temporaries.iter().map(|name| format!("#{name}")))
    }
}
