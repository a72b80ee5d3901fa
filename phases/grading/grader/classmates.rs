//! Tells an assignment's cases from students' programs that lie in its folder.
//!
//! A student's program must never become a case: the class would be marked on it, and would read
//! it in the feedback. Where the layout leaves a doubt, the assignment is refused.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::assignment::{BAD_CASE, Request};
use super::home::{is_hidden_folder, is_settings_file};
use crate::case::{self, Case, Found};
use crate::handout::{CASES, STARTER};
use crate::submission;
use base::source::{Diagnostic, Error, path_as_typed};

/// Those of the programs `found` in `root` that are the instructor's.
pub(super) fn own_cases(root: &Path, found: Found, request: &Request) -> Result<Vec<Case>, Error> {
    let Found { mut cases, strays } = found;
    if root.is_file() {
        return Ok(cases);
    }
    let layout = Layout { root };
    let class = request.class.and_then(|class| layout.spelled(class));
    let submissions = request.submissions.iter();
    let mut submissions: Vec<_> = submissions.filter_map(|own| layout.spelled(own)).collect();
    submissions.retain(|own| own != root && *own != root.join(STARTER));
    let mut named = submissions.clone();
    named.extend(class.clone().filter(|class| class != root));

    let mut passed_over = vec![root.join(STARTER)];
    passed_over.extend(named.iter().cloned());
    if root.join(CASES).is_dir() {
        passed_over.extend(named.iter().filter_map(|path| layout.branch_of(path)));
    }
    let is_passed_over = |path: &Path| passed_over.iter().any(|folder| path.starts_with(folder));
    cases.retain(|case| !is_passed_over(&case.program));

    let mut files = Vec::new();
    case::list_files(root, &mut files)?;
    files.retain(|file| !is_passed_over(file));
    let mut work = named.clone();
    let works = |file: &PathBuf| is_work(file, &strays, &cases);
    work.extend(files.iter().filter(|file| works(file)).cloned());
    // Any folder beside a student's may be a classmate's, whatever it holds.
    let folders = submissions.iter().filter(|own| own.is_dir());
    let rooms = folders
        .filter_map(|own| own.parent())
        .chain(class.as_deref());
    let rooms: Vec<_> = rooms.map(|root| Layout { root }).collect();
    let settings = files.iter().filter(|file| is_settings_file(file));
    let inner: Vec<_> = settings.filter_map(|file| file.parent()).collect();

    for Case { program, .. } in &cases {
        let holds = |folder: &&&Path| **folder != root && program.starts_with(folder);
        if let Some(folder) = inner.iter().find(holds) {
            let folder = path_as_typed(folder);
            let message =
                format!("`{folder}` has settings of its own, so it is another assignment");
            return Err(refusal(
                message,
                "grade that folder, or move it out of this one",
            ));
        }
        let branch = layout.branch_of(program);
        let is_near_work =
            branch.is_some() && work.iter().any(|path| layout.branch_of(path) == branch);
        if is_near_work || rooms.iter().any(|room| room.branch_of(program).is_some()) {
            let program = path_as_typed(program);
            let message = format!("`{program}` lies among submissions, and may be a student's");
            let hint = "move the submissions out of the assignment; \
                        or keep them in one folder, and the cases in `cases/`";
            return Err(refusal(message, hint));
        }
    }
    Ok(cases)
}

struct Layout<'a> {
    root: &'a Path,
}

impl Layout<'_> {
    /// A path within the root, spelled from there as the cases are.
    fn spelled(&self, path: &Path) -> Option<PathBuf> {
        let (real, root) = (path.canonicalize().ok()?, self.root.canonicalize().ok()?);
        Some(self.root.join(real.strip_prefix(root).ok()?))
    }

    /// The folder right below the root that holds `path`, unless its name says that it is for cases.
    fn branch_of(&self, path: &Path) -> Option<PathBuf> {
        let name = path.parent()?.strip_prefix(self.root).ok()?.iter().next()?;
        let is_for_cases = name.eq_ignore_ascii_case(CASES) || is_hidden_folder(name);
        (!is_for_cases).then(|| self.root.join(name))
    }
}

/// Whether a file is what students hand in: a phase, a grammar that is not the assignment's, or an
/// answer to a case that lies elsewhere.
fn is_work(file: &PathBuf, strays: &[PathBuf], cases: &[Case]) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let is_answer = || {
        let stem = case::Companion::stem_of(file).unwrap_or_default();
        let mut names = cases.iter().map(|case| case.program.file_stem());
        names.any(|name| name == stem.file_name())
    };
    let is_other_grammar = |case: &Case| {
        let is_same = |own| same_file::is_same_file(own, file).unwrap_or(false);
        !case.language.paths.is_empty() && !case.language.paths.iter().any(is_same)
    };
    submission::is_program(&name.to_lowercase())
        || (strays.contains(file) && is_answer())
        || (file.extension() == Some(OsStr::new("y")) && cases.iter().all(is_other_grammar))
}

fn refusal(message: String, hint: &str) -> Error {
    Diagnostic::new(BAD_CASE, message).hint(hint).into()
}
