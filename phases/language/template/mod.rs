//! The notation of a grammar's actions: each is a [`Template`] of the RPN for its production.
//!
//! `course-notes/templates.md` is its manual; `rpn::expand` gives it its meaning.

mod balance;
mod forms;
mod reader;

use std::ops::Range;
use std::sync::Arc;

use cfgrammar::PIdx;
use cfgrammar::yacc::YaccGrammar;
use serde::Deserialize;
use smol_str::SmolStr;

use super::Settings;
use crate::load::action_range;
use crate::rewrite::has_rewrite;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Encoding, Error, Source, Span};
use base::words::{Builtin, Literal, Type, Word, text};
use reader::Reader;

/// The template of each production that has one.
pub struct Templates {
    templates: Vec<Option<Arc<Template>>>,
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
    /// Each `@^name` and `#^name` as it is written, less the `^`.
    borrowed: Vec<(String, Span)>,
    span: Span,
}

#[derive(Clone)]
pub enum Piece {
    /// `$2`
    Code(Child),
    /// `u$1`: the unary form of the operator that a child spells.
    Unary(Child),
    /// `text($1)`
    Text(Child),
    /// `same($2, $9)`
    Same(Child, Child),
    /// `$3[ … ]`
    Each(Each),
    /// `@end`
    Label(Label),
    /// `@end:`
    Place(Label),
    /// `#limit`
    Temporary(usize),
    /// `#^limit`
    OuterTemporary(SmolStr),
    /// `JF`
    Word(Word),
    /// `system.sqrt`
    Builtin(Builtin),
    /// `1`
    Constant(Constant),
    /// `declare($1, $3)`
    Declare(Declaration, Child, Typing),
    /// `typed($1)[ … ]`
    Typed(Typing, Vec<Piece>),
    /// `scope[ … ]`
    Scope(Vec<Piece>),
    /// `function($2, $1)[ … ]`
    Function(Child, Typing, Vec<Piece>),
    /// `call($1, $3)`
    Call(Callee, Vec<Child>),
    /// `return($2)`
    Return(Option<Child>),
    /// `result`
    Result,
}

#[derive(Clone, Copy)]
pub enum Child {
    /// `$n`, counted from 0 here.
    Numbered(usize),
    /// `$`: the item of the innermost `$n[ … ]`.
    Item,
}

/// Pieces that are expanded once for each item of a list.
#[derive(Clone)]
pub struct Each {
    pub list: Child,
    pub body: Vec<Piece>,
    /// The labels and hidden variables that are fresh for each item.
    pub labels: Vec<usize>,
    pub temporaries: Range<usize>,
}

#[derive(Clone)]
pub enum Label {
    /// `@end`
    Own(usize),
    /// `@^break`
    Outer(SmolStr),
    /// `@$2`
    Named(Child),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Declaration {
    /// `declare`
    Explicit,
    /// `implicit`
    Implicit,
    /// `parameter`
    Parameter,
}

/// `const $1`
#[derive(Clone, Copy, Default)]
pub struct Typing {
    pub source: TypeSource,
    pub is_constant: bool,
    pub is_reference: bool,
}

#[derive(Clone, Copy, Default)]
pub enum TypeSource {
    #[default]
    Absent,
    Named(Type),
    SpelledBy(Child),
    /// `^`: that of the enclosing `typed`.
    Outer,
}

#[derive(Clone)]
pub enum Callee {
    SpelledBy(Child),
    Named(SmolStr),
}

/// A constant as RPN spells it.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Constant {
    pub text: SmolStr,
    pub kind: Type,
}

impl TryFrom<String> for Constant {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let kind = match text::string(&text, Encoding::UTF_8) {
            Some((_, "")) => Type::Text,
            _ => Literal::parse(&text, Type::Any)?.kind(),
        };
        let text = text.into();
        Ok(Self { text, kind })
    }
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
        let mut all = Self { templates, faults };
        // These checks compare templates, so they need all of them.
        if all.faults.is_empty() && settings.translator.is_none() {
            let unbalanced = balance::check(grammar, &all, settings, file).err();
            all.faults = all.unlent().into_iter().chain(unbalanced).collect();
        }
        all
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

    /// Refuses the faults of the productions that `is_needed`. `file` is the grammar's.
    pub fn expect_sound(
        &self,
        file: &Source,
        is_needed: impl Fn(PIdx<u32>) -> bool,
    ) -> Result<(), Error> {
        let needed = (self.faults.iter()).filter(|(production, _)| is_needed(*production));
        let mut faults = Vec::from_iter(needed.map(|(_, fault)| fault.clone()));
        faults.sort_by_key(Diagnostic::position);
        match faults.is_empty() {
            true => Ok(()),
            false => Err(Error::within(file, faults)),
        }
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    fn is_faulty(&self, production: PIdx<u32>) -> bool {
        self.faults.iter().any(|(faulty, _)| *faulty == production)
    }

    pub fn get(&self, production: PIdx<u32>) -> Option<&Template> {
        self.templates[usize::from(production)].as_deref()
    }

    /// The same but for one template, which is not checked.
    pub fn with(&self, production: PIdx<u32>, template: Template) -> Self {
        let (mut templates, faults) = (self.templates.clone(), self.faults.clone());
        templates[usize::from(production)] = Some(Arc::new(template));
        Self { templates, faults }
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
    /// Its `@name`s and `#name`s, which the constructs inside it can borrow.
    pub fn lent(&self) -> impl Iterator<Item = String> {
        let labels = self.labels.iter().map(|name| format!("@{name}"));
        labels.chain(self.temporaries.iter().map(|name| format!("#{name}")))
    }
}
