//! Marks the result of a student's machine: its output, its variables and its exit status.

use std::iter::zip;

use super::finding::Finding;
use super::mark::Mark;
use super::printers::Printers;
use super::reference::Reference;
use crate::compare::spelled;
use base::files::RunFile;
use base::source::names::quoted;
use base::source::{Position, Source};
use pipeline::alignment::{self, Alignment, compare_rows, longest_answer};

/// The run of an answer that is the program's output alone, and so says nothing else amiss.
pub(super) fn of_output(reference: &Reference, output: &[u8]) -> RunFile {
    RunFile {
        output: output.to_vec(),
        status: reference.outcome.run.status,
        ..RunFile::default()
    }
}

/// Each line of output is one item. So is each variable, if the answer lists any.
pub(super) fn mark(reference: &Reference, found: &RunFile) -> Mark {
    let expected = &reference.outcome.run;
    let (mut total, mut cost, finding) = compare_output(reference, found.output());
    let mut findings = Vec::from_iter(finding);
    if reference.marks_variables && !found.variables.is_empty() {
        let (wrong, finding) = compare_variables(expected, found);
        (total, cost) = (total + expected.variables.len(), cost + wrong);
        findings.extend(finding);
    }
    if found.status != expected.status {
        (total, cost) = (total + 1, cost + 1);
        let finding = Finding::new("wrong-status", "the run ends with another exit status");
        findings.push(finding.contrast(expected.status, found.status));
    }
    Mark::new(alignment::score(total, cost), findings)
}

pub(super) fn is_same_output(reference: &Reference, found: &[u8]) -> bool {
    reference.outcome.run.output() == found || compare_output(reference, found).2.is_none()
}

/// The number of expected lines, the cost in lines, and the first difference.
pub(super) fn compare_output(
    reference: &Reference,
    found: &[u8],
) -> (usize, usize, Option<Finding>) {
    let decode = |output| match reference.decode(output) {
        text if text.is_damaged => Source::new("", &spelled(output)),
        text => text,
    };
    let [expected, found] = [reference.outcome.run.output(), found].map(decode);
    let expected: Vec<&str> = lines(&expected).collect();
    let found: Vec<&str> = lines(&found).take(longest_answer(expected.len())).collect();
    let alignment = Alignment::new(&expected, &found);
    let finding = alignment.gaps.first().map(|gap| {
        let index = gap.expected.start;
        let show = |lines: &[&str]| match lines.get(index) {
            None => "the end of the output".to_owned(),
            Some(&"") => "an empty line".to_owned(),
            Some(line) => format!("`{line}`"),
        };
        let mut message = format!("line {} of the output differs", index + 1);
        let printer = printer_of(reference, index, found.get(index).unwrap_or(&""));
        if printer.line > 0 {
            message += " from what this prints";
        }
        Finding::new("wrong-output", message)
            .at(printer)
            .contrast(show(&expected), show(&found))
    });
    (expected.len(), alignment.cost(), finding)
}

/// The place that printed the first part of the expected line `index` which `found` lacks.
fn printer_of(reference: &Reference, index: usize, found: &str) -> Position {
    let mut lines = (reference.outcome.run.output()).split_inclusive(|&byte| byte == b'\n');
    let start: usize = lines.by_ref().take(index).map(<[u8]>::len).sum();
    let Some((_, line)) = lines.next().and_then(<[u8]>::split_last) else {
        return Position::default();
    };
    let same = zip(line, found.as_bytes()).take_while(|(one, other)| one == other);
    let printers = reference.printers.get_or_init(|| Printers::of(reference));
    printers.at(start + same.count())
}

/// Trailing blanks and line ends do not matter.
fn lines(output: &Source) -> impl Iterator<Item = &str> {
    output.text().trim_end().lines().map(str::trim_end)
}

fn compare_variables(expected: &RunFile, found: &RunFile) -> (usize, Option<Finding>) {
    type Row<'a> = (&'a str, &'a str, Option<&'a str>);
    let [expected, found] = [expected, found].map(|run| {
        let variables = run.variables.iter();
        Vec::from_iter(variables.map(|row| (&*row.name, &*row.type_name, row.value.as_deref())))
    });
    let (cost, missing, extra) = compare_rows(expected, found);
    let finding = missing.or(extra).map(|(name, ..)| {
        let show = |row: Option<Row>| match row.filter(|row| row.0 == name) {
            Some((name, kind, Some(value))) => format!("{name}: {kind} = {value}"),
            Some((name, kind, None)) => format!("{name}: {kind}, unassigned"),
            None => "no such variable".to_owned(),
        };
        let message = format!("the variable {} ends otherwise", quoted(name));
        Finding::new("wrong-variable", message).contrast(show(missing), show(extra))
    });
    (cost, finding)
}
