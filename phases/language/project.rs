//! The languages that a folder's programs are in, so that no command needs `--language`.
//!
//! A `phasekit.ron` or an `assignment.ron` names them for its folder and all below it. To choose
//! one, only their extensions are read, so a language costs nothing until it is needed.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use base::source::folder::{ASSIGNMENT_SETTINGS, FolderSettings, upwards_from};
use base::source::names::{one_of, quoted};
use base::source::system::{Real, System};
use base::source::{Diagnostic, Error, FOLDER_SETTINGS, Source, limits, path_as_typed, read_ron};

use crate::paths::{Paths, grammars_in};
use crate::{Language, builtin};

/// The languages that hold in one folder.
#[derive(Clone)]
pub struct Project {
    /// One for each file that names any, the nearest first.
    lists: Vec<Vec<Member>>,
}

/// A language that is known, but not yet loaded.
#[derive(Clone)]
pub struct Member {
    /// What phase files call it. It is the same from every working folder.
    name: String,
    /// As its settings file gives it.
    listed: String,
    /// What leads [`Language::find`] to it from the working folder.
    pub path: String,
    /// None if it is built in.
    files: Option<Result<Paths, Error>>,
    extension: Result<String, Error>,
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
                let language = read_ron::<Glimpse>(&open(file)?)?.language;
                lists.push(Vec::from_iter(language.map(member)));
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

impl Member {
    pub fn load(&self) -> Result<Language, Error> {
        self.files.clone().transpose()?;
        let mut language = Language::find(&self.path)?;
        language.name.clone_from(&self.name);
        Ok(language)
    }

    pub(crate) fn files(&self) -> Option<Result<Paths, Error>> {
        self.files.clone()
    }

    fn built_in(builtin: &builtin::Builtin) -> Self {
        Self {
            name: builtin.name.to_owned(),
            listed: builtin.name.to_owned(),
            path: builtin.name.to_owned(),
            files: None,
            extension: Ok(builtin.extension.to_owned()),
        }
    }

    /// The language that `file` gives as `listed`: a path from its folder, or else a built-in name.
    fn listed(file: &Path, listed: &str) -> Self {
        let (folder, listed) = (file.with_file_name(""), listed.replace('\\', "/"));
        let files = match (Paths::find(&folder, &listed), builtin::named(&listed)) {
            (Some(files), _) => files,
            (None, Some(builtin)) => return Self::built_in(builtin),
            (None, None) => {
                let (file, stem) = (path_as_typed(file), path_as_typed(&folder.join(&listed)));
                let message = format!("unknown language in `{file}`: there is no `{stem}.y`");
                Err(Error::new("unknown-language", message))
            }
        };
        let (mut name, mut path) = (listed.clone(), path_as_typed(&folder.join(&listed)));
        if let Ok(Paths { lex, yacc }) = &files {
            name = path_as_typed(yacc.file_stem().unwrap_or_default().as_ref());
            path = format!("{},{}", path_as_typed(lex), path_as_typed(yacc));
            if lex.with_extension("") == yacc.with_extension("") {
                path = path_as_typed(yacc);
            }
        }
        // The bare name would mean ours.
        if builtin::named(&name).is_some() || builtin::EXAMPLES.iter().any(|it| it.0 == name) {
            name.insert_str(0, "./");
        }
        let extension = files.clone().and_then(|it| extension_in(&it.settings()));
        Self {
            name,
            listed,
            path,
            files: Some(files),
            extension,
        }
    }

    fn fits(&self, program: &Path) -> bool {
        let both = program.extension().zip(self.extension.as_ref().ok());
        both.is_some_and(|(its, own)| !own.is_empty() && its.eq_ignore_ascii_case(own))
    }

    /// Its name, or its path where the name would lead to another language.
    fn name_from(&self, folder: &Path) -> String {
        match (&self.files, Paths::seek(&[folder], &self.name)) {
            (Some(Ok(own)), found)
                if !(found.iter().flatten())
                    .any(|found| Real.is_same(&found.lex, &own.lex).unwrap_or(false)) =>
            {
                self.path.clone()
            }
            _ => self.name.clone(),
        }
    }
}

/// What is wanted here of an assignment's or a language's settings. Their own readers check the rest.
#[derive(Default, Deserialize)]
#[serde(default, rename = "Settings")]
struct Glimpse {
    language: Option<String>,
    extension: String,
}

fn extension_in(settings: &Path) -> Result<String, Error> {
    if !Real.is_file(settings) {
        return Ok(String::new());
    }
    let file = open(settings)?;
    let read = read_ron(&file).map(|Glimpse { extension, .. }| extension);
    // A slip elsewhere in the file must not hand the programs to a built-in language.
    read.or_else(|fault| {
        let after = file.text.split_once("extension:");
        let written = after.and_then(|(_, after)| after.split('"').nth(1));
        written.map(str::to_owned).ok_or(fault)
    })
}

fn open(settings: &Path) -> Result<Source, Error> {
    Source::open_within(settings, None, limits::SETTINGS_FILE)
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
