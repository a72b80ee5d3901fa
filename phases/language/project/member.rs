//! One language of a project, of which only the files' places and the extension are known.

use std::path::Path;

use serde::Deserialize;

use base::source::system::{Real, System};
use base::source::{Error, Source, limits, path_as_typed, read_ron};

use crate::paths::Paths;
use crate::{Language, builtin};

/// A language that is known, but not yet loaded.
#[derive(Clone)]
pub struct Member {
    /// What phase files call it. It is the same from every working folder.
    pub(super) name: String,
    /// As its settings file gives it.
    pub(super) listed: String,
    /// What leads [`Language::find`] to it from the working folder.
    pub path: String,
    /// None if it is built in.
    pub(crate) files: Option<Result<Paths, Error>>,
    pub(super) extension: Result<String, Error>,
}

impl Member {
    pub fn load(&self) -> Result<Language, Error> {
        self.files.clone().transpose()?;
        let mut language = Language::find(&self.path)?;
        language.name.clone_from(&self.name);
        Ok(language)
    }

    pub(super) fn built_in(builtin: &builtin::Builtin) -> Self {
        Self {
            name: builtin.name.to_owned(),
            listed: builtin.name.to_owned(),
            path: builtin.name.to_owned(),
            files: None,
            extension: Ok(builtin.extension.to_owned()),
        }
    }

    /// The language that `file` gives as `listed`: a path from its folder, or else a built-in name.
    pub(super) fn listed(file: &Path, listed: &str) -> Self {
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
        if builtin::named(&name).is_some() || builtin::example(&name).is_some() {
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

    pub(super) fn fits(&self, program: &Path) -> bool {
        let both = program.extension().zip(self.extension.as_ref().ok());
        both.is_some_and(|(its, own)| !own.is_empty() && its.eq_ignore_ascii_case(own))
    }

    /// Its name, or its path where the name would lead to another language.
    pub(super) fn name_from(&self, folder: &Path) -> String {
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

/// The `language` of an assignment's settings.
pub(super) fn language_in(assignment: &Path) -> Result<Option<String>, Error> {
    Ok(read_ron::<Glimpse>(&open(assignment)?)?.language)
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
