//! A zip goes in; its files come out in one folder, bounded in size and number.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::contents::{composed, is_clutter};
use super::{Failure, Refusal, Unmarked};
use crate::case::Companion;
use base::source::names::quoted;
use base::source::{Encoding, limits, path_as_typed};

/// Unpacks into an empty folder. No link is made, so none can lead a later file out of it.
pub(super) fn unpack(zip: &Path, folder: &Path) -> Result<(), Failure> {
    let file = File::open(zip).map_err(Unmarked::unreadable)?;
    let mut budget = Budget::default();
    if file.metadata().map_err(Unmarked::unreadable)?.len() > budget.bytes {
        return Err(Refusal::too_large().into());
    }
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(|cause| {
        Refusal::new(
            "bad-zip",
            "this is not a zip, or it is damaged; hand in a folder or a zip",
        )
        .with_detail(cause)
    })?;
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
            fs::create_dir_all(folder.join(composed(&path))).map_err(not_written)?;
        } else {
            budget.write(&mut entry, folder, &path)?;
        }
    }
    Ok(())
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
    let stem = Companion::stem_of(Path::new(
        name.rsplit(['/', '\\']).next().unwrap_or_default(),
    ));
    if stem.is_some_and(|stem| stem.to_string_lossy().contains('%')) {
        return Err(Unmarked::ambiguous(format!(
            "the name {} in the zip is not UTF-8; name its code page in a `phasekit.ron` beside the zip: `(encoding: \"cp866\")`",
            quoted(&name)
        )));
    }
    Ok(name)
}

/// The bytes that a copy of a submission may still take. It counts what is written, since the
/// sizes that a zip declares may be false.
pub(super) struct Budget {
    bytes: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            bytes: limits::SUBMISSION.mebibytes << 20,
        }
    }
}

impl Budget {
    /// Writes the file `name` in `folder`.
    pub fn write(&mut self, content: impl Read, folder: &Path, name: &Path) -> Result<(), Failure> {
        let path = folder.join(composed(name));
        if path.is_file() {
            let name = path_as_typed(name);
            return Err(
                Unmarked::ambiguous(format!("two files are called `{name}`; keep one")).into(),
            );
        }
        let written = write_file(content.take(self.bytes + 1), &path).map_err(not_written)?;
        self.bytes = self
            .bytes
            .checked_sub(written)
            .ok_or_else(Refusal::too_large)?;
        Ok(())
    }
}

fn write_file(mut content: impl Read, path: &Path) -> io::Result<u64> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut start = Vec::new();
    content.by_ref().take(4).read_to_end(&mut start)?;
    let mut file = File::create(path)?;
    // A zip made on Windows has no modes, so a program is known by how it starts.
    #[cfg(unix)]
    if matches!(
        start[..],
        [b'#', b'!', ..] | [0x7F, b'E', b'L', b'F'] | [0xCF, 0xFA, 0xED, 0xFE]
    ) {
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
        let message = format!(
            "the zip has a path that leads outside its folder: {}",
            quoted(name)
        );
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

    let is_of_name = matches!(
        cause.kind(),
        AlreadyExists | InvalidFilename | IsADirectory | NotADirectory
    );
    match cause.raw_os_error() {
        Some(_) if !is_of_name => Unmarked::cannot_copy(cause).into(),
        _ => damaged(cause).into(),
    }
}

fn damaged(cause: impl Display) -> Refusal {
    Refusal::new("bad-zip", format!("cannot unpack the zip: {cause}"))
}
