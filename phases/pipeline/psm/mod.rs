//! The `.postfix` files of the Postfix Stack Machine, which a course at Kyiv Polytechnic uses.
//!
//! They get no machine of their own. [`sections`] takes a file apart, [`link`] finds its names and
//! the files of its functions, and [`translate`] makes RPN of them all.

mod answer;
mod link;
mod row;
mod sections;
mod spellings;
mod translate;
mod write;

use std::path::Path;

use base::files::{Header, RpnFile};
use base::source::system::{Real, System};
use base::source::{Diagnostic, Encoding, Error, Phase, Source, limits};
use spellings::Map;

pub use answer::as_blackboard;
pub use row::{File, Function, Operation, Row, Type};
pub use write::{Written, write};

/// Whether the first line that is not blank starts with `.target:`.
pub fn is_psm(text: &str) -> bool {
    text.trim_start().starts_with(".target:")
}

/// Gives the file of this name that lies beside the main one, if there is one.
pub type Beside<'a> = &'a dyn Fn(&str) -> Option<Result<Source, Error>>;

/// The rows of one file, by the map that lies beside it.
pub fn parse(file: &Source, beside: Beside) -> Result<File, Vec<Diagnostic>> {
    sections::parse(file, &map_for(file, beside)?, 0)
}

/// As [`read_with`], with the files that lie within the reach of this one.
pub fn read(file: &Source) -> RpnFile {
    let beside = |name: &str| {
        let found = file.seek(Path::new(name)).transpose()?;
        Some(found.map(|(_, it)| as_saved(&it)).map_err(Error::from))
    };
    read_with(&as_saved(file), &beside)
}

/// The RPN of a program and its functions. What is found before the run is in its `errors`.
pub fn read_with(file: &Source, beside: Beside) -> RpnFile {
    let mut header = Header {
        language: "psm".into(),
        errors: Vec::new(),
        source: file.clone(),
    };
    let linked = map_for(file, beside).and_then(|map| link::link(&mut header.source, &map, beside));
    match linked.and_then(|units| translate::translate(units).map_err(|fault| vec![fault])) {
        Ok(code) => RpnFile { header, ..code },
        Err(faults) => RpnFile {
            header: header.with(Phase::Exec, faults),
            ..RpnFile::default()
        },
    }
}

/// `exec-phase` reads its input as UTF-8, but a PSM file is in the encoding that its folder names.
fn as_saved(file: &Source) -> Source {
    let path = Path::new(&file.name);
    let is_in_doubt = file.is_damaged && file.encoding == Encoding::UTF_8;
    let read_again = || {
        let named = Encoding::named_for(path).ok()?;
        Source::open_within(path, Some(named), limits::SOURCE).ok()
    };
    let is_on_disk = file.reach.folder.is_some() && Real.is_file(path);
    let saved = (is_in_doubt && is_on_disk).then(read_again).flatten();
    saved.unwrap_or_else(|| file.clone())
}

fn map_for(file: &Source, beside: Beside) -> Result<Map, Vec<Diagnostic>> {
    match beside(&name_beside(file, ".map")).or_else(|| beside("psm.map")) {
        Some(map) => Map::read(&map.map_err(|error| vec![fault_of(&error)])?),
        None => Ok(Map::default()),
    }
}

/// The name of `main`, with this ending in place of its extension.
fn name_beside(main: &Source, ending: &str) -> String {
    let stem = Path::new(&main.name).file_stem().unwrap_or_default();
    format!("{}{ending}", stem.to_string_lossy())
}

fn fault_of(error: &Error) -> Diagnostic {
    error.diagnostics().next().cloned().unwrap_or_default()
}
