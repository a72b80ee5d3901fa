//! Notices when a student hands in two versions of their work, so that neither is marked by chance.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::answer_files::{PLAIN_OUTPUT, is_answer};
use super::contents::{Contents, folded, is_starter};
use super::programs::{MANIFEST, interpreter_for, is_program, phase_and_extension};
use super::{Failure, HandIn, Unmarked, archive};
use base::source::path_as_typed;

/// Fails if any program but those that we would run from `folder` may be the one that was meant.
pub(super) fn require_one_of_programs(contents: &Contents, folder: &Path) -> Result<(), Unmarked> {
    let phase_of = |path: &Path| phase_and_extension(&name_of(path)).map(|(phase, _)| phase);
    let (chosen, others): (Vec<_>, Vec<_>) = contents
        .programs()
        .filter(|path| !is_starter(path, folder))
        .partition(|path| path.parent() == Some(folder));
    let has_manifest = chosen.iter().any(|path| name_of(path) == MANIFEST);
    let two_different = |one, other| Err(Unmarked::two_different("programs", one, other));

    for (one, other) in chosen
        .iter()
        .flat_map(|one| chosen.iter().map(move |other| (one, other)))
    {
        let languages = interpreter_for(&name_of(one)).zip(interpreter_for(&name_of(other)));
        let is_rival = phase_of(one) == phase_of(other) && languages.is_some_and(|(a, b)| a != b);
        if is_rival && !has_manifest {
            return two_different(one, other);
        }
    }

    let mut copies = HashSet::new();
    for other in others {
        let namesake = chosen.iter().find(|path| name_of(path) == name_of(other));
        let of_same_phase = chosen.iter().find(|path| phase_of(path) == phase_of(other));
        // A manifest or a wrapper script runs sources that lie below it.
        let is_source = other.starts_with(folder)
            && name_of(other) != MANIFEST
            && (has_manifest || (namesake.is_none() && of_same_phase.is_some()));
        let place = other.parent().unwrap_or(folder);
        let is_copy = || {
            let mut files = contents
                .paths()
                .filter_map(|path| path.strip_prefix(place).ok());
            files.all(|file| contents.are_same(&place.join(file), &folder.join(file)))
        };
        if !is_source && copies.insert(place) && !is_copy() {
            return two_different(namesake.or(of_same_phase).unwrap_or(&chosen[0]), other);
        }
    }
    Ok(())
}

/// Fails if a zip beside the work holds other work. A zip of the same files does no harm.
pub(super) fn require_none_zipped(contents: &Contents, hand_in: HandIn) -> Result<(), Failure> {
    let has_programs = contents.folder_of_programs().is_some();
    let is_work = |path: &Path| {
        let name = name_of(path);
        let is_of_kind = match hand_in {
            HandIn::Phases if has_programs && name.ends_with(PLAIN_OUTPUT) => false,
            HandIn::Phases => is_answer(&name) || is_program(&name),
            HandIn::Language => name.ends_with(".y"),
        };
        is_of_kind && !is_starter(path, Path::new(""))
    };
    let zips = contents.named(|name| name.ends_with(".zip"));
    let mut zips = zips.filter(|zip| archive::lists(&contents.root.join(zip), is_work));
    let zip = match (zips.next(), zips.next()) {
        (None, _) => return Ok(()),
        (Some(zip), None) => zip,
        (Some(one), Some(other)) => return Err(Unmarked::two_different("zips", one, other).into()),
    };
    let zipped = match Contents::unzip(&contents.root.join(zip)) {
        Err(Failure::Refused(_)) => return Ok(()),
        opened => opened?,
    };
    for path in zipped
        .paths()
        .filter(|path| !is_starter(path, Path::new("")))
    {
        let namesakes = contents.called(&name_of(path));
        let is_same = |own: &PathBuf| contents.read(own).ok() == zipped.read(path).ok();
        if namesakes.iter().any(is_same) {
            continue;
        } else if let Some(own) = namesakes.first() {
            return Err(Unmarked::two_different("versions", own, &zip.join(path)).into());
        } else if is_work(path) {
            let path = path_as_typed(&zip.join(path));
            let message = format!("`{path}` is zipped apart from the rest; unpack or remove it");
            return Err(Unmarked::ambiguous(message).into());
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> String {
    folded(&path.file_name().unwrap_or_default().to_string_lossy())
}
