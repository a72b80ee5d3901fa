//! One phase on one case: what a student's program is given, and how its answer is marked.

use super::unmarked::Unmarked;
use crate::marking::{self, Folder, Mark, Origin, Reference, Strictness};
use crate::outline::CaseOutline;
use crate::sandbox::Input;
use base::files::Format;
use base::source::Phase;

pub struct Question<'a> {
    pub phase: Phase,
    pub case: &'a CaseOutline,
    /// The whole assignment, in which other cases may have its name.
    pub all_cases: &'a [CaseOutline],
    pub reference: &'a Reference,
    pub strictness: &'a Strictness,
}

impl Question<'_> {
    /// The input of a program whose work starts with the phase `first`.
    pub(super) fn input(&self, first: Phase, format: Format) -> Input<'_> {
        let (name, text) = self.reference.input_of(first, format);
        let is_run = self.phase == Phase::Exec;
        Input {
            name,
            text,
            other_sources: match first {
                Phase::Lex => self.reference.other_sources(),
                _ => &[],
            },
            stdin: if is_run { &self.reference.input } else { &[] },
            data_files: is_run.then(|| self.reference.data_files()),
        }
    }

    pub(super) fn mark(&self, answer: &[u8], origin: Origin) -> Result<Mark, Unmarked> {
        self.mark_in(answer, Folder::NONE, origin)
    }

    pub(super) fn mark_in(
        &self,
        answer: &[u8],
        folder: Folder,
        origin: Origin,
    ) -> Result<Mark, Unmarked> {
        marking::mark(
            self.reference,
            self.phase,
            answer,
            folder,
            origin,
            self.strictness,
        )
        .map_err(|fault| Unmarked::of_temporary_folder(fault.message))
    }
}
