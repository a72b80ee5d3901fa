//! A `phasekit.ron` speaks for its folder and all below it. For each setting, the nearest file
//! that gives it decides.

use std::iter::repeat_n;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::system::{Real, System};
use super::{Encoding, Error, Source, limits, read_ron};

pub const FOLDER_SETTINGS: &str = "phasekit.ron";

/// Notepad and a system that hides extensions make the other two of `assignment.ron`.
pub const ASSIGNMENT_SETTINGS: [&str; 3] =
    ["assignment.ron", "assignment.ron.txt", "assignment.ron.ron"];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FolderSettings {
    pub encoding: Option<Encoding>,
    /// Paths from the file's folder.
    pub languages: Vec<String>,
    /// Short for a list of one.
    pub language: Option<String>,
}

impl FolderSettings {
    /// Empty if the folder has no such file.
    pub fn of(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(FOLDER_SETTINGS);
        if !Real.is_file(&path) {
            return Ok(Self::default());
        }
        let file = Source::open_within(&path, Some(Encoding::UTF_8), limits::SETTINGS_FILE)?;
        read_ron(&file)
    }
}

/// `folder` and those above it, each as a path from the working folder, which messages can show.
pub fn upwards_from(folder: &Path) -> Vec<PathBuf> {
    // Only the real path has the folders above `.` or `..`.
    let real = |folder: &Path| Real.canonical(&Path::new(".").join(folder));
    let (Ok(folder), working) = (real(folder), real(Path::new("")).unwrap_or_default()) else {
        return Vec::new();
    };
    let from_working = |folder: &Path| {
        let mut ways = working.ancestors().enumerate();
        let way = ways.find_map(|(height, top)| Some((height, folder.strip_prefix(top).ok()?)));
        way.map_or(folder.to_owned(), |(height, descent)| {
            repeat_n("..".as_ref(), height).chain(descent).collect()
        })
    };
    folder.ancestors().map(from_working).collect()
}
