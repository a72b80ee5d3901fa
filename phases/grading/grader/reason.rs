//! The main reason for a mark: the one kind of mistake that costs the most points.
//!
//! Counting cases would mislead, since a slip in every case costs less than one wrong grouping.
//! So the work is marked again for each kind of mistake, as if all else were right.

use std::collections::BTreeSet;
use std::fmt;
use std::iter::zip;

use itertools::{Itertools, chain};
use serde::Serialize;

use super::results::{CaseResult, Marks, PhaseResult};
use super::rubric::{Evidence, Rubric};
use crate::marking::{Finding, Mark, Verdict, title_of};
use crate::outline::{Part, Visibility, hundredths};

/// It quotes no hidden case, so its student may see it.
#[derive(Clone, Default, Serialize)]
pub struct Reason {
    /// None if nothing at all was marked.
    pub phase: Option<Part>,
    pub title: &'static str,
    /// The points that it would cost if it were the only mistake.
    pub cost: f64,
    /// The name of a visible case that shows it, and what was found there.
    pub example: Option<(String, String)>,
}

impl Marks {
    /// None for faultless work.
    pub fn main_reason(&self) -> Option<Reason> {
        let title = match &self.refusal {
            Some(refusal) => title_of(refusal.code),
            None if self.phases.iter().any(|phase| phase.is_handed_in) => {
                return costliest(self.phases.iter().filter_map(|it| it.reason.clone()));
            }
            None => "Found no answer file and no phase",
        };
        Some(Reason {
            title,
            cost: hundredths(self.phases.iter().map(|phase| phase.max_score).sum()),
            ..Reason::default()
        })
    }
}

impl Rubric {
    /// The main reason of one phase. `work` and `starter` are those that gave `result`.
    pub(super) fn reason(
        &self,
        result: &PhaseResult,
        work: &[Evidence],
        starter: Option<&[Evidence]>,
    ) -> Option<Reason> {
        let failed = || (result.cases.iter()).filter(|case| case.verdict != Verdict::Passed);
        let code_of = |case: &CaseResult| case.mistake().map(|finding| finding.code);
        let reason_like = |first: &CaseResult| {
            let alone = zip(&result.cases, work).enumerate();
            let alone = alone.map(
                |(index, (case, shown))| match code_of(case) == code_of(first) {
                    true => shown.clone(),
                    false => self.examine(index, &Mark::new(1.0, None)),
                },
            );
            let rows = self.rows(&alone.collect_vec(), starter, result.max_score);
            let kept: f64 = rows.iter().map(|row| row.score).sum();
            let others = failed().flat_map(|case| &case.findings);
            let cause = (first.mistake()).and_then(|it| Finding::foremost(chain([it], others)));
            let title = match cause {
                Some(finding) => title_of(finding.code),
                None if result.is_handed_in => "An answer is missing",
                None => "Not handed in",
            };
            let mut visible = failed().filter(|case| case.visibility == Visibility::Visible);
            let example = visible.find_map(|case| {
                let mut findings = case.findings.iter();
                let finding = findings.find(|it| Some(it.code) == cause.map(|it| it.code))?;
                Some((case.name.clone(), finding.message.clone()))
            });
            Reason {
                phase: Some(result.phase),
                title,
                cost: hundredths(result.max_score - kept.max(result.score)),
                example,
            }
        };
        let mut codes = BTreeSet::new();
        let kinds = failed().filter(|case| codes.insert(code_of(case)));
        costliest(kinds.map(reason_like)).or_else(|| {
            let finding = Finding::foremost(&result.hunted.as_ref()?.findings)?;
            Some(Reason {
                phase: Some(result.phase),
                title: title_of(finding.code),
                ..Reason::default()
            })
        })
    }
}

/// Of several that cost the same, the first.
pub(super) fn costliest(reasons: impl Iterator<Item = Reason>) -> Option<Reason> {
    reasons.min_by(|one, other| other.cost.total_cmp(&one.cost))
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.phase {
            Some(phase) => write!(out, "{phase}: {}", self.title),
            None => out.write_str(self.title),
        }
    }
}
