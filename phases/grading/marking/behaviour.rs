//! Runs a student's RPN, to see whether code of another shape does what ours does.

use std::collections::HashSet;
use std::sync::Arc;

use super::finding::Finding;
use super::reference::Reference;
use super::{psm, run};
use base::files::{PhaseFile, RpnFile, RunFile};
use base::source::names::quoted;
use base::source::{Diagnostic, limits, scratch};
use exec::Options;
use pipeline::exec;

/// PSM may print `0.30000000000000004` where we print `0.3`.
const PSM_GROWTH: usize = 10;

/// None if the code prints the same, ends the same way, and leaves the same in the variables.
/// An `Err` says that the machine could not give it a scratch folder.
pub(super) fn check(
    reference: &Reference,
    code: &RpnFile,
    is_psm: bool,
) -> Result<Option<Finding>, Diagnostic> {
    let expected = &reference.outcome.run;
    let (options, scratch) = reference.options(reference.step_allowance());
    // Writing to a full slice fails, which ends the run.
    let most = if is_psm { PSM_GROWTH } else { 2 } * expected.output().len();
    let mut room = vec![0; most + limits::ANSWER_SPARE_OUTPUT];
    let lines = is_psm.then(|| psm::input(reference));
    let mut input = lines.as_deref().unwrap_or(&reference.input);
    let mut output = room.as_mut_slice();
    let Ok(mut found) = exec(code, &mut input, &mut output, &options) else {
        return Ok(Some(differs("it prints far more than the program does")));
    };
    if is_psm {
        psm::respell(&mut found, reference);
    }
    // To write more than a run may is the code's own doing.
    let is_over_limit = scratch.is_some_and(|scratch| scratch.usage().is_over_limit);
    let is_hindered = |error: &&Diagnostic| error.code == scratch::FAILED && !is_over_limit;
    match found.errors().iter().find(is_hindered) {
        Some(error) => Err(Diagnostic::new(&error.code, &error.message)),
        None => Ok(difference(reference, &found)),
    }
}

impl Reference {
    /// For another run of the case, on fresh copies of the files that it read.
    pub(super) fn options(&self, max_steps: u64) -> (Options, Option<Arc<scratch::Scratch>>) {
        let (expected, files) = (&self.outcome.run, self.data_files());
        let options = Options::default()
            .max_steps(max_steps)
            .max_memory(limits::ANSWER_MEMORY);
        let scratch = files.scratch().map(Arc::new);
        let options = match &scratch {
            Some(scratch) => (options.system(scratch.clone()))
                .program(files.folder.join(&self.source().name))
                .loader(pipeline::loader_for(&expected.header, None)),
            None => options.no_files(true),
        };
        (options, scratch)
    }
}

fn difference(reference: &Reference, found: &RunFile) -> Option<Finding> {
    let expected = &reference.outcome.run;
    let (fault, error) = (expected.errors().first(), found.errors().first());
    if fault.map(Diagnostic::code) != error.map(Diagnostic::code) {
        let [ours, theirs] =
            [fault, error].map(|error| error.map_or("a normal end", Diagnostic::message));
        return Some(differs("it ends otherwise").contrast(ours, theirs));
    }
    if let (_, _, Some(mut finding)) = run::compare_output(reference, found.output()) {
        let how = differs(&finding.message);
        (finding.code, finding.message) = (how.code, how.message);
        return Some(finding);
    }
    if expected.status != found.status {
        return Some(
            differs("it sets another exit status").contrast(expected.status, found.status),
        );
    }
    if fault.is_some() || !reference.marks_variables {
        return None;
    }
    // The code may have variables of its own besides.
    let values = found.variables.iter().map(|row| (&row.name, &row.value));
    let values: HashSet<_> = values.collect();
    let mut assigned = expected.variables.iter().filter(|row| row.value.is_some());
    let wrong = assigned.find(|row| !values.contains(&(&row.name, &row.value)))?;
    let given = found.variables.iter().find(|row| row.name == wrong.name);
    let given = given.and_then(|row| row.value.as_deref());
    let finding = differs(&format!("{} ends with another value", quoted(&wrong.name)));
    Some(finding.contrast(wrong.value.as_ref()?, given.unwrap_or("no value")))
}

fn differs(how: &str) -> Finding {
    Finding::new("wrong-behaviour", format!("when the code is run, {how}"))
}
