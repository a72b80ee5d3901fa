//! Opens a folder of programs as an [`Assignment`]: the reference for each case, and the points
//! of each phase.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::home::Home;
use super::results::{CaseOutline, Outline, PhaseOutline, Visibility, hundredths};
use super::selection::{self, Selected};
use super::settings::Settings;
use crate::case::Case;
use crate::handout::{self, Handout};
use crate::marking::Reference;
use crate::submission::HandIn;
use base::source::{Diagnostic, Encoding, Error, Phase, path_as_typed};
use language::{Language, builtin};

/// The code of every error whose text may name or quote a hidden case.
pub const BAD_CASE: &str = "bad-case";

const UNTITLED: &str = "Assignment";

/// Everything that grading needs and that is the same for every student.
pub struct Assignment {
    /// The whole of it, even if only a part is graded.
    pub folder: PathBuf,
    pub handout: Handout,
    pub settings: Settings,
    pub outline: Outline,
    /// In the order of the outline's cases.
    pub cases: Vec<Prepared>,
}

/// A case, with what our phases make of it.
pub struct Prepared {
    pub case: Case,
    pub reference: Reference,
}

/// What the command line asks for. It overrides `assignment.ron`.
pub struct Request<'a> {
    /// The assignment's folder, its `assignment.ron`, or a folder or a program within it.
    pub path: &'a Path,
    pub language: Option<&'a str>,
    pub encoding: Option<Encoding>,
    pub phases: Option<Vec<Phase>>,
    /// Students' folders. If they lie within the assignment's, their programs are no cases.
    pub submissions: &'a [PathBuf],
    /// A folder of such folders.
    pub class: Option<&'a Path>,
}

impl Assignment {
    pub fn open(request: Request) -> Result<Self, Error> {
        let home = Home::of(request.path)?;
        let settings = home.settings_file.as_deref().map(Settings::read);
        let settings = settings.transpose()?.unwrap_or_default();
        let language = match (request.language, &settings.language) {
            (Some(name), _) => Some(Language::find_from(name, &[&home.root, &home.folder])?),
            (None, Some(name)) => Some(language_beside(&home.folder, name)?),
            (None, None) => None,
        };
        let selected = selection::select(&home, language, &settings.hidden, &request)?;
        let outlines = outline_cases(&selected, settings.hidden_visibility);
        let asked = request.phases.as_deref().or(settings.phases.as_deref());
        if settings.hand_in == HandIn::Language {
            refuse_other_phases(asked)?;
            handout::refuse_answer(&home.folder, &selected[0].case.language)?;
        }
        let visible = || selected.iter().filter(|case| !case.is_hidden);
        let handout = Handout::of(&home.folder, visible().map(|visible| &visible.case));
        let title = match &settings.title {
            Some(title) => title.clone(),
            // The path may be that of a hidden case.
            None if visible().count() == 0 => UNTITLED.to_owned(),
            None => name_of(&home.folder),
        };
        // Collected first, so that the same error is reported on every run.
        let cases: Vec<_> = selected
            .into_par_iter()
            .map(|selected| prepare(selected.case, asked, &settings))
            .collect();
        let cases = cases.into_iter().collect::<Result<Vec<_>, _>>()?;

        let phases = match settings.hand_in {
            HandIn::Phases => choose_phases(asked, &cases)?,
            HandIn::Language => vec![Phase::Exec],
        };
        let phases = share_points(&phases, &settings)?;
        let outline = Outline {
            title,
            max_score: hundredths(phases.iter().map(|phase| phase.max_score).sum()),
            phases,
            cases: outlines,
        };
        Ok(Self {
            folder: home.folder,
            handout,
            settings,
            outline,
            cases,
        })
    }

