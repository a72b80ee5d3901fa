//! Makes one random change to a program, of a kind that the grammar allows.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::derive::{Aim, Deriver};
use super::program::{Phrase, Program};
use base::files::Token;

impl Deriver {
    /// The program with one phrase extended or replaced, by at most `slack` spare tokens.
    pub fn change(
        &self,
        program: &Program,
        near: Option<&Range<usize>>,
        aim: Option<&Aim>,
        slack: usize,
        random: &mut Rng,
    ) -> Option<Vec<Token>> {
        let mut candidates: Vec<&Phrase> = program.phrases.iter().collect();
        if let Some(near) = near {
            candidates.retain(|it| near.start <= it.range.start && it.range.end <= near.end);
        }
        if let Some(aim) = aim {
            let distance = |phrase: &&Phrase| self.distance(&phrase.rule, aim);
            let nearest = candidates.iter().filter_map(distance).min()?;
            let furthest = if random.u8(..3) == 0 {
                nearest
            } else {
                usize::MAX
            };
            candidates.retain(|phrase| distance(phrase).is_some_and(|it| it <= furthest));
        }
        let is_infix = |it: &&Phrase| it.children.len() == 3 && it.children[1].len() == 1;
        let is_list = |phrase: &&Phrase| self.is_list(&phrase.rule);
        match random.u8(..6) {
            // Extending `a - b` makes the chains of operators in which the classic mistakes show.
            0 | 1 if candidates.iter().any(is_infix) => candidates.retain(is_infix),
            2 | 3 if candidates.iter().any(is_list) => candidates.retain(is_list),
            _ => {}
        }
        // A rule is drawn first, or the many small phrases would crowd out lists and statements.
        let rules: BTreeSet<_> = candidates.iter().map(|phrase| &phrase.rule).collect();
        let rule = random.choice(rules)?;
        candidates.retain(|phrase| phrase.rule == *rule);
        let phrase = &mut random.choice(candidates)?.clone();
        let is_flat = self.language.settings.is_list(rule);
        if is_flat && !phrase.children.is_empty() {
            // The start of a list is a list, and extending that puts an item in the middle.
            let is_separator = |child: &&Range<usize>| {
                child.len() == 1 && [",", ";"].contains(&program.tokens[child.start].text())
            };
            let ends = phrase.children.iter().filter(|child| !is_separator(child));
            let ends: Vec<usize> = ends.map(|child| child.end).collect();
            phrase.range.end = random.choice(ends)?;
        }
        let slack = random.usize(..=slack);
        let extended = (is_flat || random.u8(..3) > 0).then(|| {
            self.begin(program, random)
                .toward(aim)
                .extension(phrase, slack)
        });
        let new = (extended.flatten()).or_else(|| {
            self.begin(program, random)
                .toward(aim)
                .replacement(phrase, slack)
        })?;
        Some(program.spliced(phrase.range.clone(), &new))
    }

    /// The program with another name or constant at one place `near`.
    pub fn respell(
        &self,
        program: &Program,
        near: Range<usize>,
        random: &mut Rng,
    ) -> Option<Vec<Token>> {
        let is_open = |&at: &usize| !self.vocabulary.is_closed(&program.tokens[at].kind);
        let at = random.choice(near.filter(is_open).collect::<Vec<_>>())?;
        let new = (self.vocabulary).pick(&program.tokens[at].kind, &program.tokens, random)?;
        Some(program.spliced(at..at + 1, &[new]))
    }
}
