//! The memory of a small machine, which the grader shares with one program at a time.
//!
//! A container is killed as a whole when it passes its limit, and may not be able to see that
//! limit. So it is told to us, and a supervisor stops its program short of it.

use serde::{Deserialize, Serialize};

use base::source::limits;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Budget {
    pub mebibytes: u64,
    /// What [`files_in_memory`] gave before we wrote any.
    earlier_files: u64,
}

impl Budget {
    pub fn new(mebibytes: u64) -> Self {
        Self {
            mebibytes,
            earlier_files: files_in_memory(),
        }
    }

    /// The MiB that may be in use, all told.
    pub fn usable(&self) -> u64 {
        self.mebibytes.saturating_sub(limits::RESERVE_MEBIBYTES)
    }

    /// In a supervisor: the bytes that are left while its program uses `memory`.
    pub fn left(&self, memory: u64) -> u64 {
        let files = files_in_memory().saturating_sub(self.earlier_files);
        let usable = self.usable().saturating_mul(1 << 20);
        usable.saturating_sub(memory + files + our_memory())
    }
}

/// That of this supervisor and of its grader.
#[cfg(target_os = "linux")]
fn our_memory() -> u64 {
    let ours = [std::process::id(), std::os::unix::process::parent_id()];
    let memory_of = |id| super::family::memory_of(format!("/proc/{id}").as_ref());
    ours.into_iter().filter_map(memory_of).sum()
}

/// The bytes in use on the file system of our temporary folders, if that is kept in memory.
#[cfg(target_os = "linux")]
fn files_in_memory() -> u64 {
    match rustix::fs::statfs(std::env::temp_dir()) {
        Ok(disk) if disk.f_type == libc::TMPFS_MAGIC as rustix::fs::FsWord => {
            (disk.f_blocks - disk.f_bfree) * disk.f_bsize as u64
        }
        _ => 0,
    }
}

/// Keeps this process and its descendants on one processor. A container sees all those of its
/// host: a build would start a compiler for each, and together they would outrun the supervisor.
#[cfg(target_os = "linux")]
pub(super) fn use_one_processor() -> std::io::Result<()> {
    use rustix::thread::{CpuSet, sched_getcpu, sched_setaffinity};

    let mut processors = CpuSet::new();
    processors.set(sched_getcpu());
    Ok(sched_setaffinity(None, &processors)?)
}

#[cfg(not(target_os = "linux"))]
fn our_memory() -> u64 {
    0
}

#[cfg(not(target_os = "linux"))]
fn files_in_memory() -> u64 {
    0
}
