//! Replaces a file on the disk, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Component, Path, Prefix};

use crate::source::Error;
use crate::source::system::absolute;

/// Writes a file whole or leaves it as it was.
pub fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = || {
        // A link is written through, and a device such as `/dev/null` is not replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) || is_windows_device(path) {
            return write_buffered(&File::options().write(true).open(path)?, content);
        }
        // Renaming would pass over the file's own permissions.
        if (existing.as_ref()).is_some_and(|file| file.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        let folder = Path::new(".").join(&target).with_file_name("");
        // The draft gets a name only once it is whole, so an interrupted write leaves nothing.
        let nameless = tempfile::tempfile_in(&folder)?;
        write_buffered(&nameless, content)?;
        let draft = tempfile::Builder::new()
            .prefix(".phasekit-")
            .make_in(folder, |name| give_name(&nameless, name))?;
        if let Some(existing) = existing {
            fs::set_permissions(draft.path(), existing.permissions())?;
        }
        draft.persist(&target)?;
        Ok(())
    };
    write().map_err(|cause| Error::io("write", path, &cause))
}

/// `NUL` and `CON` are devices in every folder, and have no metadata that says so.
fn is_windows_device(path: &Path) -> bool {
    let path = absolute(path);
    let start = path.components().next();
    matches!(start, Some(Component::Prefix(it)) if matches!(it.kind(), Prefix::DeviceNS(_)))
}

/// Only Linux can name a nameless file. Elsewhere it is copied.
fn give_name(mut file: &File, name: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        let link = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
        if linkat(CWD, link, CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
    }
    file.rewind()?;
    let mut copy = File::create_new(name)?;
    (io::copy(&mut file, &mut copy).map(drop)).inspect_err(|_| drop(fs::remove_file(name)))
}

fn write_buffered(
    file: &File,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
