//! Tells whether answers follow their programs, by holding each against other cases too.
//!
//! A constant, a random or a borrowed answer is as like another case's right answer as its own.
//! Work with a mistake is nearer to its own, even if the mistake touches every case.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::marking::Identity;
use crate::marking::skills::Facts;

/// How many cases on each side an answer is held against, so that the work is linear in cases.
const RIVALS: usize = 6;
/// Leads are shares of that of the right answers. One up to this may always be luck.
const LEAST_LEAD: f64 = 0.08;
/// So may one within these standard deviations of a guess, up to [`MOST_LUCK`].
const LUCKY_DEVIATIONS: f64 = 2.5;
const MOST_LUCK: f64 = 0.4;
/// So much beyond luck leaves no doubt.
const TELLING_LEAD: f64 = 0.12;
/// An answer of so few facts, such as one number, may be another case's by chance.
const CHANCE_FACTS: usize = 3;
/// Output that is more like a copy from its program than this, and than the right one, is a copy.
const COPY_LIKENESS: f64 = 0.5;

/// The right answers of one phase, in the order of its cases.
pub(super) struct RightAnswers {
    pub facts: Vec<Facts>,
    /// For each case, what copying from it would give.
    copies: Vec<Vec<Facts>>,
    identities: Vec<Identity>,
    /// Those that nobody gives by chance: not the shortest, and not mere runs of `true` and `false`.
    distinctive: HashSet<Identity>,
    leads: Vec<Leads>,
}

/// One answer against the right ones, in content and in shape.
pub(super) type Leads = [Lead; 2];

#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    /// How much more the answer is like its own case's than like the others', on average.
    size: f64,
    /// That of its likeness to the others. A guess has a lead of this order by luck.
    variance: f64,
}

impl RightAnswers {
    pub fn new(facts: Vec<Facts>, copies: Vec<Vec<Facts>>) -> Self {
        let identities = Vec::from_iter(facts.iter().map(Facts::identity));
        let mut holders = HashMap::<_, usize>::new();
        for fact in facts.iter().flat_map(|facts| facts.stated().dedup()) {
            *holders.entry(fact).or_default() += 1;
        }
        let is_distinctive = |facts: &&Facts| {
            facts.stated().len() > CHANCE_FACTS && facts.stated().any(|fact| holders[fact] == 1)
        };
        let distinctive = facts.iter().filter(is_distinctive).map(Facts::identity);
        let mut answers = Self {
            distinctive: distinctive.collect(),
            identities,
            facts,
            copies,
            leads: Vec::new(),
        };
        let leads = answers.facts.iter().enumerate();
        let leads = leads.map(|(case, facts)| answers.lead(case, facts));
        answers.leads = leads.collect();
        answers
    }

    pub fn right_lead(&self, case: usize) -> Leads {
        self.leads[case]
    }

    pub fn lead(&self, case: usize, found: &Facts) -> Leads {
        let identity = found.identity();
        let is_borrowed = identity != self.identities[case] && self.distinctive.contains(&identity);
        // It cancels a right answer, which a guess may have by luck.
        if is_borrowed {
            return [Lead {
                size: -1.0,
                variance: 0.0,
            }; 2];
        }
        let own = self.facts[case].likeness(found);
        let is_copy = |copy: &Facts| copy.likeness(found)[0] > own[0].max(COPY_LIKENESS);
        if self.facts[case].is_empty() || self.copies[case].iter().any(is_copy) {
            return Leads::default();
        }
        let count = self.facts.len();
        let steps = (1..count).filter(|&step| step.min(count - step) <= RIVALS);
        let rivals = steps.map(|step| &self.facts[(case + step) % count]);
        let rivals = rivals.filter(|rival| !rival.is_empty());
        let rivals = Vec::from_iter(rivals.map(|rival| rival.likeness(found)));
        let own = match self.facts[case].likeness(found) {
            // With nothing to tell it from, any guess may have the right shape.
            [content, _] if rivals.is_empty() => [content, 0.0],
            own => own,
        };
        [0, 1].map(|view| {
            let mean = |term: &dyn Fn(f64) -> f64| {
                rivals.iter().map(|rival| term(rival[view])).sum::<f64>()
                    / rivals.len().max(1) as f64
            };
            let usual = mean(&|likeness| likeness);
            Lead {
                size: own[view] - usual,
                variance: mean(&|likeness| (likeness - usual).powi(2)),
            }
        })
    }

    /// From 0 to 1, given the leads of each case that is answered. None if their right answers
    /// are all the same, or have no content.
    pub fn dependence(&self, leads: &[(usize, Leads)]) -> Option<f64> {
        let share_and_luck = |view: usize| {
            let most: f64 = leads
                .iter()
                .map(|(case, _)| self.leads[*case][view].size)
                .sum();
            let found: f64 = leads.iter().map(|(_, leads)| leads[view].size).sum();
            let variance: f64 = leads.iter().map(|(_, leads)| leads[view].variance).sum();
            let luck = LUCKY_DEVIATIONS * variance.sqrt() / most;
            (most > 0.0).then_some(((found / most).max(0.0), luck))
        };
        let (content, luck) = share_and_luck(0)?;
        let (shape, shape_luck) = share_and_luck(1).unwrap_or_default();
        // Shapes are often alike, so only a wide lead counts.
        let shape = if shape > shape_luck {
            shape.powi(3)
        } else {
            0.0
        };
        let lead = content + shape - luck.clamp(LEAST_LEAD, MOST_LUCK);
        Some((lead / TELLING_LEAD).clamp(0.0, 1.0))
    }
}
