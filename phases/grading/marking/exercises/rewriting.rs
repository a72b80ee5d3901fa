//! Marks a grammar that was rewritten to meet some aims.
//!
//! `S -> a` meets them all, so an answer with another language earns nothing. And the given grammar
//! has the right language, so only the aims beyond its own count.

use itertools::Itertools;
use serde::Deserialize;

use super::{other_language, read_grammar};
use crate::marking::{Finding, Mark};
use base::source::names::{choices, counted, quoted, shortened};
use base::source::{Diagnostic, Error, Source, limits};
use tables::grammar::{ACCEPT, Grammar, Production, Symbol};
use workbench::files::Files;
use workbench::transform::{self, Transform};
use workbench::{Workbench, sentences};

pub struct Rewriting {
    given: Workbench,
    aims: Vec<Aim>,
    /// How many of the aims the given grammar misses.
    to_meet: usize,
    /// Sentences of up to so many tokens are compared.
    length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub enum Aim {
    Ll1,
    /// That this transformation has nothing left to do.
    After(Transform),
}

impl Rewriting {
    pub fn new(given: Workbench, aims: &[Aim], length: Option<usize>) -> Result<Self, Error> {
        let fault =
            |message, hint| Error::from(Diagnostic::new("bad-exercise", message).hint(hint));
        let aims = aims.iter().copied().sorted().dedup().collect_vec();
        let to_meet = aims.iter().flat_map(|aim| aim.objection(&given)).count();
        if to_meet == 0 {
            let message = "the grammar already meets every aim".to_owned();
            return Err(fault(message, "handing it back would earn full marks"));
        }
        let needed = length_for_every_production(&given.grammar);
        let length = length.unwrap_or(needed.saturating_add(limits::SPARE_TOKENS));
        if length < needed {
            let message = format!(
                "one production needs a sentence of {}",
                counted(needed, "token")
            );
            return Err(fault(
                message,
                "raise `length`, or an answer could leave it out",
            ));
        }
        // Or every right answer would meet the limit.
        sentences::compare([("", &given.grammar); 2], length)
            .map_err(|limit| fault(limit.message().to_owned(), "give a lower `length`"))?;
        Ok(Self {
            given,
            aims,
            to_meet,
            length,
        })
    }

    pub fn mark(&self, answer: &Source) -> Result<Mark, Error> {
        const FOUND: &str = "found";
        let Files {
            grammar, reading, ..
        } = read_grammar(answer)?;
        let pair = [("expected", &self.given.grammar), (FOUND, &grammar)];
        let comparison = sentences::compare(pair, self.length)?;
        if let Some(sentence) = comparison.counterexample {
            // The cause may be that the file was read otherwise than it was meant.
            let doubts = reading.doubts.iter().map(Diagnostic::message);
            let lines = reading.lines.iter().map(String::as_str).chain(doubts);
            return Ok(Mark {
                detail: lines
                    .map(|line| shortened(line, limits::FINDING_TEXT))
                    .take(limits::SHOWN_CASES)
                    .join("\n"),
                ..other_language(
                    &sentence.join(" "),
                    comparison.only_in.as_deref() == Some(FOUND),
                )
            });
        }
        let found = Workbench::new(answer.clone(), grammar, reading)?;
        let objections = self.aims.iter().flat_map(|aim| aim.objection(&found));
        let findings = Vec::from_iter(objections.map(|it| Finding::new("aim-not-met", it)));
        let gained = self.to_meet.saturating_sub(findings.len());
        let length = counted(self.length, "token");
        Ok(Mark {
            detail: format!(
                "the sentences of up to {length} are right; longer ones were not tried"
            ),
            ..Mark::new(gained as f64 / self.to_meet as f64, findings)
        })
    }
}

impl Aim {
    /// Why the grammar misses it, if it does.
    fn objection(self, workbench: &Workbench) -> Option<String> {
        let Self::After(transform) = self else {
            return Some(format!(
                "the grammar is not LL(1): {}",
                workbench.objection_to_ll1()?
            ));
        };
        let missed = format!("the aim is that {}", transform.aim());
        match transform::apply(&workbench.grammar, &[], &[transform]) {
            Ok((_, rewriting)) if !rewriting.has_changed => None,
            Ok((_, rewriting)) => Some(format!(
                "{missed}; still to do: {}",
                rewriting.steps[0].text
            )),
            // Only work that there is to do can reach a limit.
            Err(_) => Some(missed),
        }
    }
}

impl TryFrom<String> for Aim {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        // Reading a grammar already takes its EBNF away, so that aim could not be missed.
        let mut known = [&["ll1"], Transform::NAMES].concat();
        known.retain(|known| *known != Transform::Ebnf.name());
        match known.contains(&name.as_str()) {
            true => Ok(Transform::named(&name).map_or(Self::Ll1, Self::After)),
            false => Err(format!(
                "unknown aim {}; {}",
                quoted(&name),
                choices(&name, &known)
            )),
        }
    }
}

/// The least length such that each useful production is in some sentence that is no longer.
fn length_for_every_production(grammar: &Grammar) -> usize {
    let shortest = |symbol: &Symbol| match *symbol {
        Symbol::Token(_) => 1,
        Symbol::Rule(rule) => grammar.rules[rule].shortest.map_or(0, |it| it.tokens),
    };
    // For each rule, the fewest tokens that stand around it in a sentence.
    let mut around = vec![usize::MAX; grammar.rules.len()];
    around[ACCEPT] = 0;
    let length_with = |production: &Production, around: &Vec<usize>| {
        let own = production.symbols.iter().map(shortest);
        own.fold(around[production.rule], usize::saturating_add)
    };
    let useful = || grammar.productions.iter().filter(|it| it.is_useful);
    loop {
        let before = around.clone();
        for production in useful() {
            let length = length_with(production, &around);
            for rule in production.used_rules().filter(|_| length < usize::MAX) {
                around[rule] = around[rule].min(length - shortest(&Symbol::Rule(rule)));
            }
        }
        if around == before {
            // `$end` is no token of a sentence.
            return useful()
                .map(|it| length_with(it, &around) - 1)
                .max()
                .unwrap_or(0);
        }
    }
}
