//! The worked examples: one fixture taken through every phase.

use std::cmp::Reverse;
use std::io;
use std::path::Path;

use crate::excerpt;
use crate::plan::{Fixture, decoded};
use base::files::document::Document;
use base::files::{PhaseFile, listing, variables_table};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Error, Severity, limits, render};
use grading::case::{Case, Companion, Outcome};

/// So many tokens fill about two pages.
const FEW_TOKENS: usize = 80;

/// Whether `name` is the end of a case's path, with or without its extension: `sum.z99` and `sum`
/// for its first input, `sum.2` for another.
fn is_named(case: &Case, name: &str) -> bool {
    let name = Path::new(name);
    let name = name.strip_prefix(".").unwrap_or(name);
    let is_program =
        case.program.ends_with(name) || case.program.with_extension("").ends_with(name);
    case.stem().ends_with(name) || case.is_first && is_program
}

/// The places among `cases` of those that `name` stands for.
pub(crate) fn named(cases: &[Case], name: &str) -> Result<Vec<usize>, Error> {
    let is_meant = |&at: &usize| !name.is_empty() && is_named(&cases[at], name);
    let found = Vec::from_iter((0..cases.len()).filter(is_meant));
    if !found.is_empty() {
        return Ok(found);
    }
    let stems = cases.iter().flat_map(|it| it.program.file_stem()?.to_str());
    let message = format!("there is no fixture {} to show", quoted(name));
    let fault = Diagnostic::new("no-fixtures", message);
    Err(fault.maybe_hint(did_you_mean(name, stems)).into())
}

/// The most varied of the short programs that run, else the shortest, and the shortest faulty one.
pub(crate) fn usual(fixtures: &[Fixture]) -> Vec<usize> {
    let best = |is_faulty: bool| {
        let candidates = fixtures.iter().enumerate().filter(|(_, one)| {
            one.is_passed() && !one.tokens.is_empty() && one.tested.error.is_empty() != is_faulty
        });
        candidates.min_by_key(|(_, one)| {
            let is_short = !is_faulty && one.tokens.len() <= FEW_TOKENS;
            let variety = if is_short { one.spellings().len() } else { 0 };
            (Reverse(variety), one.tokens.len())
        })
    };
    let both = [best(false), best(true)].into_iter().flatten();
    both.map(|(at, _)| at).collect()
}

pub(crate) fn write(fixture: &Fixture, document: &mut Document) -> io::Result<()> {
    document.heading(2, &format!("Example: {}", fixture.title))?;
    let source = match fixture.case.source() {
        Ok(source) => source,
        Err(error) => return document.preformatted(&error.to_string()),
    };
    document.heading(3, "Source")?;
    let lines = (1..).zip(source.text().lines());
    let lines = lines.map(|(number, line)| format!("{number:>3}  {line}\n"));
    document.preformatted(&String::from_iter(lines))?;

    // An endless loop has been waited for once already.
    let steps = fixture.breakdown().map_or(limits::FIXTURE_STEPS, |_| 1);
    let Outcome { compiled, run, .. } = match fixture.case.run(source, steps) {
        Ok(outcome) => outcome,
        Err(error) => return document.preformatted(&error.to_string()),
    };
    document.heading(3, "Tokens")?;
    document.table(&compiled.tokens.table())?;
    let is_translated = compiled.rpn.errors().is_empty();
    if is_translated {
        listing::write(&compiled.rpn, 3, document)?;
        document.heading(3, "RPN")?;
        document.lines(compiled.rpn.blackboard().lines())?;
    }

    let input = fixture.text_of(Companion::Input);
    if !input.is_empty() {
        document.heading(3, "Input")?;
        document.preformatted(&excerpt(&input))?;
    }
    document.heading(3, "Result")?;
    if let Some(error) = fixture.breakdown() {
        return document.preformatted(&error.to_string());
    }
    match &fixture.tested.output[..] {
        [] if is_translated => document.paragraph("The program prints nothing.")?,
        [] => {}
        output => document.preformatted(&excerpt(&decoded(output)))?,
    }
    if !run.errors().is_empty() {
        let errors = render(run.errors(), &run.header.source, Severity::Error, false);
        document.preformatted(errors.trim_end())?;
    }
    if run.variables.is_empty() {
        return Ok(());
    }
    document.heading(3, "Variables at the end")?;
    document.table(&variables_table(&run.variables))
}
