//! Chooses an assignment's cases, names them, and says which are hidden.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use super::assignment::{BAD_CASE, Request};
use super::classmates;
use super::home::{Home, is_hidden_folder};
use crate::case::{self, Case};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Error, path_as_typed};
use language::Language;

pub(super) struct Selected {
    pub case: Case,
    /// The program's path within the assignment, with `/` and no extension.
    pub name: String,
    pub is_hidden: bool,
}

/// Finds at least one case. The hidden ones stand last.
pub(super) fn select(
    home: &Home,
    language: Option<Language>,
    hidden: &[String],
    request: &Request,
) -> Result<Vec<Selected>, Error> {
    let root = &home.root;
    let cases =
        classmates::own_cases(root, case::find(root, language, request.encoding)?, request)?;
    if cases.is_empty() {
        let message = format!("found no program in `{}`", path_as_typed(root));
        let hint = "a case is a program such as `NAME.z99`; for a language of your own, give `language` in `assignment.ron`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    refuse_linked_hidden_folder(root, &cases)?;
    let mut selected: Vec<_> = cases.into_iter().map(|case| named(home, case)).collect();
    refuse_namesakes(&selected)?;
    for pattern in hidden {
        hide(&mut selected, pattern, home)?;
    }
    // Its place among the others would tell of a hidden case's name.
    selected.sort_by(|one, other| (one.is_hidden, &one.name).cmp(&(other.is_hidden, &other.name)));
    Ok(selected)
}

/// The search for cases follows no link to a folder, so the class would be marked without them.
fn refuse_linked_hidden_folder(root: &Path, cases: &[Case]) -> Result<(), Error> {
    let folders = cases
        .iter()
        .flat_map(|case| case.program.ancestors().skip(1));
    let folders: BTreeSet<_> = folders.filter(|folder| folder.starts_with(root)).collect();
    let entries = folders
        .into_iter()
        .flat_map(fs::read_dir)
        .flatten()
        .flatten();
    let mut hidden = entries.filter(|entry| is_hidden_folder(&entry.file_name()));
    let Some(link) = hidden.find(|entry| entry.path().is_symlink()) else {
        return Ok(());
    };
    let link = path_as_typed(&link.path());
    let message = format!("`{link}` is a link, and cases are not sought through one");
    let fault = Diagnostic::new(BAD_CASE, message);
    Err(fault.hint("put the folder itself there").into())
}

fn named(home: &Home, case: Case) -> Selected {
    let root = &home.root;
    let folder = root.parent().filter(|_| *root == case.program);
    let below = case.program.strip_prefix(folder.unwrap_or(root));
    let below = below.unwrap_or(&case.program);
    Selected {
        name: path_as_typed(&below.with_extension("")),
        is_hidden: home.is_hidden || below.iter().any(is_hidden_folder),
        case,
    }
}

/// Answer files are found in any letter case, so two such cases would share them.
fn refuse_namesakes(selected: &[Selected]) -> Result<(), Error> {
    let mut programs = HashMap::new();
    for Selected { case, name, .. } in selected {
        if let Some(earlier) = programs.insert(name.to_lowercase(), &case.program) {
            let (earlier, later) = (path_as_typed(earlier), path_as_typed(&case.program));
            let message = format!("`{earlier}` and `{later}` would have the same answer files");
            let fault = Diagnostic::new(BAD_CASE, message);
            return Err(fault.hint("rename one of them").into());
        }
    }
    Ok(())
}

/// A pattern that hides nothing is an error: a slip in it would publish the cases it was meant for.
fn hide(selected: &mut [Selected], pattern: &str, home: &Home) -> Result<(), Error> {
    let is_listed = |path: &Path| {
        let names = [path_as_typed(path), path_as_typed(&path.with_extension(""))];
        names.iter().any(|name| covers(pattern, name))
    };
    let mut is_used = false;
    for selected in selected.iter_mut() {
        let below = selected.case.program.strip_prefix(&home.root);
        let path: PathBuf = home
            .descent
            .iter()
            .chain(below.into_iter().flatten())
            .collect();
        if is_listed(&path) {
            (selected.is_hidden, is_used) = (true, true);
        }
    }
    // It may be meant for a part of the assignment that is not graded now.
    if !is_used && home.folder != home.root {
        let mut files = Vec::new();
        case::list_files(&home.folder, &mut files)?;
        is_used = (files.iter()).any(|file| file.strip_prefix(&home.folder).is_ok_and(is_listed));
    }
    if is_used {
        return Ok(());
    }
    let message = format!("`hidden` lists {}, which is no case", quoted(pattern));
    let names = selected.iter().map(|case| case.name.as_str());
    let parts = names.flat_map(|name| name.split('/').chain([name]));
    let fault = Diagnostic::new(BAD_CASE, message)
        .hint("give the name of a case or of a folder of cases; `*` stands for any text")
        .maybe_hint(did_you_mean(pattern, parts));
    Err(fault.into())
}

/// Whether `pattern` matches the case `name` or a folder that holds it, at any depth and in any
/// letter case.
fn covers(pattern: &str, name: &str) -> bool {
    let pattern = pattern.replace('\\', "/").to_lowercase();
    let pattern = format!("/{}/", pattern.trim_start_matches("./").trim_matches('/'));
    let path = format!("/{name}/").to_lowercase();
    let mut rest = path.as_str();
    pattern.split('*').all(|piece| {
        let after = rest.split_once(piece).map(|(_, after)| after);
        after.inspect(|after| rest = after).is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::covers;

    #[test]
    fn a_pattern_covers_whole_names_and_folders() {
        let name = "cases/hidden/long-sum";
        let patterns = ["hidden", "./cases/hidden/", "long-sum", "*-sum", "hidden/*"];
        for pattern in patterns.into_iter().chain(["*", "Hidden", "cases\\hidden"]) {
            assert!(covers(pattern, name), "{pattern}");
        }
        for pattern in ["", "hid", "sum", "sum*", "*long", "cases/long-sum"] {
            assert!(!covers(pattern, name), "{pattern}");
        }
    }
}
