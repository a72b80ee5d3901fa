//! Marks an answer in PSM. Its shape is judged as that of blackboard postfix, but its behaviour is
//! that of the file itself, whose machine reads and prints in its own way.

use std::iter::zip;

use super::reference::Reference;
use base::files::rpn::NumberFormat;
use base::files::{PhaseFile, RpnFile, RunFile};
use base::source::{Error, Source};
use pipeline::psm;

/// Where an answer lies. One in PSM may have a map and the files of its functions beside it.
#[derive(Clone, Copy)]
pub struct Folder<'a> {
    /// The answer's own file name.
    pub answer: &'a str,
    pub read: &'a dyn Fn(&str) -> Option<Vec<u8>>,
}

impl Folder<'_> {
    /// That of an answer which came through a pipe.
    pub const NONE: Folder<'static> = Folder {
        answer: "answer",
        read: &|_| None,
    };
}

/// The code whose shape is marked, and the code that runs.
pub(super) fn read(
    reference: &Reference,
    bytes: &[u8],
    folder: Folder,
) -> Result<[RpnFile; 2], Error> {
    let decode = |name: &str, bytes: &[u8]| Source {
        name: name.to_owned(),
        ..reference.decode(bytes)
    };
    let beside = |name: &str| Some(Ok(decode(name, &(folder.read)(name)?)));
    let file = decode(folder.answer, bytes);
    let shape = psm::as_blackboard(&file, &beside, &reference.outcome.compiled.rpn);
    let shape = shape.map_err(|faults| Error::within(&file, faults))?;
    Ok([shape, psm::read_with(&file, &beside)])
}

/// Its machine takes one value a line.
pub(super) fn input(reference: &Reference) -> Vec<u8> {
    let numbers = &reference.outcome.compiled.rpn.settings.numbers;
    let text = String::from_utf8_lossy(&reference.input);
    let lines = text
        .split_whitespace()
        .map(|word| numbers.with_usual_minus(word) + "\n");
    lines.collect::<String>().into_bytes()
}

/// Gives a run our spelling of each number that has the right value. The language's own run-time
/// errors need not carry over, so it is also given ours, at the point where ours came.
pub(super) fn respell(found: &mut RunFile, reference: &Reference) {
    let expected = &reference.outcome.run;
    let numbers = &reference.outcome.compiled.rpn.settings.numbers;
    let respelled = |ours: Option<&str>, theirs: &str| {
        ours.filter(|ours| has_same_values(ours, theirs, numbers))
            .unwrap_or(theirs)
            .to_owned()
    };
    let [ours, theirs] = [expected.output(), found.output()].map(|it| reference.decode(it));
    let mut lines = ours.text().lines();
    let mut output = Vec::from_iter(theirs.text().lines().map(|it| respelled(lines.next(), it)));
    if !expected.errors().is_empty() && found.steps > 0 {
        output.truncate(ours.text().lines().count());
        (found.header.errors, found.status) = (expected.errors().to_vec(), expected.status);
    }
    found.output = output.join("\n").into_bytes();
    for row in &mut found.variables {
        let mut namesakes = expected.variables.iter().filter(|it| it.name == row.name);
        let ours = namesakes.find_map(|it| it.value.as_deref());
        row.value = row.value.as_deref().map(|it| respelled(ours, it));
    }
}

fn has_same_values(ours: &str, theirs: &str, numbers: &NumberFormat) -> bool {
    let is_same = |(ours, theirs): (&str, &str)| {
        let is_int = |text: &str| text.bytes().all(|it| it.is_ascii_digit() || it == b'-');
        let is_same_real = |real: f64| {
            ours.parse() == Ok(real)
                || ours == numbers.with_usual_minus(&exec::spell_real(real, numbers))
        };
        ours == theirs
            || !(is_int(ours) && is_int(theirs)) && theirs.parse().is_ok_and(is_same_real)
    };
    let [ours, theirs] = [ours, theirs].map(|line| numbers.with_usual_minus(line.trim_end()));
    let is_between = |it: char| !it.is_alphanumeric() && !".+-".contains(it);
    ours.matches(is_between).eq(theirs.matches(is_between))
        && zip(ours.split(is_between), theirs.split(is_between)).all(is_same)
}
