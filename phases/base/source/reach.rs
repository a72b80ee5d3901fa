//! Finds the other files that a program's text names, such as those that it includes.
//!
//! Whoever opens the program says how far it may [`Reach`], so the lexer reads no file that the
//! program's run could not.

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::names::quoted;
use super::scratch::outside_folder;
use super::system::{Real, System, folder_of};
use super::{Diagnostic, Source, limits, path_as_typed};

/// Is told of each file that is sought, whether or not it is there.
pub type Watcher = Arc<dyn Fn(&Path) + Send + Sync>;

#[derive(Clone, Default)]
pub struct Reach {
    /// The program's folder. Without one, no file is read.
    pub folder: Option<PathBuf>,
    /// Whether a path may lead out of that folder.
    pub is_unconfined: bool,
    pub watcher: Option<Watcher>,
}

impl Reach {
    /// The files beside `program`, and below it.
    pub fn beside(program: &Path) -> Self {
        Self {
            folder: Some(folder_of(program)),
            ..Self::default()
        }
    }

    /// `path` as it is spelled on the disk, if a plain file is there in any letter case.
    fn find(&self, folder: &Path, path: &Path) -> Result<Option<PathBuf>, Diagnostic> {
        if !self.is_unconfined && !matches!(path.components().next(), Some(Component::Normal(_))) {
            return Err(outside_folder(path));
        }
        let mut found = PathBuf::new();
        for part in path {
            let above = folder.join(&found);
            let is_exact = Real.kind(&above.join(part)).is_ok();
            let entries = (!is_exact).then(|| Real.list_to(&above, 1).unwrap_or_default());
            let mut entries = entries.into_iter().flatten();
            let respelled = entries.find(|entry| entry.as_os_str().eq_ignore_ascii_case(part));
            found.push(respelled.unwrap_or(part.into()));
        }
        let whole = folder.join(&found);
        self.watcher.iter().for_each(|watcher| watcher(&whole));
        match (Real.canonical(&whole), Real.canonical(folder)) {
            (Ok(real), Ok(top)) if !self.is_unconfined && !real.starts_with(&top) => {
                Err(outside_folder(path))
            }
            _ => Ok(Real.is_file(&whole).then_some(found)),
        }
    }
}

/// Two texts are the same, wherever they were read.
impl PartialEq for Reach {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Reach {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.folder.fmt(formatter)
    }
}

#[doc(hidden)]
impl Source {
    /// The file at `path` from the program's folder, if there is one, with its own such path.
    /// A source from a phase file has no folder, but holds its files as origins.
    pub fn seek(&self, path: &Path) -> Result<Option<(PathBuf, Self)>, Diagnostic> {
        let path = simplified(path);
        let name_of = |path: &Path| path_as_typed(&self.stated_folder().join(path));
        let Some(folder) = &self.reach.folder else {
            let name = name_of(&path);
            let held = (self.origins.iter()).find(|it| it.name.eq_ignore_ascii_case(&name));
            return Ok(held.map(|held| (path, Self::new(&held.name, &held.text))));
        };
        let Some(path) = self.reach.find(folder, &path)? else {
            return Ok(None);
        };
        let (name, encoding) = (name_of(&path), self.encoding.of_strings());
        match Self::open_within(&folder.join(&path), Some(encoding), limits::OTHER_SOURCES) {
            Ok(file) => Ok(Some((path, Self { name, ..file }))),
            Err(error) => {
                let message = format!("cannot read {}", quoted(&name));
                Err(Diagnostic::new("file", message).note(error.message()))
            }
        }
    }

    /// What the names of the program's other files start with.
    fn stated_folder(&self) -> &Path {
        Path::new(&self.name).parent().unwrap_or(Path::new(""))
    }
}

/// `a/./b/../c` is `a/c`, so that a file has one name.
fn simplified(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if simple.file_name().is_some() => _ = simple.pop(),
            _ => simple.push(part),
        }
    }
    simple
}
