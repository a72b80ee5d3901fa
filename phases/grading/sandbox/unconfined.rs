//! Stands in for the confinement beyond Linux, where there is none, and says so.

use std::io;
use std::path::{Path, PathBuf};

use super::surroundings::Grants;

pub(super) fn this_process(_: &Grants, _writable: &[PathBuf], _is_build: bool) -> io::Result<()> {
    probe()
}

pub(super) fn replace_shared_memory(_folder: &Path) -> io::Result<()> {
    probe()
}

pub(super) fn probe() -> io::Result<()> {
    Err(io::Error::other("confinement needs Linux"))
}
