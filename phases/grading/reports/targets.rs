//! Where the reports go. Each path is checked before anyone is graded.

use std::fs;
use std::path::{Path, PathBuf};

use crate::case::Companion;
use crate::paths::is_stream;
use crate::roster::sheet::Sheet;
use crate::roster::{Roster, Site};
use base::files::destination::{self, Written};
use base::source::system::absolute;
use base::source::{Diagnostic, Error, path_as_typed};

pub(super) const INDEX: &str = "index.html";

/// Where each report that is wanted goes.
pub struct Targets {
    pub csv: Option<PathBuf>,
    pub junit: Option<PathBuf>,
    /// The assignment in Canvas's gradebook that gets the marks.
    pub column: Option<String>,
    /// It holds the results of one student.
    pub gradescope: Option<PathBuf>,
    /// A folder.
    pub html: Option<PathBuf>,
}

impl Targets {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let paths = [&self.csv, &self.junit, &self.gradescope, &self.html];
        paths.into_iter().flatten()
    }

    /// Refuses a path that cannot be written, or that holds something other than a report.
    pub(super) fn prepare(&self, roster: &Roster) -> Result<(), Error> {
        if self.column.is_some() && roster.site != Some(Site::Canvas) {
            let message = "`--column` is for a roster that is Canvas's gradebook, and this is none";
            return Err(Error::new("bad-roster", message));
        }
        let mut taken = Vec::new();
        for path in self.paths() {
            let is_same =
                |sheet: &Sheet| same_file::is_same_file(sheet.name(), path).unwrap_or(false);
            if path.is_file() && roster.sheets.iter().any(is_same) {
                let message = format!(
                    "`{}` is the roster, so no report replaces it",
                    path_as_typed(path)
                );
                return Err(Error::new("output-exists", message));
            }
            let place = absolute(path);
            if taken.contains(&place) {
                let message = format!("`{}` is named for two reports", path_as_typed(path));
                let fault = Diagnostic::new("bad-report-path", message);
                return Err(fault.hint("give each report a name of its own").into());
            }
            taken.push(place);
        }
        let index = self.html.as_ref().map(|folder| folder.join(INDEX));
        let files = [
            (&self.csv, "csv"),
            (&self.junit, "xml"),
            (&self.gradescope, "json"),
            (&index, "html"),
        ];
        files.into_iter().try_for_each(|(path, extension)| {
            (path.as_deref()).map_or(Ok(()), |path| prepare(path, extension))
        })
    }
}

/// Makes the folder of a report with this usual extension, and proves that it can be written.
pub(super) fn prepare(path: &Path, extension: &str) -> Result<(), Error> {
    let written = Written {
        extensions: &[extension],
        is_chosen: true,
    };
    destination::check(path, written)?;
    if path.is_file() && Companion::stem_of(path).is_some() {
        let path = path_as_typed(path);
        let message = format!("`{path}` is named as a case's file, so no report replaces it");
        return Err(Error::new("output-exists", message));
    }
    let unwritable = |cause| Error::io("write", path, &cause);
    if path.is_dir() {
        return Err(unwritable(std::io::ErrorKind::IsADirectory.into()));
    }
    if is_stream(path) {
        return Ok(());
    }
    let folder = Path::new(".").join(path).with_file_name("");
    fs::create_dir_all(&folder).map_err(unwritable)?;
    tempfile::tempfile_in(folder).map(drop).map_err(unwritable)
}
