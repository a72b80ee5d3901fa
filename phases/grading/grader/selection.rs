//! Chooses an assignment's cases, names them, and says which are hidden.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::classmates;
use super::request::{BAD_CASE, Home, Request, bad_case, is_hidden_folder};
use super::settings::Settings;
use crate::case::{self, Case, Found};
use crate::inputs;
use crate::outline::CaseOutline;
use crate::paths::{entries_of, folded};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Error, path_as_typed};
use language::Language;
use language::project::Project;

/// Finds at least one case. The hidden ones stand last.
pub(super) fn select(
    home: &Home,
    language: Option<Language>,
    settings: &Settings,
    request: &Request,
) -> Result<Vec<(CaseOutline, Case)>, Error> {
    let root = &home.root;
    // One project holds throughout, since the folders below may be students'.
    let project = match language {
        Some(_) => Project::named_in(&[])?,
        None => request.project(&home.folder)?,
    };
    let found = case::find_with(root, language, request.encoding, |_| Ok(project.clone()))?;
    let is_needed = |path: &Path| {
        let is_beside = |case: &Case| case.program.parent() == path.parent();
        found.cases.is_empty() || project.knows(path) || found.cases.iter().any(is_beside)
    };
    if let Some((_, fault)) = found.refused.iter().find(|(path, _)| is_needed(path)) {
        return Err(fault.clone());
    }
    refuse_hidden_strays(root, &found)?;
    let cases = classmates::own_cases(root, found, request, settings.hand_in)?;
    if cases.is_empty() {
        let message = format!("found no program in `{}`", path_as_typed(root));
        let hint = "a case is a program such as `NAME.z99`; for a language of your own, give `language` in `assignment.ron`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    refuse_linked_hidden_folder(root, &cases)?;
    let mut selected = Vec::new();
    let mut paths = Vec::new();
    for mut case in cases {
        let folder = root.parent().filter(|_| *root == case.program);
        let below = case.program.strip_prefix(folder.unwrap_or(root));
        let below = below.unwrap_or(&case.program);
        let within = case.program.strip_prefix(root).into_iter().flatten();
        let path = PathBuf::from_iter(home.descent.iter().chain(within));
        let number = case.number.as_deref().unwrap_or_default();
        let program_name = path_as_typed(&below.with_extension(""));
        let mut outline = CaseOutline::visible(path_as_typed(&below.with_extension(number)));
        // What a pattern says of a program holds for each of its inputs.
        let own = [
            path.clone(),
            path.with_extension(number).with_added_extension("in"),
        ];
        let own = &own[..if number.is_empty() { 1 } else { 2 }];
        let is_meant = |pattern: &str| own.iter().any(|path| lists(pattern, path));
        let is_listed = settings.hidden.iter().any(|pattern| is_meant(pattern));
        if is_listed || home.is_hidden || below.iter().any(is_hidden_folder) {
            outline.visibility = settings.hidden_visibility();
        }
        outline.weight = settings.weights.of_case(|pattern| is_meant(pattern));
        paths.extend_from_slice(own);
        // Answers for the earlier phases bear the program's name, even if no input does.
        if case.is_first && case.number.is_some() {
            let (name, label) = (program_name.clone(), program_name);
            selected.push((
                CaseOutline {
                    name,
                    label,
                    ..outline
                },
                case.clone(),
            ));
            case.is_first = false;
        }
        selected.push((outline, case));
    }
    refuse_namesakes(&selected)?;
    let hidden = settings.hidden.iter().map(|pattern| ("hidden", pattern));
    let weighed = (settings.weights.case_patterns()).map(|pattern| ("weights", pattern));
    for (field, pattern) in hidden.chain(weighed) {
        if !paths.iter().any(|path| lists(pattern, path)) {
            let is_part = home.folder != home.root || request.language.is_some();
            require_use_elsewhere(field, pattern, is_part.then_some(&home.folder), &selected)?;
        }
    }
    // Its place among the others would tell of a hidden case's name.
    selected.sort_by_cached_key(|(outline, case)| {
        (
            outline.is_hidden(),
            path_as_typed(&case.program.with_extension("")),
        )
    });
    let hidden = selected.iter_mut().filter(|(it, _)| it.is_hidden());
    for ((outline, _), number) in hidden.zip(1..) {
        outline.label = format!("hidden case {number}");
    }
    Ok(selected)
}

/// An input counts only beside its program, so the class would be marked without this one.
fn refuse_hidden_strays(root: &Path, found: &Found) -> Result<(), Error> {
    let is_hidden = |path: &&PathBuf| {
        path.strip_prefix(root)
            .is_ok_and(|it| it.iter().any(is_hidden_folder))
    };
    for stray in found.strays.iter().filter(is_hidden) {
        let is_owner = |case: &Case| {
            inputs::numbered(stray)
                .is_some_and(|(stem, _)| stem.file_name() == case.program.file_stem())
        };
        if found.cases.iter().any(is_owner) {
            let message = format!("`{}` has no program beside it", path_as_typed(stray));
            let hint =
                "copy the program there; or move this file to it, and list the case in `hidden`";
            return Err(bad_case(message, hint));
        }
    }
    Ok(())
}

/// The search for cases follows no link to a folder, so the class would be marked without them.
fn refuse_linked_hidden_folder(root: &Path, cases: &[Case]) -> Result<(), Error> {
    let folders = cases
        .iter()
        .flat_map(|case| case.program.ancestors().skip(1));
    let folders: BTreeSet<_> = folders.filter(|folder| folder.starts_with(root)).collect();
    for path in folders.into_iter().flat_map(entries_of) {
        if path.file_name().is_some_and(is_hidden_folder) && path.is_symlink() {
            let link = path_as_typed(&path);
            let message = format!("`{link}` is a link, and cases are not sought through one");
            return Err(bad_case(message, "put the folder itself there"));
        }
    }
    Ok(())
}

/// Answer files are found in any letter case, so two such cases would share them.
fn refuse_namesakes(selected: &[(CaseOutline, Case)]) -> Result<(), Error> {
    let mut programs = HashMap::new();
    for (outline, case) in selected {
        if let Some(earlier) = programs.insert(folded(&outline.name), &case.program) {
            let (earlier, later) = (path_as_typed(earlier), path_as_typed(&case.program));
            let message = format!("`{earlier}` and `{later}` would have the same answer files");
            return Err(bad_case(message, "rename one of them"));
        }
    }
    Ok(())
}

/// A pattern that lists nothing is an error: a slip in `hidden` would publish the cases it was meant for.
/// It may be meant for a part of the `whole` assignment that is not graded now.
fn require_use_elsewhere(
    field: &str,
    pattern: &str,
    whole: Option<&PathBuf>,
    selected: &[(CaseOutline, Case)],
) -> Result<(), Error> {
    if let Some(whole) = whole {
        let is_listed =
            |path: &PathBuf| path.strip_prefix(whole).is_ok_and(|it| lists(pattern, it));
        if case::list_files(whole)?.iter().any(is_listed) {
            return Ok(());
        }
    }
    let message = format!("`{field}` lists {}, which is no case", quoted(pattern));
    let names = selected.iter().map(|(outline, _)| outline.name.as_str());
    let parts = names.flat_map(|name| name.split('/').chain([name]));
    let fault = Diagnostic::new(BAD_CASE, message)
        .hint("give the name of a case or of a folder of cases; `*` stands for any text")
        .maybe_hint(did_you_mean(pattern, parts));
    Err(fault.into())
}

/// `path` is that of a program within the assignment. Its extension may be left out.
fn lists(pattern: &str, path: &Path) -> bool {
    let names = [path_as_typed(path), path_as_typed(&path.with_extension(""))];
    names.iter().any(|name| covers(pattern, name))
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
