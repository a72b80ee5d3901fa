//! A path as a script writes it goes in, and the file it means comes out.
//!
//! Every use of the file system passes through [`resolve`], which is what holds `--no-files`.

use std::path::{Path, PathBuf};

use super::Interpreter;
use super::native::{Outcome, Unwind};
use crate::exec::Options;
use crate::source::names::quoted;

/// `cd` moves one interpreter, and leaves the working folder of the process alone.
pub(crate) struct Folders {
    /// The main program's folder.
    pub main: PathBuf,
    /// Where relative paths start.
    pub working: PathBuf,
}

impl Folders {
    pub fn new(options: &Options) -> Self {
        let main = options.folder.as_deref().or(options.program.parent());
        let main = absolute(&Path::new(".").join(main.unwrap_or(Path::new(""))));
        Self {
            working: main.clone(),
            main,
        }
    }
}

/// The empty path names no file, so that removing it does not remove the working folder.
pub(crate) fn resolve(interpreter: &Interpreter, written: &[u8]) -> Outcome<PathBuf> {
    let written = String::from_utf8_lossy(written);
    if interpreter.options.no_files {
        let message = format!(
            "cannot use the file {}: this run may use no files",
            quoted(&written)
        );
        return Err(Unwind::fatal("no-files", message));
    }
    let below =
        |folder: &Path, rest: &str| folder.join(rest.trim_start_matches(std::path::is_separator));
    Ok(if let Some(rest) = written.strip_prefix("#:") {
        below(&interpreter.folders.main, rest)
    } else if let Some(rest) = written.strip_prefix("$:") {
        below(&home(), rest)
    } else if written.is_empty() {
        PathBuf::new()
    } else {
        interpreter.folders.working.join(&*written)
    })
}

/// The toolkit's home, `$:`: the folder of the running binary.
pub(crate) fn home() -> PathBuf {
    let binary = std::env::current_exe().unwrap_or_default();
    binary.parent().map(Path::to_path_buf).unwrap_or_default()
}

/// Without `.` parts or a final separator.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path)
        .unwrap_or_else(|_| path.into())
        .components()
        .collect()
}
