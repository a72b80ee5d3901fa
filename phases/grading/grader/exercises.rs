//! An assignment of exercises on paper. Each has points of its own, and earns the share of them
//! that is right. The reports show it as a case.

use std::iter::zip;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;

use super::assignment::{Assignment, name_of};
use super::reason::{Reason, costliest};
use super::request::{BAD_CASE, Request, bad_case, is_hidden_folder};
use super::results::{CaseResult, Marks, PhaseResult, SkillResult};
use super::settings::{Points, Settings, Weights};
use super::{Grader, or_refusal, phase_score};
use crate::handout::{CASES, Handout};
use crate::marking::exercises::{Aim, Kind, Task};
use crate::marking::{Mark, Verdict, title_of};
use crate::outline::{CaseOutline, Outline, Part, PhaseOutline, hundredths};
use crate::paths::{entries_of, folded};
use crate::submission::{CaseNames, EXERCISE_ENDING, Entry, HandIn, OwnAnswers, Unmarked};
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Error, Source, limits, path_as_typed};

/// An item of `exercises` in `assignment.ron`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Listed {
    name: String,
    points: Points,
    grammar: Option<PathBuf>,
    #[serde(default)]
    find: Vec<Kind>,
    #[serde(default)]
    rewrite: Vec<Aim>,
    /// In tokens, of the sentences by which a rewritten grammar is compared.
    length: Option<usize>,
    regex: Option<PathBuf>,
}

pub(super) struct Exercise {
    name: String,
    points: f64,
    task: Task,
    /// That of the assignment's own files.
    encoding: Encoding,
}

pub(super) fn open(
    folder: PathBuf,
    mut settings: Settings,
    request: &Request,
) -> Result<Assignment, Error> {
    refuse_settings_of_programs(&settings, request)?;
    refuse_cases(&folder, request)?;
    settings.hand_in = HandIn::Exercises;
    let listed = &settings.exercises;
    let mut case_names = CaseNames::new();
    if let Some(second) = listed
        .iter()
        .find(|it| !case_names.insert(folded(&it.name)))
    {
        let message = format!("two exercises are called {}", quoted(&second.name));
        return Err(fault(&message, "rename one of them"));
    }
    let total: f64 = listed.iter().map(|it| it.points.0).sum();
    let max_score = hundredths(settings.max_score.map_or(total, |Points(most)| most));
    if total == 0.0 || max_score == 0.0 {
        let fault = Diagnostic::new("no-points", "the assignment has no points to give");
        return Err(fault
            .hint("list `exercises`, each with its `points`")
            .into());
    }
    let open = |listed: &Listed| {
        // The cause may quote an answer, so it stands behind a code that students are not shown.
        listed
            .open(&folder, request, max_score / total)
            .map_err(|cause| {
                let message = format!("{} cannot be an exercise", quoted(&listed.name));
                Error::new(BAD_CASE, message).and(cause)
            })
    };
    let exercises: Vec<_> = listed.iter().map(open).try_collect()?;
    let names = exercises.iter().map(|exercise| &exercise.name);
    let phase = Part::Exercises;
    Ok(Assignment {
        handout: Handout::of(&folder, [].into_iter()),
        case_names,
        outline: Outline {
            title: settings.title.clone().unwrap_or_else(|| name_of(&folder)),
            max_score,
            phases: vec![PhaseOutline { phase, max_score }],
            cases: names.cloned().map(CaseOutline::visible).collect(),
        },
        cases: Vec::new(),
        rubrics: Vec::new(),
        exercises,
        folder,
        settings,
    })
}

/// The class would be marked without them. Other folders may be students'.
fn refuse_cases(folder: &Path, request: &Request) -> Result<(), Error> {
    let project = request.project(folder)?;
    let files = ["", CASES]
        .into_iter()
        .flat_map(|it| entries_of(&folder.join(it)));
    let Some(program) = files.filter(|it| it.is_file() && project.knows(it)).min() else {
        return Ok(());
    };
    let program = path_as_typed(&program);
    let message = format!("`{program}` is a program, and this assignment has `exercises`");
    let hint = "move it to another folder; programs need an assignment of their own";
    Err(bad_case(message, hint))
}

/// A setting that could have no effect must not seem to have one.
fn refuse_settings_of_programs(settings: &Settings, request: &Request) -> Result<(), Error> {
    let given = [
        (
            "hand_in",
            matches!(settings.hand_in, HandIn::Program | HandIn::Language),
        ),
        (
            "language",
            settings.language.is_some() || request.language.is_some(),
        ),
        (
            "phases",
            settings.phases.is_some() || request.phases.is_some(),
        ),
        ("weights", settings.weights != Weights::default()),
        ("all_or_nothing", settings.all_or_nothing),
        ("hidden", !settings.hidden.is_empty()),
    ];
    let Some((field, _)) = given.iter().find(|(_, is_given)| *is_given) else {
        return Ok(());
    };
    let message = format!("`{field}` is for programs, and this assignment has `exercises`");
    Err(fault(
        &message,
        "leave it out; programs need an assignment of their own",
    ))
}

