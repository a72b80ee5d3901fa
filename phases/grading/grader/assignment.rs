//! Opens a folder of programs as an [`Assignment`]: the reference for each case, and the points
//! of each phase.

use std::iter::zip;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rayon::prelude::*;

use super::exercises::{self, Exercise};
use super::request::{BAD_CASE, Home, Request};
use super::rubric::Rubric;
use super::selection;
use super::settings::Settings;
use crate::case::{self, Case};
use crate::handout::{self, Handout};
use crate::marking::Reference;
use crate::outline::{CaseOutline, Outline, Part, PhaseOutline, hundredths};
use crate::paths::{entries_of, folded_name};
use crate::submission::{Asked, CaseNames, HandIn, Question};
use base::source::names::quoted;
use base::source::{Diagnostic, Error, Phase, path_as_typed};
use language::paths::Paths;
use language::{Language, builtin};

const UNTITLED: &str = "Assignment";

/// Everything that grading needs and that is the same for every student.
pub struct Assignment {
    /// The whole of it, even if only a part is graded.
    pub folder: PathBuf,
    pub handout: Handout,
    /// Those of the whole too, so that an answer to a case that is left out is known as one.
    pub case_names: CaseNames,
    pub settings: Settings,
    pub outline: Outline,
    /// In the order of the outline's cases.
    pub cases: Vec<Reference>,
    /// In the order of the outline's phases.
    pub(super) rubrics: Vec<Rubric>,
    /// An assignment that has these has no programs. They are in the order of the outline's cases.
    pub(super) exercises: Vec<Exercise>,
}

impl Assignment {
    pub fn open(request: Request) -> Result<Self, Error> {
        let home = Home::of(request.path)?;
        let settings = home.settings_file.as_deref().map(Settings::read);
        let settings = settings.transpose()?.unwrap_or_default();
        if settings.hand_in == HandIn::Exercises || !settings.exercises.is_empty() {
            return exercises::open(home.folder, settings, &request);
        }
        let language = match (request.language, &settings.language) {
            (Some(name), _) => Some(Language::find_from(name, &[&home.root, &home.folder])?),
            (None, Some(name)) => Some(language_beside(&home.folder, name, &request)?),
            (None, None) => None,
        };
        let selected = selection::select(&home, language, &settings, &request)?;
        let asked = request.phases.as_deref().or(settings.phases.as_deref());
        if settings.hand_in != HandIn::Phases {
            refuse_other_phases(asked, settings.hand_in)?;
        }
        if settings.hand_in == HandIn::Language {
            handout::refuse_answer(&home.folder, &selected[0].1.language)?;
        }
        let visible = selected.iter().filter(|(outline, _)| !outline.is_hidden());
        let title = match &settings.title {
            Some(title) => title.clone(),
            // The path may be that of a hidden case.
            None if visible.clone().count() == 0 => UNTITLED.to_owned(),
            None => name_of(&home.folder),
        };
        let handout = Handout::of(&home.folder, visible.map(|(_, case)| case));
        let case_names = case_names(&home, &selected)?;
        let prepare = |(_, case): &(_, Case)| {
            sound_reference(case, asked, &settings).map_err(|cause| {
                let message = format!("`{}` cannot be a case", case.title());
                Error::new(BAD_CASE, message).and(cause)
            })
        };
        // Collected first, so that the same error is reported on every run.
        let cases: Vec<_> = selected.par_iter().map(prepare).collect();
        let cases = cases.into_iter().collect::<Result<Vec<_>, _>>()?;

        let phases = match settings.hand_in {
            HandIn::Phases => choose_phases(asked, &cases)?,
            _ => vec![Phase::Exec],
        };
        let phases = share_points(&phases, &settings)?;
        let outline = Outline {
            title,
            max_score: hundredths(phases.iter().map(|phase| phase.max_score).sum()),
            phases,
            cases: selected.into_iter().map(|(outline, _)| outline).collect(),
        };
        let mut assignment = Self {
            folder: home.folder,
            handout,
            case_names,
            settings,
            outline,
            cases,
            rubrics: Vec::new(),
            exercises: Vec::new(),
        };
        let rubric = |phase| Rubric::new(&assignment.questions(phase), &assignment.settings);
        assignment.rubrics = assignment.outline.program_phases().map(rubric).collect();
        // A weight may be meant for a part of the assignment that is not graded now.
        let is_whole = request.phases.is_none() && home.descent.as_os_str().is_empty();
        assignment.require_sound_weights(is_whole)?;
        Ok(assignment)
    }

