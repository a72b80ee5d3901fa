//! Labels and hidden variables: a node's own, an enclosing construct's (as `break` needs), and
//! those that the program names (as `goto` does).

use std::collections::BTreeSet;
use std::mem::{replace, take};
use std::ptr;

use cfgrammar::Symbol;
use smol_str::{SmolStr, format_smolstr};

use super::foresight::Site;
use super::scopes::twice;
use super::{Expanded, Expander, Instance};
use crate::code::LabelId;
use base::files::rpn::Mode;
use base::files::{Branch, Token};
use base::source::names::{did_you_mean, one_of, quoted};
use base::source::{Diagnostic, Position, limits};
use language::template::{Child, Each, Label, Template};

/// What one node has of its template's labels and hidden variables.
pub(super) struct Construct<'a> {
    branch: &'a Branch,
    template: &'a Template,
    labels: Vec<LabelId>,
    /// Labels that have been replaced by fresh ones.
    spent: Vec<LabelId>,
    /// The rows of those that are in use.
    temporaries: Vec<Option<usize>>,
}

/// A label that the program names.
pub(super) struct NamedLabel<'a> {
    id: LabelId,
    place: Option<&'a Token>,
    jumps: Vec<&'a Token>,
}

impl<'a> Expander<'a> {
    pub(super) fn open_construct(&mut self, instance: Instance<'a>) {
        let (branch, template) = (instance.branch, instance.template);
        if !template.labels.is_empty() || !template.temporaries.is_empty() {
            let labels = template.labels.iter().map(|_| self.code.fresh_label());
            self.constructs.push(Construct {
                branch,
                template,
                labels: labels.collect(),
                spent: Vec::new(),
                temporaries: vec![None; template.temporaries.len()],
            });
        }
    }

    pub(super) fn close_construct(&mut self, instance: Instance<'a>) {
        for construct in self.constructs.drain(instance.construct..) {
            self.code.list([construct.spent, construct.labels].concat());
        }
    }

    /// Starts the next item of a `$n[ … ]`.
    pub(super) fn renew(&mut self, each: &Each, instance: Instance<'a>) {
        for &index in &each.labels {
            self.renew_label(instance.construct, index);
        }
        for index in each.temporaries.clone() {
            self.constructs[instance.construct].temporaries[index] = None;
        }
    }

    fn own_label(&self, construct: usize, index: usize) -> LabelId {
        self.constructs[construct].labels[index]
    }

    fn renew_label(&mut self, construct: usize, index: usize) {
        let (owner, fresh) = (&mut self.constructs[construct], self.code.fresh_label());
        owner.spent.push(replace(&mut owner.labels[index], fresh));
    }

    /// `@end`
    pub(super) fn label(&mut self, label: &Label, instance: Instance<'a>) -> Expanded {
        let id = match label {
            Label::Own(index) => self.own_label(instance.construct, *index),
            Label::Outer(name) => match self.label_lender(name, instance)? {
                Some((construct, index)) => self.own_label(construct, index),
                None => {
                    let stray = self.code.fresh_label();
                    self.body.strays.push(stray);
                    stray
                }
            },
            Label::Named(child) => {
                let (token, label) = self.named_label(*child, instance)?;
                label.jumps.push(token);
                label.id
            }
        };
        self.jump_label(id, instance.position());
        Ok(())
    }

    /// `@end:`
    pub(super) fn place(&mut self, label: &Label, instance: Instance<'a>) -> Expanded {
        match label {
            Label::Own(index) => self.land(self.own_label(instance.construct, *index)),
            Label::Outer(name) => {
                if let Some((construct, index)) = self.label_lender(name, instance)? {
                    // Where the lender has placed it already, no later place will come.
                    let is_behind = self.code.is_placed(self.own_label(construct, index));
                    if is_behind {
                        self.renew_label(construct, index);
                    }
                    self.land(self.own_label(construct, index));
                    if !is_behind {
                        self.renew_label(construct, index);
                    }
                }
            }
            Label::Named(child) => {
                let (token, label) = self.named_label(*child, instance)?;
                let (id, first) = (label.id, *label.place.get_or_insert(token));
                if !ptr::eq(first, token) {
                    let fault = twice("duplicate-label", "the label ", "defined", [first, token]);
                    self.faults.push(fault);
                } else if !self.code.is_placed(id) {
                    self.code.call_label(id, token.text());
                    self.land(id);
                }
            }
        }
        Ok(())
    }

