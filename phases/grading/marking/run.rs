//! The result of a student's machine goes in; its mark comes out.

use std::str::Utf8Chunk;

use super::{Finding, Mark, Reference, answer};
use base::files::{RunFile, VariableValue};
use base::source::Source;
use base::source::names::quoted;
use pipeline::alignment::{self, Alignment, compare_rows, longest_answer};

pub(super) enum Run {
    /// The program's output alone.
    Printed(Vec<u8>),
    File(RunFile),
}

/// Each line of output is one item. So is each variable, if the answer lists any.
pub(super) fn mark(reference: &Reference, found: &Run) -> Mark {
    let expected = &reference.outcome.run;
    let output = match found {
        Run::Printed(output) => output,
        Run::File(file) => file.output(),
    };
    let (mut total, mut cost, finding) = compare_output(reference, output);
    let mut findings = Vec::from_iter(finding);
    if let Run::File(file) = found {
        if reference.marks_variables && !file.variables.is_empty() {
            let (wrong, finding) = compare_variables(&expected.variables, &file.variables);
            (total, cost) = (total + expected.variables.len(), cost + wrong);
            findings.extend(finding);
        }
        if file.status != expected.status {
            (total, cost) = (total + 1, cost + 1);
            let finding = Finding::new("wrong-status", "the run ends with another exit status");
            findings.push(
                finding
                    .expected(expected.status.to_string())
                    .found(file.status.to_string()),
            );
        }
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
    let [expected, found] = [reference.outcome.run.output(), found].map(|it| decode(reference, it));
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
        Finding::new(
            "wrong-output",
            format!("line {} of the output differs", index + 1),
        )
        .expected(show(&expected))
        .found(show(&found))
    });
    (expected.len(), alignment.cost(), finding)
}

/// Bytes that are no text are spelled as `\xff`, so that different ones still differ.
fn decode(reference: &Reference, output: &[u8]) -> Source {
    let text = answer::decode(reference, output);
    if !text.is_damaged {
        return text;
    }
    let spell = |chunk: Utf8Chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    Source::new("", &output.utf8_chunks().map(spell).collect::<String>())
}

/// Trailing blanks and line ends do not matter.
fn lines(output: &Source) -> impl Iterator<Item = &str> {
    output.text().trim_end().lines().map(str::trim_end)
}

fn compare_variables(
    expected: &[VariableValue],
    found: &[VariableValue],
) -> (usize, Option<Finding>) {
    type Row<'a> = (&'a str, &'a str, Option<&'a str>);
    fn rows(variables: &[VariableValue]) -> Vec<Row<'_>> {
        variables
            .iter()
            .map(|row| (&*row.name, &*row.type_name, row.value.as_deref()))
            .collect()
    }
    let (cost, missing, extra) = compare_rows(rows(expected), rows(found));
    let finding = missing.or(extra).map(|(name, ..)| {
        let show = |row: Option<Row>| match row.filter(|row| row.0 == name) {
            Some((name, kind, Some(value))) => format!("{name}: {kind} = {value}"),
            Some((name, kind, None)) => format!("{name}: {kind}, unassigned"),
            None => "no such variable".to_owned(),
        };
        Finding::new(
            "wrong-variable",
            format!("the variable {} ends otherwise", quoted(name)),
        )
        .expected(show(missing))
        .found(show(extra))
    });
    (cost, finding)
}
