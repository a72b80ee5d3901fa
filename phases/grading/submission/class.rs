//! Finds the students of a class, and gives each a name of their own. A student is a folder, an
//! archive, or all the files that a course site has named for them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::archive::archive_stem;
use super::contents::{Contents, IsSecret};
use super::download::{Download, is_download};
use super::names::{HandIn, is_clutter};
use super::sites::{Upload, tidied};
use super::unmarked::Failure;
use super::uploads::{CaseNames, gather};
use crate::paths::{entries_of, name_of};
use base::source::{Diagnostic, Error, FOLDER_SETTINGS, path_as_typed};

/// The entries can be opened only while this is kept.
#[derive(Default)]
pub struct Class {
    /// Sorted by student.
    pub entries: Vec<Entry>,
    /// The names of the files that belong to nobody.
    pub strays: Vec<String>,
    download: Option<Download>,
}

pub struct Entry {
    pub student: String,
    /// Their folder or archive, or one of their uploads.
    pub path: PathBuf,
    /// Canvas's id of the user, or Moodle's number of the participant.
    pub site_id: Option<String>,
    pub is_late: bool,
    /// All that a course site has named for them.
    uploads: Vec<PathBuf>,
    /// Why their share of a download could not be unpacked.
    fault: Option<Failure>,
}

impl Entry {
    pub fn new(student: String, path: PathBuf) -> Self {
        Self {
            student,
            path,
            site_id: None,
            is_late: false,
            uploads: Vec::new(),
            fault: None,
        }
    }

    /// Whether grading it would run the student's code. It unpacks an archive to see.
    pub fn holds_programs(&self, hand_in: HandIn) -> bool {
        hand_in != HandIn::Language
            && (self.open(hand_in, &CaseNames::new(), &|_| false))
                .is_ok_and(|(contents, _)| contents.folder_of_programs(hand_in).is_some())
    }

    /// Their files, and the names of the uploads that a later one has replaced.
    pub(super) fn open(
        &self,
        hand_in: HandIn,
        cases: &CaseNames,
        is_secret: IsSecret,
    ) -> Result<(Contents, Vec<String>), Failure> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        if self.uploads.is_empty() || (self.uploads.len() == 1 && self.path.is_dir()) {
            return Ok((Contents::open(&self.path, hand_in, is_secret)?, Vec::new()));
        }
        let (copy, replaced) = gather(&self.uploads, cases)?;
        Ok((Contents::of_copy(copy)?.unwrapped(hand_in)?, replaced))
    }
}

/// The submissions at `paths`, and in the folder or the bulk download `class`.
pub fn find(paths: &[PathBuf], class: Option<&Path>, cases: &CaseNames) -> Result<Class, Error> {
    let mut search = Search::default();
    for path in paths {
        let real = fs::canonicalize(path).map_err(|cause| Error::io("read", path, &cause))?;
        if is_download(path, cases) {
            let path = path_as_typed(path);
            let message = format!("`{path}` is the download of a class, not one submission");
            let hint = format!("write `--class {path}`");
            return Err(Diagnostic::new("file", message).hint(hint).into());
        }
        let name = name_of(path.file_name().map_or(&real, |_| path)).into_owned();
        search.add(path, &name, real.is_dir());
        search.named.insert(real);
    }
    class
        .map(|class| search.add_class(class, cases))
        .transpose()?;
    let mut class = search.class;
    class.entries.extend(search.students.into_values());
    (class.entries).sort_by_cached_key(|entry| (entry.student.to_lowercase(), entry.path.clone()));
    class.strays.sort();
    name_apart(&mut class.entries);
    Ok(class)
}

#[derive(Default)]
struct Search {
    class: Class,
    /// By their name, their id, and where they lie.
    students: BTreeMap<(String, Option<String>, PathBuf), Entry>,
    /// The real paths of those that the command line names, which may lie in the class too.
    named: HashSet<PathBuf>,
    /// What stands where Canvas puts a user's id, but after several names: a year, or a group.
    false_ids: HashSet<String>,
}

impl Search {
    fn add_class(&mut self, class: &Path, cases: &CaseNames) -> Result<(), Error> {
        if !class.is_file() {
            return self.add_folder(class, cases, true);
        }
        let mut download = Download::unpack(class).map_err(|fault| {
            let (class, cause) = (path_as_typed(class), fault.message());
            let message = format!("cannot open the class `{class}`: {cause}");
            let hint = "give the course site's download, or a folder that holds the submissions";
            Diagnostic::new("file", message).hint(hint)
        })?;
        self.add_folder(download.root(), cases, false)?;
        self.class.strays.append(&mut download.strays);
        for (top, fault) in std::mem::take(&mut download.faults) {
            let (name, is_folder) = (top.trim_end_matches('/'), top.ends_with('/'));
            if is_somebodys(name, is_folder) {
                let path = download.root().join(tidied(name));
                self.add(&path, name, is_folder).fault = Some(fault);
            } else {
                let stray = format!("{top} ({})", fault.message());
                self.class.strays.push(stray);
            }
        }
        self.class.download = Some(download);
        Ok(())
    }

