//! The textbook's transformations, which rewrite a grammar and keep its language.
//!
//! Each works on a `Draft`, and explains what it does there in steps.

mod chomsky;
pub mod cure;
mod draft;
mod factor;
mod recursion;
pub mod save;
mod simplify;

use std::io;

use serde::Serialize;

use base::files::document::Document;
use base::files::table::printable;
use base::source::names::named_enum;
use base::source::{Diagnostic, Error};
use tables::grammar::Grammar;

use draft::Draft;

named_enum! {
    pub enum Transform as "transformation" {
        LeftRecursion = "left-recursion",
        LeftFactor = "left-factor",
        Useless = "useless",
        Epsilon = "epsilon",
        Unit = "unit",
        Ebnf = "ebnf",
        Chomsky = "chomsky",
    }
}

/// How a grammar was rewritten.
#[derive(Serialize)]
pub struct Rewriting {
    pub steps: Vec<Step>,
    /// The new grammar, a rule to a line.
    #[serde(skip)]
    pub rules: Vec<String>,
    #[serde(skip)]
    pub has_changed: bool,
}

#[derive(Serialize)]
pub struct Step {
    pub transform: Transform,
    /// What is done, and why.
    pub text: String,
    /// The rules that it changed or made, as they are after it.
    pub rules: Vec<String>,
}

/// The grammar after `transforms`. Unless it is left as it is, it has no actions and no precedence.
///
/// Reading it has `made` a rule for each operator of EBNF, and those are the first steps.
pub fn apply(
    grammar: &Grammar,
    made: &[(String, String)],
    transforms: &[Transform],
) -> Result<(Grammar, Rewriting), Error> {
    let mut draft = Draft::of(grammar);
    for (name, operator) in made {
        let mut rules = draft.rule_ids();
        rules.retain(|&rule| grammar.rules[rule].name == *name);
        draft.explain(
            format!("the new rule `{name}` stands for `{operator}`"),
            &rules,
        );
    }
    for (index, &transform) in transforms.iter().enumerate() {
        let is_done = !made.is_empty() && index == 0 && transform == Transform::Ebnf;
        if !is_done && !transform.run(&mut draft)? {
            draft.explain(format!("nothing to do: {}", transform.aim()), &[]);
        }
    }
    let result = match draft.has_changed {
        true => draft.finished(),
        false => grammar.clone(),
    };
    let rewriting = Rewriting {
        rules: draft.shown(&draft.rule_ids()),
        has_changed: draft.has_changed,
        steps: draft.steps,
    };
    Ok((result, rewriting))
}

impl Transform {
    /// Whether there was anything to do.
    fn run(self, draft: &mut Draft) -> Result<bool, Diagnostic> {
        let earlier_steps = draft.steps.len();
        draft.transform = self;
        match self {
            Self::LeftRecursion => recursion::remove_left_recursion(draft)?,
            Self::LeftFactor => factor::left_factor(draft)?,
            Self::Useless => simplify::remove_useless(draft),
            Self::Epsilon => simplify::remove_all_empty(draft)?,
            Self::Unit => simplify::remove_units(draft, |_, _| true)?,
            Self::Ebnf => {}
            Self::Chomsky => chomsky::normalise(draft)?,
        }
        Ok(draft.steps.len() > earlier_steps)
    }

    pub fn aim(self) -> &'static str {
        match self {
            Self::LeftRecursion => "no rule is left-recursive",
            Self::LeftFactor => "no two alternatives of a rule begin with the same symbol",
            Self::Useless => "no rule is unproductive or unreachable",
            Self::Epsilon => "no alternative is empty, unless the language needs it",
            Self::Unit => "no alternative is just one rule",
            Self::Ebnf => "the grammar has no operator",
            Self::Chomsky => "the grammar is in Chomsky normal form",
        }
    }
}

impl Rewriting {
    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        let indented = |rules: &[String]| {
            String::from_iter(rules.iter().map(|rule| format!("  {}\n", printable(rule))))
        };
        document.caption(2, "Transformations")?;
        for (number, step) in (1..).zip(&self.steps) {
            document.paragraph(&format!(
                "Step {number}, {}: {}.",
                step.transform, step.text
            ))?;
            if !step.rules.is_empty() {
                document.preformatted(&indented(&step.rules))?;
            }
        }
        document.heading(2, "The new grammar")?;
        document.preformatted(&indented(&self.rules))
    }
}
