//! Finds the transformations that make a grammar LL(1), by trying the likely ones.

use std::io;

use serde::Serialize;

use super::Transform::{self, Epsilon, LeftFactor, LeftRecursion, Unit};
use super::draft::Draft;
use crate::predictive::predictions;
use crate::{Workbench, shell};
use base::files::document::Document;
use base::files::table::printable;
use base::source::limits;
use tables::grammar::Grammar;
use tables::sets::Sets;

const USUAL: &[&[Transform]] = &[
    &[LeftRecursion],
    &[LeftFactor],
    &[LeftRecursion, LeftFactor],
];

/// Only a small grammar is worth these.
const RARE: &[&[Transform]] = &[
    &[Unit],
    &[Epsilon],
    &[LeftFactor, LeftRecursion],
    &[Unit, LeftFactor],
    &[Epsilon, LeftFactor],
    &[Epsilon, LeftRecursion],
    &[Epsilon, LeftRecursion, LeftFactor],
    &[LeftRecursion, Unit, LeftFactor],
    &[Unit, LeftRecursion, LeftFactor],
    &[Epsilon, Unit, LeftFactor],
];

#[derive(Serialize)]
pub struct Cure {
    pub transforms: &'static [Transform],
    pub command: String,
}

impl Workbench {
    /// For a grammar that is not LL(1), the first row of transformations after which it is.
    /// `arguments` are those of `phasekit grammar` that give this grammar again.
    pub fn cure(&self, arguments: &[String]) -> Option<Cure> {
        let grammar = &self.as_typed;
        if is_ll1(grammar, &self.sets) {
            return None;
        }
        let is_small = grammar.productions.len() <= limits::CURED_PRODUCTIONS;
        let mut candidates = USUAL.iter().chain(RARE.iter().filter(|_| is_small));
        let transforms = *candidates.find(|row| cures(grammar, row))?;
        let flags = transforms.iter().flat_map(|it| ["--transform", it.name()]);
        let words = shell::line(arguments.iter().map(String::as_str).chain(flags));
        Some(Cure {
            transforms,
            command: format!("phasekit grammar {words}"),
        })
    }
}

impl Cure {
    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        document.paragraph("This command rewrites the grammar so that it is LL(1):")?;
        document.preformatted(&format!("  {}", printable(&self.command)))
    }
}

fn cures(grammar: &Grammar, transforms: &[Transform]) -> bool {
    let mut draft = Draft::of(grammar);
    // If one has nothing to do, the others have been tried without it.
    if !(transforms.iter()).all(|one| one.run(&mut draft).unwrap_or(false)) {
        return false;
    }
    let result = draft.analysed();
    is_ll1(&result, &Sets::of(&result))
}

fn is_ll1(grammar: &Grammar, sets: &Sets) -> bool {
    (predictions(grammar, sets).values()).all(|cell| cell.len() == 1)
}
