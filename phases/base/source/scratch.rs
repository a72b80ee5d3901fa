//! A temporary folder that stands in for a program's own, so that a run changes no file of the user's.
//!
//! The program names its files as it would on the real disk. Each is copied when it is first
//! named, so a run that uses no files costs nothing, and neither does a large folder.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cap_std::ambient_authority;
use cap_std::fs::{Dir, OpenOptions};
use tempfile::TempDir;

use super::names::quoted;
use super::system::{Access, File, Kind, Real, Refusal, System, lock};
use super::{Diagnostic, limits, path_as_typed};

/// The code of the fault of a program that names a file outside its folder.
pub const OUTSIDE: &str = "outside-folder";
/// The code of the fault of a run whose scratch folder is full or cannot be made.
pub const FAILED: &str = "scratch-folder";

/// What a file or a folder takes of the limit, besides its contents.
const ENTRY_BYTES: u64 = 4096;

pub struct Scratch {
    /// The absolute path of the folder that this one stands in for.
    origin: PathBuf,
    is_offered: Box<dyn Fn(&Path) -> bool + Send + Sync>,
    folders: OnceLock<Folders>,
    /// The originals that are dealt with. A copy that the program removes must not come back.
    settled: Mutex<HashSet<PathBuf>>,
    usage: Mutex<Usage>,
    written: Arc<Written>,
}

/// No path leaves a [`Dir`], by `..` or by a link.
struct Folders {
    originals: Dir,
    copies: Dir,
    temporary: TempDir,
}

/// What a run has done with its folder. Paths are relative to that.
#[derive(Clone, Default)]
pub struct Usage {
    pub uses_files: bool,
    /// Whether it wrote more than it may. Any other [`FAILED`] is a fault of the machine.
    pub is_over_limit: bool,
    /// The originals that it got, each folder before its contents.
    pub copied: Vec<PathBuf>,
    /// The first file that it tried to open and did not find.
    pub missing: Option<PathBuf>,
}

impl Scratch {
    /// `is_offered` is asked before each look at an original. One that it denies seems not to exist.
    pub fn new(
        origin: PathBuf,
        is_offered: impl Fn(&Path) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            origin,
            is_offered: Box::new(is_offered),
            folders: OnceLock::new(),
            settled: Mutex::default(),
            usage: Mutex::default(),
            written: Arc::default(),
        }
    }

    pub fn usage(&self) -> Usage {
        Usage {
            uses_files: self.folders.get().is_some(),
            is_over_limit: self.written.0.load(Ordering::Relaxed) > limits::SCRATCH_BYTES,
            ..lock(&self.usage).clone()
        }
    }

    /// The name of `path` among the copies, where it now is if it has an original.
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        let name = self.name_of(path)?;
        self.fetch(&name, true)?;
        Ok(name)
    }

    /// As [`locate`](Self::locate), with all that is below it.
    fn locate_all(&self, path: &Path) -> io::Result<PathBuf> {
        let name = self.locate(path)?;
        if self.folders()?.originals.is_dir(&name) {
            for entry in Real.list(&self.origin.join(&name))? {
                match self.fetch(&name.join(entry), true) {
                    // A link that leads out is a fault only of the program that follows it.
                    Err(error) if Refusal::behind(&error).is_some_and(|it| it.code == OUTSIDE) => {}
                    fetched => fetched?,
                }
            }
        }
        Ok(name)
    }

    fn name_of(&self, path: &Path) -> io::Result<PathBuf> {
        if path.as_os_str().is_empty() {
            return Err(ErrorKind::NotFound.into());
        }
        let mut name = PathBuf::new();
        for part in path.strip_prefix(&self.origin).unwrap_or(path).components() {
            match part {
                Component::Normal(part) => name.push(part),
                Component::CurDir => {}
                Component::ParentDir if name.pop() => {}
                _ => return Err(self.outside(path)),
            }
        }
        match name.as_os_str().len() {
            0 => Ok(".".into()),
            1..=limits::SCRATCH_PATH => Ok(name),
            _ => Err(ErrorKind::InvalidFilename.into()),
        }
    }

    /// Copies the original of `name` and the folders above it, unless that has been done.
    fn fetch(&self, name: &Path, needs_contents: bool) -> io::Result<()> {
        let Folders {
            originals, copies, ..
        } = self.folders()?;
        let mut step = PathBuf::new();
        for part in name.iter().filter(|&part| part != ".") {
            let is_reachable = step.as_os_str().is_empty() || copies.is_dir(&step);
            step.push(part);
            if !is_reachable
                || lock(&self.settled).contains(&step)
                || copies.exists(&step)
                || !(self.is_offered)(&step)
            {
                continue;
            }
            let about = match originals.metadata(&step) {
                Ok(about) => about,
                // Only cap-std's own denial has no number from the system.
                Err(cause)
                    if cause.kind() == ErrorKind::PermissionDenied
                        && cause.raw_os_error().is_none() =>
                {
                    return Err(self.outside(&step));
                }
                Err(_) => return Ok(()),
            };
            if about.is_dir() {
                self.written.add(ENTRY_BYTES)?;
                copies.create_dir(&step).map_err(failed)?;
                lock(&self.usage).copied.push(step.clone());
            } else if about.is_file() && (needs_contents || step != name) {
                self.written.add(ENTRY_BYTES + about.len())?;
                let mut original = originals.open(&step)?;
                io::copy(&mut original, &mut copies.create(&step).map_err(failed)?)
                    .map_err(failed)?;
                lock(&self.usage).copied.push(step.clone());
            }
            lock(&self.settled).insert(step.clone());
        }
        Ok(())
    }

    fn folders(&self) -> io::Result<&Folders> {
        if let Some(folders) = self.folders.get() {
            return Ok(folders);
        }
        let open = |path: &Path| Dir::open_ambient_dir(path, ambient_authority()).map_err(failed);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let temporary = builder.prefix("phasekit-").tempdir().map_err(failed)?;
        let folders = Folders {
            originals: open(&self.origin)?,
            copies: open(temporary.path())?,
            temporary,
        };
        Ok(self.folders.get_or_init(|| folders))
    }

    fn copies(&self) -> io::Result<&Dir> {
        Ok(&self.folders()?.copies)
    }

    fn outside(&self, path: &Path) -> io::Error {
        let path = path.strip_prefix(&self.origin).unwrap_or(path);
        io::Error::other(Refusal(outside_folder(path)))
    }
}

