//! Marks what can be read of an answer, so that one slip of typing does not cost all of it.

use itertools::Itertools;

use super::{finding_of, is_limit};
use crate::marking::Mark;
use base::source::{Error, Source, limits};

/// Blanks each line at which `mark` fails, and tries again. If nothing is left, the first fault stands.
pub fn mark(answer: &Source, mark: impl Fn(&Source) -> Result<Mark, Error>) -> Result<Mark, Error> {
    let (mut lines, mut faults) = (answer.text().lines().collect_vec(), Vec::new());
    let mut marked = mark(answer);
    let mut rest = loop {
        let fault = match marked {
            Err(fault) if !is_limit(&fault) => fault,
            marked => break marked?,
        };
        let line = fault.diagnostics().next().and_then(|it| it.line());
        let line = line.and_then(|line| lines.get_mut(line as usize - 1));
        faults.push(fault);
        match line.filter(|line| !line.is_empty() && faults.len() <= limits::UNREADABLE_LINES) {
            Some(line) => *line = "",
            None => return Err(faults.remove(0)),
        }
        marked = mark(&Source::excerpt(&answer.name, &lines.join("\n")));
    };
    let skipped = (faults.iter()).flat_map(|fault| finding_of("unreadable-line", fault));
    if rest.score == 1.0 {
        return Ok(rest.with_slips(skipped.collect()));
    }
    // They are the likely cause of what is missing, which has been charged.
    rest.findings.splice(..0, skipped);
    Ok(rest)
}
