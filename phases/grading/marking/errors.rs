//! Holds the error that an answer reports against the program's own.

use super::finding::Finding;
use super::mark::Origin;
use super::reference::Reference;
use base::source::{Diagnostic, Phase};

pub(super) fn false_rejection(
    reference: &Reference,
    error: &Diagnostic,
    phase: Phase,
    origin: Origin,
) -> Finding {
    let later = (reference.fault_by(Phase::Exec)).and_then(|fault| fault.phase);
    let message = match (origin, error.phase, later) {
        (_, _, Some(rejecter)) => format!(
            "rejected too early: the {rejecter} phase must reject this program, and the {phase} phase must accept it"
        ),
        (Origin::Program, ..) => "the program is sound, but yours exits with a failure".to_owned(),
        (Origin::Language, Some(rejecter), _) => {
            format!("the program is sound, but in your language it fails in the {rejecter} phase")
        }
        _ => format!("an error is reported, but the {phase} phase has none to find"),
    };
    Finding::new("false-rejection", message)
        .at(error.position())
        .contrast("", &error.message)
}

/// Only the first error counts, so that one on every line earns nothing.
pub(super) fn misreported(
    fault: &Diagnostic,
    error: Option<&Diagnostic>,
    phase: Phase,
    origin: Origin,
) -> Option<Finding> {
    let rejecter = fault.phase.unwrap_or(phase);
    let rejection = format!("the {rejecter} phase must reject this program");
    let place = format!("the error is on line {}", fault.line);
    let finding = match error.map(|error| (error.phase.unwrap_or(phase), error.line)) {
        None if origin == Origin::Language => {
            Finding::new("missed-error", rejection + ", but your language accepts it")
        }
        None if origin == Origin::Program => Finding::new(
            "missed-error",
            "the program is faulty, but yours exits with 0",
        )
        .hint("print a message such as `line 5: unknown name`, and exit with 1"),
        None => Finding::new("missed-error", rejection + ", but no error is reported")
            .hint("write the phase's file with an entry in `errors` that has `phase` and `line`"),
        Some((named, _)) if named != rejecter => Finding::new(
            "wrong-error-phase",
            format!("the error is one of the {rejecter} phase, not of the {named} phase"),
        ),
        Some((_, line)) if line == fault.line || fault.line == 0 => return None,
        Some((_, 0)) => Finding::new("wrong-error-line", place + ", but no line is given"),
        Some((_, line)) => Finding::new("wrong-error-line", format!("{place}, not on line {line}")),
    };
    // The author of a phase knows what it said, but these words are ours.
    let said = error.filter(|_| origin == Origin::Language);
    let finding = finding.contrast(&fault.message, said.map_or("", Diagnostic::message));
    Some(finding.at(fault.position()))
}