    /// The cases that count for `phase`. There is at least one for each phase of the outline.
    pub fn cases_for(&self, phase: Phase) -> Vec<(&CaseOutline, &Prepared)> {
        let cases = self.outline.cases.iter().zip(&self.cases);
        // A language is marked as a whole, so what it must reject counts too.
        let is_whole = self.settings.hand_in == HandIn::Language;
        cases
            .filter(|(_, prepared)| is_whole || prepared.reference.counts_for(phase))
            .collect()
    }

    /// How many answers each student is asked for.
    pub fn answer_count(&self) -> usize {
        let phases = self.outline.phases.iter();
        phases.map(|share| self.cases_for(share.phase).len()).sum()
    }

    /// The files of a user's own language, whose templates are the answer to `rpn`.
    pub fn language_files(&self) -> &[PathBuf] {
        let first = self.cases.first();
        first.map_or(&[], |prepared| &prepared.case.language.paths)
    }
}

/// The assignment's own folder comes first, so that marks do not depend on the working folder.
fn language_beside(root: &Path, name: &str) -> Result<Language, Error> {
    if builtin::named(name).is_some() {
        return Language::find(name);
    }
    let mut language = Language::find(&path_as_typed(&root.join(name)))?;
    // The name stands in the files that students' phases get.
    language.name = name.to_owned();
    Ok(language)
}

fn outline_cases(selected: &[Selected], hidden_visibility: Visibility) -> Vec<CaseOutline> {
    let mut hidden_count = 0;
    let outline = |case: &Selected| {
        let (label, visibility) = if case.is_hidden {
            hidden_count += 1;
            (format!("hidden case {hidden_count}"), hidden_visibility)
        } else {
            (case.name.clone(), Visibility::Visible)
        };
        CaseOutline {
            name: case.name.clone(),
            label,
            visibility,
        }
    };
    selected.iter().map(outline).collect()
}

fn prepare(case: Case, asked: Option<&[Phase]>, settings: &Settings) -> Result<Prepared, Error> {
    let reference = sound_reference(&case, asked, settings).map_err(|cause| {
        let message = format!("`{}` cannot be a case", path_as_typed(&case.program));
        Error::new(BAD_CASE, message).and(cause)
    })?;
    Ok(Prepared { case, reference })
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
    reference.require_stated_result(case)?;
    reference.require_repeatable(case)?;
    if settings.hand_in == HandIn::Language {
        reference.require_no_files()?;
    }
    Ok(reference)
}

/// The names of a language's tokens, rules and labels are its author's, so only runs compare.
fn refuse_other_phases(asked: Option<&[Phase]>) -> Result<(), Error> {
    if asked.is_none_or(|asked| asked == [Phase::Exec]) {
        return Ok(());
    }
    let message = "a language that is handed in is marked by its runs, which is `exec` alone";
    let hint = "leave out `phases` and `--phases`";
    Err(Diagnostic::new("bad-phases", message).hint(hint).into())
}

/// The phases that were asked for, or else all that some case reaches.
fn choose_phases(asked: Option<&[Phase]>, cases: &[Prepared]) -> Result<Vec<Phase>, Error> {
    let is_reached = |phase: &Phase| cases.iter().any(|case| case.reference.counts_for(*phase));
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
    if total == 0.0 || hundredths(settings.max_score) == 0.0 {
        let hint = "give `max_score` above 0, and grade a phase whose weight is above 0";
        let fault = Diagnostic::new("no-points", "the assignment has no points to give");
        return Err(fault.hint(hint).into());
    }
    let (mut weight, mut given) = (0.0, 0.0);
    let share = |&phase: &Phase| {
        weight += settings.weights.of(phase);
        let max_score = hundredths(hundredths(settings.max_score * weight / total) - given);
        given += max_score;
        PhaseOutline { phase, max_score }
    };
    Ok(phases.iter().map(share).collect())
}

fn name_of(root: &Path) -> String {
    let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let name = root.file_name().unwrap_or(UNTITLED.as_ref());
    name.to_string_lossy().into_owned()
}
