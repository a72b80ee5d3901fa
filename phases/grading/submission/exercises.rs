//! A student's answers to exercises on paper: a text file for each. Nothing of theirs is run.

use std::path::Path;

use super::Asked;
use super::answer_files::common_mark;
use super::class::Entry;
use super::contents::Contents;
use super::refusal::Refusal;
use super::unmarked::{Cause, Failure, Unmarked};
use crate::marking::Mark;
use crate::marking::exercises::Task;
use crate::sandbox::Sandbox;
use base::source::{Encoding, Error, Source, limits, path_as_typed};

pub(crate) struct OwnAnswers(Contents);

impl OwnAnswers {
    pub fn open(
        entry: &Entry,
        asked: &Asked,
        sandbox: &Sandbox,
        notes: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let (contents, names) = (
            asked.contents_of(entry, sandbox, notes)?,
            &asked.exercise_files,
        );
        if names.iter().all(|name| contents.called(name).is_empty()) {
            let message = format!("found no answer file such as `{}`", names[0]);
            return Err(Refusal::new("empty-submission", message).into());
        }
        Ok(Self(contents))
    }

    /// Marks the file called `name`. Unless it is in Unicode, it is taken to be in `encoding`.
    pub fn mark(&self, name: &str, task: &Task, encoding: Encoding) -> Result<Mark, Unmarked> {
        common_mark(&self.0, self.0.called(name), |path: &Path, bytes| {
            let encoding = str::from_utf8(bytes).map_or(encoding, |_| Encoding::UTF_8);
            let undecided = |limit: Error| {
                let (path, limit) = (path_as_typed(path), limit.message());
                Unmarked::new(
                    Cause::Undecided,
                    format!("cannot tell if `{path}` is right: {limit}"),
                )
            };
            let answer = Source::read(name, bytes, encoding, limits::ANSWERS);
            answer
                .and_then(|answer| task.mark(&answer))
                .map_err(undecided)
        })
    }
}
