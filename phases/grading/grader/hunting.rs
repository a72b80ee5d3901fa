//! Looks for a generated program that a student's phase gets wrong.
//!
//! Each trial of the [`Hunt`] is made a case, and is run and marked as any other.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use itertools::iproduct;

use super::assignment::Assignment;
use super::results::Hunted;
use crate::case::{Case, Companion};
use crate::hunt::{Hunt, Reply, Trial};
use crate::marking::{Reference, Verdict};
use crate::outline::CaseOutline;
use crate::submission::{Question, Submission};
use base::source::{Encoding, Phase, limits};
use language::Language;

const CASE_NAME: &str = "generated";

/// The hunts of an assignment. The whole class gets the same trials.
pub struct Hunts {
    seed: u64,
    /// One for each language of the cases.
    grounds: Vec<Ground>,
}

struct Ground {
    language: Arc<Language>,
    /// The visible cases. A hidden one would show through in the programs grown from it.
    models: Vec<Trial>,
    /// For each phase, made when the first student needs it.
    hunts: [OnceLock<Hunt>; Phase::ALL.len()],
}

impl Hunts {
    pub fn new(assignment: &Assignment, seed: u64) -> Self {
        let mut grounds = BTreeMap::new();
        for (outline, reference) in assignment.outline.cases.iter().zip(&assignment.cases) {
            let language = &reference.case.language;
            let ground = grounds.entry(language.name()).or_insert_with(|| Ground {
                language: Arc::clone(language),
                models: Vec::new(),
                hunts: Default::default(),
            });
            if !outline.is_hidden() {
                let text = reference.source().text().to_owned();
                let input = reference.input.clone();
                ground.models.push(Trial { text, input });
            }
        }
        let grounds = grounds.into_values().collect();
        Self { seed, grounds }
    }

    /// Each trial is put as `model` is, but for its case.
    pub(super) fn run(&self, submission: &Submission, model: &Question) -> Option<Hunted> {
        let phase = model.phase;
        if !submission.answers_any_case(phase) {
            return None;
        }
        let folder = tempfile::tempdir().ok()?;
        let case = &CaseOutline::visible(CASE_NAME.to_owned());
        let mut timeouts = 0;
        let mut ask = |language: &Arc<Language>, hunted: Phase, trial: &Trial| {
            let reference = reference_for(trial, language, folder.path());
            let reference = &reference.filter(|_| timeouts < limits::HUNT_TIMEOUTS)?;
            // Only the hunt of `exec` knows which programs have one right output.
            if hunted != phase && reference.counts_for(phase) {
                return Some(Reply::Agrees);
            }
            let question = Question {
                case,
                reference,
                ..*model
            };
            let mark = submission.mark(&question).ok()?;
            let mut codes = mark.findings.iter().map(|finding| finding.code);
            timeouts += usize::from(codes.any(|code| code == "time-limit"));
            Some(match mark.verdict {
                Verdict::Passed => Reply::Agrees,
                _ => Reply::Differs(mark),
            })
        };
        // A whole program must also reject what our parser and our checker do.
        let phases = match submission {
            Submission::Program(_) => vec![Phase::Exec, Phase::Rpn, Phase::Parse],
            _ => vec![phase],
        };
        let (trial, mark) = iproduct!(&self.grounds, phases).find_map(|(ground, phase)| {
            let hunt = ground.hunts[phase as usize]
                .get_or_init(|| Hunt::new(&ground.language, phase, &ground.models, self.seed));
            hunt.run(|trial| ask(&ground.language, phase, trial).unwrap_or(Reply::Stop))
        })?;
        Some(Hunted {
            program: trial.text,
            input: match phase {
                Phase::Lex | Phase::Parse => String::new(),
                Phase::Rpn | Phase::Exec => String::from_utf8_lossy(&trial.input).into_owned(),
            },
            findings: mark.findings,
            detail: mark.detail,
        })
    }
}

fn reference_for(trial: &Trial, language: &Arc<Language>, folder: &Path) -> Option<Reference> {
    let program = (folder.join(CASE_NAME)).with_extension(&language.settings.extension);
    let case = Case::new(program, Arc::clone(language), Some(Encoding::UTF_8));
    fs::write(&case.program, &trial.text).ok()?;
    fs::write(case.path_of(Companion::Input), &trial.input).ok()?;
    Reference::new(&case).ok()
}
