//! A folder or a zip goes in; the list of its files comes out, with no way out of it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::archive::{self, Budget};
use super::{Failure, HandIn, Refusal, Unmarked, answer_files, programs, room_for_copy};
use crate::sandbox::Scratch;
use base::source::limits;

/// What systems and tools leave in a folder. `.python-version` would ask for an interpreter
/// that only the student's machine has.
#[rustfmt::skip]
const CLUTTER: &[&str] = &[
    "__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".idea", ".vscode", ".venv",
    "__pycache__", ".python-version",
];

pub(super) struct Contents {
    pub root: PathBuf,
    /// For each [`folded`] file name, its paths within `root`, the shallowest first.
    files: BTreeMap<String, Vec<PathBuf>>,
    /// Holds `root` if this is our own copy.
    copy: Option<Scratch>,
}

impl Contents {
    /// What `is_secret` is left out: a student's repository may have the assignment inside it.
    pub fn open(
        path: &Path,
        hand_in: HandIn,
        is_secret: &dyn Fn(&Path) -> bool,
    ) -> Result<Self, Failure> {
        let path = path.canonicalize().map_err(Unmarked::unreadable)?;
        let contents = match path.is_dir() {
            true => Self::list(path, None, is_secret)?,
            false => Self::unzip(&path)?,
        };
        let has_work = match hand_in {
            HandIn::Phases => contents.has_answers() || contents.folder_of_programs().is_some(),
            HandIn::Language => contents.grammars().next().is_some(),
        };
        if has_work {
            return Ok(contents);
        }
        // Moodle and Gradescope put what the student uploaded into a folder.
        match contents
            .named(|name| name.ends_with(".zip"))
            .collect::<Vec<_>>()[..]
        {
            [] => Ok(contents),
            [zip] => Self::unzip(&contents.root.join(zip)),
            [one, other, ..] => Err(Unmarked::two_different("zips", one, other).into()),
        }
    }

    pub fn unzip(zip: &Path) -> Result<Self, Failure> {
        let (scratch, root) = room_for_copy()?;
        archive::unpack(zip, &root)?;
        Self::list(root, Some(scratch), &|_| false)
    }

    /// Lists plain files, and links to plain files inside `root`.
    fn list(
        root: PathBuf,
        copy: Option<Scratch>,
        is_secret: &dyn Fn(&Path) -> bool,
    ) -> Result<Self, Failure> {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        let mut pending = vec![PathBuf::new()];
        let mut count = 0;
        while let Some(folder) = pending.pop() {
            let depth = folder.components().count();
            for entry in fs::read_dir(root.join(&folder)).map_err(Unmarked::unreadable)? {
                let entry = entry.map_err(Unmarked::unreadable)?;
                let (name, path) = (entry.file_name(), entry.path());
                if is_clutter(&name.to_string_lossy()) || is_secret(&path) {
                    continue;
                }
                count += 1;
                if count > limits::SUBMISSION_FILES || depth > limits::FOLDER_DEPTH {
                    return Err(Refusal::too_large().into());
                }
                let kind = entry.file_type().map_err(Unmarked::unreadable)?;
                if kind.is_dir() {
                    pending.push(folder.join(name));
                } else if kind.is_file() || is_file_within(&root, &path, is_secret) {
                    let paths = files.entry(folded(&name.to_string_lossy()));
                    paths.or_default().push(folder.join(name));
                }
            }
        }
        for paths in files.values_mut() {
            paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
        }
        Ok(Self { root, files, copy })
    }

    /// The same files in a temporary folder, where a build may write.
    pub fn into_copy(self) -> Result<Self, Failure> {
        if self.copy.is_some() {
            return Ok(self);
        }
        let (scratch, root) = room_for_copy()?;
        let mut budget = Budget::default();
        for path in self.paths() {
            let file = File::open(self.root.join(path)).map_err(Unmarked::unreadable)?;
            budget.write(file, &root, path)?;
        }
        Self::list(root, Some(scratch), &|_| false)
    }

