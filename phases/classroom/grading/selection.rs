//! An assignment's folder goes in; its cases come out named, with the hidden ones last.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::assignment::BAD_CASE;
use crate::classroom::case::{self, Case};
use crate::language::Language;
use crate::source::names::{did_you_mean, quoted};
use crate::source::{Diagnostic, Error, path_as_typed};

pub(super) struct Selected {
    pub case: Case,
    /// The program's path within the assignment, with `/` and no extension.
    pub name: String,
    pub is_hidden: bool,
}

/// Finds at least one case. Programs within `submissions` are passed over.
pub(super) fn select(
    root: &Path,
    language: Option<Language>,
    hidden: &[String],
    submissions: &[PathBuf],
) -> Result<Vec<Selected>, Error> {
    let mut cases = case::find(root, language)?.cases;
    let students = folders_within(root, submissions);
    cases.retain(|case| !students.iter().any(|own| case.program.starts_with(own)));
    if cases.is_empty() {
        let message = format!("found no program in `{}`", path_as_typed(root));
        let hint = "a case is a program such as `NAME.z99`; for a language of your own, give `language` in `assignment.ron`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    let mut selected: Vec<_> = cases.into_iter().map(|case| named(root, case)).collect();
    refuse_namesakes(&selected)?;
    for pattern in hidden {
        hide(&mut selected, pattern)?;
    }
    // Its place among the others would tell of a hidden case's name.
    selected.sort_by(|one, other| (one.is_hidden, &one.name).cmp(&(other.is_hidden, &other.name)));
    Ok(selected)
}

/// Those of `paths` that lie strictly below `root`, spelled from `root` as the cases are.
fn folders_within(root: &Path, paths: &[PathBuf]) -> Vec<PathBuf> {
    let real_root = root.canonicalize().ok();
    let within = |path: &PathBuf| {
        let real = path.canonicalize().ok()?;
        let below = real.strip_prefix(real_root.as_ref()?).ok()?;
        (!below.as_os_str().is_empty()).then(|| root.join(below))
    };
    paths.iter().filter_map(within).collect()
}

fn named(root: &Path, case: Case) -> Selected {
    let folder = root.parent().filter(|_| root == case.program);
    let below = case.program.strip_prefix(folder.unwrap_or(root));
    Selected {
        name: path_as_typed(&below.unwrap_or(&case.program).with_extension("")),
        case,
        is_hidden: false,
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
fn hide(selected: &mut [Selected], pattern: &str) -> Result<(), Error> {
    let mut is_used = false;
    for Selected {
        case,
        name,
        is_hidden,
    } in selected.iter_mut()
    {
        let extension = case.program.extension().unwrap_or_default().display();
        if covers(pattern, name) || covers(pattern, &format!("{name}.{extension}")) {
            (*is_hidden, is_used) = (true, true);
        }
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

/// Whether `pattern` matches the case `name` or a folder that holds it, at any depth.
fn covers(pattern: &str, name: &str) -> bool {
    let pattern = pattern.replace('\\', "/");
    let pattern = format!("/{}/", pattern.trim_start_matches("./").trim_matches('/'));
    let path = format!("/{name}/");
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
        for pattern in patterns.into_iter().chain(["*", "cases\\hidden"]) {
            assert!(covers(pattern, name), "{pattern}");
        }
        for pattern in ["", "hid", "sum", "sum*", "*long", "cases/long-sum"] {
            assert!(!covers(pattern, name), "{pattern}");
        }
    }
}
