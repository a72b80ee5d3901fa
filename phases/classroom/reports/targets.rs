//! The paths of the reports go in; they come out checked, and clear of an earlier run's reports.

use std::fs::{self, File};
use std::io::Read;
use std::path::{self, Path, PathBuf};

use super::gradescope::{self, write_gradescope_failure};
use super::html;
use crate::files::write_whole;
use crate::source::{Diagnostic, Error, path_as_typed};

/// Where each report that is wanted goes.
#[derive(Clone, Default)]
pub(crate) struct Targets {
    pub csv: Option<PathBuf>,
    pub junit: Option<PathBuf>,
    /// It holds the results of one student.
    pub gradescope: Option<PathBuf>,
    /// A folder.
    pub html: Option<PathBuf>,
}

impl Targets {
    /// Takes away an earlier run's reports. A path that cannot be written fails here, before
    /// anyone is graded.
    pub fn withdraw(&self) -> Result<(), Error> {
        self.check()?;
        if let Some(path) = self.gradescope.as_ref().filter(|path| !is_stream(path)) {
            write_gradescope_failure(path, gradescope::UNFINISHED)?;
        }
        for path in self.csv.iter().chain(&self.junit) {
            withdraw_file(path)?;
        }
        self.html.as_deref().map_or(Ok(()), html::withdraw)
    }

    fn check(&self) -> Result<(), Error> {
        let mut taken = Vec::new();
        let paths = [&self.csv, &self.junit, &self.gradescope, &self.html];
        for path in paths.into_iter().flatten() {
            spare_zip(path)?;
            let place = path::absolute(path).unwrap_or_else(|_| path.clone());
            if taken.contains(&place) {
                return Err(bad_path(path, "is named for two reports"));
            }
            taken.push(place);
        }
        Ok(())
    }
}

/// In `--csv first.zip second.zip` the report's name was forgotten, and a submission is at stake.
pub(super) fn spare_zip(path: &Path) -> Result<(), Error> {
    if opening_of(path).starts_with(b"PK\x03\x04") {
        return Err(bad_path(path, "is a zip, which a report would overwrite"));
    }
    Ok(())
}

fn bad_path(path: &Path, fault: &str) -> Error {
    let message = format!("`{}` {fault}", path_as_typed(path));
    let hint = "give each report a name of its own";
    Diagnostic::new("bad-report-path", message)
        .hint(hint)
        .into()
}

/// The first bytes of a regular file, which tell its kind. Anything else has none.
pub(super) fn opening_of(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    // A named pipe is not opened: it would wait for its other end.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut bytes));
    }
    bytes
}

/// Removes a file once it has proved writable. A link stays, and leads to an empty file.
pub(super) fn withdraw_file(path: &Path) -> Result<(), Error> {
    if is_stream(path) {
        return Ok(());
    }
    write_for_now(path, b"")?;
    if path.is_symlink() {
        return Ok(());
    }
    fs::remove_file(path).map_err(|cause| Error::io("remove", path, &cause))
}

/// A pipe or a terminal holds no earlier report, and what is sent to it cannot be taken back.
fn is_stream(path: &Path) -> bool {
    path.exists() && !path.is_file() && !path.is_dir()
}

/// Writes what a report may replace later.
pub(super) fn write_for_now(path: &Path, content: &[u8]) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
    // A link such as `/dev/stdout` would lead nowhere once its file had been replaced.
    if path.is_symlink() {
        return fs::write(path, content).map_err(|cause| Error::io("write", path, &cause));
    }
    write_whole(path, |out| out.write_all(content))
}
