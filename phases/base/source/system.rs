//! The one seam between the toolkit and the computer under it: files, clocks, threads and chance.
//!
//! Both machines use only the [`System`] that their run was given, so whoever starts a run chooses
//! what it can touch: the [`Real`] disk, or a [`Scratch`](super::scratch::Scratch) folder. Sources
//! and language files are read through [`Real`]. So a port to a browser has only this to replace.

use std::fmt::{self, Display};
use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};
use std::{env, thread};

use walkdir::WalkDir;

use super::Diagnostic;

pub trait System: Send + Sync {
    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>>;
    fn kind(&self, path: &Path) -> io::Result<Kind>;
    /// All that a folder holds at any depth, relative to it and sorted. Links are not followed.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
    /// The one name that the file has, however it was reached.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;
    fn is_same(&self, one: &Path, other: &Path) -> io::Result<bool>;
    fn create_folders(&self, path: &Path) -> io::Result<()>;
    fn copy_file(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove_file(&self, path: &Path) -> io::Result<()>;
    /// Removes a file, a link or a whole folder, and counts what has gone.
    fn remove_all(&self, path: &Path) -> io::Result<usize>;

    fn is_file(&self, path: &Path) -> bool {
        matches!(self.kind(path), Ok(Kind::File { .. }))
    }

    /// The time since the start of 1970.
    fn now(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    /// The time since some fixed moment. Unlike [`now`](Self::now), it is never set back.
    fn stopwatch(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn sleep(&self, duration: Duration) {
        thread::sleep(duration);
    }

    /// A seed for random numbers, which is different each time.
    fn seed(&self) -> u64 {
        fastrand::u64(..)
    }

    /// The path of the running binary, or an empty one.
    fn executable(&self) -> PathBuf {
        env::current_exe().unwrap_or_default()
    }
}

pub trait File: Read + Write + Seek {
    fn size(&self) -> io::Result<u64>;
    fn truncate(&mut self, size: u64) -> io::Result<()>;
}

/// What a file is opened for. Only `Write` and `WriteAndRead` create it, and they empty it.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    ReadAndWrite,
    Write,
    WriteAndRead,
    Append,
}

impl Access {
    pub fn reads(self) -> bool {
        matches!(self, Self::Read | Self::ReadAndWrite | Self::WriteAndRead)
    }

    pub fn creates(self) -> bool {
        matches!(self, Self::Write | Self::WriteAndRead)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File { size: u64 },
    Folder,
    Device,
}

/// The cause of an `io::Error` that the real disk would not have given. It ends the run, since a
/// program that caught it would go on to a result that it does not really have.
#[derive(Debug)]
pub struct Refusal(pub Diagnostic);

impl Refusal {
    pub fn behind(error: &io::Error) -> Option<Diagnostic> {
        let refusal = error.get_ref()?.downcast_ref::<Self>()?;
        Some(refusal.0.clone())
    }
}

impl Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Refusal {}

/// For a question such as "does it exist?", to which any failure but a [`Refusal`] says no.
pub fn if_possible<T>(result: io::Result<T>) -> Result<Option<T>, Diagnostic> {
    result
        .map(Some)
        .or_else(|error| Refusal::behind(&error).map_or(Ok(None), Err))
}

/// The absolute path of a program's folder. A program from a pipe counts as in the working folder.
pub fn folder_of(program: &Path) -> PathBuf {
    let holds_pipes = |folder: &Path| {
        ["/dev", "/dev/fd", "/proc/self/fd"].contains(&folder.to_str().unwrap_or_default())
    };
    let folder = program.parent().filter(|folder| !holds_pipes(folder));
    absolute(&Path::new(".").join(folder.unwrap_or(Path::new(""))))
}

/// Without `.` parts or a final separator.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path)
        .unwrap_or_else(|_| path.into())
        .components()
        .collect()
}

/// All that lies below `folder`, without following links.
pub fn walk(folder: &Path) -> WalkDir {
    // With the final separator, a file is an error and not an empty folder.
    WalkDir::new(folder.join("")).min_depth(1)
}

/// What the system said. A walk's own error would not show it.
pub fn cause_of(error: walkdir::Error) -> io::Error {
    (error.into_io_error()).unwrap_or_else(|| io::ErrorKind::Other.into())
}

/// A panic in another thread does not keep this one from the data.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The user's own disk, for a program that they run themselves.
pub struct Real;

impl Real {
    /// As [`list`](System::list), down to `depth` levels.
    pub fn list_to(&self, folder: &Path, depth: usize) -> io::Result<Vec<PathBuf>> {
        let entries = walk(folder).max_depth(depth).sort_by_file_name();
        let paths =
            (entries.into_iter()).map(|it| Ok(it.map_err(cause_of)?.relative_path().into()));
        paths.collect()
    }
}

impl System for Real {
    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>> {
        let file = OpenOptions::new()
            .read(access.reads())
            .write(access != Access::Read)
            .append(access == Access::Append)
            .create(access.creates())
            .truncate(access.creates())
            .open(path)?;
        Ok(Box::new(file))
    }

    fn kind(&self, path: &Path) -> io::Result<Kind> {
        Ok(match fs::metadata(path)? {
            about if about.is_file() => Kind::File { size: about.len() },
            about if about.is_dir() => Kind::Folder,
            _ => Kind::Device,
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        self.list_to(folder, usize::MAX)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn is_same(&self, one: &Path, other: &Path) -> io::Result<bool> {
        same_file::is_same_file(one, other)
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    fn copy_file(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::copy(from, to).map(drop)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn remove_all(&self, path: &Path) -> io::Result<usize> {
        // Without its final separator, a link to a folder is removed and not followed.
        let path: PathBuf = path.components().collect();
        if !fs::symlink_metadata(&path)?.is_dir() {
            return fs::remove_file(path).map(|()| 1);
        }
        let count = self.list(&path)?.len() + 1;
        fs::remove_dir_all(path).map(|()| count)
    }
}

impl File for fs::File {
    fn size(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn truncate(&mut self, size: u64) -> io::Result<()> {
        self.set_len(size)
    }
}
