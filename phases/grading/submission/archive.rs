//! Makes our own copy of a submission, from a zip or file by file, bounded in size and number.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::names::{composed, is_clutter};
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked};
use crate::case::Companion;
use crate::sandbox::TemporaryFolder;
use base::source::names::quoted;
use base::source::{Encoding, limits, path_as_typed};

pub(super) struct OwnCopy {
    pub root: PathBuf,
    /// It counts what is written, since the sizes that a zip declares may be false.
    bytes_left: u64,
    /// Holds `root`.
    _folder: TemporaryFolder,
}

impl OwnCopy {
    pub fn empty() -> Result<Self, Unmarked> {
        let folder = TemporaryFolder::new().map_err(Unmarked::cannot_copy)?;
        let root = folder.path().join("submission");
        fs::create_dir(&root).map_err(Unmarked::cannot_copy)?;
        Ok(Self {
            root,
            bytes_left: limits::SUBMISSION.mebibytes << 20,
            _folder: folder,
        })
    }

    /// No link is made, so none can lead a later file out of the folder.
    pub fn of_zip(zip: &Path) -> Result<Self, Failure> {
        let mut copy = Self::empty()?;
        let file = File::open(zip).map_err(Unmarked::unreadable)?;
        if file.metadata().map_err(Unmarked::unreadable)?.len() > copy.bytes_left {
            return Err(Refusal::too_large().into());
        }
        let message = "this is not a zip, or it is damaged; hand in a folder or a zip";
        let mut archive = ZipArchive::new(BufReader::new(file))
            .map_err(|cause| Refusal::new("bad-zip", message).with_detail(cause))?;
        if archive.len() > limits::SUBMISSION_FILES {
            return Err(Refusal::too_large().into());
        }
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index).map_err(damaged)?;
            let name = name_of(entry.name_raw(), zip)?;
            let parts = || name.split(['/', '\\']);
            // Cloud drives list the folder itself, as `/`.
            if parts().all(str::is_empty) {
                continue;
            }
            let path = enclosed(&name)?;
            if entry.is_symlink() || parts().any(is_clutter) {
                continue;
            }
            if parts().next_back() == Some("") {
                fs::create_dir_all(copy.root.join(composed(&path))).map_err(not_written)?;
            } else {
                copy.add(&path, &mut entry)?;
            }
        }
        Ok(copy)
    }

    pub fn add(&mut self, name: &Path, content: impl Read) -> Result<(), Failure> {
        let path = self.root.join(composed(name));
        if path.is_file() {
            let message = format!("two files are called `{}`; keep one", path_as_typed(name));
            return Err(Unmarked::ambiguous(message).into());
        }
        let written = write_file(content.take(self.bytes_left + 1), &path).map_err(not_written)?;
        self.bytes_left = (self.bytes_left.checked_sub(written)).ok_or_else(Refusal::too_large)?;
        Ok(())
    }
}

/// Whether a zip lists a file that passes `test`. Nothing is unpacked, and a damaged zip lists none.
pub(super) fn lists(zip: &Path, test: impl Fn(&Path) -> bool) -> bool {
    let archive = File::open(zip).map(|file| ZipArchive::new(BufReader::new(file)));
    let Ok(Ok(mut archive)) = archive else {
        return false;
    };
    (0..archive.len().min(limits::SUBMISSION_FILES)).any(|index| {
        let entry = archive.by_index_raw(index);
        let path = entry.map(|entry| enclosed(&String::from_utf8_lossy(entry.name_raw())));
        matches!(path, Ok(Ok(path)) if test(&path))
    })
}

/// Windows writes names in the code page of its console and does not say which, so the user must.
/// That matters only where the name says which case a file answers.
fn name_of(bytes: &[u8], zip: &Path) -> Result<String, Unmarked> {
    if let Ok(name) = str::from_utf8(bytes) {
        return Ok(name.to_owned());
    }
    let page = Encoding::named_for(zip).map_err(Unmarked::ambiguous)?;
    if let (name, _, false) = page.decode(bytes) {
        return Ok(name.into_owned());
    }
    let spell = |&byte: &u8| match byte.is_ascii() {
        true => char::from(byte).to_string(),
        false => format!("%{byte:X}"),
    };
    let name: String = bytes.iter().map(spell).collect();
    let file_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = Companion::stem_of(Path::new(file_name));
    if stem.is_some_and(|stem| stem.to_string_lossy().contains('%')) {
        return Err(Unmarked::ambiguous(format!(
            "the name {} in the zip is not UTF-8; name its code page in a `phasekit.ron` beside the zip: `(encoding: \"cp866\")`",
            quoted(&name)
        )));
    }
    Ok(name)
}

fn write_file(mut content: impl Read, path: &Path) -> io::Result<u64> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut start = Vec::new();
    content.by_ref().take(4).read_to_end(&mut start)?;
    let mut file = File::create(path)?;
    // A zip made on Windows has no modes, so a program is known by how it starts.
    #[cfg(unix)]
    if let [b'#', b'!', ..] | b"\x7FELF" | b"\xCF\xFA\xED\xFE" = &start[..] {
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    }
    io::copy(&mut start.as_slice().chain(content), &mut file)
}

/// A name in a zip as a relative path that stays below its folder, on every system.
fn enclosed(name: &str) -> Result<PathBuf, Refusal> {
    let parts: Vec<&str> = name.split(['/', '\\']).collect();
    let is_drive =
        |part: &str| matches!(part.as_bytes(), [_, b':']) || (cfg!(windows) && part.contains(':'));
    if name.starts_with(['/', '\\']) || parts.iter().any(|&part| part == ".." || is_drive(part)) {
        let name = quoted(name);
        let message = format!("the zip has a path that leads outside its folder: {name}");
        return Err(Refusal::new("bad-zip", message));
    }
    if parts.len() > limits::FOLDER_DEPTH {
        return Err(Refusal::too_large());
    }
    Ok(parts.iter().collect())
}

/// Bad data and impossible names are the zip's fault. Any other error is the machine's.
fn not_written(cause: io::Error) -> Failure {
    use io::ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory};

    match cause.kind() {
        AlreadyExists | InvalidFilename | IsADirectory | NotADirectory => damaged(cause).into(),
        _ if cause.raw_os_error().is_none() => damaged(cause).into(),
        _ => Unmarked::cannot_copy(cause).into(),
    }
}

fn damaged(cause: impl Display) -> Refusal {
    Refusal::new("bad-zip", format!("cannot unpack the zip: {cause}"))
}
