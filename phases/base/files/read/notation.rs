//! Has `ron` or `serde_json` read a text, and turns its complaint into a located message.

use ron::error::SpannedError;
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

use super::lenient::Reading;
use crate::files::Format;
use crate::source::names::{did_you_mean, quoted};
use crate::source::{Diagnostic, Error, Position, Source, cannot_read, ron_fault};

/// Reads the RON that `file` holds from the byte `start` to its end.
pub fn from_ron<T: DeserializeOwned>(file: &Source, start: usize) -> Result<T, Error> {
    ron_with(file, &Reading::new(&file.text[start..], Format::Ron))
}

/// Reads `file` if it opens as `TokenFile(format:` does, which no program or postfix would.
pub fn from_named_ron<T: DeserializeOwned>(file: &Source) -> Option<Result<T, Error>> {
    let reading = Reading::new(&file.text, Format::Ron);
    let value = ron_with(file, &reading);
    reading.has_met_field.get().then_some(value)
}

pub(super) fn read_with<T: DeserializeOwned>(file: &Source, reading: &Reading) -> Result<T, Error> {
    match reading.is_ron {
        true => ron_with(file, reading),
        false => json_with(file, reading),
    }
}

fn ron_with<T: DeserializeOwned>(file: &Source, reading: &Reading) -> Result<T, Error> {
    // Ours is the only limit on depth: that of either library is about 64 levels of a tree.
    let options = ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .without_recursion_limit();
    let bad_attribute = |SpannedError { code, span }| {
        let place = Position::new(span.end.line as u32, span.end.col as u32);
        Error::within(file, vec![ron_fault(&code).at(place)])
    };
    let mut ron =
        ron::Deserializer::from_str_with_options(reading.text, &options).map_err(bad_attribute)?;
    let value = reading.value(&mut ron);
    (value.and_then(|value| ron.end().map(|()| value))).map_err(|error| {
        let offset = reading.text.len() - ron.remainder().len();
        located(file, reading, ron_fault(&error), offset)
    })
}

pub fn from_json<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    json_with(file, &Reading::new(&file.text, Format::Json))
}

fn json_with<T: DeserializeOwned>(file: &Source, reading: &Reading) -> Result<T, Error> {
    let mut json = serde_json::Deserializer::from_reader(reading);
    json.disable_recursion_limit();
    let value = reading.value(&mut json);
    (value.and_then(|value| json.end().map(|()| value))).map_err(|error| {
        // Its columns count bytes, and its message repeats them.
        let (line, column, cause) = (error.line(), error.column(), error.to_string());
        let above = file.text.split_inclusive('\n').take(line.saturating_sub(1));
        let offset = above.map(str::len).sum::<usize>() + column.saturating_sub(1);
        let cause = cause.trim_end_matches(&format!(" at line {line} column {column}"));
        located(file, reading, cannot_read("JSON", &cause), offset)
    })
}

/// The library's `fault` and `offset` serve where the reading knows no better.
fn located(file: &Source, reading: &Reading, fault: Diagnostic, offset: usize) -> Error {
    let start = file.text.len() - reading.text.len();
    let place = file.position_of(start + reading.place.get().unwrap_or(offset));
    let fault = reading.fault.take().unwrap_or(fault).at(place);
    // A field that is missing may have been passed over for its spelling.
    let misspelt = reading.last_skipped.take().and_then(|(name, fields)| {
        let hint = did_you_mean(&name, fields.iter().copied())?;
        Some(format!("there is no field {}; {hint}", quoted(&name)))
    });
    Error::within(file, vec![fault.maybe_hint(misspelt)])
}
