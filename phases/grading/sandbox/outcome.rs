//! How a run ended, and what the machine did to it that is no fault of the program's.
//!
//! A program that finds the disk full fails in its own way, or prints something wrong. Neither can
//! be told from a mistake, so the supervisor watches the machine as well as the program.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::allowance::Limits;
use base::source::limits::THREADS;

pub struct Ran {
    pub ending: Ending,
    /// With one of these, a wrong answer or a failure may not be the program's fault.
    pub hindrance: Option<Hindrance>,
    /// The limits that it ran under.
    pub limits: Limits,
    pub stdout: Vec<u8>,
    /// The end of standard error, less the names of temporary folders.
    pub stderr: String,
    /// Its start, likewise.
    pub first_errors: String,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    TimeLimit,
    MemoryLimit,
    OutputLimit,
    FileSizeLimit,
    ProcessLimit,
    NotStarted,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Hindrance {
    /// At some moment it could not have written so many MiB.
    ShortOfRoom(u64),
    /// It was within its own limit, and was stopped to keep within a budget of so many MiB.
    ShortOfMemory(u64),
    /// It waited so long for a processor or a disk that we gave up.
    Overloaded,
    /// Its folder is mounted with `noexec`.
    NoExecution,
}

impl Ran {
    /// For a run that failed: the code of the failure, and what the program did.
    pub fn description(&self) -> (&'static str, String) {
        let (limits, mebibytes) = (self.limits, |count| format!("{count} MiB"));
        let (code, what, limit) = match self.ending {
            Ending::Exited(_) | Ending::Signalled(_) => return ("crash", "crashed".to_owned()),
            Ending::NotStarted => return ("not-started", "could not be started".to_owned()),
            Ending::TimeLimit => ("time-limit", "time", format!("{} s", limits.seconds)),
            Ending::MemoryLimit => ("memory-limit", "memory", mebibytes(limits.memory_mib)),
            Ending::OutputLimit => ("output-limit", "output", mebibytes(limits.output_mib)),
            Ending::FileSizeLimit => ("file-size-limit", "file size", mebibytes(limits.file_mib)),
            Ending::ProcessLimit => {
                let most = format!("{}, or {THREADS} threads", limits.processes);
                ("process-limit", "process", most)
            }
        };
        (code, format!("went over the {what} limit of {limit}"))
    }
}

/// The bytes that a program could write in `folder` now.
#[cfg(unix)]
pub(super) fn room_in(folder: &Path) -> u64 {
    use rustix::process::{Resource, getrlimit};

    let Ok(disk) = rustix::fs::statvfs(folder) else {
        return 0;
    };
    // A file system with no fixed number of blocks or of files gives a total of 0.
    let bounds = [
        (disk.f_blocks > 0).then(|| disk.f_bavail.saturating_mul(disk.f_frsize)),
        (disk.f_files > 0).then(|| disk.f_favail.saturating_mul(super::folders::BLOCK)),
        getrlimit(Resource::Fsize).maximum,
    ];
    bounds.into_iter().flatten().min().unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
pub(super) fn room_in(_folder: &Path) -> u64 {
    u64::MAX
}

/// Whether a program that ended so may have been stopped by a `noexec` on its folder.
#[cfg(target_os = "linux")]
pub(super) fn was_denied_execution(ending: Ending, folder: &Path) -> bool {
    use rustix::fs::{StatVfsMountFlags, statvfs};

    const SHELL_CANNOT_EXECUTE: i32 = 126;
    [Ending::NotStarted, Ending::Exited(SHELL_CANNOT_EXECUTE)].contains(&ending)
        && statvfs(folder).is_ok_and(|disk| disk.f_flag.contains(StatVfsMountFlags::NOEXEC))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn was_denied_execution(_: Ending, _folder: &Path) -> bool {
    false
}
