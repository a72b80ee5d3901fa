//! A student's RPN goes in and is run; how it differs from the reference's run comes out.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Finding, Reference, run};
use base::files::{PhaseFile, RpnFile, RunFile};
use base::source::names::quoted;
use base::source::{Diagnostic, limits};
use exec::Options;
use pipeline::exec;

/// None if the code prints the same, ends the same way, and leaves the same in the variables.
pub(super) fn difference(reference: &Reference, code: &RpnFile) -> Option<Finding> {
    let expected = &reference.outcome.run;
    let differs =
        |how: &str| Finding::new("wrong-behaviour", format!("when the code is run, {how}"));
    let Some(found) = run_bounded(reference, code) else {
        return Some(differs("it prints far more than the program does"));
    };
    let (fault, error) = (expected.errors().first(), found.errors().first());
    if fault.map(Diagnostic::code) != error.map(Diagnostic::code) {
        let ending = |error: Option<&Diagnostic>| {
            error.map_or("a normal end", Diagnostic::message).to_owned()
        };
        return Some(
            differs("it ends otherwise")
                .expected(ending(fault))
                .found(ending(error)),
        );
    }
    if let (_, _, Some(finding)) = run::compare_output(reference, found.output()) {
        let Finding { code, message, .. } = differs(&finding.message);
        return Some(Finding {
            code,
            message,
            ..finding
        });
    }
    if expected.status != found.status {
        return Some(
            differs("it sets another exit status")
                .expected(expected.status.to_string())
                .found(found.status.to_string()),
        );
    }
    // The code may have variables of its own besides.
    let values: HashSet<_> = found
        .variables
        .iter()
        .map(|row| (&row.name, &row.value))
        .collect();
    let mut assigned = expected
        .variables
        .iter()
        .filter(|row| reference.marks_variables && fault.is_none() && row.value.is_some());
    let wrong = assigned.find(|row| !values.contains(&(&row.name, &row.value)))?;
    let given = found
        .variables
        .iter()
        .find(|row| row.name == wrong.name)
        .and_then(|row| row.value.as_deref());
    let finding = differs(&format!("{} ends with another value", quoted(&wrong.name)));
    Some(
        finding
            .expected(wrong.value.as_deref().unwrap_or_default())
            .found(given.unwrap_or("no value")),
    )
}

/// Every run of a student's code goes through here. There is no run file if it floods.
fn run_bounded(reference: &Reference, code: &RpnFile) -> Option<RunFile> {
    let expected = &reference.outcome.run;
    let options = Options::default()
        .max_steps(reference.step_allowance())
        .max_memory(limits::ANSWER_MEMORY);
    let files = reference.data_files();
    let options = match files.scratch() {
        Some(scratch) => (options.system(Arc::new(scratch)))
            .program(files.folder.join(&reference.source().name))
            .loader(pipeline::loader_for(&expected.header, None)),
        None => options.no_files(true),
    };
    // Writing to a full slice fails, which ends the run.
    let mut room = vec![0; 2 * expected.output().len() + limits::ANSWER_SPARE_OUTPUT];
    exec(
        code,
        &mut reference.standard_input(),
        &mut room.as_mut_slice(),
        &options,
    )
    .ok()
}