    fn named_label(
        &mut self,
        child: Child,
        instance: Instance<'a>,
    ) -> Expanded<(&'a Token, &mut NamedLabel<'a>)> {
        let token = self.spelling(instance.child(child), instance.branch)?;
        let mut key = self.scopes.key(token.text());
        if let Ok(number) = key.parse::<u64>() {
            key = format_smolstr!("{number}");
        }
        let label = self.body.labels.entry(key).or_insert_with(|| NamedLabel {
            id: self.code.fresh_label(),
            place: None,
            jumps: Vec::new(),
        });
        Ok((token, label))
    }

    /// Ends a function or the main code. A jump that has nowhere to go is reported, and lands
    /// here so that the rest can be checked.
    pub(super) fn end_body(&mut self) {
        let mut listed = take(&mut self.body.strays);
        let labels = &self.body.labels;
        for label in labels.values() {
            listed.push(label.id);
            for jump in label.jumps.iter().filter(|_| label.place.is_none()) {
                let placed = labels.values().filter_map(|it| Some(it.place?.text()));
                let hint = (self.faults.len() < limits::SUGGESTIONS)
                    .then(|| did_you_mean(jump.text(), placed));
                let message = format!("the label {} is not defined", quoted(jump.text()));
                let fault = Diagnostic::new("undefined-label", message).at(jump.span());
                self.faults.push(fault.maybe_hint(hint.flatten()));
            }
        }
        for &label in &listed {
            if !self.code.is_placed(label) {
                self.land(label);
            }
        }
        self.code.list(listed);
    }

    /// `#limit`
    pub(super) fn temporary(&mut self, construct: usize, index: usize, position: Position) {
        let owner = &self.constructs[construct];
        let (known, name) = (owner.temporaries[index], &owner.template.temporaries[index]);
        let site = Site::new(owner.branch, name);
        let row = known.unwrap_or_else(|| {
            let name = format_smolstr!("{name}#{}", self.scopes.variables.len());
            let row = self.scopes.add_variable(name, None, Mode::Temporary);
            self.scopes.variables[row].site = Some(site);
            self.new_cell(row, position);
            row
        });
        self.constructs[construct].temporaries[index] = Some(row);
        self.variable(row, position);
    }

    /// `#^limit`
    pub(super) fn outer_temporary(&mut self, name: &str, instance: Instance<'a>) -> Expanded {
        match self.lender(
            name,
            |own| &own.temporaries,
            self.body.first_lender,
            instance,
        )? {
            Some((construct, index)) => self.temporary(construct, index, instance.position()),
            None => self.stand_in(),
        }
        Ok(())
    }

    fn label_lender(
        &mut self,
        name: &str,
        instance: Instance<'a>,
    ) -> Expanded<Option<(usize, usize)>> {
        self.lender(name, |own| &own.labels, self.body.first_construct, instance)
    }

    /// The nearest enclosing construct from `first` on that has `name` among its `names`, and the
    /// name's index there. If there is none, that is reported.
    fn lender(
        &mut self,
        name: &str,
        names: fn(&Template) -> &[SmolStr],
        first: usize,
        instance: Instance<'a>,
    ) -> Expanded<Option<(usize, usize)>> {
        let index_in = |template: &Template| names(template).iter().position(|own| own == name);
        let mut enclosing = (first..instance.construct).rev();
        let found = enclosing.find_map(|at| Some((at, index_in(self.constructs[at].template)?)));
        let searched = instance.construct.saturating_sub(first + enclosing.len());
        self.charge(searched, instance.branch)?;
        if found.is_none() {
            let lenders = one_of(self.keywords(|template| index_in(template).is_some()));
            let message = format!("{} can stand only inside {lenders}", instance.name());
            let fault = Diagnostic::new("misplaced", message).at(instance.span());
            if self.faults.last() != Some(&fault) {
                self.faults.push(fault);
            }
        }
        Ok(found)
    }

    /// The first keyword, or else the rule, of each production whose template is wanted.
    fn keywords(&self, is_wanted: impl Fn(&Template) -> bool) -> BTreeSet<String> {
        let (language, grammar) = (self.language, &self.language.syntax.grammar);
        let keyword = |symbol: &Symbol<u32>| match *symbol {
            Symbol::Token(it) => language.spellings(grammar.token_name(it)?).first().copied(),
            Symbol::Rule(_) => None,
        };
        let is_word = |text: &&str| text.starts_with(char::is_alphabetic);
        grammar
            .iter_pidxs()
            .filter(|&production| self.templates.get(production).is_some_and(&is_wanted))
            .map(|production| {
                let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
                let mut keywords = grammar.prod(production).iter().filter_map(keyword);
                quoted(keywords.find(is_word).unwrap_or(rule))
            })
            .collect()
    }
}
