//! Notices when a student hands in two versions of their work, so that neither is marked by chance.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use itertools::iproduct;

use super::archive::may_hold;
use super::contents::Contents;
use super::copy::OwnCopy;
use super::names::{HandIn, MANIFEST, PLAIN_OUTPUT, is_starter};
use super::unmarked::{Failure, Unmarked};
use crate::handout::Handout;
use crate::paths::folded_name;
use base::source::path_as_typed;

/// Strikes off the work in each untouched copy of our starter, unless the student has no other.
pub(super) fn put_starter_aside(contents: &mut Contents, hand_in: HandIn, handout: &Handout) {
    let root = &contents.root;
    let work = contents.named(|name| hand_in.is_work(name));
    let work = Vec::from_iter(work.filter(|path| !handout.holds(&root.join(path))));
    let is_untouched = |folder: &&Path| {
        let files = contents.paths().flat_map(|path| path.strip_prefix(folder));
        handout.is_untouched_starter(root, folder, files)
    };
    let folders = BTreeSet::from_iter(work.iter().flat_map(|path| path.parent()));
    let starters = Vec::from_iter(folders.into_iter().filter(is_untouched));
    let is_in_starter = |path: &&PathBuf| starters.iter().any(|folder| path.starts_with(folder));
    let untouched = BTreeSet::from_iter(work.iter().copied().filter(is_in_starter).cloned());
    if untouched.len() < work.len() {
        contents.put_aside(untouched);
    }
}

/// Fails if any program but those that we would run from `folder` may be the one that was meant.
pub(super) fn require_one_of_programs(
    contents: &Contents,
    folder: &Path,
    hand_in: HandIn,
) -> Result<(), Unmarked> {
    let phase_of = |path: &Path| Some(hand_in.phase_and_extension(&folded_name(path))?.0);
    let interpreter_of = |path: &Path| hand_in.interpreter_for(&folded_name(path));
    let (chosen, others): (Vec<_>, Vec<_>) = contents
        .named(|name| hand_in.is_program(name))
        .filter(|path| !is_starter(path, folder))
        .partition(|path| path.parent() == Some(folder));
    let has_manifest = chosen.iter().any(|path| folded_name(path) == MANIFEST);
    let two_different = |one, other| Err(Unmarked::two_different("programs", one, other));

    for (one, other) in iproduct!(&chosen, &chosen) {
        let languages = interpreter_of(one).zip(interpreter_of(other));
        let is_rival = phase_of(one) == phase_of(other) && languages.is_some_and(|(a, b)| a != b);
        if is_rival && !has_manifest {
            return two_different(one, other);
        }
    }

    let mut copies = HashSet::new();
    for other in others {
        let namesake = chosen
            .iter()
            .find(|path| folded_name(path) == folded_name(other));
        let of_same_phase = chosen.iter().find(|path| phase_of(path) == phase_of(other));
        // A manifest or a wrapper script runs sources that lie below it.
        let is_source = other.starts_with(folder)
            && folded_name(other) != MANIFEST
            && (has_manifest || (namesake.is_none() && of_same_phase.is_some()));
        let place = other.parent().unwrap_or(folder);
        let is_copy = || {
            let mut files = contents.paths().flat_map(|path| path.strip_prefix(place));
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
    let has_programs = contents.folder_of_programs(hand_in).is_some();
    let is_work = |path: &Path| {
        let name = folded_name(path);
        let is_from_handout =
            hand_in == HandIn::Phases && has_programs && name.ends_with(PLAIN_OUTPUT);
        hand_in.is_work(&name) && !is_from_handout && !is_starter(path, Path::new(""))
    };
    let Some(zip) = contents.only_archive(|zip| may_hold(&contents.root.join(zip), is_work))?
    else {
        return Ok(());
    };
    let zipped = match OwnCopy::of_archive(&contents.root.join(zip)).and_then(Contents::of_copy) {
        Err(Failure::Refused(_)) => return Ok(()),
        opened => opened?,
    };
    let is_own = |path: &&PathBuf| !is_starter(path, Path::new(""));
    for path in zipped.paths().filter(is_own) {
        let namesakes = contents.called(&folded_name(path));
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
