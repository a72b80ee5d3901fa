//! A folder or a zip goes in; the list of its files comes out, with no way out of it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::archive::{self, Budget};
use super::{Answer, HandIn, Refusal, programs, room_for_copy};
use crate::classroom::sandbox::Scratch;
use crate::source::{Phase, limits, path_as_typed};

/// How the names of each phase's answer files end, the preferred first.
const ENDINGS: [&[&str]; 4] = [
    &[".tokens.json", ".tokens.ron"],
    &[".tree.json", ".tree.ron"],
    &[".rpn.json", ".rpn.ron", ".rpn.postfix", ".postfix"],
    &[".run.json", ".run.ron", PLAIN_OUTPUT],
];
const PLAIN_OUTPUT: &str = ".out";

/// What systems and tools leave in a folder. `.python-version` would ask for an interpreter
/// that only the student's machine has.
#[rustfmt::skip]
const CLUTTER: &[&str] = &[
    "__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".idea", ".vscode", ".venv",
    "__pycache__", ".python-version",
];

pub(super) struct Contents {
    pub root: PathBuf,
    /// The shallowest folder, within `root`, that has a `submission.ron` or a phase.
    pub folder_of_programs: Option<PathBuf>,
    /// For each file name in lower case, its paths within `root`, the shallowest first.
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
    ) -> Result<Self, Refusal> {
        let path = path.canonicalize().map_err(Refusal::unreadable)?;
        let contents = match path.is_dir() {
            true => Self::list(path, None, is_secret)?,
            false => Self::unzip(&path)?,
        };
        let has_work = match hand_in {
            HandIn::Phases => contents.has_answers() || contents.folder_of_programs.is_some(),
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
            _ => Err(Refusal::new(
                "bad-zip",
                "the submission holds several zips; hand in one",
            )),
        }
    }

    fn unzip(zip: &Path) -> Result<Self, Refusal> {
        let (scratch, root) = room_for_copy()?;
        archive::unpack(zip, &root)?;
        Self::list(root, Some(scratch), &|_| false)
    }

    /// Lists plain files, and links to plain files inside `root`.
    fn list(
        root: PathBuf,
        copy: Option<Scratch>,
        is_secret: &dyn Fn(&Path) -> bool,
    ) -> Result<Self, Refusal> {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        let mut pending = vec![PathBuf::new()];
        let mut count = 0;
        while let Some(folder) = pending.pop() {
            let depth = folder.components().count();
            for entry in fs::read_dir(root.join(&folder)).map_err(Refusal::unreadable)? {
                let entry = entry.map_err(Refusal::unreadable)?;
                let (name, path) = (entry.file_name(), entry.path());
                if is_clutter(&name.to_string_lossy()) || is_secret(&path) {
                    continue;
                }
                count += 1;
                if count > limits::SUBMISSION_FILES || depth > limits::FOLDER_DEPTH {
                    return Err(Refusal::too_large());
                }
                let kind = entry.file_type().map_err(Refusal::unreadable)?;
                if kind.is_dir() {
                    pending.push(folder.join(name));
                } else if kind.is_file() || is_file_within(&root, &path, is_secret) {
                    let paths = files.entry(name.to_string_lossy().to_lowercase());
                    paths.or_default().push(folder.join(name));
                }
            }
        }
        for paths in files.values_mut() {
            paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
        }
        let programs = files.iter().filter(|(name, _)| programs::is_program(name));
        let folder_of_programs = programs
            .filter_map(|(_, paths)| paths.first()?.parent())
            .min_by_key(|folder| (folder.components().count(), *folder))
            .map(Path::to_owned);
        Ok(Self {
            root,
            folder_of_programs,
            files,
            copy,
        })
    }

    /// The same files in a temporary folder, where a build may write.
    pub fn into_copy(self) -> Result<Self, Refusal> {
        if self.copy.is_some() {
            return Ok(self);
        }
        let (scratch, root) = room_for_copy()?;
        let mut budget = Budget::default();
        for path in self.files.values().flatten() {
            let file = File::open(self.root.join(path)).map_err(Refusal::unreadable)?;
            budget.write(file, &root.join(path), Refusal::unreadable)?;
        }
        Ok(Self {
            root,
            copy: Some(scratch),
            ..self
        })
    }

    /// Strikes every other file off the list.
    pub fn only(mut self, wanted: &[PathBuf]) -> Self {
        for paths in self.files.values_mut() {
            paths.retain(|path| wanted.contains(path));
        }
        self
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.files.values().flatten().any(|listed| listed == path)
    }

    pub fn grammars(&self) -> impl Iterator<Item = &PathBuf> {
        self.named(|name| name.ends_with(".y"))
    }

    pub fn has_answers(&self) -> bool {
        let is_answer = |name: &str| {
            ENDINGS
                .iter()
                .copied()
                .flatten()
                .any(|ending| name.ends_with(ending))
        };
        self.named(is_answer).next().is_some()
    }

    /// The answer file for a case. Of several with its name, the one in the case's folder wins.
    pub fn answer(&self, phase: Phase, case: &str) -> Option<Answer> {
        let stem = case.rsplit('/').next().unwrap_or(case).to_lowercase();
        let candidates = ENDINGS[phase as usize].iter().flat_map(|ending| {
            let paths = self.files.get(&format!("{stem}{ending}"));
            paths.into_iter().flatten().map(move |path| (path, ending))
        });
        let (path, &ending) = candidates.min_by_key(|(path, ending)| {
            let (found, wanted) = (
                format!("/{}", path_as_typed(path)),
                format!("/{case}{ending}"),
            );
            let is_alike = found.to_lowercase().ends_with(&wanted.to_lowercase());
            (
                !is_alike,
                path.components().count(),
                !found.ends_with(&wanted),
            )
        })?;
        let answer = match ending {
            // Beside programs, such a file is most likely our own, from the handout.
            PLAIN_OUTPUT if self.folder_of_programs.is_some() => return None,
            PLAIN_OUTPUT => Answer::Printed,
            _ => Answer::File,
        };
        Some(
            self.read(&self.root.join(path))
                .map_or_else(Answer::Failed, answer),
        )
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Refusal> {
        // A build may have put a link where a file was listed.
        if self.copy.is_some() && !is_file_within(&self.root, path, &|_| false) {
            return Err(Refusal::unreadable("the build replaced an answer file"));
        }
        let file = File::open(path).map_err(Refusal::unreadable)?;
        let size = file.metadata().map_err(Refusal::unreadable)?.len();
        let limits::FileSize { what, mebibytes } = limits::ANSWER_FILE;
        if size > mebibytes << 20 {
            return Err(Refusal::new(
                "too-large",
                format!("{what} may hold {mebibytes} MiB"),
            ));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(size)
            .read_to_end(&mut bytes)
            .map_err(Refusal::unreadable)?;
        Ok(bytes)
    }

    fn named(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = &PathBuf> {
        self.files
            .iter()
            .filter(move |(name, _)| test(name))
            .flat_map(|(_, paths)| paths)
    }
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