    /// Strikes every other file off the list.
    pub fn only(mut self, wanted: &[PathBuf]) -> Self {
        for paths in self.files.values_mut() {
            paths.retain(|path| wanted.contains(path));
        }
        self
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.values().flatten()
    }

    pub fn leave_out(&mut self, is_unwanted: impl Fn(&Path) -> bool) {
        for paths in self.files.values_mut() {
            paths.retain(|path| !is_unwanted(&self.root.join(path)));
        }
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.paths().any(|listed| listed == path)
    }

    /// The files of this name in any folder, however the name is spelled there.
    pub fn called(&self, name: &str) -> &[PathBuf] {
        self.files.get(&folded(name)).map_or(&[], Vec::as_slice)
    }

    pub fn grammars(&self) -> impl Iterator<Item = &PathBuf> {
        self.named(|name| name.ends_with(".y"))
    }

    /// Each phase and each `submission.ron`.
    pub fn programs(&self) -> impl Iterator<Item = &PathBuf> {
        self.named(programs::is_program)
    }

    /// The shallowest folder, within `root`, that has one of the [`programs`](Self::programs).
    pub fn folder_of_programs(&self) -> Option<&Path> {
        let folders = self.programs().filter_map(|path| path.parent());
        folders.min_by_key(|folder| (folder.components().count(), *folder))
    }

    pub fn has_answers(&self) -> bool {
        self.named(answer_files::is_answer).next().is_some()
    }

    /// Whether both are files of the submission, with the same bytes.
    pub fn are_same(&self, one: &Path, other: &Path) -> bool {
        let bytes = |path| self.holds(path).then(|| self.read(path).ok()).flatten();
        bytes(one).is_some_and(|one| Some(one) == bytes(other))
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let path = &self.root.join(path);
        // A build may have put a link where a file was listed.
        if self.copy.is_some() && !is_file_within(&self.root, path, &|_| false) {
            return Err(Refusal::replaced_by_build("an answer file").into());
        }
        let file = File::open(path).map_err(Unmarked::unreadable)?;
        let size = file.metadata().map_err(Unmarked::unreadable)?.len();
        let limits::FileSize { what, mebibytes } = limits::ANSWER_FILE;
        if size > mebibytes << 20 {
            let message = format!("{what} may hold {mebibytes} MiB");
            return Err(Refusal::new("too-large", message).into());
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(size)
            .read_to_end(&mut bytes)
            .map_err(Unmarked::unreadable)?;
        Ok(bytes)
    }

    pub fn named(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = &PathBuf> {
        self.files
            .iter()
            .filter(move |(name, _)| test(name))
            .flat_map(|(_, paths)| paths)
    }
}

/// A name as it is compared: Windows and macOS ignore its case, and macOS writes `й` as `и` and a
/// mark.
pub(super) fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// A path as a keyboard types it, which is how a student's program will ask for it.
pub(super) fn composed(path: &Path) -> PathBuf {
    let text = path.to_str();
    text.map_or(path.into(), |text| text.nfc().collect::<String>().into())
}

/// Whether `path` is in the copy of our handout's `starter` that lies below the student's `work`.
pub(super) fn is_starter(path: &Path, work: &Path) -> bool {
    let below = path.strip_prefix(work);
    below.is_ok_and(|below| below.iter().any(|folder| folder == "starter"))
}

pub(super) fn is_clutter(name: &str) -> bool {
    CLUTTER.contains(&name) || name.starts_with("._")
}

/// Whether `path` leads to a plain file below `root`, and in no secret folder there.
fn is_file_within(root: &Path, path: &Path, is_secret: &dyn Fn(&Path) -> bool) -> bool {
    let (Ok(root), Ok(real)) = (root.canonicalize(), path.canonicalize()) else {
        return false;
    };
    let mut below_root = real.ancestors().take_while(|folder| *folder != root);
    real.starts_with(&root) && real.is_file() && !below_root.any(is_secret)
}
