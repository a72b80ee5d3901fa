//! Temporary folders for students' programs: made, filled, measured and removed.

use std::io::ErrorKind::{InvalidFilename, PermissionDenied};
#[cfg(unix)]
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tempfile::TempDir;

use crate::paths::entries_of;
use base::source::limits;
use base::source::system::{cause_of, walk};

/// What an empty file or a folder costs, so that a million of them are not free.
pub(super) const BLOCK: u64 = 4096;
/// Bytes that [`mirror`] copies before it settles for links.
#[cfg(unix)]
const COPIED: u64 = 256 << 10;

/// A folder that only its owner may enter, and that is removed whatever was left in it.
pub struct TemporaryFolder(TempDir);

impl TemporaryFolder {
    pub fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(fs::Permissions::from_mode(0o700));
        // Windows resolves to a `\\?\` path, which many programs cannot use.
        let parent = match cfg!(unix) {
            true => env::temp_dir().canonicalize()?,
            false => env::temp_dir(),
        };
        builder.prefix("phasekit-").tempdir_in(parent).map(Self)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for TemporaryFolder {
    /// Unlocks every folder and moves it to the top. `TempDir` removes by recursion, which a
    /// locked folder would stop and a deep one would take to the end of the stack.
    fn drop(&mut self) {
        let mut pending = vec![self.path().to_owned()];
        let mut moved = 0_u64;
        while let Some(folder) = pending.pop() {
            let folders = entries_of(&folder).filter(|path| !path.is_symlink() && path.is_dir());
            for inner in folders.collect::<Vec<_>>() {
                #[cfg(unix)]
                let _ = fs::set_permissions(&inner, fs::Permissions::from_mode(0o700));
                moved += 1;
                let top = self.path().join(moved.to_string());
                if fs::rename(inner, &top).is_ok() {
                    pending.push(top);
                }
            }
        }
    }
}

/// Makes `likeness` look like `original` at little cost, and gives the likeness of `start`, which
/// is a folder within `original`.
pub(super) fn mirror(original: &Path, start: &Path, likeness: &Path) -> io::Result<PathBuf> {
    let way_down = start.strip_prefix(original).map_err(io::Error::other)?;
    fs::create_dir_all(likeness.join(way_down))?;
    let mut copied = 0;
    for folder in way_down.ancestors() {
        fill(&original.join(folder), &likeness.join(folder), &mut copied)?;
    }
    Ok(likeness.join(way_down).components().collect())
}

/// Small files and empty folders are copied, since a program may write over a log or into an `out`
/// that was handed in with it. The rest are links where the system has them.
fn fill(original: &Path, likeness: &Path, copied: &mut u64) -> io::Result<()> {
    let size_of = |path: &Path| path.symlink_metadata().map_or(0, |about| about.len());
    let smallest_first = walk(original)
        .max_depth(1)
        .sort_by_key(move |entry| (size_of(entry.path()), entry.path().to_owned()));
    for entry in smallest_first {
        let entry = entry.map_err(cause_of)?;
        let (from, to) = (entry.path(), likeness.join(entry.relative_path()));
        if to.exists() {
            continue;
        }
        let about = fs::symlink_metadata(from)?;
        *copied += about.len().max(BLOCK);
        #[cfg(unix)]
        {
            // A fresh copy of a program can be "busy" while another thread starts a process.
            let is_data = about.is_file() && about.permissions().mode() & 0o111 == 0;
            if *copied > COPIED || !(is_data || (about.is_dir() && is_empty(from))) {
                symlink(from, to)?;
                continue;
            }
        }
        if about.is_dir() {
            fs::create_dir(&to)?;
            fill(from, &to, copied)?;
        } else if about.is_file() {
            fs::copy(from, &to)?;
            // `make` goes by the times. A file that cannot be written needs no making.
            if let Ok(copy) = fs::File::options().write(true).open(to) {
                copy.set_modified(about.modified()?)?;
            }
        }
    }
    Ok(())
}

/// Whether it holds no file but such as `.gitkeep`, by which Git keeps an empty folder.
#[cfg(unix)]
fn is_empty(folder: &Path) -> bool {
    let is_filler = |path: &Path| crate::paths::name_of(path).starts_with('.');
    let mut entries = walk(folder).into_iter();
    entries.all(|entry| entry.is_ok_and(|e| e.file_type().is_dir() || is_filler(e.path())))
}

/// The bytes in and below `folders`, counted until they pass `most`. What is hidden from the
/// count, by depth, by a long path or by a lock, counts as too much.
pub(super) fn bytes_in(folders: &[PathBuf], most: u64) -> u64 {
    let mut total = 0_u64;
    for entry in folders.iter().flat_map(|folder| walk(folder)) {
        let measured = entry.and_then(|entry| Ok((entry.metadata()?, entry.depth())));
        total = total.saturating_add(match measured.map_err(cause_of) {
            Ok((about, depth)) if about.is_dir() && depth > limits::FOLDER_DEPTH => u64::MAX,
            Ok((about, _)) => about.len().max(BLOCK),
            Err(cause) if matches!(cause.kind(), PermissionDenied | InvalidFilename) => u64::MAX,
            // The program is running, and may have removed it.
            Err(_) => 0,
        });
        if total > most || total == u64::MAX {
            break;
        }
    }
    total
}
