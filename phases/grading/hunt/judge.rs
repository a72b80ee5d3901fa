//! Takes a trial through our own phases, to see whether it is a fair test and what it should give.

use std::io;
use std::sync::Arc;

use super::program::{Program, Trial, add_phrases};
use base::source::{Diagnostic, Phase, Source, limits};
use exec::Options;
use language::Language;
use pipeline::exec;

pub(super) struct Judge {
    pub language: Arc<Language>,
    /// The phase under test.
    pub phase: Phase,
}

impl Judge {
    /// `None` for a trial that is no fair test: an earlier phase rejects it, it runs long, it
    /// uses files, or another machine may rightly print something else.
    pub fn examine(&self, trial: &Trial) -> Option<Program> {
        let compiled = pipeline::compile(&Source::new("", &trial.text), &self.language).ok()?;
        let options = Options::default()
            .max_steps(limits::HUNT_STEPS)
            .max_memory(limits::ANSWER_MEMORY)
            .no_files(true);
        let mut input = trial.input.as_slice();
        let run = exec(&compiled.rpn, &mut input, &mut io::sink(), &options).ok()?;
        let error = run.header.errors.first();
        let rejected_by = error.and_then(|error| error.phase);
        let passes = rejected_by.map_or(Phase::ALL.len(), |phase| phase as usize);
        let is_stopped =
            |error: &Diagnostic| error.code.ends_with("limit") || error.code == "no-files";
        // No case may set an exit status.
        if passes < self.phase as usize || error.is_some_and(is_stopped) || run.status != 0 {
            return None;
        }
        let is_unspecified = pipeline::vocabulary(&compiled.rpn).is_unspecified;
        if self.phase == Phase::Exec && is_unspecified(&compiled.rpn, &run.output) {
            return None;
        }
        let mut phrases = Vec::new();
        if let Some(root) = &compiled.tree.tree {
            add_phrases(root, 0, &mut phrases);
        }
        let fault = error.filter(|_| rejected_by == Some(self.phase));
        Some(Program {
            trial: trial.clone(),
            tokens: compiled.tokens.tokens,
            tree: compiled.tree.tree.map(Into::into),
            phrases,
            fault: fault.map(|error| error.code.clone()),
            passes,
            output: run.output,
        })
    }
}
