//! Makes cases of what the search has found: few, small and laid out for a person.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::{Search, Sound, ends_well, lines_of};
use crate::coverage::{Goal, Specimen};
use crate::hunt::derive::Deriver;
use crate::hunt::judge::Judge;
use crate::hunt::program::Program;
use crate::hunt::{Reply, Trial, shrink};
use base::files::Token;
use base::source::{Phase, limits};

/// The most tokens of a case that is put together from smaller ones.
const GATHERED: usize = 80;

impl Search<'_> {
    /// Few programs that meet all that the pool does, in the order of their length.
    pub(super) fn choose(&self) -> Vec<Trial> {
        let mut left = self.met.clone();
        let mut chosen: Vec<(&Rc<Sound>, Vec<Goal>)> = Vec::new();
        let mut pool: Vec<&Rc<Sound>> = self.pool.iter().collect();
        let promise = |it: &Sound, left: &BTreeSet<Goal>| {
            it.sites.keys().filter(|goal| left.contains(goal)).count()
        };
        while let Some(at) = (0..pool.len()).max_by_key(|&at| promise(pool[at], &left)) {
            let sound = pool.remove(at);
            let is_own =
                |goal: &&Goal| left.contains(goal) && self.survey.meets(&sound.specimen, goal);
            let own: Vec<Goal> = sound.sites.keys().filter(is_own).cloned().collect();
            left.retain(|goal| !own.contains(goal));
            if !own.is_empty() {
                chosen.push((sound, own));
            }
        }
        let mut trials: Vec<(Specimen, Vec<Goal>)> = Vec::new();
        while let Some((sound, mut own)) = chosen.pop() {
            own.retain(|goal| {
                let heir = trials
                    .iter_mut()
                    .find(|(it, _)| self.survey.meets(it, goal));
                heir.map(|(_, goals)| goals.push(goal.clone())).is_none()
            });
            // A goal that a larger program meets too is left to that one.
            own.retain(|goal| {
                let serves = |it: &Sound| {
                    it.sites.contains_key(goal) && self.survey.meets(&it.specimen, goal)
                };
                let heir = chosen.iter_mut().find(|(other, _)| serves(other));
                heir.map(|(_, goals)| goals.push(goal.clone())).is_none()
            });
            if own.is_empty() {
                continue;
            }
            let lines = lines_of(&sound.specimen).min(1);
            let tidy = self.tidy(&sound.specimen.trial, |it| {
                lines_of(it) >= lines && own.iter().rev().all(|goal| self.survey.meets(it, goal))
            });
            trials.extend(
                self.survey
                    .examine(&tidy, limits::SUITE_STEPS)
                    .map(|it| (it, own)),
            );
        }
        trials.sort_by_key(|(specimen, _)| specimen.tokens().len());
        self.gather(trials)
    }

    /// Merges each program into an earlier one, if that stays short and meets the goals of both.
    fn gather(&self, programs: Vec<(Specimen, Vec<Goal>)>) -> Vec<Trial> {
        let mut gathered: Vec<(Specimen, Vec<Goal>)> = Vec::new();
        for (specimen, own) in programs {
            let second = Program::of_specimen(&specimen);
            let merge = |(host, goals): &(Specimen, Vec<Goal>)| {
                let input = host.trial.input.clone().max(specimen.trial.input.clone());
                let mut merged = self.deriver.merged(&Program::of_specimen(host), &second);
                merged.retain(|tokens| tokens.len() <= GATHERED);
                merged.iter().find_map(|tokens| {
                    let (text, input) = (self.deriver.vocabulary.write(tokens), input.clone());
                    let both = self
                        .survey
                        .examine(&Trial { text, input }, limits::SUITE_STEPS)?;
                    let meets = |goal| self.survey.meets(&both, goal);
                    (ends_well(&both) && own.iter().chain(goals).all(meets)).then_some(both)
                })
            };
            let mut hosts = gathered.iter().enumerate().rev().take(3);
            match hosts.find_map(|(at, host)| Some((at, merge(host)?))) {
                Some((at, both)) => {
                    gathered[at].0 = both;
                    gathered[at].1.extend(own);
                }
                None => gathered.push((specimen, own)),
            }
        }
        let laid_out = |(specimen, _): (Specimen, _)| Trial {
            text: self
                .deriver
                .lay_out(&Program::of_specimen(&specimen))
                .concat(),
            ..specimen.trial
        };
        gathered.into_iter().map(laid_out).collect()
    }

    /// The trial, shrunk as far as it `serves`, and laid out.
    pub(super) fn tidy(&self, trial: &Trial, serves: impl Fn(&Specimen) -> bool) -> Trial {
        let examine = |trial: &Trial| self.survey.examine(trial, limits::SUITE_STEPS);
        let mut ask = |trial: &Trial| match examine(trial) {
            Some(specimen) if ends_well(&specimen) && serves(&specimen) => Reply::Differs(()),
            _ => Reply::Agrees,
        };
        let judge = Judge {
            language: Arc::clone(&self.deriver.language),
            phase: Phase::Exec,
        };
        let (mut shrunk, ()) = shrink::shrink((trial.clone(), ()), &judge, &self.deriver, &mut ask);
        if let Some(specimen) = examine(&shrunk) {
            shrunk.text = self
                .deriver
                .lay_out(&Program::of_specimen(&specimen))
                .concat();
        }
        shrunk
    }

    /// Adds what only a lexer sees: comments, and a name that begins with a keyword.
    pub(super) fn decorate(&mut self, trials: &mut [Trial]) {
        let survey = &self.survey;
        let keyword = survey.keywords().min_by_key(|keyword| keyword.len());
        let comments = survey.comments.iter().map(Some);
        for (number, comment) in comments.chain([None]).enumerate() {
            let goal = comment.map_or(Goal::KeywordInName, |it| Goal::Comment(it.opening.clone()));
            let decorated = |trial: &Trial| {
                let old = survey.examine(trial, limits::SUITE_STEPS)?;
                let text = match comment {
                    Some(comment) => format!("{}\n{}", comment.text, trial.text),
                    None => self.deriver.renamed(&old, keyword?)?,
                };
                let new = survey.examine(
                    &Trial {
                        text,
                        ..trial.clone()
                    },
                    limits::SUITE_STEPS,
                )?;
                let is_alike = ends_well(&new) && new.run.steps == old.run.steps;
                (is_alike && survey.meets(&new, &goal)).then_some(new.trial)
            };
            let mut places = (0..trials.len()).map(|at| (at + number) % trials.len());
            if let Some((at, new)) = places.find_map(|at| Some((at, decorated(&trials[at])?))) {
                trials[at] = new;
                self.met.insert(goal);
            }
        }
    }
}

impl Deriver {
    /// The program's text, with its last name respelled so that it begins with `keyword`.
    fn renamed(&self, specimen: &Specimen, keyword: &str) -> Option<String> {
        let mut program = Program::of_specimen(specimen);
        let is_name = |token: &&Token| self.language.settings.is_name(&token.kind);
        let old = program.tokens.iter().rfind(is_name)?.clone();
        let keyword = match old.text.starts_with(char::is_uppercase) {
            true => keyword.to_uppercase(),
            false => keyword.to_owned(),
        };
        for token in program.tokens.iter_mut().filter(|it| it.text == old.text) {
            *token = Token::new(&old.kind, &format!("{keyword}{}", old.text), old.position());
        }
        // A comment would be lost.
        (self.lay_out(&Program::of_specimen(specimen)).concat() == specimen.trial.text)
            .then(|| self.lay_out(&program).concat())
    }
}