fn fault(message: &str, hint: &str) -> Error {
    Diagnostic::new("bad-exercise", message).hint(hint).into()
}

impl Listed {
    fn open(&self, folder: &Path, request: &Request, scale: f64) -> Result<Exercise, Error> {
        let name = self.name.clone();
        let is_forbidden = |sign| r#"/\:*?"<>|"#.contains(sign);
        if name.is_empty() || name.contains(is_forbidden) || name.ends_with(EXERCISE_ENDING) {
            return Err(fault(
                "its name must be that of a file, less the extension",
                "the answer to `sets` is `sets.txt`",
            ));
        }
        let read = |path: &Path| {
            Source::open_within(&folder.join(path), request.encoding, limits::LANGUAGE_FILE)
        };
        let (finds, rewrites) = (!self.find.is_empty(), !self.rewrite.is_empty());
        let task = match (&self.grammar, finds, rewrites, self.length, &self.regex) {
            (Some(grammar), true, false, None, None) => Task::entries(read(grammar)?, &self.find)?,
            (Some(grammar), false, true, length, None) => {
                Task::rewriting(read(grammar)?, &self.rewrite, length)?
            }
            (None, false, false, None, Some(answer)) if answer.iter().any(is_hidden_folder) => {
                Task::regex(&read(answer)?)?
            }
            (None, false, false, None, Some(_)) => {
                let message = "`regex` names the file of the answer, which lies in the handout";
                let hint = "put it in a folder named `hidden`, which students do not get";
                return Err(Diagnostic::new("answer-in-handout", message)
                    .hint(hint)
                    .into());
            }
            _ => {
                let hint =
                    "give `grammar` and `find`, or `grammar` and `rewrite`, or `regex` alone";
                return Err(fault("it must ask for one thing", hint));
            }
        };
        let named = || Encoding::named_for(&folder.join(&name));
        Ok(Exercise {
            encoding: request.encoding.map_or_else(named, Ok)?.of_strings(),
            points: self.points.0 * scale,
            name,
            task,
        })
    }
}

impl Exercise {
    pub fn file_name(&self) -> String {
        format!("{}{EXERCISE_ENDING}", self.name)
    }
}

impl Grader<'_> {
    pub(super) fn grade_exercises(&self, entry: &Entry) -> Result<Marks, Unmarked> {
        let Assignment {
            outline, exercises, ..
        } = self.assignment;
        let (asked, mut notes) = (self.assignment.asked(), Vec::new());
        let (answers, refusal) =
            or_refusal(OwnAnswers::open(entry, &asked, self.sandbox, &mut notes))?;
        let (mut skills, mut cases) = (Vec::new(), Vec::new());
        for (it, case) in zip(exercises, &outline.cases) {
            let mark = match &answers {
                Some(answers) => answers.mark(&it.file_name(), &it.task, it.encoding)?,
                None => Mark::unanswered(Verdict::Missing, None),
            };
            skills.push(SkillResult {
                is_lacking: mark.score < 1.0,
                ..SkillResult::new(&it.name, it.points, [(mark.score, "right")].iter())
            });
            cases.push(CaseResult::new(case, mark));
            (self.on_progress)();
        }
        let score = phase_score(&skills, outline.max_score);
        let result = PhaseResult {
            phase: Part::Exercises,
            score,
            max_score: outline.max_score,
            is_handed_in: answers.is_some(),
            reason: main_reason(&cases, &skills),
            skills,
            cases,
            hunted: None,
        };
        Ok(Marks {
            score,
            refusal,
            warning: None,
            notes,
            phases: vec![result],
        })
    }
}

/// What went wrong in the exercise that lost the most points.
fn main_reason(cases: &[CaseResult], rows: &[SkillResult]) -> Option<Reason> {
    let failed = zip(cases, rows).filter(|(_, row)| row.is_lacking);
    costliest(failed.map(|(case, row)| {
        Reason {
            phase: Some(Part::Exercises),
            title: case
                .mistake()
                .map_or("An answer is missing", |it| title_of(it.code)),
            cost: hundredths(row.max_score - row.score),
            example: case
                .mistake()
                .map(|it| (case.name.clone(), it.message.clone())),
        }
    }))
}
