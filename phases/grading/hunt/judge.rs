//! A trial goes in; what our own phases make of it comes out.

use std::io;
use std::sync::Arc;

use super::Trial;
use base::files::{Node, Token};
use base::source::{Diagnostic, Phase, Source, limits};
use exec::Options;
use language::Language;
use pipeline::exec;

pub(super) struct Judge {
    pub language: Arc<Language>,
    /// The phase under test.
    pub phase: Phase,
}

pub(super) struct Examined {
    pub tokens: Vec<Token>,
    pub tree: Option<Node>,
    pub output: Vec<u8>,
    /// The code of the error with which the phase under test rejects the program.
    pub fault: Option<String>,
    /// How many phases take it without an error.
    pub passes: usize,
}

impl Judge {
    pub fn new(language: &Arc<Language>, phase: Phase) -> Self {
        let language = Arc::clone(language);
        Self { language, phase }
    }

    /// `None` for a trial that is no fair test: an earlier phase rejects it, it runs long, it
    /// uses files, or another machine may rightly print something else.
    pub fn examine(&self, trial: &Trial) -> Option<Examined> {
        let compiled = pipeline::compile(&Source::new("", &trial.text), &self.language).ok()?;
        let options = Options::default()
            .max_steps(limits::HUNT_STEPS)
            .max_memory(limits::ANSWER_MEMORY)
            .no_files(true);
        let mut input = trial.input.as_slice();
        let run = exec(&compiled.rpn, &mut input, &mut io::sink(), &options).ok()?;
        // No case may set an exit status.
        if run.status != 0 {
            return None;
        }
        let error = run.header.errors.first();
        let rejected_by = error.and_then(|error| error.phase);
        let passes = rejected_by.map_or(Phase::ALL.len(), |phase| phase as usize);
        let is_stopped =
            |error: &Diagnostic| error.code.ends_with("limit") || error.code == "no-files";
        if passes < self.phase as usize || error.is_some_and(is_stopped) {
            return None;
        }
        let is_unspecified = pipeline::vocabulary(&compiled.rpn).is_unspecified;
        if self.phase == Phase::Exec && is_unspecified(&compiled.rpn, &run.output) {
            return None;
        }
        Some(Examined {
            tokens: compiled.tokens.tokens,
            tree: compiled.tree.tree,
            fault: error
                .filter(|_| rejected_by == Some(self.phase))
                .map(|error| error.code.clone()),
            passes,
            output: run.output,
        })
    }
}
