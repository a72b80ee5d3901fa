//! Why a submission or a run gives no answer, where that is the student's own fault and scores 0.

use std::fmt::Display;

use serde::Serialize;

use crate::marking::{Finding, Mark, Verdict};
use crate::sandbox::{Ending, Ran};
use base::source::limits;

#[derive(Clone, Serialize)]
pub struct Refusal {
    pub code: &'static str,
    /// Quotes nothing that the program printed or chose, so it is safe for a hidden case.
    pub message: String,
    /// The exit code and the end of standard error. Never shown for a hidden case.
    pub detail: String,
}

impl Refusal {
    pub(super) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            detail: String::new(),
        }
    }

    pub(super) fn with_detail(mut self, detail: impl Display) -> Self {
        let detail = detail.to_string();
        let end = detail.floor_char_boundary(3 * limits::ERROR_TAIL);
        self.detail = detail[..end].trim().to_owned();
        self
    }

    pub(super) fn of_run(ran: &Ran) -> Self {
        let detail = match ran.ending {
            Ending::Exited(code) => format!("exit code {code}\n{}", ran.stderr),
            Ending::Signalled(signal) => format!("killed by signal {signal}\n{}", ran.stderr),
            // Where a flood was cut off depends on timing, and two runs must give one report.
            Ending::OutputLimit => String::new(),
            _ => ran.stderr.clone(),
        };
        let (code, what) = ran.description();
        Self::new(code, format!("the program {what}")).with_detail(detail)
    }

    pub(super) fn invalid_utf8(ran: &Ran) -> Self {
        let valid = str::from_utf8(&ran.stdout).map_or_else(|fault| fault.valid_up_to(), str::len);
        let line = ran.stdout[..valid].split(|&byte| byte == b'\n').count();
        let detail = format!("on line {line} of its output\n{}", ran.stderr);
        let message = "the program printed bytes that are not UTF-8";
        Self::new("invalid-utf8", message).with_detail(detail)
    }

    pub(super) fn too_large() -> Self {
        let message = format!(
            "the submission is too large: a submission may hold {} MiB, in {} files and {} levels of folders",
            limits::SUBMISSION.mebibytes,
            limits::SUBMISSION_FILES,
            limits::FOLDER_DEPTH,
        );
        Self::new("too-large", message)
    }

    pub(super) fn replaced_by_build(what: &str) -> Self {
        let message = format!("cannot read the submission: the build replaced {what}");
        Self::new("unreadable-submission", message)
    }
}

impl From<Refusal> for Mark {
    fn from(refusal: Refusal) -> Self {
        let finding = Finding::new(refusal.code, refusal.message);
        Self {
            detail: refusal.detail,
            ..Self::unanswered(Verdict::Failed, Some(finding))
        }
    }
}
