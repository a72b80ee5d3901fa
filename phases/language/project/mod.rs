//! The languages that a folder's programs are in, so that no command needs `--language`.
//!
//! A `phasekit.ron` or an `assignment.ron` names them for its folder and all below it. To choose
//! one, only their extensions are read, so a language costs nothing until it is needed.

mod member;

use std::path::{Path, PathBuf};

use base::source::folder::{ASSIGNMENT_SETTINGS, FolderSettings, upwards_from};
use base::source::names::{one_of, quoted};
use base::source::system::{Real, System};
use base::source::{Diagnostic, Error, FOLDER_SETTINGS, path_as_typed};

use crate::builtin;
use crate::paths::grammars_in;
pub use member::Member;

/// The languages that hold in one folder.
#[derive(Clone)]
pub struct Project {
    /// One for each file that names any, the nearest first.
    lists: Vec<Vec<Member>>,
}

/// A name by which the language of `program` is found from its folder. The project of the working
/// folder is asked last.
pub fn name_for(program: &Path) -> Result<String, Error> {
    let folder = program.parent().unwrap_or(program);
    let project = Project::of(folder)?;
    let member = match project.member_for(program)? {
        None => Project::of(Path::new(""))?.member_for(program)?,
        found => found,
    };
    let member = member.ok_or_else(|| project.unknown(program))?;
    Ok(member.name_from(folder))
}

/// For a text without a name: the language of the working folder's project, if there is one.
pub fn default_name() -> Result<Option<String>, Error> {
    match Project::of(Path::new(""))?.nearest() {
        [] => Ok(None),
        [only] => Ok(Some(only.name_from(Path::new("")))),
        several => Err(undecided("this project has several languages", several)),
    }
}

/// The `chosen` language, else that of the working folder's project, else the `usual` one.
pub fn name_or(chosen: Option<&str>, usual: &str) -> Result<String, Error> {
    match chosen {
        Some(name) => Ok(name.to_owned()),
        None => Ok(default_name()?.unwrap_or_else(|| usual.to_owned())),
    }
}

/// Whether the extension is that of some language in the file's folder.
pub fn is_program(path: &Path) -> bool {
    Project::of(path.parent().unwrap_or(path)).is_ok_and(|project| project.knows(path))
}

impl Project {
    pub fn of(folder: &Path) -> Result<Self, Error> {
        Self::named_in(&upwards_from(folder))
    }

    /// By the settings files of just these folders, the nearest first.
    pub fn named_in(folders: &[PathBuf]) -> Result<Self, Error> {
        let mut lists = Vec::new();
        for folder in folders {
            let assignments = ASSIGNMENT_SETTINGS.map(|name| folder.join(name));
            if let Some(file) = assignments.iter().find(|file| Real.is_file(file)) {
                // As for the grader, a built-in name wins over a path here.
                let member = |name: String| match builtin::named(&name) {
                    Some(builtin) => Member::built_in(builtin),
                    None => Member::listed(file, &name),
                };
                lists.push(Vec::from_iter(member::language_in(file)?.map(member)));
            }
            let (settings, file) = (FolderSettings::of(folder)?, folder.join(FOLDER_SETTINGS));
            let names = settings.language.iter().chain(&settings.languages);
            lists.push(names.map(|name| Member::listed(&file, name)).collect());
        }
        // An assignment may give the bare name of a language that a project around it has.
        let mut project = Self { lists: Vec::new() };
        for mut list in lists.into_iter().rev().filter(|list| !list.is_empty()) {
            for member in list
                .iter_mut()
                .filter(|it| matches!(it.files, Some(Err(_))))
            {
                *member = project.called(&member.listed).unwrap_or(member).clone();
            }
            project.lists.insert(0, list);
        }
        Ok(project)
    }

    /// The languages of the nearest file that names any.
    pub fn nearest(&self) -> &[Member] {
        self.lists.first().map_or(&[], Vec::as_slice)
    }

    pub fn called(&self, name: &str) -> Option<&Member> {
        let mut members = self.lists.iter().flatten();
        members.find(|member| member.name == name || member.listed == name)
    }

    /// The nearest language that has the program's extension. The built-in ones come last.
    pub fn member_for(&self, program: &Path) -> Result<Option<Member>, Error> {
        for list in &self.lists {
            let mut fitting = list.clone();
            fitting.retain(|member| member.fits(program));
            fitting.dedup_by(|one, other| one.path == other.path);
            match &fitting[..] {
                [] => {}
                [_] => return Ok(fitting.pop()),
                several => {
                    let name = path_as_typed(program);
                    let message = format!("several languages have the extension of `{name}`");
                    return Err(undecided(&message, several));
                }
            }
        }
        Ok(builtin::for_program(program).map(Member::built_in))
    }

    pub fn knows(&self, program: &Path) -> bool {
        !matches!(self.member_for(program), Ok(None))
    }

    /// Why `program` has no language.
    pub fn unknown(&self, program: &Path) -> Error {
        let message = format!("cannot tell the language of `{}`", path_as_typed(program));
        let fault = Diagnostic::new("unknown-language", message);
        let members = self.lists.iter().flatten();
        if let Some(cause) = members.clone().find_map(|it| it.extension.clone().err()) {
            return Error::from(fault).and(cause);
        }
        let builtins = builtin::ALL.iter().map(|language| language.name);
        let names = one_of(members.map(|it| &*it.name).chain(builtins).map(quoted));
        let hint = line_to_add(program).unwrap_or(format!(
            "add `--language` with {names}, or list your own in a `{FOLDER_SETTINGS}`: \
             `(languages: [\"PATH\"])`"
        ));
        fault.hint(hint).into()
    }
}

fn undecided(message: &str, members: &[Member]) -> Error {
    let names = one_of(members.iter().map(|member| quoted(&member.listed)));
    let fault = Diagnostic::new("unknown-language", message);
    fault.hint(format!("name the one you mean: {names}")).into()
}

/// Advice for a program whose language lies near it, but is not listed.
fn line_to_add(program: &Path) -> Option<String> {
    let extension = program.extension()?;
    upwards_from(program.parent()?).iter().find_map(|folder| {
        let file = folder.join(FOLDER_SETTINGS);
        let grammars = [grammars_in(folder), grammars_in(&folder.join(extension))].concat();
        let stems = (grammars.iter()).flat_map(|grammar| grammar.strip_prefix(folder));
        let mut stems = stems.map(|grammar| path_as_typed(&grammar.with_extension("")));
        let stem = stems.find(|stem| Member::listed(&file, stem).fits(program))?;
        let file = path_as_typed(&file);
        Some(format!("put `(languages: [{stem:?}])` in `{file}`"))
    })
}