    /// With `may_wrap`, a download that is all there is in the folder is taken for the class.
    fn add_folder(
        &mut self,
        folder: &Path,
        cases: &CaseNames,
        may_wrap: bool,
    ) -> Result<(), Error> {
        let unreadable = |cause| Error::io("read", folder, &cause);
        let uploads = entries_of(folder).filter_map(|path| Upload::named(&name_of(&path), false));
        let mut bearers = HashMap::new();
        for upload in uploads.filter(|upload| upload.file_id.is_some()) {
            let earlier = bearers.insert(upload.site_id.clone(), upload.student.clone());
            if earlier.is_some_and(|student| student != upload.student) {
                self.false_ids.insert(upload.site_id);
            }
        }
        let (mut downloads, mut has_students) = (Vec::new(), false);
        for entry in fs::read_dir(folder).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            let (name, is_folder) = (name_of(&path), path.is_dir());
            if !is_somebodys(&name, is_folder) || !(is_folder || path.is_file()) {
                let is_ours = name.starts_with('.') || is_clutter(&name) || name == FOLDER_SETTINGS;
                self.class.strays.extend((!is_ours).then(|| tidied(&name)));
            } else if Upload::named(&name, is_folder).is_none() && is_download(&path, cases) {
                downloads.push(path);
            } else if !(path.canonicalize()).is_ok_and(|real| self.named.contains(&real)) {
                self.add(&path, &name, is_folder);
                has_students = true;
            }
        }
        match &downloads[..] {
            [only] if may_wrap && !has_students => return self.add_class(only, cases),
            _ => (self.class.strays).extend(downloads.iter().map(|path| tidied(&name_of(path)))),
        }
        Ok(())
    }

    /// The entry that `path` is now a part of.
    fn add(&mut self, path: &Path, name: &str, is_folder: bool) -> &mut Entry {
        let new = |student: &String| Entry::new(student.clone(), path.to_owned());
        let is_true =
            |it: &Upload| archive_stem(name).is_none() || !self.false_ids.contains(&it.site_id);
        let Some(upload) = Upload::named(name, is_folder).filter(is_true) else {
            let student = tidied(archive_stem(name).filter(|_| !is_folder).unwrap_or(name));
            let key = (student, None, path.canonicalize().unwrap_or(path.into()));
            return self
                .students
                .entry(key)
                .or_insert_with_key(|key| new(&key.0));
        };
        // Canvas drops the letters that it does not know, which may be all.
        let student = Some(upload.student).filter(|student| !student.trim().is_empty());
        let student = student.unwrap_or(upload.site_id.clone());
        let key = (
            student,
            Some(upload.site_id.clone()),
            path.with_file_name(""),
        );
        let entry = self
            .students
            .entry(key)
            .or_insert_with_key(|key| new(&key.0));
        entry.site_id = Some(upload.site_id);
        entry.is_late |= upload.is_late;
        entry.path = path.min(&entry.path).to_owned();
        entry.uploads.push(path.to_owned());
        entry
    }
}

/// Whether what lies in a class under this name is a student's.
fn is_somebodys(name: &str, is_folder: bool) -> bool {
    let is_hidden = name.is_empty() || name.starts_with('.');
    let is_whole = !is_hidden && (is_folder || archive_stem(name).is_some());
    !is_clutter(name) && (is_whole || Upload::named(name, is_folder).is_some())
}

/// Namesakes are told apart by their ids, or else by counting.
fn name_apart(entries: &mut [Entry]) {
    let mut bearers = HashMap::new();
    for entry in &*entries {
        *bearers.entry(entry.student.clone()).or_insert(0) += 1;
    }
    let mut taken = HashSet::new();
    for entry in entries {
        let base = match &entry.site_id {
            Some(id) if bearers[&entry.student] > 1 => format!("{} ({id})", entry.student),
            _ => entry.student.clone(),
        };
        let (mut student, mut count) = (base.clone(), 1);
        while (student != entry.student && bearers.contains_key(&student))
            || !taken.insert(student.clone())
        {
            count += 1;
            student = format!("{base} ({count})");
        }
        entry.student = student;
    }
}
