//! A student's folder or zip goes in; their answer to each case comes out.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

use super::sandbox::Sandbox;
use crate::files::Format;
use crate::source::{Error, Phase};

pub(crate) struct Entry {
    pub student: String,
    pub path: PathBuf,
}

impl Entry {
    /// Whether grading it would run the student's code.
    pub fn holds_programs(&self) -> bool {
        false
    }
}

/// Sorted by student, each name once.
pub(crate) fn find(_paths: &[PathBuf], _class: Option<&Path>) -> Result<Vec<Entry>, Error> {
    Ok(Vec::new())
}

/// Why there is no answer to mark.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub code: &'static str,
    /// Quotes nothing that the program printed or chose, so it is safe for a hidden case.
    pub message: String,
    /// The exit code and the end of standard error. Never shown for a hidden case.
    pub detail: String,
}

/// A heading for a refusal's code.
pub(crate) fn title_of(_code: &str) -> Option<&'static str> {
    None
}

pub(crate) enum Answer {
    File(Vec<u8>),
    Printed(Vec<u8>),
    Missing,
    Failed(Refusal),
}

/// It is `Sync`: cases may be answered in parallel.
pub(crate) struct Submission<'a>(&'a Sandbox);

impl<'a> Submission<'a> {
    pub fn open(_entry: &Entry, sandbox: &'a Sandbox) -> Result<Self, Refusal> {
        Ok(Self(sandbox))
    }

    pub fn format(&self) -> Format {
        Format::Json
    }

    pub fn has_program(&self, _phase: Phase) -> bool {
        false
    }

    /// `case` is the program's path within the assignment, with `/` and no extension.
    /// `input` gives the name and the bytes of the phase's input file.
    pub fn answer(
        &self,
        _phase: Phase,
        _case: &str,
        _input: impl FnOnce() -> (String, Vec<u8>),
        _stdin: &[u8],
    ) -> Answer {
        Answer::Missing
    }
}
