//! The files beside a case that its program reads. A student's code gets copies of these and of
//! nothing else, so it sees no expectation and no other case.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

use base::source::scratch::{Scratch, Usage};

#[derive(Default)]
pub struct DataFiles {
    /// The case's folder.
    pub folder: PathBuf,
    pub usage: Usage,
}

impl DataFiles {
    /// A folder for another run of the case on our machine, if it needs one.
    pub fn scratch(&self) -> Option<Scratch> {
        let copied = self.usage.copied.clone();
        let is_offered = move |name: &Path| copied.iter().any(|copy| copy == name);
        (self.usage.uses_files).then(|| Scratch::new(self.folder.clone(), is_offered))
    }

    /// `folder` may hold a student's links, so nothing is written through one.
    pub fn copy_into(&self, folder: &Path) -> io::Result<()> {
        if self.usage.copied.is_empty() {
            return Ok(());
        }
        let target = Dir::open_ambient_dir(folder, ambient_authority())?;
        for name in &self.usage.copied {
            let original = self.folder.join(name);
            match target.symlink_metadata(name) {
                Err(cause) if cause.kind() == ErrorKind::NotFound => {}
                Ok(own) if !own.is_dir() && !original.is_dir() => target.remove_file(name)?,
                // The student's code may need its own folder of that name.
                _ => continue,
            }
            if original.is_dir() {
                target.create_dir(name)?;
            } else {
                io::copy(&mut File::open(original)?, &mut target.create(name)?)?;
            }
        }
        Ok(())
    }
}
