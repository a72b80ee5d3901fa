//! Fills in templates and writes them into a new folder, never over a file of the user's.

use std::fs;
use std::path::{self, Path};
use std::sync::Arc;

use super::samples::Sample;
use crate::case::{Case, Companion};
use crate::fixtures::{self, Finding, Mode};
use base::files::write_whole;
use base::source::{Diagnostic, Encoding, Error, path_as_typed};
use language::Language;

/// A fresh repository counts as empty.
pub fn refuse_occupied(folder: &Path) -> Result<(), Error> {
    if !folder.exists() {
        return Ok(());
    }
    let mut entries = fs::read_dir(folder).map_err(|cause| Error::io("use", folder, &cause))?;
    if entries.all(|entry| entry.is_ok_and(|entry| entry.file_name() == ".git")) {
        return Ok(());
    }
    let message = format!("`{}` is not empty", path_as_typed(folder));
    let hint = "name a new folder, so that nothing of yours is replaced";
    Err(Diagnostic::new("not-empty", message).hint(hint).into())
}

/// The folder need not exist, and may be given as `.`.
pub fn name_of_folder(folder: &Path, default: &str) -> String {
    let folder = path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let name = folder.file_name().unwrap_or(default.as_ref());
    name.to_string_lossy().into_owned()
}

/// Puts each fact in place of its `{{name}}`. Other braces stay, since the workflow has its own.
pub fn fill(template: &str, facts: &[(&str, String)]) -> String {
    let escape = |fact: &str| fact.chars().map(escaped).collect();
    let facts = Vec::from_iter(facts.iter().map(|(name, fact)| (*name, escape(fact))));
    fill_verbatim(template, &facts)
}

/// As [`fill`], where no fact stands between quotes.
pub fn fill_verbatim(template: &str, facts: &[(&str, String)]) -> String {
    let mut pieces = template.split("{{");
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (key, rest) = piece.split_once("}}").unwrap_or_default();
        filled += &match facts.iter().find(|(name, _)| *name == key) {
            Some((_, fact)) => fact.clone() + rest,
            None => "{{".to_owned() + piece,
        };
    }
    filled
}

/// Whether [`fill`] makes `text` of `template`, with facts that have no quote or line end.
pub fn is_filled(template: &str, text: &str) -> bool {
    let mut pieces = template.split("{{");
    let start = text.strip_prefix(pieces.next().unwrap_or_default());
    let rest = start.and_then(|start| {
        pieces.try_fold(start, |text, piece| {
            let (fact, rest) = text.split_once(piece.split_once("}}")?.1)?;
            (!fact.contains(['"', '\n'])).then_some(rest)
        })
    });
    rest == Some("")
}

/// As RON and Python both read it between double quotes.
fn escaped(character: char) -> String {
    match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_ascii_control() => format!("\\x{:02x}", u32::from(character)),
        _ => character.to_string(),
    }
}

pub fn write(path: &Path, content: &[u8]) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
    write_whole(path, |out| out.write_all(content))?;
    #[cfg(unix)]
    if content.starts_with(b"#!") {
        fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .map_err(|cause| Error::io("write", path, &cause))?;
    }
    Ok(())
}

/// Writes a case with its `.out` or `.err`, for students to read and for `phasekit test`.
pub fn write_case(folder: &Path, sample: &Sample, language: &Arc<Language>) -> Result<(), Error> {
    let (name, trial) = sample;
    let program = folder.join(format!("{name}.{}", language.settings.extension));
    let case = Case::new(program, Arc::clone(language), Some(Encoding::UTF_8));
    write(&case.program, trial.text.as_bytes())?;
    if !trial.input.is_empty() {
        write(&case.path_of(Companion::Input), &trial.input)?;
    }
    let tested = fixtures::test(&case, Mode::Bless);
    for finding in tested.findings {
        if let Finding::Broken(error) = finding {
            return Err(error);
        }
    }
    // A student's right grammar may give the same error another code.
    match tested.error.rsplit_once(' ') {
        Some((place, _code)) => write(
            &case.path_of(Companion::Error),
            format!("{place}\n").as_bytes(),
        ),
        None => Ok(()),
    }
}
