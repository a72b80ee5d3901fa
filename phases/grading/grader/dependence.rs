//! Tells whether answers follow their programs, by holding each against other cases too.
//!
//! A constant, a random or a borrowed answer is as like another case's right answer as its own.
//! Work with a mistake is nearer to its own, even if the mistake touches every case.

use std::collections::HashSet;
use std::iter::zip;

use crate::marking::Identity;
use crate::marking::skills::Facts;

/// How many cases on each side an answer is held against, so that the work is linear in cases.
const RIVALS: usize = 6;
/// A lead up to the first may be chance, and one from the second on is not. The right answers have 1.
const TELLING_LEAD: (f64, f64) = (0.08, 0.2);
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
    known: HashSet<Identity>,
    leads: Vec<Lead>,
}

/// How much more an answer is like its own case's than like the others', in content and in shape.
pub(super) type Lead = [f64; 2];

impl RightAnswers {
    pub fn new(facts: Vec<Facts>, copies: Vec<Vec<Facts>>) -> Self {
        let identities = Vec::from_iter(facts.iter().map(Facts::identity));
        let mut answers = Self {
            known: identities.iter().copied().collect(),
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

    pub fn right_lead(&self, case: usize) -> Lead {
        self.leads[case]
    }

    pub fn lead(&self, case: usize, found: &Facts) -> Lead {
        let identity = found.identity();
        let is_borrowed = identity != self.identities[case] && self.known.contains(&identity);
        // It cancels a right answer, which a guess may have by luck.
        if is_borrowed && found.size() > CHANCE_FACTS {
            return [-1.0; 2];
        }
        let own = self.facts[case].likeness(found);
        let is_copy = |copy: &Facts| copy.likeness(found)[0] > own[0].max(COPY_LIKENESS);
        if self.facts[case].is_empty() || self.copies[case].iter().any(is_copy) {
            return Lead::default();
        }
        let count = self.facts.len();
        let steps = (1..count).filter(|&step| step.min(count - step) <= RIVALS);
        let rivals = steps.map(|step| (case + step) % count).filter(|&rival| {
            !self.facts[rival].is_empty() && self.identities[rival] != self.identities[case]
        });
        let rivals = Vec::from_iter(rivals.map(|rival| self.facts[rival].likeness(found)));
        let mut lead = match own {
            // With nothing to tell it from, any guess may have the right shape.
            [content, _] if rivals.is_empty() => [content, 0.0],
            own => own,
        };
        for rival in &rivals {
            zip(&mut lead, rival).for_each(|(lead, like)| *lead -= like / rivals.len() as f64);
        }
        lead
    }

    /// From 0 to 1, given the lead of each case that is answered. None if no such case has content.
    pub fn dependence(&self, leads: impl Iterator<Item = (usize, Lead)> + Clone) -> Option<f64> {
        let share = |view: usize| {
            let leads = leads.clone();
            let most: f64 = leads.clone().map(|(case, _)| self.leads[case][view]).sum();
            let found: f64 = leads.map(|(_, lead)| lead[view]).sum();
            (most > 0.0).then(|| (found / most).max(0.0))
        };
        // Shapes are often alike by chance, so only a wide lead counts.
        let lead = share(0)? + share(1).unwrap_or_default().powi(3);
        let (low, high) = TELLING_LEAD;
        Some(((lead - low) / (high - low)).clamp(0.0, 1.0))
    }
}
