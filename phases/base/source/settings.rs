//! Reads a file of settings into its struct, with a located message for a mistake.

use std::fmt::Display;

use serde::de::DeserializeOwned;

use super::names::{choices, quoted};
use super::{Diagnostic, Error, Lines, Position, Source, lookalike};

/// Options need no `Some(…)`.
pub fn read_ron<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    file.read_valid(deserialize)
}

fn deserialize<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.from_str(&file.text).map_err(|error| {
        let place = match error.code {
            ron::Error::NoSuchStructField { .. } => error.span.start,
            _ => error.span.end,
        };
        let (line, column) = (place.line as u32, place.col as u32);
        let fault = ron_fault(&error.code).at(Position::new(line, column));
        Error::within(file, vec![lookalike::noted(fault, &Lines::new(&file.text))])
    })
}

pub fn ron_fault(error: &ron::Error) -> Diagnostic {
    match error {
        ron::Error::NoSuchStructField {
            expected, found, ..
        } => unknown_field(found, expected),
        ron::Error::MissingStructField { field, .. } => {
            Diagnostic::new("malformed-file", format!("missing field `{field}`"))
        }
        other => cannot_read("RON", other),
    }
}

pub fn unknown_field(found: &str, known: &[&str]) -> Diagnostic {
    Diagnostic::new("unknown-field", format!("unknown field {}", quoted(found)))
        .hint(choices(found, known))
}

pub fn cannot_read(notation: &str, cause: &dyn Display) -> Diagnostic {
    let message = format!("cannot read this {notation}: {cause}");
    Diagnostic::new("malformed-file", message)
}
