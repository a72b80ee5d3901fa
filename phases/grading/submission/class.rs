//! Finds the students of a class, and gives each a name of their own. It knows the names that
//! Moodle gives to its downloads.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::contents::Contents;
use super::names::{HandIn, is_clutter};
use crate::paths::{folded, name_of};
use base::source::{Diagnostic, Error, path_as_typed};

/// In a class folder these are somebody's work, though only a zip can be opened. The others get
/// a row that says so, where any other file is passed over.
const ARCHIVES: [&str; 7] = [".zip", ".rar", ".7z", ".tar.gz", ".tgz", ".tar.xz", ".tar"];

pub struct Entry {
    pub student: String,
    pub path: PathBuf,
    /// Canvas's id of the user, or Moodle's number of the participant.
    pub site_id: Option<String>,
    pub is_late: bool,
}

/// The entries can be opened only while this is kept.
pub struct Class {
    /// Sorted by student.
    pub entries: Vec<Entry>,
    /// The names of the files that belong to nobody.
    pub strays: Vec<String>,
}

impl Entry {
    pub fn new(student: String, path: PathBuf) -> Self {
        Self {
            student,
            path,
            site_id: None,
            is_late: false,
        }
    }

    /// Whether grading it would run the student's code. It unpacks a zip to see.
    pub fn holds_programs(&self, hand_in: HandIn) -> bool {
        hand_in != HandIn::Language
            && Contents::open(&self.path, hand_in, &|_| false)
                .is_ok_and(|contents| contents.folder_of_programs(hand_in).is_some())
    }
}

/// The submissions at `paths` and in `class`, sorted by student.
pub fn find(paths: &[PathBuf], class: Option<&Path>) -> Result<Class, Error> {
    let mut paths = paths.to_vec();
    paths.extend(class.map_or(Ok(Vec::new()), submissions_in)?);
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    for path in paths {
        let real = fs::canonicalize(&path).map_err(|cause| Error::io("read", &path, &cause))?;
        let name = path.file_name().or(real.file_name()).unwrap_or_default();
        let name = Name::read(&name.to_string_lossy(), real.is_dir());
        if seen.insert(real) {
            found.push((name, path));
        }
    }
    // Moodle gives a student's typed comment a folder of its own, beside their files.
    let with_files = found.iter().filter(|(name, _)| !name.is_comment);
    let with_files: HashSet<_> = with_files.map(|(name, _)| name.number.clone()).collect();
    found.retain(|(name, _)| !name.is_comment || !with_files.contains(&name.number));
    found.sort_by_cached_key(|(name, path)| (name.student.to_lowercase(), path.clone()));
    Ok(Class {
        entries: named_apart(found),
        strays: Vec::new(),
    })
}

fn submissions_in(class: &Path) -> Result<Vec<PathBuf>, Error> {
    if class.is_file() {
        let class = path_as_typed(class);
        let message = format!("the class `{class}` is a file, not a folder");
        let hint = "unpack the download, and name the folder that holds the submissions";
        return Err(Diagnostic::new("file", message).hint(hint).into());
    }
    let unreadable = |cause| Error::io("read", class, &cause);
    let mut paths = Vec::new();
    for entry in fs::read_dir(class).map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let name = name_of(&path);
        let is_archive = path.is_file() && without_archive_extension(&name).is_some();
        if path.is_file() && !is_clutter(&name) && is_loose_work(&name) {
            let message = format!("`{}` lies in no student's folder", path_as_typed(&path));
            let hint = "in Moodle, turn on \"Download submissions in folders\"";
            return Err(Diagnostic::new("file", message).hint(hint).into());
        }
        if !name.starts_with('.') && !is_clutter(&name) && (path.is_dir() || is_archive) {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// Whether Moodle put a student's name before that of their answer, program or grammar. To pass it
/// over would drop the student from the class.
fn is_loose_work(file_name: &str) -> bool {
    let own_name = file_name.split_once("_assignsubmission_file_");
    let own_name = own_name.map(|(_, name)| folded(name));
    own_name.is_some_and(|name| HandIn::ALL.iter().any(|kind| kind.is_work(&name)))
}

/// Namesakes are told apart by Moodle's number, or else by counting.
fn named_apart(found: Vec<(Name, PathBuf)>) -> Vec<Entry> {
    let mut bearers = HashMap::new();
    for (name, _) in &found {
        *bearers.entry(name.student.clone()).or_insert(0) += 1;
    }
    let mut taken = HashSet::new();
    let entry = |(name, path): (Name, PathBuf)| {
        let base = match &name.number {
            Some(number) if bearers[&name.student] > 1 => format!("{} ({number})", name.student),
            _ => name.student.clone(),
        };
        let (mut student, mut count) = (base.clone(), 1);
        while (student != name.student && bearers.contains_key(&student))
            || !taken.insert(student.clone())
        {
            count += 1;
            student = format!("{base} ({count})");
        }
        Entry {
            site_id: name.number,
            ..Entry::new(student, path)
        }
    };
    found.into_iter().map(entry).collect()
}

struct Name {
    student: String,
    /// Moodle's number for the participant.
    number: Option<String>,
    is_comment: bool,
}

impl Name {
    /// Moodle writes `STUDENT_NUMBER_assignsubmission_file_`, and may add the file's own name.
    fn read(file_name: &str, is_folder: bool) -> Self {
        let file_name: String = file_name.replace(char::is_control, " ").nfc().collect();
        if let Some((who, kind)) = file_name.split_once("_assignsubmission_")
            && let Some((student, number)) = who.rsplit_once('_')
        {
            return Self {
                student: student.to_owned(),
                number: Some(number.to_owned()),
                is_comment: !kind.starts_with("file"),
            };
        }
        let stem = without_archive_extension(&file_name).filter(|_| !is_folder);
        Self {
            student: stem.unwrap_or(&file_name).to_owned(),
            number: None,
            is_comment: false,
        }
    }
}

fn without_archive_extension(name: &str) -> Option<&str> {
    ARCHIVES.iter().find_map(|extension| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
        end.eq_ignore_ascii_case(extension).then_some(stem)
    })
}
