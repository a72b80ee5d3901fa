//! On Linux: measures and kills every process that descends from a command.
//!
//! The supervisor is a subreaper: an orphan becomes its child, not init's. So no change of
//! process group or session takes a process out of the tree that `/proc` shows below it.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;
use std::{fs, io, thread};

use rustix::io::Errno;
use rustix::process::{self, Pid, Signal, WaitOptions};

use super::allowance::Usage;
use super::capture::Capture;
use crate::paths::{entries_of, name_of};

/// Fields of `/proc/PID/stat`, counted from the first after the command's name.
const STATE: usize = 0;
const PARENT: usize = 1;
const OWN_TIME: [usize; 2] = [11, 12];
const ENDED_CHILDREN_TIME: [usize; 2] = [13, 14];
/// The unit of those times.
const TICK: Duration = Duration::from_millis(10);

pub(super) struct Family {
    first: Pid,
    /// Not every kernel lists a thread's children.
    has_child_lists: bool,
}

impl Family {
    pub fn start(mut command: Command, most_output: u64) -> io::Result<(Self, Capture)> {
        let supervisor = process::getpid();
        process::set_child_subreaper(Some(supervisor))?;
        let has_child_lists = threads_of(supervisor).any(|thread| thread.join("children").exists());
        let mut first = command.spawn()?;
        let family = Self {
            first: Pid::from_child(&first),
            has_child_lists,
        };
        Ok((family, Capture::start(&mut first, most_output)?))
    }

    /// Collects the processes that have ended, and gives the first one's status if it is there.
    pub fn reap(&mut self) -> Option<ExitStatus> {
        while let Ok(Some((pid, status))) = process::wait(WaitOptions::NOHANG) {
            if pid == self.first {
                return Some(ExitStatus::from_raw(status.as_raw()));
            }
        }
        None
    }

    /// Stops counting beyond `most` processes, since they may multiply faster than we count.
    pub fn usage(&self, most: usize) -> Usage {
        let mut usage = Usage {
            computed: Stat::read(Path::new("/proc/self")).time(ENDED_CHILDREN_TIME),
            ..Usage::default()
        };
        self.visit(|pid| {
            let stat = Stat::read(&folder_of(pid));
            let threads = Vec::from_iter(threads_of(pid));
            usage.processes += 1;
            usage.threads += threads.len();
            usage.computed += stat.time(OWN_TIME) + stat.time(ENDED_CHILDREN_TIME);
            // Threads share their memory, but one that has ended shows none.
            usage.memory += threads
                .iter()
                .find_map(|thread| memory_of(thread))
                .unwrap_or(0);
            usage.is_busy =
                usage.is_busy || threads.iter().any(|thread| Stat::read(thread).is_busy());
            usage.processes <= most
        });
        usage
    }

    /// Visits the descendants, parents first, while `visitor` says to go on.
    fn visit(&self, mut visitor: impl FnMut(Pid) -> bool) {
        let mut pending = self.children_of(process::getpid());
        while let Some(pid) = pending.pop() {
            if !visitor(pid) {
                return;
            }
            pending.extend(self.children_of(pid));
        }
    }

    fn children_of(&self, parent: Pid) -> Vec<Pid> {
        let pid_of = |text: &str| Pid::from_raw(text.parse().ok()?);
        if self.has_child_lists {
            let list_of = |thread: PathBuf| text_of(&thread.join("children")) + " ";
            let lists: String = threads_of(parent).map(list_of).collect();
            return lists.split_whitespace().filter_map(pid_of).collect();
        }
        let all = entries_of(Path::new("/proc")).filter_map(|folder| pid_of(&name_of(&folder)));
        let parent_of = |pid| pid_of(Stat::read(&folder_of(pid)).field(PARENT)?);
        all.filter(|&pid| parent_of(pid) == Some(parent)).collect()
    }
}

impl Drop for Family {
    /// Returns when no descendant is left.
    fn drop(&mut self) {
        // One signal to the group stops at once all that stayed in it.
        let _ = process::kill_process_group(self.first, Signal::KILL);
        loop {
            match process::wait(WaitOptions::NOHANG) {
                Ok(Some(_)) | Err(Errno::INTR) => continue,
                Err(_) => return,
                Ok(None) => {}
            }
            self.visit(|pid| {
                let _ = process::kill_process(pid, Signal::KILL);
                true
            });
            thread::sleep(Duration::from_micros(200));
        }
    }
}

/// The `stat` of a process or a thread; empty if it has gone.
struct Stat(String);

impl Stat {
    fn read(folder: &Path) -> Self {
        let line = text_of(&folder.join("stat"));
        // The name is the program's own choice, and may hold brackets and spaces.
        Self(line.rsplit(')').next().unwrap_or_default().to_owned())
    }

    fn field(&self, index: usize) -> Option<&str> {
        self.0.split_whitespace().nth(index)
    }

    fn time(&self, fields: [usize; 2]) -> Duration {
        let time = |&index: &usize| Some(TICK * self.field(index)?.parse::<u32>().ok()?);
        fields.iter().filter_map(time).sum()
    }

    fn is_busy(&self) -> bool {
        matches!(self.field(STATE), Some("R" | "D"))
    }
}

/// Bytes that were really used. Java, Node and Go reserve gigabytes that they never touch, and
/// the pages of a program's own files cost nothing that the system cannot take back.
pub(super) fn memory_of(thread: &Path) -> Option<u64> {
    let status = text_of(&thread.join("status"));
    let bytes = |name: &str| {
        let value = status.lines().find_map(|line| line.strip_prefix(name))?;
        Some(value.split_whitespace().next()?.parse::<u64>().ok()? << 10)
    };
    let resident = bytes("VmRSS:")?.saturating_sub(bytes("RssFile:").unwrap_or(0));
    Some(resident + bytes("VmSwap:").unwrap_or(0))
}

fn threads_of(pid: Pid) -> impl Iterator<Item = PathBuf> {
    entries_of(&folder_of(pid).join("task"))
}

fn folder_of(pid: Pid) -> PathBuf {
    Path::new("/proc").join(pid.as_raw_nonzero().to_string())
}

/// A process's name need not be UTF-8.
fn text_of(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}
