//! Which skills each case of a phase tests, and how much of them an answer shows.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rayon::prelude::*;

use super::dependence::{Leads, RightAnswers};
use super::settings::Settings;
use crate::marking::skills::{self, Facts, OUTPUT, Skill};
use crate::marking::{FALSE_REJECTION_SHARE, Mark, SLIP_SHARE, Verdict};
use crate::submission::{HandIn, Question};
use base::source::Phase;

/// Any difference costs here, even one that no other skill sees.
const EXACT: Skill = Skill::new_static("exact answers");
/// What output shows by its shape alone, with every value wrong.
const SHAPE_SHARE: f64 = 0.25;
/// What a rejection shows of its skill if it has the wrong line or phase.
const MISPLACED_SHARE: f64 = 0.5;

/// The part of the marking of one phase that is the same for every student.
pub(super) struct Rubric {
    pub skills: BTreeMap<Skill, Tested>,
    /// In the order of the phase's questions.
    pub cases: Vec<Test>,
    pub answers: RightAnswers,
    /// If so, each case is one skill, by its label.
    pub is_all_or_nothing: bool,
}

pub(super) struct Tested {
    pub weight: f64,
    /// False if only hidden cases test it. Its name would tell of them.
    pub is_visible: bool,
    pub is_rejection: bool,
    pub cases: Vec<usize>,
}

pub(super) struct Test {
    pub weight: f64,
    /// The skill of rejecting it, if it is faulty.
    pub rejection: Option<Skill>,
    skills: BTreeSet<Skill>,
}

/// All that the marks need of one answer.
#[derive(Clone)]
pub(super) struct Evidence {
    /// From 0 to 1, for each skill that the case tests.
    pub shares: BTreeMap<Skill, f64>,
    pub lead: Leads,
    pub is_answered: bool,
    /// Whether there is an answer, and it reports no error that is not there.
    pub is_accepted: bool,
    pub has_slips: bool,
}

impl Rubric {
    pub fn new(questions: &[Question], settings: &Settings) -> Self {
        let expected =
            |asked: &Question| Facts::expected(asked.reference, asked.phase, asked.strictness);
        let copies = |asked: &Question| Facts::of_copies(asked.reference, asked.phase);
        let answers = RightAnswers::new(
            questions.par_iter().map(expected).collect(),
            questions.iter().map(copies).collect(),
        );
        let constructs = telling_constructs(questions, &answers, settings.hand_in);
        let mut rubric = Self {
            skills: BTreeMap::new(),
            cases: Vec::new(),
            answers,
            is_all_or_nothing: settings.all_or_nothing,
        };
        for (index, (question, constructs)) in questions.iter().zip(constructs).enumerate() {
            let (case, facts) = (question.case, &rubric.answers.facts[index]);
            let mut rejection = skills::rejection_of(question.reference, question.phase);
            let mut skills = BTreeSet::from_iter(facts.shares_in(facts).into_keys());
            if rejection.is_none() || !facts.is_empty() {
                skills.insert(EXACT);
            }
            skills.remove(OUTPUT);
            skills.extend(constructs.into_iter().chain(rejection.clone()));
            if settings.all_or_nothing {
                skills = BTreeSet::from([Skill::new(&case.label)]);
                rejection = rejection.and(skills.first().cloned());
            }
            for skill in skills.iter().filter(|_| case.weight > 0.0) {
                let tested = rubric.skills.entry(skill.clone()).or_insert(Tested {
                    weight: match settings.all_or_nothing {
                        true => case.weight,
                        false => settings.weights.of_skill(skill),
                    },
                    is_visible: settings.all_or_nothing || *skill == EXACT,
                    is_rejection: rejection.as_ref() == Some(skill),
                    cases: Vec::new(),
                });
                tested.is_visible |= !case.is_hidden();
                tested.cases.push(index);
            }
            rubric.cases.push(Test {
                weight: case.weight,
                rejection,
                skills,
            });
        }
        rubric
    }

    /// `mark` is that of an answer to the case `index`.
    pub fn examine(&self, index: usize, mark: &Mark) -> Evidence {
        let (test, expected) = (&self.cases[index], &self.answers.facts[index]);
        let is_right = matches!(mark.verdict, Verdict::Passed | Verdict::Untidy);
        let has = |code| mark.findings.iter().any(|finding| finding.code == code);
        let is_refused = has("false-rejection");
        let is_read = is_right || matches!(mark.verdict, Verdict::Partial | Verdict::Wrong);
        let rejection = if !is_read || has("missed-error") {
            0.0
        } else if has("wrong-error-line") || has("wrong-error-phase") {
            MISPLACED_SHARE
        } else if expected.is_empty() {
            mark.score
        } else {
            1.0
        };
        let mut shown = expected.shares_in(&mark.facts);
        if let Some(values) = shown.get_mut(OUTPUT) {
            *values += SHAPE_SHARE * (expected.likeness(&mark.facts)[1] - *values);
        }
        let share = |skill: &Skill| {
            if is_right || self.is_all_or_nothing {
                f64::from(is_right)
            } else if test.rejection.as_ref() == Some(skill) {
                rejection
            } else if *skill == EXACT {
                // Half is for the items that are right, and half for all of them.
                mark.score / if mark.has_slips { SLIP_SHARE } else { 1.0 } / 2.0
            } else {
                let share = shown.get(skill).or(shown.get(OUTPUT)).unwrap_or(&0.0);
                share
                    * if is_refused {
                        FALSE_REJECTION_SHARE
                    } else {
                        1.0
                    }
            }
        };
        let shares = test
            .skills
            .iter()
            .map(|skill| (skill.clone(), share(skill)));
        Evidence {
            shares: shares.collect(),
            lead: match is_right {
                true => self.answers.right_lead(index),
                false => self.answers.lead(index, &mark.facts),
            },
            is_answered: mark.verdict != Verdict::Missing,
            is_accepted: is_read && !is_refused,
            has_slips: mark.has_slips,
        }
    }
}

/// For each run, the constructs that it is taken to test: its rarest, and those of which it is
/// the simplest use. So a wrong `/` is not charged to every `write`.
fn telling_constructs(
    questions: &[Question],
    answers: &RightAnswers,
    hand_in: HandIn,
) -> Vec<Vec<Skill>> {
    let used = questions.iter().zip(&answers.facts).map(|(asked, facts)| {
        match asked.phase == Phase::Exec && !facts.is_empty() {
            true => skills::constructs_of(asked.reference, hand_in != HandIn::Phases),
            false => BTreeSet::new(),
        }
    });
    let used = used.collect_vec();
    // For each construct: how many runs have it, and the fewest constructs that such a run has.
    let mut uses = BTreeMap::new();
    for all in &used {
        for construct in all {
            let (runs, simplest) = uses.entry(construct).or_insert((0, usize::MAX));
            (*runs, *simplest) = (*runs + 1, all.len().min(*simplest));
        }
    }
    let telling = |all: &BTreeSet<Skill>| {
        let rarest = all.iter().map(|construct| uses[construct].0).min();
        let tells = |construct: &&Skill| {
            let (runs, simplest) = uses[construct];
            Some(runs) == rarest || simplest == all.len()
        };
        all.iter().filter(tells).cloned().collect()
    };
    used.iter().map(telling).collect()
}
