//! Temporary folders for students' programs: made, filled, measured and removed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tempfile::TempDir;

use base::source::limits;

/// What an empty file or a folder costs, so that a million of them are not free.
pub(super) const BLOCK: u64 = 4096;
/// Bytes that [`mirror`] copies before it settles for links.
#[cfg(unix)]
const COPIED: u64 = 256 << 10;

/// A folder that only its owner may enter, and that is removed whatever was left in it.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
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

impl Drop for Scratch {
    /// Unlocks every folder and moves it to the top. `TempDir` removes by recursion, which a
    /// locked folder would stop and a deep one would take to the end of the stack.
    fn drop(&mut self) {
        let mut pending = vec![self.path().to_owned()];
        let mut moved = 0_u64;
        while let Some(folder) = pending.pop() {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let folders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
            for inner in folders.map(|entry| entry.path()).collect::<Vec<_>>() {
                #[cfg(unix)]
                let _ = fs::set_permissions(
                    &inner,
                    std::os::unix::fs::PermissionsExt::from_mode(0o700),
                );
                moved += 1;
                let top = self.path().join(moved.to_string());
                if fs::rename(inner, &top).is_ok() {
                    pending.push(top);
                }
            }
        }
    }
}

/// Makes `likeness` look like `original` at little cost. Small files are copied, since a program
/// may write over a log that was handed in with it; the rest are links where the system has them.
#[cfg_attr(not(unix), allow(unused_variables, unused_assignments))]
pub(super) fn mirror(original: &Path, likeness: &Path) -> io::Result<()> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(original)? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.metadata()?));
    }
    entries.sort_by_key(|(name, metadata)| (metadata.len(), name.clone()));
    let mut copied = 0;
    for (name, metadata) in entries {
        let (from, to) = (original.join(&name), likeness.join(&name));
        copied += metadata.len().max(BLOCK);
        #[cfg(unix)]
        {
            // A fresh copy of a program can be "busy" while another thread starts a process.
            let is_program = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 != 0;
            if !metadata.is_file() || is_program || copied > COPIED {
                std::os::unix::fs::symlink(from, to)?;
                continue;
            }
        }
        if metadata.is_dir() {
            fs::create_dir(&to)?;
            mirror(&from, &to)?;
        } else if metadata.is_file() {
            fs::copy(from, to)?;
        }
    }
    Ok(())
}

/// The bytes in and below `folders`, counted until they pass `most`. What is hidden from the
/// count, by depth or by a lock, counts as too much.
pub(super) fn bytes_in(folders: &[PathBuf], most: u64) -> u64 {
    let mut pending: Vec<_> = folders.iter().map(|folder| (folder.clone(), 0)).collect();
    let mut total = 0_u64;
    while let Some((folder, depth)) = pending.pop() {
        let entries = match fs::read_dir(folder) {
            _ if depth > limits::FOLDER_DEPTH => return u64::MAX,
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => return u64::MAX,
            // The program is running, and may have removed it.
            Err(_) => continue,
            Ok(entries) => entries,
        };
        for entry in entries.flatten() {
            let Ok(metadata) = entry.metadata() else {
                continue;
            };
            total = total.saturating_add(metadata.len().max(BLOCK));
            if total > most {
                return total;
            }
            if metadata.is_dir() {
                pending.push((entry.path(), depth + 1));
            }
        }
    }
    total
}
