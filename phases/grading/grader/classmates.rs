//! Tells an assignment's cases from students' programs that lie in its folder.
//!
//! A student's program must never become a case: the class would be marked on it, and would read
//! it in the feedback. Where the layout leaves a doubt, the assignment is refused.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::request::{Request, bad_case, is_hidden_folder, is_settings_file};
use crate::case::{self, Case, Found};
use crate::handout::{CASES, STARTER};
use crate::paths::folded_name;
use crate::submission::HandIn;
use base::source::{Error, path_as_typed};

/// Those of the programs `found` in `root` that are the instructor's.
pub(super) fn own_cases(
    root: &Path,
    found: Found,
    request: &Request,
    hand_in: HandIn,
) -> Result<Vec<Case>, Error> {
    let Found {
        mut cases, strays, ..
    } = found;
    if root.is_file() {
        return Ok(cases);
    }
    let class = request.class.and_then(|class| spelled_from(root, class));
    let submissions = request.submissions.iter();
    let mut submissions = Vec::from_iter(submissions.filter_map(|own| spelled_from(root, own)));
    submissions.retain(|own| own != root && *own != root.join(STARTER));
    let mut named = submissions.clone();
    named.extend(class.clone().filter(|class| class != root));

    let mut passed_over = vec![root.join(STARTER)];
    passed_over.extend(named.iter().cloned());
    if root.join(CASES).is_dir() {
        passed_over.extend(named.iter().filter_map(|path| branch_of(root, path)));
    }
    let is_passed_over = |path: &Path| passed_over.iter().any(|folder| path.starts_with(folder));
    cases.retain(|case| !is_passed_over(&case.program));

    let mut files = case::list_files(root)?;
    files.retain(|file| !is_passed_over(file));
    let work = files
        .iter()
        .filter(|file| is_work(file, hand_in, &strays, &cases));
    let branches = named.iter().chain(work).map(|path| branch_of(root, path));
    let branches_of_work = branches.flatten().collect_vec();
    // Any folder beside a student's may be a classmate's, whatever it holds.
    let folders = submissions.iter().filter(|own| own.is_dir());
    let mut classes = folders.filter_map(|own| own.parent()).collect_vec();
    classes.extend(class.as_deref());
    let settings = files.iter().filter(|file| is_settings_file(file));
    let inner = settings.filter_map(|file| file.parent()).collect_vec();

    for Case { program, .. } in &cases {
        let holds = |folder: &&&Path| **folder != root && program.starts_with(folder);
        if let Some(folder) = inner.iter().find(holds) {
            let folder = path_as_typed(folder);
            let message =
                format!("`{folder}` has settings of its own, so it is another assignment");
            let hint = "grade that folder, or move it out of this one";
            return Err(bad_case(message, hint));
        }
        let is_near_work =
            branch_of(root, program).is_some_and(|branch| branches_of_work.contains(&branch));
        let is_in_class = |class: &&Path| branch_of(class, program).is_some();
        if is_near_work || classes.iter().any(is_in_class) {
            let program = path_as_typed(program);
            let message = format!("`{program}` lies among submissions, and may be a student's");
            let hint = "move the submissions out of the assignment; \
                        or keep them in one folder, and the cases in `cases/`";
            return Err(bad_case(message, hint));
        }
    }
    Ok(cases)
}

/// A path within `root`, spelled from there as the cases are.
fn spelled_from(root: &Path, path: &Path) -> Option<PathBuf> {
    let (real, real_root) = (path.canonicalize().ok()?, root.canonicalize().ok()?);
    Some(root.join(real.strip_prefix(real_root).ok()?))
}

/// The folder right below `root` that holds `path`, unless its name says that it is for cases.
fn branch_of(root: &Path, path: &Path) -> Option<PathBuf> {
    let name = path.parent()?.strip_prefix(root).ok()?.iter().next()?;
    let is_for_cases = name.eq_ignore_ascii_case(CASES) || is_hidden_folder(name);
    (!is_for_cases).then(|| root.join(name))
}

/// Whether a file is what students hand in: a program, a grammar that is not the assignment's, or an
/// answer to a case that lies elsewhere.
fn is_work(file: &PathBuf, hand_in: HandIn, strays: &[PathBuf], cases: &[Case]) -> bool {
    let is_answer = || {
        let stem = case::Companion::stem_of(file).unwrap_or_default();
        let names = |case: &Case| [case.program.with_extension(""), case.stem()];
        (cases.iter().flat_map(names)).any(|name| name.file_name() == stem.file_name())
    };
    let is_other_grammar = |case: &Case| {
        let is_same = |own| same_file::is_same_file(own, file).unwrap_or(false);
        !case.language.paths.is_empty() && !case.language.paths.iter().any(is_same)
    };
    hand_in.is_program(&folded_name(file))
        || (strays.contains(file) && is_answer())
        || (file.extension() == Some(OsStr::new("y")) && cases.iter().all(is_other_grammar))
}
