//! Finds and marks the answer files of a case, wherever the student put them.
//!
//! A file answers one case only. A case may have several files, and no rule of ours can know which
//! of `old/` and `v2/` was meant, so all must earn the same mark.

use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::names::{ENDINGS, HandIn, PLAIN_OUTPUT};
use super::question::Question;
use super::unmarked::{Failure, Unmarked};
use crate::marking::{Folder, Mark, Origin, Verdict};
use crate::outline::CaseOutline;
use crate::paths::{folded, folded_name, name_of};
use base::source::path_as_typed;

pub(super) fn mark(contents: &Contents, question: &Question) -> Result<Mark, Unmarked> {
    let files = find(contents, question)?;
    common_mark(contents, &files, |path, bytes| {
        let read = |name: &str| {
            let mut namesakes = contents.called(name).iter();
            contents
                .read(namesakes.find(|it| it.parent() == path.parent())?)
                .ok()
        };
        let folder = Folder {
            answer: &name_of(path),
            read: &read,
        };
        match is_plain_output(path) {
            true => question.mark(bytes, Origin::Printed),
            false => question.mark_in(bytes, folder, Origin::File),
        }
    })
}

/// The files are read one at a time, since a student may hand in any number of large ones.
pub(super) fn common_mark(
    contents: &Contents,
    files: &[impl AsRef<Path>],
    mark: impl Fn(&Path, &[u8]) -> Result<Mark, Unmarked>,
) -> Result<Mark, Unmarked> {
    let mark_of = |path: &Path| match contents.read(path) {
        Ok(bytes) => mark(path, &bytes),
        Err(Failure::Refused(refusal)) => Ok(refusal.into()),
        Err(Failure::Unmarked(unmarked)) => Err(unmarked),
    };
    let mut files = files.iter().map(AsRef::as_ref);
    let Some(first) = files.next() else {
        return Ok(Mark::unanswered(Verdict::Missing, None));
    };
    let mark = mark_of(first)?;
    for other in files {
        // Their marks are compared and not their bytes, since one answer has many spellings.
        if mark_of(other)? != mark {
            return Err(Unmarked::two_different("answers to one case", first, other));
        }
    }
    Ok(mark)
}

fn find<'a>(contents: &'a Contents, question: &Question) -> Result<Vec<&'a Path>, Unmarked> {
    let stem = question.case.name.rsplit('/').next().unwrap_or_default();
    let mut files = Vec::new();
    for ending in ENDINGS[question.phase as usize] {
        for path in contents.called(&format!("{stem}{ending}")) {
            files.extend(is_for_case(path, stem, question)?.then_some(path.as_path()));
        }
    }

    // The handout has a `.out` beside each case, and comes back with the student's own work.
    let has_run_file = files.iter().any(|file| !is_plain_output(file));
    let programs = contents.called(&name_of(&question.reference.case.program));
    let is_from_handout = |file: &Path| {
        let is_beside = |program: &PathBuf| program.parent() == file.parent();
        contents.folder_of_programs(HandIn::Phases).is_some()
            || (has_run_file && programs.iter().any(is_beside))
    };
    files.retain(|file| !(is_plain_output(file) && is_from_handout(file)));
    Ok(files)
}

fn is_plain_output(file: &Path) -> bool {
    folded_name(file).ends_with(PLAIN_OUTPUT)
}

/// Of the cases called `stem`, a file answers the one whose folders are most like its own.
fn is_for_case(file: &Path, stem: &str, question: &Question) -> Result<bool, Unmarked> {
    let found = folded(&path_as_typed(&file.with_file_name(stem)));
    let likeness = |case: &CaseOutline| {
        let wanted = folded(&case.name);
        let parts = wanted.rsplit('/').zip(found.rsplit('/'));
        let shared = parts.take_while(|(one, other)| one == other).count();
        let is_whole = shared == wanted.split('/').count();
        (shared, is_whole, !case.is_hidden())
    };
    let others = (question.all_cases.iter()).filter(|case| case.name != question.case.name);
    let (own, best_other) = (Some(likeness(question.case)), others.map(likeness).max());
    if own == best_other {
        return Err(Unmarked::ambiguous(format!(
            "`{}` could answer several cases of that name; put it in a folder named as its case's is",
            path_as_typed(file)
        )));
    }
    Ok(own > best_other)
}
