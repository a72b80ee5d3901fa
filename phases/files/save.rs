//! Content goes in; a file on the disk is replaced by it, whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::source::Error;

/// Writes a file whole or leaves it as it was.
pub(crate) fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = || {
        // A link is written through, and a device such as `/dev/null` is not replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            return write_buffered(&fs::File::create(path)?, content);
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".phasekit-")
            .make_in(folder, |draft| fs::File::create_new(draft))?;
        write_buffered(draft.as_file(), content)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.persist(&target)?;
        Ok(())
    };
    write().map_err(|cause| Error::io("write", path, &cause))
}

fn write_buffered(
    file: &fs::File,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
