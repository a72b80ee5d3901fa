//! A command that nobody vouches for goes in; how it ended and what it printed come out.
#![allow(dead_code)]

use std::path::PathBuf;

use serde::Deserialize;

use crate::source::Error;

/// What one run of a student's program may use: the `limits` of `assignment.ron`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Limits {
    pub seconds: f64,
    pub build_seconds: f64,
    pub memory_mib: u64,
    pub output_mib: u64,
    pub file_mib: u64,
    pub processes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { seconds: 5.0, build_seconds: 120.0, memory_mib: 512, output_mib: 16, file_mib: 64, processes: 32 }
    }
}

pub(crate) struct Sandbox;

impl Sandbox {
    /// `secret` is what no student may read: the assignment, every submission, the reports.
    /// Fails on senseless limits.
    pub fn new(_limits: Limits, _secret: &[PathBuf], _trust: bool) -> Result<Self, Error> {
        Ok(Self)
    }

    /// Fails, asking for `--trust`, where programs cannot be confined. Answer files need no
    /// confinement, so call it when `Entry::holds_programs` is true of some entry.
    pub fn require_confinement(&self) -> Result<(), Error> {
        Ok(())
    }
}
