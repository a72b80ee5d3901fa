//! Turns what a student's answers show into the points of a phase.
//!
//! Answers that follow their programs earn 30%, and only faultless work the last 15%. So one
//! mistake gives from 30 to 85, however many cases it touches, and each further one costs more.

use std::iter::zip;

use super::results::SkillResult;
use super::rubric::{Evidence, Rubric, Tested};
use crate::marking::SLIP_SHARE;
use crate::marking::skills::Skill;

const FOLLOWING_SHARE: f64 = 0.3;
const FAULTLESS_SHARE: f64 = 0.15;
/// The most that a skill earns while it has a mistake.
const FLAWED_SHARE: f64 = 0.5;
/// So much of the way from the starter to the solution earns all of [`FOLLOWING_SHARE`].
const TELLING_PROGRESS: f64 = 0.125;

/// One skill of one student. Each share is from 0 to 1.
struct Standing<'a> {
    name: &'a Skill,
    tested: &'a Tested,
    shown: f64,
    /// What the starter shows.
    given: f64,
}

impl Standing<'_> {
    fn gain(&self) -> f64 {
        ((self.shown - self.given) / (1.0 - self.given)).max(0.0)
    }
}

impl Rubric {
    /// The rows whose scores add up to the mark. `work` and `starter` have an entry for each case.
    pub(super) fn rows(
        &self,
        work: &[Evidence],
        starter: Option<&[Evidence]>,
        points: f64,
    ) -> Vec<SkillResult> {
        let (open, done) = self.standings(work, starter);
        let is_faultless = open.iter().chain(&done).all(|skill| skill.shown == 1.0);
        let sound = zip(&self.cases, work).filter(|(test, _)| test.rejection.is_none());
        let accepted = mean(sound.map(|(test, it)| (test.weight, it.is_accepted.into())));
        let kept = mean(done.iter().map(|skill| (skill.tested.weight, skill.shown)));
        let tidy = self.mean_of(work, |it| if it.has_slips { SLIP_SHARE } else { 1.0 });
        let following = match is_faultless || self.is_all_or_nothing {
            true => 1.0,
            false => self.dependence(work),
        };

        let row = |name: &str, share: f64, factors: &[(f64, &str)]| {
            let common = [
                (following, "for answers that do not follow their programs"),
                (tidy, "for slips of form"),
            ];
            SkillResult::new(name, points * share, factors.iter().chain(&common))
        };
        let rest = match self.is_all_or_nothing {
            true => 1.0,
            false => 1.0 - FOLLOWING_SHARE - FAULTLESS_SHARE,
        };
        let total: f64 = open.iter().map(|skill| skill.tested.weight).sum();
        let (mut rows, mut hidden) = (Vec::new(), Vec::new());
        for skill in &open {
            let flawed = if skill.shown < 1.0 { FLAWED_SHARE } else { 1.0 };
            let accepted = if skill.tested.is_rejection {
                accepted
            } else {
                1.0
            };
            let measure = if skill.given > 0.0 {
                "right beyond the starter"
            } else {
                "right"
            };
            let factors = [
                (skill.gain(), measure),
                (flawed, "for a mistake"),
                (accepted, "of sound programs accepted"),
                (kept, "of the starter's skills kept"),
            ];
            let mut row = row(skill.name, rest * skill.tested.weight / total, &factors);
            row.is_lacking = skill.shown < 1.0;
            match skill.tested.is_visible {
                true => rows.push(row),
                false => hidden.push(row),
            }
        }
        rows.extend(SkillResult::merged("skills of hidden cases", &hidden));
        if !self.is_all_or_nothing {
            let progress = match starter {
                Some(_) => mean(open.iter().map(|skill| (skill.tested.weight, skill.gain()))),
                None => 1.0,
            };
            let factors = [
                (
                    self.mean_of(work, |it| it.is_answered.into()),
                    "of cases answered",
                ),
                (
                    (progress / TELLING_PROGRESS).min(1.0),
                    "for little beyond the starter",
                ),
            ];
            rows.insert(0, row("following the program", FOLLOWING_SHARE, &factors));
            let factors = [(is_faultless.into(), "until every skill is right")];
            rows.push(row("no mistake", FAULTLESS_SHARE, &factors));
        }
        rows
    }

    /// The skills that have points, and those that the starter has already.
    fn standings(
        &self,
        work: &[Evidence],
        starter: Option<&[Evidence]>,
    ) -> (Vec<Standing<'_>>, Vec<Standing<'_>>) {
        let weighed = self.skills.iter().filter(|(_, tested)| tested.weight > 0.0);
        let standings = weighed.map(|(name, tested)| {
            let share = |work: &[Evidence]| {
                let cases = tested.cases.iter();
                mean(cases.map(|&case| (self.cases[case].weight, work[case].shares[name])))
            };
            Standing {
                name,
                tested,
                shown: share(work),
                given: starter.map_or(0.0, share),
            }
        });
        let (open, done): (Vec<_>, _) = standings.partition(|skill| skill.given < 1.0);
        // A starter that does everything is an example, since no work could go beyond it.
        match open.is_empty() && starter.is_some() {
            true => self.standings(work, None),
            false => (open, done),
        }
    }

    fn dependence(&self, work: &[Evidence]) -> f64 {
        let cases = work.iter().enumerate();
        let answered = cases.filter(|(case, it)| it.is_answered && self.cases[*case].weight > 0.0);
        let leads = Vec::from_iter(answered.map(|(case, it)| (case, it.lead)));
        // With no content to go by, answers follow their programs as far as they are right.
        let right = |it: &Evidence| mean(it.shares.values().map(|&share| (1.0, share)));
        (self.answers.dependence(&leads)).unwrap_or_else(|| self.mean_of(work, right))
    }

    fn mean_of(&self, work: &[Evidence], share: impl Fn(&Evidence) -> f64) -> f64 {
        mean(zip(&self.cases, work).map(|(test, it)| (test.weight, share(it))))
    }
}

/// The mean of shares, each after its weight. It is exactly 1 if they all are, or if there is none.
fn mean(shares: impl Iterator<Item = (f64, f64)>) -> f64 {
    let add = |(all, sum), (weight, share): (f64, f64)| (all + weight, sum + weight * share);
    let (all, sum) = shares.fold((0.0, 0.0), add);
    if all > 0.0 { sum / all } else { 1.0 }
}
