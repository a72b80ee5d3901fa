//! The skills that an answer shows, derived from the language's tokens, rules, words and errors.
//!
//! An answer is reduced to small facts, such as "`if` is a keyword" or "this `*` is the right
//! operand of `+`". Each fact of the reference belongs to a skill, and a mistake spoils only the
//! facts that it touches, wherever they stand in the answer.

mod code;
mod run;
mod tokens;
mod tree;

use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};
use smol_str::{SmolStr, format_smolstr};

use super::answer::Body;
use super::identities::Identity;
use super::mark::Strictness;
use super::reference::Reference;
use base::source::Phase;

pub(crate) use run::{OUTPUT, constructs_of};

/// Its name, as feedback shows it and as `weights` takes it.
pub(crate) type Skill = SmolStr;

/// Both lists are sorted, and may hold a fact many times.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Facts {
    /// Those that are of no skill only help to tell which program the answer is for.
    content: Vec<(Identity, Option<Skill>)>,
    /// What is left when every text or number is wrong.
    shape: Vec<Identity>,
}

impl Facts {
    /// Those of the right answer. A program that is rejected before it runs has none.
    pub fn expected(reference: &Reference, phase: Phase, strictness: &Strictness) -> Self {
        let (outcome, mut facts) = (&reference.outcome, Self::default());
        let fault = reference.fault_by(phase);
        let root = match phase == Phase::Parse && strictness.abstract_tree {
            true => reference.abstract_tree().root.as_ref(),
            false => outcome.compiled.tree.root(),
        };
        match (phase, root) {
            _ if fault.is_some_and(|fault| fault.phase != Some(Phase::Exec)) => {}
            (Phase::Lex, _) => facts.add_tokens(reference.tokens(), reference, strictness),
            (Phase::Parse, Some(root)) => facts.add_tree(root, reference, strictness),
            (Phase::Parse, None) => {}
            (Phase::Rpn, _) => facts.add_code(&outcome.compiled.rpn, reference),
            (Phase::Exec, _) => facts.add_output(outcome.run.output()),
        }
        facts.sorted()
    }

    pub(super) fn of(body: &Body, reference: &Reference, strictness: &Strictness) -> Self {
        let mut facts = Self::default();
        match body {
            Body::Tokens(tokens) => facts.add_tokens(tokens, reference, strictness),
            Body::Tree(root) => facts.add_tree(root, reference, strictness),
            Body::Code(file) => facts.add_code(file, reference),
            Body::Run(run) => facts.add_output(run.output()),
            Body::Absent => {}
        }
        facts.sorted()
    }

    fn add(&mut self, skill: impl Into<Skill>, fact: Identity) {
        self.content.push((fact, Some(skill.into())));
    }

    fn sorted(mut self) -> Self {
        self.content.sort_unstable();
        self.shape.sort_unstable();
        self
    }

    pub fn is_empty(&self) -> bool {
        self.content.is_empty()
    }

    /// Equal for two answers that say the same.
    pub fn identity(&self) -> Identity {
        Identity::of(self.stated().collect_vec())
    }

    pub fn stated(&self) -> impl ExactSizeIterator<Item = &Identity> {
        self.content.iter().map(|(fact, _)| fact)
    }

    /// For each skill of these facts, the share of its facts that `found` has too.
    pub fn shares_in(&self, found: &Self) -> BTreeMap<Skill, f64> {
        let mut counts = BTreeMap::<&Skill, (f64, f64)>::new();
        let merged = (self.content.iter())
            .merge_join_by(found.stated(), |(ours, _), theirs| ours.cmp(theirs));
        for pair in merged {
            let is_shared = pair.is_both();
            if let Some((_, Some(skill))) = pair.left() {
                let (shared, all) = counts.entry(skill).or_default();
                *shared += f64::from(is_shared);
                *all += 1.0;
            }
        }
        let share = |(skill, (shared, all)): (&Skill, (f64, f64))| (skill.clone(), shared / all);
        counts.into_iter().map(share).collect()
    }

    /// From 0 to 1: how alike two answers are in content, and in shape.
    pub fn likeness(&self, other: &Self) -> [f64; 2] {
        [
            overlap(self.stated(), other.stated()),
            overlap(self.shape.iter(), other.shape.iter()),
        ]
    }
}

/// Dice's coefficient of two sorted lists.
fn overlap<'a, List: ExactSizeIterator<Item = &'a Identity>>(one: List, other: List) -> f64 {
    let size = one.len() + other.len();
    let shared = (one.merge_join_by(other, Ord::cmp)).filter(EitherOrBoth::is_both);
    2.0 * shared.count() as f64 / size.max(1) as f64
}

/// Grouping is one idea for many rules, each of which is a skill, so it weighs as several do.
pub(crate) fn default_weight(skill: &str) -> f64 {
    match skill {
        "precedence" | "associativity" => 4.0,
        _ => 1.0,
    }
}

/// The skill of rejecting this case, if `phase` must.
pub(crate) fn rejection_of(reference: &Reference, phase: Phase) -> Option<Skill> {
    let fault = reference.fault_by(phase)?;
    Some(format_smolstr!("error {}", fault.code()))
}
