//! The `lib` folder beside a case goes in; a copy of it comes out wherever the case is run.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::source::limits;

/// A folder of this name holds the modules and data that cases use, and no cases.
pub(super) const FOLDER: &str = "lib";

/// Each file's path from the case's folder, and its bytes.
#[derive(Default)]
pub(crate) struct Modules(Vec<(PathBuf, Vec<u8>)>);

impl Modules {
    /// Links to folders are passed over, since they may form a cycle.
    pub fn beside(program: &Path) -> io::Result<Self> {
        let (mut files, mut size) = (Vec::new(), 0);
        let mut folders = vec![PathBuf::from(FOLDER)];
        folders.retain(|folder| program.with_file_name(folder).is_dir());
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(program.with_file_name(&folder))? {
                let entry = entry?;
                let (path, relative) = (entry.path(), folder.join(entry.file_name()));
                if entry.file_type()?.is_dir() {
                    folders.push(relative);
                } else if path.is_file() {
                    size += fs::metadata(&path)?.len();
                    let most = limits::MODULES.mebibytes;
                    if size > most << 20 {
                        let what = limits::MODULES.what;
                        return Err(io::Error::other(format!("{what} may have {most} MiB")));
                    }
                    files.push((relative, fs::read(path)?));
                }
            }
        }
        Ok(Self(files))
    }

    /// A folder that has a `lib` of its own is left alone: that may be a student's link.
    pub fn copy_into(&self, folder: &Path) -> io::Result<()> {
        if folder.join(FOLDER).symlink_metadata().is_ok() {
            return Ok(());
        }
        for (relative, bytes) in &self.0 {
            let path = folder.join(relative);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, bytes)?;
        }
        Ok(())
    }
}