pub(super) fn outside_folder(path: &Path) -> Diagnostic {
    let message = format!(
        "{} leads outside the program's folder",
        quoted(&path_as_typed(path))
    );
    let hint =
        "keep the file beside the program, or below it; only `phasekit run` reaches other folders";
    Diagnostic::new(OUTSIDE, message).hint(hint)
}

impl System for Scratch {
    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>> {
        let name = self.name_of(path)?;
        self.fetch(&name, !access.creates())?;
        let copies = self.copies()?;
        if !copies.exists(&name) {
            if access.creates() {
                self.written.add(ENTRY_BYTES)?;
            } else {
                lock(&self.usage)
                    .missing
                    .get_or_insert_with(|| name.clone());
            }
        }
        let mut options = OpenOptions::new();
        options
            .read(access.reads())
            .write(access != Access::Read)
            .append(access == Access::Append)
            .create(access.creates())
            .truncate(access.creates());
        let file = copies.open_with(name, &options).map_err(failed_if_full)?;
        Ok(Box::new(CountedFile {
            file: file.into_std(),
            written: Arc::clone(&self.written),
        }))
    }

    fn kind(&self, path: &Path) -> io::Result<Kind> {
        Ok(match self.copies()?.metadata(self.locate(path)?)? {
            about if about.is_dir() => Kind::Folder,
            about => Kind::File { size: about.len() },
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let name = self.locate_all(folder)?;
        self.copies()?.open_dir(&name)?;
        Real.list(&self.folders()?.temporary.path().join(name))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path)?;
        Ok(self.origin.join(self.name_of(path)?).components().collect())
    }

    fn is_same(&self, one: &Path, other: &Path) -> io::Result<bool> {
        Ok(self.canonical(one)? == self.canonical(other)?)
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        let (name, copies) = (self.locate(path)?, self.copies()?);
        let new = name
            .ancestors()
            .filter(|&step| step != "" && !copies.exists(step));
        self.written.add(ENTRY_BYTES * new.count() as u64)?;
        copies.create_dir_all(name).map_err(failed_if_full)
    }

    fn copy_file(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut source = self.open(from, Access::Read)?;
        io::copy(&mut source, &mut self.open(to, Access::Write)?).map(drop)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        // Else moving folders into one another would nest them too deep to be removed.
        if self.kind(from)? == Kind::Folder {
            for entry in self.list(from)? {
                self.name_of(&to.join(entry))?;
            }
        }
        let copies = self.copies()?;
        copies.rename(self.locate(from)?, copies, self.locate_all(to)?)
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        self.copies()?.remove_file(self.locate(path)?)
    }

    fn remove_all(&self, path: &Path) -> io::Result<usize> {
        if self.kind(path)? != Kind::Folder {
            return self.remove_file(path).map(|()| 1);
        }
        let count = self.list(path)?.len() + 1;
        self.copies()?.remove_dir_all(self.name_of(path)?)?;
        Ok(count)
    }
}

/// The bytes that have gone into the folder. They are bounded, so that no run fills the disk.
#[derive(Default)]
struct Written(AtomicU64);

impl Written {
    fn add(&self, bytes: u64) -> io::Result<()> {
        if self.0.fetch_add(bytes, Ordering::Relaxed) + bytes <= limits::SCRATCH_BYTES {
            return Ok(());
        }
        let most = limits::SCRATCH_BYTES >> 20;
        Err(failed(io::Error::other(format!(
            "the program's files are over the limit of {most} MiB"
        ))))
    }
}

struct CountedFile {
    file: fs::File,
    written: Arc<Written>,
}

impl Read for CountedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }
}

impl Write for CountedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written.add(bytes.len() as u64)?;
        self.file.write(bytes).map_err(failed_if_full)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for CountedFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

impl File for CountedFile {
    fn size(&self) -> io::Result<u64> {
        self.file.size()
    }

    fn truncate(&mut self, size: u64) -> io::Result<()> {
        self.file.truncate(size)
    }
}

fn failed(cause: io::Error) -> io::Error {
    let message = format!("cannot use a scratch folder: {cause}");
    io::Error::other(Refusal(Diagnostic::new(FAILED, message)))
}

fn failed_if_full(cause: io::Error) -> io::Error {
    match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            failed(cause)
        }
        _ => cause,
    }
}
