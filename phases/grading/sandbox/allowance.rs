//! What one run may use, as `limits` in `assignment.ron` sets it, and what it does use.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use base::source::{Error, limits};

/// What one run of a student's program may use, with all the processes that it starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    /// Time spent computing or asleep. Waiting for a busy processor is free.
    pub seconds: f64,
    pub build_seconds: f64,
    pub memory_mib: u64,
    /// For each of standard output and standard error.
    pub output_mib: u64,
    /// For all the files that it writes.
    pub file_mib: u64,
    pub processes: usize,
}

/// What all the processes of a run use at one moment.
#[derive(Default)]
pub(super) struct Usage {
    pub processes: usize,
    pub threads: usize,
    pub memory: u64,
    /// Processor time so far, that of ended processes included.
    pub computed: Duration,
    /// Whether some thread is running, or waiting for a processor or a disk.
    pub is_busy: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            seconds: 5.0,
            build_seconds: 120.0,
            memory_mib: 512,
            output_mib: 16,
            file_mib: 64,
            processes: 32,
        }
    }
}

impl Limits {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let settings = [
            ("seconds", self.seconds),
            ("build_seconds", self.build_seconds),
            ("memory_mib", self.memory_mib as f64),
            ("output_mib", self.output_mib as f64),
            ("file_mib", self.file_mib as f64),
            ("processes", self.processes as f64),
        ];
        let most = limits::LIMIT_SETTING;
        for (name, value) in settings {
            if !(value > 0.0 && value <= most) {
                let rule = format!("it must be above 0 and at most {most}");
                let message = format!("the limit `{name}` is {value}; {rule}");
                return Err(Error::new("bad-limit", message));
            }
        }
        Ok(())
    }

    /// A compiler needs more than the program that it makes.
    pub(super) fn for_builds(self) -> Self {
        Self {
            seconds: self.build_seconds,
            memory_mib: self.memory_mib.max(limits::BUILD_MEBIBYTES),
            file_mib: self.file_mib.max(limits::BUILD_MEBIBYTES),
            processes: self.processes.max(limits::BUILD_PROCESSES),
            ..self
        }
    }
}
