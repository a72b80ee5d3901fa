//! Marks a regular expression, which is right if its language is exactly that of the instructor's.

use super::other_language;
use crate::marking::Mark;
use base::source::{Diagnostic, Error, Position, Source};
use workbench::regex::{Plus, Regex};

pub fn mark(expected: &Regex, answer: &Source) -> Result<Mark, Error> {
    let found = read(answer, None)?;
    let Some(difference) = found.difference(expected)? else {
        return Ok(Mark::new(1.0, []));
    };
    // Where a `+` may be the union, as in many books, the student has the benefit of the doubt.
    let as_union = read(answer, Some(Plus::Union)).ok();
    if let Some(other) = as_union.filter(|_| !found.doubts.is_empty())
        && other.difference(expected)?.is_none()
    {
        return Ok(Mark::new(1.0, []));
    }
    Ok(other_language(&difference.text, difference.is_in_first))
}

/// The one line that is no comment. Several would be a way to guess.
pub fn read(file: &Source, plus: Option<Plus>) -> Result<Regex, Error> {
    let is_comment =
        |line: &str| line.is_empty() || line.starts_with("//") || line.starts_with("# ");
    let mut lines = (1..).zip(file.text().lines());
    let mut next = || lines.find(|(_, line)| !is_comment(line.trim()));
    let fault = |message, line| {
        let fault = Diagnostic::new("bad-regex", message).on_line(line);
        Error::within(
            file,
            vec![fault.hint("write one expression; a comment starts with `//`")],
        )
    };
    match (next(), next()) {
        (None, _) => Err(fault("the file has no expression", 1)),
        (_, Some((second, _))) => Err(fault("this is a second expression", second)),
        (Some((line, text)), None) => {
            file.expect_valid(text, || Position::new(line, 1))?;
            // Blank lines keep the place of a fault in the file.
            Regex::read(&file.name, &("\n".repeat(line as usize - 1) + text), plus)
        }
    }
}
