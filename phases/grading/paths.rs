//! The small questions about a path that every part of the grader asks.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// What lies right in `folder`, in no order. One that cannot be read seems empty.
pub fn entries_of(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.flatten().map(|entry| entry.path())
}

pub fn name_of(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// A name as it is compared: Windows and macOS ignore its case, and macOS writes `й` as `и` and a
/// mark.
pub fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

pub fn folded_name(path: &Path) -> String {
    folded(&name_of(path))
}

/// Whether it is a pipe, a terminal or the like.
pub fn is_stream(path: &Path) -> bool {
    path.exists() && !path.is_file() && !path.is_dir()
}
