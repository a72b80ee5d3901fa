//! Gathers what one student uploaded to a course site into one submission, under their own names.
//!
//! Canvas numbers a name that it has seen before: `one-1.tokens.json`, `one.tokens-1.json`. Only
//! the names of the cases can tell that from the answer to a case called `one-1`.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::contents::Contents;
use super::copy::OwnCopy;
use super::names::{HandIn, is_answer};
use super::sites::Upload;
use super::unmarked::Failure;
use crate::paths::{folded, name_of};
use base::source::limits;

/// The [`folded`] names of an assignment's cases, without their folders.
pub type CaseNames = HashSet<String>;

/// The copy, and the names of the uploads that a later one has replaced.
pub(super) fn gather(
    paths: &[PathBuf],
    cases: &CaseNames,
) -> Result<(OwnCopy, Vec<String>), Failure> {
    let named = |path| Some((Upload::named(&name_of(path), Path::is_dir(path))?, path));
    let uploads = paths.iter().map(PathBuf::as_path).filter_map(named);
    let uploads = uploads.collect_vec();
    let programs = text_of_programs(&uploads);
    let mut copy = OwnCopy::in_place_of(&paths[0])?;
    let mut versions = BTreeMap::<_, Vec<_>>::new();
    for (upload, path) in uploads {
        let own = upload.own_name;
        if path.is_dir() {
            let folder = Contents::list(path.to_owned(), None, &|_| false)?;
            for file in folder.paths() {
                copy.add(&Path::new(&own).join(file), &path.join(file))?;
            }
            continue;
        }
        // A file that a program asks for by its numbered name really has that name.
        let may_be_numbered = upload.file_id.is_some() && !programs.contains(&own);
        let first = unnumbered(&own, cases).filter(|_| may_be_numbered);
        let (name, number) = first.unwrap_or((own.clone(), 0));
        let version = (upload.file_id, number, own, name.clone(), path);
        versions.entry(folded(&name)).or_default().push(version);
    }
    let mut replaced = Vec::new();
    for mut versions in versions.into_values() {
        versions.sort();
        if let Some((.., name, newest)) = versions.pop() {
            copy.add(Path::new(&name), newest)?;
        }
        replaced.extend(versions.into_iter().map(|(_, _, own, ..)| own));
    }
    Ok((copy, replaced))
}

/// The name as it was before Canvas put `-NUMBER` before one of its dots, and that number.
fn unnumbered(name: &str, cases: &CaseNames) -> Option<(String, u8)> {
    let is_case = |stem: &str| cases.contains(&folded(stem));
    let ends = name.match_indices('.').map(|(end, _)| end);
    ends.chain([name.len()]).rev().find_map(|end| {
        let (stem, rest) = name.split_at(end);
        let (first, digits) = stem.rsplit_once('-')?;
        let number = digits.parse().ok().filter(|_| !digits.starts_with('0'))?;
        // Taking its number away would only misname the answer to a case that we do not have.
        let is_stray = is_answer(&folded(rest)) && !is_case(first);
        let name = (!is_case(stem) && !is_stray).then(|| format!("{first}{rest}"))?;
        // `lab-1-1.zip` must come to the same name as the `lab-1.zip` that it replaces.
        Some((
            unnumbered(&name, cases).map_or(name, |(name, _)| name),
            number,
        ))
    })
}

fn text_of_programs(uploads: &[(Upload, &Path)]) -> String {
    let is_program = |(upload, path): &&(Upload, &Path)| {
        let name = folded(&upload.own_name);
        let name = unnumbered(&name, &CaseNames::new()).map_or(name, |(name, _)| name);
        HandIn::TELLING.iter().any(|kind| kind.is_program(&name))
            && fs::metadata(path).is_ok_and(|file| file.len() <= limits::MANIFEST.mebibytes << 20)
    };
    let programs = uploads.iter().filter(is_program);
    programs
        .flat_map(|(_, path)| fs::read_to_string(path))
        .collect()
}