    fn require_sound_weights(&self, is_whole: bool) -> Result<(), Error> {
        let skills = self.rubrics.iter().flat_map(|rubric| rubric.skills.keys());
        let skills = Vec::from_iter(skills.map(|skill| skill.as_str()).sorted().dedup());
        if let Some(unknown) = self
            .settings
            .weights
            .unknown_skill(&skills)
            .filter(|_| is_whole)
        {
            let message = format!(
                "`weights` has the skill {}, which no case tests",
                quoted(unknown)
            );
            let hint = match self.settings.all_or_nothing {
                true => "with `all_or_nothing`, only phases and cases have weights".to_owned(),
                false => format!("the skills are: {}", skills.join(", ")),
            };
            return Err(Diagnostic::new("unknown-skill", message).hint(hint).into());
        }
        for (share, rubric) in zip(&self.outline.phases, &self.rubrics) {
            if share.max_score > 0.0 && rubric.skills.values().all(|skill| skill.weight == 0.0) {
                let message = format!("every case or skill of `{}` has the weight 0", share.phase);
                let hint = "give the phase itself the weight 0, or leave it out";
                return Err(Diagnostic::new("no-points", message).hint(hint).into());
            }
        }
        Ok(())
    }

    /// One for each case that counts for `phase`. Each phase of the outline has at least one.
    pub(super) fn questions(&self, phase: Phase) -> Vec<Question<'_>> {
        // A program or a language is marked as a whole, so what it must reject counts too.
        let is_whole = self.settings.hand_in != HandIn::Phases;
        let cases = self.outline.cases.iter().zip(&self.cases);
        let counted = cases.filter(|(_, reference)| {
            // Only a run is marked once for each input.
            let Case {
                number, is_first, ..
            } = &reference.case;
            match phase == Phase::Exec && reference.counts_for(phase) {
                true => number.is_none() || !is_first,
                false => *is_first && (is_whole || reference.counts_for(phase)),
            }
        });
        let questions = counted.map(|(case, reference)| Question {
            phase,
            case,
            all_cases: &self.outline.cases,
            reference,
            strictness: &self.settings.strictness,
        });
        questions.collect()
    }

    pub(super) fn asked(&self) -> Asked<'_> {
        let phases = self.outline.program_phases();
        Asked {
            hand_in: self.settings.hand_in,
            cases: &self.case_names,
            handout: &self.handout,
            questions: phases.flat_map(|phase| self.questions(phase)).collect(),
            exercise_files: self.exercises.iter().map(Exercise::file_name).collect(),
        }
    }

    /// How many answers each student is asked for.
    pub fn answer_count(&self) -> usize {
        let phases = self.outline.program_phases();
        phases.flat_map(|phase| self.questions(phase)).count() + self.exercises.len()
    }

    /// That of the first program.
    pub fn language(&self) -> Option<&Language> {
        Some(&self.cases.first()?.case.language)
    }
}

fn case_names(home: &Home, selected: &[(CaseOutline, Case)]) -> Result<CaseNames, Error> {
    let mut programs = Vec::from_iter(selected.iter().map(|(_, case)| case.program.clone()));
    if home.folder.is_file() {
        programs.extend(entries_of(
            &Path::new(".").join(&home.folder).with_file_name(""),
        ));
    } else if home.folder != home.root {
        programs.extend(case::list_files(&home.folder)?);
    }
    let extensions = selected
        .iter()
        .map(|(_, case)| case.program.extension())
        .dedup()
        .collect_vec();
    programs.retain(|program| extensions.contains(&program.extension()));
    let stems = programs.iter().map(|program| program.with_extension(""));
    let stems = stems.chain(selected.iter().map(|(_, case)| case.stem()));
    Ok(stems.map(|stem| folded_name(&stem)).collect())
}

