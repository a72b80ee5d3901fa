//! Differential testing: finds a small program on which a student's phase differs from ours.
//!
//! Asking the student's phase costs a process, and asking ours costs almost nothing. So our own
//! phases [judge] thousands of candidates, and only a few dense programs reach the student:
//! [texts] for a lexer, and programs [grown](grow) from the grammar for the later phases. The
//! first one that shows a difference is then [shrunk](shrink).

mod change;
mod derive;
mod faults;
mod features;
mod grow;
mod judge;
mod layout;
mod merge;
mod program;
mod shrink;
mod suite;
mod texts;
mod vocabulary;

use std::sync::Arc;

use fastrand::Rng;

use base::source::Phase;
use language::Language;

use derive::Deriver;
use judge::Judge;
pub use program::Trial;
pub use shrink::Reply;
pub use suite::Suite;
use vocabulary::Vocabulary;
pub use vocabulary::sample_tokens;
pub(crate) use vocabulary::{Comment, comments};

/// The programs on which one phase of every student is tried.
pub struct Hunt {
    judge: Judge,
    deriver: Deriver,
    /// In the order in which they are tried.
    pub trials: Vec<Trial>,
}

impl Hunt {
    /// `models` are programs to start from. Parts of them show in what is found, so none may be
    /// secret. Without any, a language with a strict checker may get few trials past its parser.
    pub fn new(language: &Arc<Language>, phase: Phase, models: &[Trial], seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let judge = Judge {
            language: Arc::clone(language),
            phase,
        };
        let vocabulary = Vocabulary::new(language, models, &mut random);
        let deriver = Deriver::new(language, vocabulary);
        let trials = match phase {
            Phase::Lex => texts::trials(&judge, &deriver.vocabulary, models, &mut random),
            Phase::Parse => grow::trials(&judge, &deriver, models, &mut random),
            Phase::Rpn | Phase::Exec => {
                let Suite {
                    mut sound, faulty, ..
                } = Suite::new(language, seed);
                let models = [models, &sound].concat();
                let own = faulty
                    .into_iter()
                    .filter(|(rejecter, ..)| *rejecter == phase);
                sound.extend(own.map(|(.., trial)| trial));
                sound.extend(grow::trials(&judge, &deriver, &models, &mut random));
                sound
            }
        };
        Self {
            judge,
            deriver,
            trials,
        }
    }

    /// The smallest program found on which `ask` reports a difference, with that difference.
    pub fn run<Difference>(
        &self,
        mut ask: impl FnMut(&Trial) -> Reply<Difference>,
    ) -> Option<(Trial, Difference)> {
        for trial in &self.trials {
            match ask(trial) {
                Reply::Agrees => {}
                Reply::Stop => break,
                Reply::Differs(difference) => {
                    let found = (trial.clone(), difference);
                    return Some(shrink::shrink(found, &self.judge, &self.deriver, &mut ask));
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests;
