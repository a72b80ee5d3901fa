//! Finds the answer files of a case among a student's files, wherever they put them.
//!
//! A file answers one case only. A case may have several files, and no rule of ours can know which
//! of `old/` and `v2/` was meant, so all are given.

use std::path::{Path, PathBuf};

use super::contents::{Contents, folded};
use super::{Answer, Failure, Unmarked};
use crate::grader::results::CaseOutline;
use base::source::{Phase, path_as_typed};

/// How the names of each phase's answer files end.
const ENDINGS: [&[&str]; 4] = [
    &[".tokens.json", ".tokens.ron"],
    &[".tree.json", ".tree.ron"],
    &[".rpn.json", ".rpn.ron", ".rpn.postfix", ".postfix"],
    &[".run.json", ".run.ron", PLAIN_OUTPUT],
];
pub(super) const PLAIN_OUTPUT: &str = ".out";

/// The case that an answer is wanted for.
pub struct Question<'a> {
    pub phase: Phase,
    pub case: &'a CaseOutline,
    /// The extension of its program.
    pub extension: &'a str,
    /// The whole assignment, in which other cases may have its name.
    pub all_cases: &'a [CaseOutline],
}

/// A file that is not read yet, since a student may hand in any number of large ones.
pub struct AnswerFile<'a> {
    contents: &'a Contents,
    path: &'a Path,
    is_plain_output: bool,
}

impl AnswerFile<'_> {
    pub fn read(&self) -> Result<Answer<'static>, Unmarked> {
        match self.contents.read(self.path) {
            Ok(bytes) if self.is_plain_output => Ok(Answer::Printed(bytes)),
            Ok(bytes) => Ok(Answer::File(bytes)),
            Err(Failure::Refused(refusal)) => Ok(Answer::Failed(refusal)),
            Err(Failure::Unmarked(unmarked)) => Err(unmarked),
        }
    }

    pub fn differs_from(&self, other: &Self) -> Unmarked {
        Unmarked::two_different("answers to one case", self.path, other.path)
    }
}

/// Whether a file of this [`folded`] name answers some case.
pub(super) fn is_answer(name: &str) -> bool {
    let mut endings = ENDINGS.iter().copied().flatten();
    endings.any(|ending| name.ends_with(ending))
}

pub(super) fn find<'a>(
    contents: &'a Contents,
    question: &Question,
) -> Result<Vec<AnswerFile<'a>>, Unmarked> {
    let stem = question.case.name.rsplit('/').next().unwrap_or_default();
    let mut files = Vec::new();
    for &ending in ENDINGS[question.phase as usize] {
        for path in contents.called(&format!("{stem}{ending}")) {
            if is_for_case(path, stem, question)? {
                files.push(AnswerFile {
                    contents,
                    path,
                    is_plain_output: ending == PLAIN_OUTPUT,
                });
            }
        }
    }

    // The handout has a `.out` beside each case, and comes back with the student's own work.
    let has_run_file = files.iter().any(|file| !file.is_plain_output);
    let programs = contents.called(&format!("{stem}.{}", question.extension));
    let is_from_handout = |file: &AnswerFile| {
        let is_beside = |program: &PathBuf| program.parent() == file.path.parent();
        contents.folder_of_programs().is_some() || (has_run_file && programs.iter().any(is_beside))
    };
    files.retain(|file| !(file.is_plain_output && is_from_handout(file)));
    Ok(files)
}

/// Of the cases called `stem`, a file answers the one whose folders are most like its own.
fn is_for_case(file: &Path, stem: &str, question: &Question) -> Result<bool, Unmarked> {
    let found = folded(&path_as_typed(&file.with_file_name(stem)));
    let likeness = |case: &CaseOutline| {
        let wanted = folded(&case.name);
        let parts = wanted.rsplit('/').zip(found.rsplit('/'));
        let shared = parts.take_while(|(one, other)| one == other).count();
        let is_whole = shared == wanted.split('/').count();
        (shared, is_whole, !case.visibility.is_hidden())
    };
    let others = question
        .all_cases
        .iter()
        .filter(|case| case.name != question.case.name);
    let (own, best_other) = (Some(likeness(question.case)), others.map(likeness).max());
    if own == best_other {
        return Err(Unmarked::ambiguous(format!(
            "`{}` could answer several cases of that name; put it in a folder named as its case's is",
            path_as_typed(file)
        )));
    }
    Ok(own > best_other)
}
