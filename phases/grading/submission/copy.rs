//! Makes our own copy of a submission, from an archive or file by file, bounded in size and number.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::archive::{self, Member};
use super::names::composed;
use super::refusal::Refusal;
use super::stamp::Stamp;
use super::unmarked::{Failure, Unmarked};
use crate::case::Companion;
use crate::paths::name_of;
use crate::sandbox::TemporaryFolder;
use base::source::names::quoted;
use base::source::{Encoding, FOLDER_SETTINGS, limits, path_as_typed};

pub(super) struct OwnCopy {
    pub root: PathBuf,
    usage: Usage,
    /// Holds `root`.
    folder: TemporaryFolder,
}

/// What has been written for one student. The sizes that a zip declares may be false.
#[derive(Default)]
pub(super) struct Usage {
    bytes: u64,
    files: usize,
}

impl OwnCopy {
    pub fn empty() -> Result<Self, Unmarked> {
        let folder = TemporaryFolder::new().map_err(Unmarked::cannot_copy)?;
        let root = folder.path().join("submission");
        fs::create_dir(&root).map_err(Unmarked::cannot_copy)?;
        Ok(Self {
            root,
            usage: Usage::default(),
            folder,
        })
    }

    /// An empty one, whose archives will have the code page that is named for `original`.
    pub fn in_place_of(original: &Path) -> Result<Self, Unmarked> {
        let copy = Self::empty()?;
        let page = Encoding::named_for(original).map_err(Unmarked::ambiguous)?;
        let settings = copy.folder.path().join(FOLDER_SETTINGS);
        fs::write(settings, format!("(encoding: \"{page}\")")).map_err(Unmarked::cannot_copy)?;
        Ok(copy)
    }

    pub fn of_archive(archive: &Path) -> Result<Self, Failure> {
        let (mut copy, most) = (
            Self::in_place_of(archive)?,
            limits::SUBMISSION.mebibytes << 20,
        );
        if fs::metadata(archive).map_err(Unmarked::unreadable)?.len() > most {
            return Err(Refusal::too_large().into());
        }
        let mut unpack = |member: Member| copy.usage.unpack(member, &copy.root);
        archive::read(archive, most, &mut unpack).map_err(|fault| fault.in_archive(archive))?;
        Ok(copy)
    }

    /// Copies the file `original` to `name`.
    pub fn add(&mut self, name: &Path, original: &Path) -> Result<(), Failure> {
        let mut content = File::open(original).map_err(Unmarked::unreadable)?;
        let stamp = Stamp::of(&content.metadata().map_err(Unmarked::unreadable)?);
        let member = Member {
            name: path_as_typed(name),
            is_garbled: false,
            stamp,
            content: Ok(&mut content),
        };
        self.usage.write(member, &self.root.join(composed(name)))
    }
}

impl Usage {
    pub fn unpack(&mut self, member: Member, root: &Path) -> Result<(), Failure> {
        let name = enclosed(&member.name)?;
        // A garbled name matters only where it says which case the file answers.
        let stem = Companion::stem_of(&name).filter(|_| member.is_garbled);
        if stem.is_some_and(|stem| name_of(&stem).contains('%')) {
            return Err(Unmarked::ambiguous(format!(
                "the name {} in the zip is not UTF-8; name its code page in a `phasekit.ron` beside the zip: `(encoding: \"cp866\")`",
                quoted(&member.name)
            ))
            .into());
        }
        self.write(member, &root.join(composed(&name)))
    }

