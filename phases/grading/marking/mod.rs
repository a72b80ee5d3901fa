//! Marks one answer to one case: gives its score, and says what to mend.
//!
//! Each kind of file is reduced to a sequence that holds its meaning and nothing else. The
//! [alignment](pipeline::alignment) of two sequences gives the score, and their first difference the feedback.

mod abridge;
mod abstraction;
mod additions;
mod answer;
mod behaviour;
mod code;
mod errors;
pub(crate) mod exercises;
mod finding;
mod identities;
mod jumps;
mod kinds;
mod listing;
mod mark;
mod mistakes;
mod pieces;
mod printers;
mod psm;
mod reference;
mod run;
pub(crate) mod skills;
mod soundness;
mod tables;
mod terms;
mod tokens;
mod transcript;
mod tree;

use base::source::{Diagnostic, Phase};

pub use answer::phase_of;
use answer::{Answer, Body};
use errors::{false_rejection, misreported};
pub use finding::{Finding, title_of};
pub(crate) use identities::Identity;
pub(crate) use mark::SLIP_SHARE;
pub use mark::{Mark, Origin, Strictness, Verdict};
pub use psm::Folder;
pub use reference::Reference;
pub(crate) use transcript::run_of;

/// The part of its score that an answer keeps when it reports a fault that is not there.
pub(crate) const FALSE_REJECTION_SHARE: f64 = 0.5;
/// What a whole program earns by rejecting a faulty case without naming the right line.
const UNPLACED_SHARE: f64 = 0.5;

/// Marks the answer of one phase. An `Err` is a fault of this machine's temporary folder.
pub fn mark(
    reference: &Reference,
    phase: Phase,
    answer: &[u8],
    folder: Folder,
    origin: Origin,
    strictness: &Strictness,
) -> Result<Mark, Diagnostic> {
    let Answer {
        error,
        body,
        psm,
        slips,
    } = match answer::read(reference, phase, answer, folder, origin, strictness) {
        Ok(answer) => answer,
        Err(finding) => {
            let mark = Mark::unanswered(Verdict::Unreadable, Some(finding));
            return Ok(mark.quoting(reference.source()));
        }
    };
    let content = || match &body {
        Body::Tokens(found) => Ok(tokens::mark(reference, found, strictness)),
        Body::Tree(found) => Ok(tree::mark(reference, found, strictness)),
        Body::Code(found) => code::mark(reference, found, psm.as_ref(), strictness),
        Body::Run(found) => Ok(run::mark(reference, found)),
        Body::Absent => Ok(Mark::new(0.0, [])),
    };
    let mut mark = match (reference.fault_by(phase), &error) {
        (None, None) => content()?,
        (None, Some(error)) => {
            let finding = false_rejection(reference, error, phase, origin);
            Mark::new(content()?.score * FALSE_REJECTION_SHARE, [finding])
        }
        (Some(fault), error) => match misreported(fault, error.as_ref(), phase, origin) {
            Some(finding) if origin == Origin::Program && error.is_some() => {
                Mark::new(UNPLACED_SHARE, [finding])
            }
            Some(finding) => Mark::new(0.0, [finding]),
            // What a program printed before it failed is part of its run.
            None if fault.phase == Some(Phase::Exec) => {
                let run = match &body {
                    Body::Absent => run::mark(reference, &run::of_output(reference, &[])),
                    _ => content()?,
                };
                Mark::new(f64::midpoint(run.score, 1.0), run.findings)
            }
            None => Mark::new(1.0, []),
        },
    };
    if mark.verdict != Verdict::Passed {
        mark.facts = skills::Facts::of(&body, reference, strictness);
    }
    Ok(mark.with_slips(slips).quoting(reference.source()))
}
