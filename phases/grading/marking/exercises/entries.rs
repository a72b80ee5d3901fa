//! Marks FIRST, FOLLOW and the LL(1) table by their entries.
//!
//! A set or a cell is right only as a whole, and one that should be blank takes a right one back.
//! So it does not pay to list every terminal, or to fill every cell.

use std::collections::HashSet;

use crate::marking::{Finding, Mark};
use base::source::{Error, Position, Source};
use workbench::Workbench;
use workbench::check::{self, Kind};
use workbench::spellings::Aliases;

pub fn mark(given: &Workbench, kinds: &[Kind], answer: &Source) -> Result<Mark, Error> {
    let check = given.check(answer, Aliases::default())?;
    let (mut earned, mut findings, mut tallies) = (0.0, Vec::new(), Vec::new());
    for &kind in kinds {
        let title = kind.title();
        let Some(score) = check.scores.iter().find(|score| score.set == kind) else {
            findings.push(Finding::new("left-out", format!("{title} is left out")));
            continue;
        };
        let (right, surplus, due) = (score.right, score.surplus, score.entries - score.surplus);
        earned += right.saturating_sub(surplus) as f64 / due.max(1) as f64;
        tallies.push(match surplus {
            0 => format!("{title}: {right} of {due} right"),
            _ => format!("{title}: {right} of {due} right, less {surplus} that should be blank"),
        });
        let own = check.findings.iter().filter(|it| it.set == kind);
        let mut told = HashSet::new();
        findings.extend(own.filter(|it| told.insert(entry_of(it))).map(finding));
    }
    Ok(Mark {
        detail: tallies.join("\n"),
        ..Mark::new(earned / kinds.len() as f64, findings)
    })
}

/// One mistake in each entry is enough to tell.
fn entry_of(finding: &check::Finding) -> (&str, Option<&str>) {
    let column = (finding.set == Kind::Ll1).then_some(finding.token.as_str());
    (&finding.rule, column)
}

fn finding(wrong: &check::Finding) -> Finding {
    let code = match wrong.set {
        Kind::First => "wrong-first",
        Kind::Follow => "wrong-follow",
        Kind::Ll1 => "wrong-cell",
    };
    Finding::new(code, &wrong.message).at(Position::new(wrong.line, 0))
}