/// The assignment's own folder comes first, so that marks do not depend on the working folder.
fn language_beside(root: &Path, name: &str, request: &Request) -> Result<Language, Error> {
    if builtin::named(name).is_some() {
        return Language::find(name);
    }
    if Paths::find(root, name).is_none()
        && let Some(member) = request.project(root)?.called(name)
    {
        return member.load();
    }
    let mut language = Language::find(&path_as_typed(&root.join(name)))?;
    // The name stands in the files that students' phases get.
    language.name = name.to_owned();
    Ok(language)
}

fn sound_reference(
    case: &Case,
    asked: Option<&[Phase]>,
    settings: &Settings,
) -> Result<Reference, Error> {
    let last = asked.and_then(|asked| asked.iter().max().copied());
    let mut reference = match last {
        // A lab on lexing and parsing needs no templates, and its programs need not end.
        Some(last @ (Phase::Lex | Phase::Parse)) => {
            return Reference::up_to(case, case.source()?, last);
        }
        Some(Phase::Rpn) if !settings.strictness.rpn_by_behaviour => return Reference::new(case),
        _ => Reference::new(case)?,
    };
    reference.require_stated_result()?;
    reference.require_repeatable()?;
    if settings.hand_in == HandIn::Language {
        reference.require_no_files()?;
    }
    Ok(reference)
}

/// The tokens, rules and labels of a whole program or language are its author's, so only runs compare.
fn refuse_other_phases(asked: Option<&[Phase]>, hand_in: HandIn) -> Result<(), Error> {
    if asked.is_none_or(|asked| asked == [Phase::Exec]) {
        return Ok(());
    }
    let message =
        format!("a {hand_in} that is handed in is marked by its runs, which is `exec` alone");
    let hint = "leave out `phases` and `--phases`";
    Err(Diagnostic::new("bad-phases", message).hint(hint).into())
}

/// The phases that were asked for, or else all that some case reaches.
fn choose_phases(asked: Option<&[Phase]>, cases: &[Reference]) -> Result<Vec<Phase>, Error> {
    let is_reached = |phase: &Phase| cases.iter().any(|case| case.counts_for(*phase));
    let mut phases = Vec::from(Phase::ALL);
    phases.retain(|phase| asked.map_or_else(|| is_reached(phase), |asked| asked.contains(phase)));
    if let Some(phase) = phases.iter().find(|phase| !is_reached(phase)) {
        let message = format!("no case reaches `{phase}`: an earlier phase rejects each one");
        let hint = "add a program that gets that far, or leave the phase out";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    Ok(phases)
}

/// Rounds the running total and not each share, so that three equal shares still make 100.
fn share_points(phases: &[Phase], settings: &Settings) -> Result<Vec<PhaseOutline>, Error> {
    let total: f64 = phases.iter().map(|&phase| settings.weights.of(phase)).sum();
    if total == 0.0 || hundredths(settings.max_score()) == 0.0 {
        let hint = "give `max_score` above 0, and grade a phase whose weight is above 0";
        let fault = Diagnostic::new("no-points", "the assignment has no points to give");
        return Err(fault.hint(hint).into());
    }
    let (mut weight, mut given) = (0.0, 0.0);
    let share = |&phase: &Phase| {
        weight += settings.weights.of(phase);
        let max_score = hundredths(hundredths(settings.max_score() * weight / total) - given);
        given += max_score;
        let phase = Part::Phase(phase);
        PhaseOutline { phase, max_score }
    };
    Ok(phases.iter().map(share).collect())
}

pub(super) fn name_of(root: &Path) -> String {
    let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let name = root.file_name().unwrap_or(UNTITLED.as_ref());
    name.to_string_lossy().into_owned()
}
