//! A case and one answer go in; a score and what to mend come out.
//!
//! Each kind of file is reduced to a sequence that holds its meaning and nothing else. The
//! [`alignment`] of two sequences gives the score, and their first difference the feedback.

mod abridge;
mod answer;
mod behaviour;
mod code;
mod errors;
mod finding;
mod identities;
mod jumps;
mod reference;
mod run;
mod soundness;
mod tables;
mod terms;
mod tokens;
mod tree;

use serde::{Deserialize, Serialize};

use base::source::{Phase, Position};
use pipeline::alignment;

use answer::{Answer, Body};
use errors::{false_rejection, misreported};

pub use answer::phase_of;
pub use finding::{Finding, title_of};
pub use reference::Reference;

/// The part of a score that positions earn, where they count.
const POSITIONS_SHARE: f64 = 0.2;
/// The part of its score that an answer keeps when it reports a fault that is not there.
const FALSE_REJECTION_SHARE: f64 = 0.5;

/// How closely an answer must follow the reference.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Strictness {
    /// Whether the lines and columns of tokens count.
    pub positions: bool,
    /// If not, a tree may leave out punctuation and single-child chains.
    pub exact_tree: bool,
    /// Whether RPN of another shape is right if it behaves as the reference does.
    pub rpn_by_behaviour: bool,
}

impl Default for Strictness {
    fn default() -> Self {
        Self {
            positions: false,
            exact_tree: true,
            rpn_by_behaviour: false,
        }
    }
}

/// Where an answer came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    File,
    /// The standard output of a student's phase. That of `exec` may be the program's own.
    Printed,
    /// Our four phases, run in a student's language.
    Language,
}

#[derive(Clone, Debug, Serialize)]
pub struct Mark {
    /// From 0 to 1, and 1 just when there are no findings.
    pub score: f64,
    pub findings: Vec<Finding>,
    /// Whether the answer is a file of its phase at all.
    #[serde(skip)]
    pub is_readable: bool,
}

/// Marks the answer of one phase for one case.
pub fn mark(
    reference: &Reference,
    phase: Phase,
    answer: &[u8],
    origin: Origin,
    strictness: &Strictness,
) -> Mark {
    let mut mark = match answer::read(reference, phase, answer, origin) {
        Ok(answer) => judge(reference, phase, &answer, origin, strictness),
        Err(finding) => Mark {
            is_readable: false,
            ..Mark::zero(finding)
        },
    };
    for finding in &mut mark.findings {
        finding.finish(reference.source());
    }
    mark
}

fn judge(
    reference: &Reference,
    phase: Phase,
    answer: &Answer,
    origin: Origin,
    strictness: &Strictness,
) -> Mark {
    let content = || match &answer.body {
        Body::Tokens(found) => tokens::mark(reference, found, strictness),
        Body::Tree(found) => tree::mark(reference, found, strictness),
        Body::Code(found) => code::mark(reference, found, strictness),
        Body::Run(found) => run::mark(reference, found),
        Body::Absent => Mark::new(0.0, Vec::new()),
    };
    match (reference.fault_by(phase), &answer.error) {
        (None, None) => content(),
        (None, Some(error)) => Mark::new(
            content().score * FALSE_REJECTION_SHARE,
            vec![false_rejection(error, phase, origin)],
        ),
        (Some(fault), error) => match misreported(fault, error.as_ref(), phase, origin) {
            Some(finding) => Mark::zero(finding),
            // What a program printed before it failed is part of its run.
            None if fault.phase == Some(Phase::Exec) => {
                let Mark {
                    score, findings, ..
                } = match &answer.body {
                    Body::Absent => run::mark(reference, &run::Run::Printed(Vec::new())),
                    _ => content(),
                };
                Mark::new(f64::midpoint(score, 1.0), findings)
            }
            None => Mark::full(),
        },
    }
}

impl Mark {
    fn new(score: f64, findings: Vec<Finding>) -> Self {
        Self {
            score,
            findings,
            is_readable: true,
        }
    }

    fn full() -> Self {
        Self::new(1.0, Vec::new())
    }

    fn zero(finding: Finding) -> Self {
        Self::new(0.0, vec![finding])
    }

    /// Scores positions apart. `pairs` has the expected and the found position of each right
    /// token, out of `total` tokens.
    fn with_positions(
        mut self,
        total: usize,
        pairs: impl Iterator<Item = (Position, Position)>,
    ) -> Self {
        let (right, wrong): (Vec<_>, Vec<_>) =
            pairs.partition(|(expected, found)| expected == found);
        // Capped, or padding could earn by its positions what it loses by its content.
        let share = alignment::score(total, total - right.len()).min(self.score);
        self.score -= POSITIONS_SHARE * (self.score - share);
        if let Some(&(expected, found)) = wrong.first() {
            let show = |Position { line, column }| match line {
                0 => "no position".to_owned(),
                _ => format!("line {line}, column {column}"),
            };
            let message = format!(
                "{} of {total} tokens are given a wrong position, first this one",
                wrong.len()
            );
            let finding = Finding::new("wrong-position", message)
                .at(expected)
                .expected(show(expected))
                .found(show(found))
                .hint("lines and columns count from 1, columns in characters");
            self.findings.push(finding);
        }
        self
    }
}
