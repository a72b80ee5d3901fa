//! A file of settings goes in, and its struct or a located message comes out.

use serde::de::DeserializeOwned;

use super::derived::cannot_read;
use super::unknown_field;
use crate::source::{Diagnostic, Error, Lines, Position, Source, lookalike};

/// Settings hold maps, reals and enums, so the `ron` crate reads them. Options need no `Some(…)`.
pub(crate) fn read_ron<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.from_str(&file.text).map_err(|error| {
        let (place, diagnostic) = match &error.code {
            ron::Error::NoSuchStructField {
                expected, found, ..
            } => (error.span.start, unknown_field(found, expected)),
            ron::Error::MissingStructField { field, .. } => {
                let message = format!("missing field `{field}`");
                (error.span.end, Diagnostic::new("malformed-file", message))
            }
            other => (error.span.end, cannot_read("RON", other)),
        };
        let (line, column) = (place.line as u32, place.col as u32);
        let fault = diagnostic.at(Position { line, column });
        Error::within(file, vec![lookalike::noted(fault, &Lines::new(&file.text))])
    })
}
