//! What the command line asks to have graded, and the assignment that this belongs to.
//!
//! Any folder or program within an assignment may be graded alone. Its settings still hold, and so
//! its hidden cases stay hidden.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::paths::{entries_of, is_stream};
use base::source::folder::{ASSIGNMENT_SETTINGS, upwards_from};
use base::source::{Diagnostic, Encoding, Error, Phase, path_as_typed};
use language::project::Project;

/// The code of every error whose text may name or quote a hidden case.
pub const BAD_CASE: &str = "bad-case";

/// What the command line asks for. It overrides `assignment.ron`.
pub struct Request<'a> {
    /// The assignment's folder, its `assignment.ron`, or a folder or a program within it.
    pub path: &'a Path,
    pub language: Option<&'a str>,
    pub encoding: Option<Encoding>,
    pub phases: Option<Vec<Phase>>,
    /// Students' folders. If they lie within the assignment's, their programs are no cases.
    pub submissions: &'a [PathBuf],
    /// A folder of such folders, or a course site's download.
    pub class: Option<&'a Path>,
}

impl Request<'_> {
    /// The languages of the assignment in `folder`. What a student's files say does not count.
    pub(super) fn project(&self, folder: &Path) -> Result<Project, Error> {
        let submissions = Vec::from_iter(self.submissions.iter().flat_map(|it| it.canonicalize()));
        let is_students = |folder: &Path| {
            let real = Path::new(".").join(folder).canonicalize();
            real.is_ok_and(|real| submissions.iter().any(|it| real.starts_with(it)))
        };
        let mut folders = upwards_from(folder);
        folders.retain(|it| !is_students(it));
        Project::named_in(&folders)
    }
}

/// Where the cases to grade lie, and the assignment around them.
pub(super) struct Home {
    /// The folder or the one program to grade, as it was typed.
    pub root: PathBuf,
    /// The nearest folder with a settings file, from `root` upwards. Without one it is `root`.
    pub folder: PathBuf,
    pub settings_file: Option<PathBuf>,
    /// The way from `folder` down to `root`.
    pub descent: PathBuf,
    /// Whether `root` is a hidden folder, or lies in one.
    pub is_hidden: bool,
}

impl Home {
    /// `path` is a folder, a program or a settings file.
    pub fn of(path: &Path) -> Result<Self, Error> {
        let root = match path.parent().filter(|_| is_settings_file(path)) {
            Some(folder) if folder.as_os_str().is_empty() => Path::new("."),
            Some(folder) => folder,
            None => path,
        };
        if is_stream(root) {
            let root = path_as_typed(root);
            let message = format!("the assignment `{root}` is a pipe, not a folder or a file");
            let hint = "answers are found by their case's name, so save the program as a file; \
                        `phasekit check PROGRAM ANSWER` marks one answer to a piped program";
            return Err(Diagnostic::new("no-cases", message).hint(hint).into());
        }
        let real = root.canonicalize();
        let real = real.map_err(|cause| Error::io("read", root, &cause))?;
        let mut home = Self {
            root: root.to_owned(),
            folder: root.to_owned(),
            settings_file: None,
            descent: PathBuf::new(),
            // A link may bear the name that its target lacks.
            is_hidden: root.file_name().is_some_and(is_hidden_folder),
        };
        for (height, folder) in real.ancestors().enumerate() {
            home.is_hidden |= folder.file_name().is_some_and(is_hidden_folder);
            let typed = root.ancestors().nth(height);
            let typed = typed.filter(|typed| typed.canonicalize().is_ok_and(|same| same == folder));
            let shown = typed.unwrap_or(folder);
            if let Some(file) = settings_file_in(shown)? {
                home.folder = shown.to_owned();
                home.settings_file = Some(file);
                home.descent = real.strip_prefix(folder).unwrap_or(&real).to_owned();
                break;
            }
        }
        Ok(home)
    }
}

pub(super) fn bad_case(message: String, hint: &str) -> Error {
    Diagnostic::new(BAD_CASE, message).hint(hint).into()
}

/// Whether all that lies in a folder of this name is kept from students, whatever the settings say.
pub(super) fn is_hidden_folder(name: &OsStr) -> bool {
    name.eq_ignore_ascii_case("hidden")
}

pub(super) fn is_settings_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    let mut names = ASSIGNMENT_SETTINGS.iter();
    names.any(|known| name.eq_ignore_ascii_case(known)) && !path.is_dir()
}

fn settings_file_in(folder: &Path) -> Result<Option<PathBuf>, Error> {
    let files = entries_of(folder).filter(|path| is_settings_file(path));
    let mut files = files.sorted().collect_vec();
    if let [one, other, ..] = &files[..] {
        let (one, other) = (path_as_typed(one), path_as_typed(other));
        let message = format!("both `{one}` and `{other}` hold the assignment's settings");
        let hint = "keep the one that you mean, as `assignment.ron`";
        return Err(Diagnostic::new("two-settings", message).hint(hint).into());
    }
    Ok(files.pop())
}
