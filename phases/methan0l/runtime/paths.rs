//! Finds the file that a script means by a path: after `cd`, and with the prefixes `#:` and `$:`.
//!
//! Every use of the file system passes through [`resolve`], which is what holds `--no-files`.

use std::path::{Path, PathBuf};

use super::{Machine, Outcome};
use base::source::system::folder_of;
use exec::Options;

/// `cd` moves one machine, and leaves the working folder of the process alone.
pub struct Folders {
    /// The main program's folder.
    pub main: PathBuf,
    /// Where relative paths start.
    pub working: PathBuf,
}

impl Folders {
    pub fn new(options: &Options) -> Self {
        let main = folder_of(&options.program);
        Self {
            working: main.clone(),
            main,
        }
    }
}

/// The empty path names no file, so that removing it does not remove the working folder.
pub fn resolve(machine: &Machine, written: &[u8]) -> Outcome<PathBuf> {
    let written = String::from_utf8_lossy(written);
    machine.options.expect_files(&written)?;
    let below =
        |folder: &Path, rest: &str| folder.join(rest.trim_start_matches(std::path::is_separator));
    Ok(if let Some(rest) = written.strip_prefix("#:") {
        below(&machine.folders.main, rest)
    } else if let Some(rest) = written.strip_prefix("$:") {
        below(&home(machine), rest)
    } else if written.is_empty() {
        PathBuf::new()
    } else {
        machine.folders.working.join(&*written)
    })
}

/// `$:`: the folder that the host has chosen, or else that of the running binary. Libraries there
/// run unasked, so neither the working folder, the program nor the environment has a say in it.
pub fn home(machine: &Machine) -> PathBuf {
    if let Some(chosen) = &machine.options.home {
        return chosen.clone();
    }
    let binary = machine.options.system.executable();
    binary.parent().map(Path::to_path_buf).unwrap_or_default()
}

/// A path as a script sees it.
pub fn text(path: &Path) -> String {
    path.display().to_string()
}
