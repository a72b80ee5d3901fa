//! What went wrong with a submission or a run goes in; words for the student come out.

use std::fmt::Display;

use crate::sandbox::{Ending, Limits, Ran};
use base::source::limits;

/// Why there is no answer to mark.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub code: &'static str,
    /// Quotes nothing that the program printed or chose, so it is safe for a hidden case.
    pub message: String,
    /// The exit code and the end of standard error. Never shown for a hidden case.
    pub detail: String,
}

/// A heading for a refusal's code.
pub fn title_of(code: &str) -> Option<&'static str> {
    Some(match code {
        "crash" => "Crash",
        "not-started" => "The program did not start",
        "time-limit" => "Time limit",
        "memory-limit" => "Memory limit",
        "output-limit" => "Output limit",
        "file-size-limit" => "File size limit",
        "process-limit" => "Process limit",
        "invalid-utf8" => "Output that is not UTF-8",
        "build-failed" => "The build failed",
        "bad-manifest" => "A faulty submission.ron",
        "bad-language" => "A language that cannot be loaded",
        "bad-zip" => "A zip that cannot be unpacked",
        "too-large" => "Too much handed in",
        "empty-submission" => "Nothing to grade",
        "unreadable-submission" => "A submission that cannot be read",
        _ => return None,
    })
}

impl Refusal {
    pub(super) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            detail: String::new(),
        }
    }

    pub(super) fn with_detail(self, detail: impl Display) -> Self {
        let detail = detail.to_string();
        let end = detail.floor_char_boundary(2 * limits::ERROR_TAIL);
        Self {
            detail: detail[..end].trim().to_owned(),
            ..self
        }
    }

    pub(super) fn of_run(ran: &Ran) -> Self {
        let (code, what) = describe(ran.ending, &ran.limits);
        let status = match ran.ending {
            Ending::Exited(code) => format!("exit code {code}"),
            Ending::Signalled(signal) => format!("killed by signal {signal}"),
            _ => String::new(),
        };
        // Where a flood was cut off depends on timing, and two runs must give one report.
        let stderr = if ran.ending == Ending::OutputLimit {
            ""
        } else {
            &ran.stderr
        };
        Self::new(code, format!("the program {what}")).with_detail(format!("{status}\n{stderr}"))
    }

    pub(super) fn of_build(ran: &Ran) -> Self {
        let what = match ran.ending {
            Ending::Exited(code) => format!("failed with exit code {code}"),
            ending => describe(ending, &ran.limits).1,
        };
        Self::new("build-failed", format!("the build {what}")).with_detail(&ran.stderr)
    }

    pub(super) fn of_language(cause: &str) -> Self {
        Self::new("bad-language", format!("cannot load the language: {cause}"))
    }

    pub(super) fn of_loading(ran: &Ran) -> Self {
        let what = describe(ran.ending, &ran.limits).1;
        Self::of_language(&format!("building its tables {what}")).with_detail(&ran.stderr)
    }

    pub(super) fn invalid_utf8(ran: &Ran) -> Self {
        let valid = ran
            .stdout
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        let line = valid.matches('\n').count() + 1;
        Self::new(
            "invalid-utf8",
            "the program printed bytes that are not UTF-8",
        )
        .with_detail(format!("on line {line} of its output\n{}", ran.stderr))
    }

    pub(super) fn empty() -> Self {
        let message = "found no answer file such as `NAME.tokens.json`, no program such as \
                       `lex-phase.py`, and no `submission.ron`";
        Self::new("empty-submission", message)
    }

    pub(super) fn too_large() -> Self {
        let message = format!(
            "a submission may hold {} MiB, in {} files and {} levels of folders",
            limits::SUBMISSION.mebibytes,
            limits::SUBMISSION_FILES,
            limits::FOLDER_DEPTH,
        );
        Self::new(
            "too-large",
            format!("the submission is too large: {message}"),
        )
    }

    pub(super) fn replaced_by_build(what: &str) -> Self {
        Self::new(
            "unreadable-submission",
            format!("cannot read the submission: the build replaced {what}"),
        )
    }
}

fn describe(ending: Ending, limits: &Limits) -> (&'static str, String) {
    let Limits {
        seconds,
        memory_mib,
        output_mib,
        file_mib,
        processes,
        ..
    } = limits;
    let passed = |code, limit: String| (code, format!("went over the {limit}"));
    match ending {
        Ending::Exited(_) | Ending::Signalled(_) => ("crash", "crashed".to_owned()),
        Ending::NotStarted => ("not-started", "could not be started".to_owned()),
        Ending::TimeLimit => passed("time-limit", format!("time limit of {seconds} s")),
        Ending::MemoryLimit => passed("memory-limit", format!("memory limit of {memory_mib} MiB")),
        Ending::OutputLimit => passed("output-limit", format!("output limit of {output_mib} MiB")),
        Ending::FileSizeLimit => passed(
            "file-size-limit",
            format!("file size limit of {file_mib} MiB"),
        ),
        Ending::ProcessLimit => passed(
            "process-limit",
            format!(
                "process limit of {processes}, or {} threads",
                limits::THREADS
            ),
        ),
    }
}