    fn write(&mut self, member: Member, path: &Path) -> Result<(), Failure> {
        self.files += 1;
        if self.files > limits::SUBMISSION_FILES {
            return Err(Refusal::too_large().into());
        } else if member.name.ends_with('/') {
            return Ok(fs::create_dir_all(path).map_err(not_written)?);
        } else if path.is_file() {
            let message = format!("two files are called `{}`; keep one", member.name);
            return Err(Unmarked::ambiguous(message).into());
        }
        let left = (limits::SUBMISSION.mebibytes << 20) - self.bytes;
        let content = member.content?.take(left + 1);
        let size = write_file(content, path, member.stamp).map_err(not_written)?;
        if size > left {
            // The disk is the classmates' too.
            fs::remove_file(path).map_err(Unmarked::cannot_copy)?;
            return Err(Refusal::too_large().into());
        }
        self.bytes += size;
        Ok(())
    }
}

fn write_file(mut content: impl Read, path: &Path, mut stamp: Stamp) -> io::Result<u64> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut start = Vec::new();
    content.by_ref().take(4).read_to_end(&mut start)?;
    // Windows and the course sites keep no modes, so a program is also known by how it starts.
    stamp.is_runnable |= matches!(
        &start[..],
        [b'#', b'!', ..] | b"\x7FELF" | b"\xCF\xFA\xED\xFE"
    );
    let mut file = File::create(path)?;
    let size = io::copy(&mut start.as_slice().chain(content), &mut file)?;
    stamp.put_on(&file).map(|()| size)
}

/// A member's name as a relative path that stays below its folder, on every system.
fn enclosed(name: &str) -> Result<PathBuf, Refusal> {
    let parts: Vec<&str> = name.split('/').collect();
    let is_drive = |part: &str| matches!(part.as_bytes(), [_, b':']);
    if name.starts_with('/') || parts.iter().any(|&part| part == ".." || is_drive(part)) {
        let name = quoted(name);
        let message = format!("the archive has a path that leads outside its folder: {name}");
        return Err(Refusal::new("bad-zip", message));
    }
    if parts.len() > limits::FOLDER_DEPTH {
        return Err(Refusal::too_large());
    }
    Ok(match cfg!(windows) {
        true => parts.into_iter().map(allowed_on_windows).collect(),
        false => parts.iter().collect(),
    })
}

/// Spells as `%3F` what Windows would refuse in a name, drop from its end, or take for a device.
fn allowed_on_windows(name: &str) -> String {
    let stem = name.split('.').next().unwrap_or(name).trim_end();
    let is_device = match stem.to_uppercase().as_str() {
        "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$" => true,
        other => {
            matches!(other.as_bytes(), [b'C', b'O', b'M', n] | [b'L', b'P', b'T', n] if n.is_ascii_digit())
        }
    };
    let spell = |(index, character): (usize, char)| {
        let is_refused = character < ' ' || "<>:\"|?*".contains(character);
        let is_dropped = index + 1 == name.len() && name != "." && ". ".contains(character);
        match is_refused || is_dropped || (is_device && index == 0) {
            true => format!("%{:02X}", u32::from(character)),
            false => character.to_string(),
        }
    };
    name.char_indices().map(spell).collect()
}

/// Bad data and impossible names are the archive's fault. Any other error is the machine's.
fn not_written(cause: io::Error) -> Unmarked {
    use io::ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory};

    match cause.kind() {
        AlreadyExists | InvalidFilename | IsADirectory | NotADirectory => Unmarked::unopened(cause),
        _ if cause.raw_os_error().is_none() => Unmarked::unopened(cause),
        _ => Unmarked::cannot_copy(cause),
    }
}

#[cfg(test)]
mod tests {
    use super::allowed_on_windows;

    #[test]
    fn names_that_windows_refuses_are_spelled_out() {
        let names = [
            "aux.c",
            "COM1",
            "10:30?.png",
            ".. ",
            "etc.",
            ".",
            "console.py",
            "сума.out",
        ];
        let spelled = [
            "%61ux.c",
            "%43OM1",
            "10%3A30%3F.png",
            "..%20",
            "etc%2E",
            ".",
            "console.py",
            "сума.out",
        ];
        assert_eq!(names.map(allowed_on_windows), spelled);
    }
}
