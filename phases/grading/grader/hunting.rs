//! A student's phase goes in; a generated program that it gets wrong comes out, if one is found.
//!
//! Each trial of the [`Hunt`] is made a case, and is run and marked as any other.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::Grader;
use super::assignment::{Assignment, Prepared};
use super::results::{CaseOutline, CaseResult, Hunted, Verdict, Visibility};
use super::student::Judgement;
use crate::case::{Case, Companion};
use crate::hunt::{Hunt, Reply, Trial};
use crate::marking::Reference;
use crate::submission::Submission;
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
        let cases = assignment.outline.cases.iter().zip(&assignment.cases);
        for (outline, Prepared { case, reference }) in cases {
            let ground = grounds
                .entry(case.language.name())
                .or_insert_with(|| Ground {
                    language: Arc::clone(&case.language),
                    models: Vec::new(),
                    hunts: Default::default(),
                });
            if !outline.visibility.is_hidden() {
                ground.models.extend(case.source().map(|source| Trial {
                    text: source.text().to_owned(),
                    input: reference.standard_input().to_vec(),
                }));
            }
        }
        let grounds = grounds.into_values().collect();
        Self { seed, grounds }
    }
}

impl Grader<'_> {
    /// A phase that earned nothing on the `cases` is not hunted: they already say what to mend.
    pub(super) fn hunt(
        &self,
        submission: &Submission,
        phase: Phase,
        cases: &[CaseResult],
    ) -> Option<Hunted> {
        let Hunts { seed, grounds } = self.hunts?;
        let has_earned =
            |case: &CaseResult| matches!(case.verdict, Verdict::Passed | Verdict::Partial);
        if !submission.answers_any_case(phase) || !cases.iter().any(has_earned) {
            return None;
        }
        let folder = tempfile::tempdir().ok()?;
        let outline = CaseOutline {
            name: CASE_NAME.to_owned(),
            label: CASE_NAME.to_owned(),
            visibility: Visibility::Visible,
        };
        let mut timeouts = 0;
        let mut ask = |language: &Arc<Language>, trial: &Trial| {
            let prepared = prepare(trial, language, folder.path());
            let Some(prepared) = prepared.filter(|_| timeouts < limits::HUNT_TIMEOUTS) else {
                return Reply::Stop;
            };
            let Ok(judgement) = self.judge(submission, phase, &outline, &prepared) else {
                return Reply::Stop;
            };
            timeouts += usize::from(is_timeout(&judgement));
            match judgement.verdict {
                Verdict::Passed => Reply::Agrees,
                Verdict::Missing => Reply::Stop,
                _ => Reply::Differs(judgement),
            }
        };
        let (trial, judgement) = grounds.iter().find_map(|ground| {
            let hunt = ground.hunts[phase as usize]
                .get_or_init(|| Hunt::new(&ground.language, phase, &ground.models, *seed));
            hunt.run(|trial| ask(&ground.language, trial))
        })?;
        Some(Hunted {
            program: trial.text,
            input: match phase {
                Phase::Lex | Phase::Parse => String::new(),
                Phase::Rpn | Phase::Exec => String::from_utf8_lossy(&trial.input).into_owned(),
            },
            findings: judgement.findings,
            detail: judgement.detail,
        })
    }
}

fn prepare(trial: &Trial, language: &Arc<Language>, folder: &Path) -> Option<Prepared> {
    let case = Case {
        program: (folder.join(CASE_NAME)).with_extension(&language.settings.extension),
        language: Arc::clone(language),
        encoding: Some(Encoding::UTF_8),
    };
    fs::write(&case.program, &trial.text).ok()?;
    fs::write(case.path_of(Companion::Input), &trial.input).ok()?;
    let reference = Reference::new(&case).ok()?;
    Some(Prepared { case, reference })
}

fn is_timeout(judgement: &Judgement) -> bool {
    let mut findings = judgement.findings.iter();
    findings.any(|finding| finding.code == "time-limit")
}
