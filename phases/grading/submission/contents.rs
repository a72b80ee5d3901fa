//! The list of a submission's files, be it a folder or a zip. Nothing on it leads outside.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::archive::{archive_stem, may_hold};
use super::copy::OwnCopy;
use super::names::{HandIn, composed, is_clutter};
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked};
use crate::paths::{folded, folded_name, name_of};
use base::source::limits;
use base::source::system::{cause_of, walk};

pub(super) type IsSecret<'a> = &'a dyn Fn(&Path) -> bool;

pub(super) struct Contents {
    pub root: PathBuf,
    /// For each [`folded`] file name, its paths within `root`, the shallowest first.
    files: BTreeMap<String, Vec<PathBuf>>,
    /// Files that are no part of the work, though a program may read those that lie in `root`.
    pub set_aside: BTreeSet<PathBuf>,
    folders: Vec<PathBuf>,
    /// Holds `root` if this is our own copy.
    copy: Option<OwnCopy>,
}

impl Contents {
    /// What `is_secret` is left out: a student's repository may have the assignment inside it.
    pub fn open(path: &Path, hand_in: HandIn, is_secret: IsSecret) -> Result<Self, Failure> {
        let path = path.canonicalize().map_err(Unmarked::unreadable)?;
        let contents = match path.is_dir() {
            true => Self::list(path, None, is_secret)?,
            false => Self::of_copy(OwnCopy::of_archive(&path)?)?,
        };
        contents.unwrapped(hand_in)
    }

    /// The files of the archive that the student uploaded, where a site has put that in a folder.
    pub fn unwrapped(mut self, hand_in: HandIn) -> Result<Self, Failure> {
        let is_promising = |path: &Path| {
            let name = folded_name(path);
            hand_in.is_work(&name) || archive_stem(&name).is_some()
        };
        for _ in 0..limits::ARCHIVE_DEPTH {
            if self.files.keys().any(|name| hand_in.is_work(name)) {
                break;
            }
            let is_alone = self.named(|name| archive_stem(name).is_some()).count() == 1;
            let counts =
                |path: &&PathBuf| is_alone || may_hold(&self.root.join(path), is_promising);
            let Some(archive) = self.only_archive(counts)? else {
                break;
            };
            let mut inner = Self::of_copy(OwnCopy::of_archive(&self.root.join(archive))?)?;
            let beside = self.paths().filter(|path| *path != archive);
            inner
                .set_aside
                .extend(beside.chain(&self.set_aside).cloned());
            self = inner;
        }
        Ok(self)
    }

    pub fn of_copy(copy: OwnCopy) -> Result<Self, Failure> {
        Self::list(copy.root.clone(), Some(copy), &|_| false)
    }

    /// Lists plain files, and links to plain files inside `root`.
    pub fn list(
        root: PathBuf,
        copy: Option<OwnCopy>,
        is_secret: IsSecret,
    ) -> Result<Self, Failure> {
        let (mut files, mut folders) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let is_wanted = |path: &Path| !is_clutter(&name_of(path)) && !is_secret(path);
        let entries = (walk(&root).into_iter()).filter_entry(|entry| is_wanted(entry.path()));
        for (index, entry) in entries.enumerate() {
            let entry = entry.map_err(cause_of).map_err(Unmarked::unreadable)?;
            let (kind, path) = (entry.file_type(), entry.path());
            let depth = entry.depth() - usize::from(!kind.is_dir());
            if index >= limits::SUBMISSION_FILES || depth > limits::FOLDER_DEPTH {
                return Err(Refusal::too_large().into());
            }
            if kind.is_dir() {
                folders.push(entry.relative_path().to_owned());
            } else if kind.is_file()
                || (kind.is_symlink() && is_file_within(&root, path, is_secret))
            {
                let namesakes = files.entry(folded_name(path)).or_default();
                namesakes.push(entry.relative_path().to_owned());
            }
        }
        for paths in files.values_mut() {
            paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
        }
        Ok(Self {
            root,
            files,
            set_aside: BTreeSet::new(),
            folders,
            copy,
        })
    }

    /// The same files in a temporary folder, where a build may write.
    pub fn into_copy(self) -> Result<Self, Failure> {
        if self.copy.is_some() {
            return Ok(self);
        }
        let mut copy = OwnCopy::empty()?;
        for folder in &self.folders {
            fs::create_dir_all(copy.root.join(composed(folder))).map_err(Unmarked::cannot_copy)?;
        }
        for path in self.paths().chain(&self.set_aside) {
            copy.add(path, &self.root.join(path))?;
        }
        let mut copy = Self::of_copy(copy)?;
        copy.put_aside(self.set_aside.iter().map(|path| composed(path)).collect());
        Ok(copy)
    }

    pub fn put_aside(&mut self, paths: BTreeSet<PathBuf>) {
        self.retain(|_, path| !paths.contains(path));
        self.set_aside.extend(paths);
    }

    /// Strikes files off the list. `is_kept` gets the root and a path within it.
    pub fn retain(&mut self, is_kept: impl Fn(&Path, &PathBuf) -> bool) {
        for paths in self.files.values_mut() {
            paths.retain(|path| is_kept(&self.root, path));
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.files.values().flatten()
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.paths().any(|listed| listed == path)
    }

    /// The files of this name in any folder, however the name is spelled there.
    pub fn called(&self, name: &str) -> &[PathBuf] {
        self.files.get(&folded(name)).map_or(&[], Vec::as_slice)
    }

    /// The files whose folded names pass `test`.
    pub fn named(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = &PathBuf> {
        let namesakes = self.files.iter().filter(move |(name, _)| test(name));
        namesakes.flat_map(|(_, paths)| paths)
    }

    /// The shallowest folder, within `root`, that has a program or a `submission.ron`.
    pub fn folder_of_programs(&self, hand_in: HandIn) -> Option<&Path> {
        let programs = self.named(move |name| hand_in.is_program(name));
        let folders = programs.filter_map(|path| path.parent());
        folders.min_by_key(|folder| (folder.components().count(), *folder))
    }

    /// The archive that `counts`. Of two, nobody can tell which was meant.
    pub fn only_archive(
        &self,
        counts: impl Fn(&&PathBuf) -> bool,
    ) -> Result<Option<&Path>, Unmarked> {
        let mut archives = self
            .named(|name| archive_stem(name).is_some())
            .filter(counts);
        match (archives.next(), archives.next()) {
            (Some(one), Some(other)) => Err(Unmarked::two_different("archives", one, other)),
            (archive, _) => Ok(archive.map(PathBuf::as_path)),
        }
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
        let limits::FileSize { what, mebibytes } = limits::ANSWER_FILE;
        if fs::metadata(path).map_err(Unmarked::unreadable)?.len() > mebibytes << 20 {
            let message = format!("{what} may hold {mebibytes} MiB");
            return Err(Refusal::new("too-large", message).into());
        }
        Ok(fs::read(path).map_err(Unmarked::unreadable)?)
    }
}

/// Whether `path` leads to a plain file below `root`, and in no secret folder there.
pub(super) fn is_file_within(root: &Path, path: &Path, is_secret: IsSecret) -> bool {
    let (Ok(root), Ok(real)) = (root.canonicalize(), path.canonicalize()) else {
        return false;
    };
    let mut below_root = real.ancestors().take_while(|folder| *folder != root);
    real.starts_with(&root) && real.is_file() && !below_root.any(is_secret)
}
