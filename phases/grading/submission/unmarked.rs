//! Why a student gets no mark at all: any mark, 0 included, might not be their own.

use std::fmt::Display;
use std::path::Path;
use std::{env, io};

use serde::Serialize;

use super::refusal::Refusal;
use crate::marking::{Mark, Verdict};
use crate::paths::name_of;
use crate::sandbox::{Hindrance, Ran};
use base::source::names::{named_enum, shortened};
use base::source::path_as_typed;

#[derive(Clone, Debug, Serialize)]
pub struct Unmarked {
    pub cause: Cause,
    /// It may name the student's own files, but tells nothing else of a case.
    pub message: String,
}

named_enum! {
    pub enum Cause as "cause" {
        /// Another try may go better.
        Machine = "machine-fault",
        /// Somebody must choose among the student's files.
        Ambiguous = "ambiguous-submission",
        Unmatched = "unmatched-submission",
        NoVariant = "no-variant",
        /// It is damaged, locked, or of a kind that we do not read.
        Archive = "unopened-archive",
        /// A limit was reached before an answer was found right or wrong.
        Undecided = "undecided-answer",
        Bug = "grader-fault",
    }
}

/// Why a submission could not be opened.
#[derive(Clone)]
pub enum Failure {
    /// By the student's own fault, which scores 0.
    Refused(Refusal),
    Unmarked(Unmarked),
}

/// The mark of a run that was hindered counts only if the answer is right.
pub(super) fn unless_hindered(mark: Mark, hindrance: Option<Hindrance>) -> Result<Mark, Unmarked> {
    match hindrance {
        Some(hindrance) if mark.verdict != Verdict::Passed => Err(hindrance.into()),
        _ => Ok(mark),
    }
}

impl Failure {
    pub(super) fn message(&self) -> &str {
        match self {
            Self::Refused(refusal) => &refusal.message,
            Self::Unmarked(unmarked) => &unmarked.message,
        }
    }

    /// Names the archive, if it is the one at fault.
    pub(super) fn in_archive(self, archive: &Path) -> Self {
        match self {
            Self::Unmarked(Unmarked {
                cause: Cause::Archive,
                message,
            }) => {
                Unmarked::unopened(format!("cannot open `{}`: {message}", name_of(archive))).into()
            }
            other => other,
        }
    }

    /// `refusal` is for a build or the like, if nothing hindered it.
    pub(super) fn of(refusal: Refusal, ran: &Ran) -> Self {
        match ran.hindrance {
            Some(hindrance) => Self::Unmarked(hindrance.into()),
            None => {
                let printed = String::from_utf8_lossy(&ran.stdout);
                Self::Refused(refusal.with_detail(format!("{printed}\n{}", ran.stderr)))
            }
        }
    }
}

impl Unmarked {
    pub(crate) fn bug() -> Self {
        Self::new(Cause::Bug, "phasekit itself failed on this submission")
    }

    /// `what` is a plural, such as `answers`.
    pub(super) fn two_different(what: &str, one: &Path, other: &Path) -> Self {
        let (one, other) = (path_as_typed(one), path_as_typed(other));
        let message = format!("`{one}` and `{other}` are different {what}; keep one");
        Self::ambiguous(message)
    }

    pub(super) fn ambiguous(message: impl Display) -> Self {
        Self::new(Cause::Ambiguous, message)
    }

    pub(super) fn unopened(cause: impl Display) -> Self {
        Self::new(Cause::Archive, cause)
    }

    pub(super) fn unreadable(cause: io::Error) -> Self {
        let message = format!("cannot read the submission: {cause}");
        Self::new(Cause::Machine, message)
    }

    pub(super) fn cannot_run(cause: io::Error) -> Self {
        Self::of_temporary_folder(format!("cannot run the program ({cause})"))
    }

    pub(super) fn cannot_copy(cause: io::Error) -> Self {
        Self::of_temporary_folder(format!("cannot copy the submission ({cause})"))
    }

    pub(super) fn of_temporary_folder(fault: impl Display) -> Self {
        let folder = path_as_typed(&env::temp_dir());
        let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
        let cure = format!("check the temporary folder `{folder}`, or name another in {variable}");
        Self::new(Cause::Machine, format!("{fault}; {cure}"))
    }

    pub(crate) fn new(cause: Cause, message: impl Display) -> Self {
        // The name of a student's file must not steer a terminal.
        let message = shortened(&message.to_string(), usize::MAX);
        Self { cause, message }
    }
}

impl From<Hindrance> for Unmarked {
    fn from(hindrance: Hindrance) -> Self {
        match hindrance {
            Hindrance::ShortOfRoom(mebibytes) => Self::of_temporary_folder(format!(
                "a program failed while it had less than {mebibytes} MiB of room for files"
            )),
            Hindrance::ShortOfMemory(mebibytes) => Self::new(
                Cause::Machine,
                format!(
                    "a program or its build needed more memory than the grading machine's \
                     {mebibytes} MiB leave for it; use less, or have it graded with a larger `--memory`"
                ),
            ),
            Hindrance::NoExecution => {
                Self::of_temporary_folder("a program cannot start from a `noexec` mount")
            }
            Hindrance::Overloaded => Self::new(
                Cause::Machine,
                "the grading machine was too busy to give a program its time",
            ),
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Unmarked> for Failure {
    fn from(unmarked: Unmarked) -> Self {
        Self::Unmarked(unmarked)
    }
}
