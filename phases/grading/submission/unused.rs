//! Names the files of a submission that count for nothing, and the name that a near miss was meant
//! to have. A hidden case's name is never offered.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use itertools::{Itertools, iproduct};

use super::Asked;
use super::contents::Contents;
use super::language::{files_of, shallowest_grammar};
use super::manifest::Manifest;
use super::names::{ENDINGS, HandIn, INTERPRETERS, MANIFEST, PLAIN_OUTPUT, WHOLE_PROGRAM};
use super::names::{EXERCISE_ENDING, is_starter, phase_answered_by};
use super::question::Question;
use crate::paths::{folded, folded_name, name_of};
use base::source::names::shortened;
use base::source::{FOLDER_SETTINGS, Phase, limits, path_as_typed};

/// A program may read any file that comes with it, but hardly one of these.
#[rustfmt::skip]
const DOCUMENTS: &[&str] = &[".pdf", ".doc", ".docx", ".odt", ".zip", ".rar", ".7z", ".gz", ".tgz"];

/// What the assignment looks for in one submission.
#[derive(Default)]
struct Wanted {
    /// The folded names of the answer files that are marked.
    answers: HashSet<String>,
    /// The names that may be offered, each with whether the submission lacks such a file.
    names: Vec<(String, bool)>,
}

pub(super) fn notes(contents: &Contents, asked: &Asked) -> Vec<String> {
    let (hand_in, handout) = (asked.hand_in, asked.handout);
    let folder = (contents.folder_of_programs(hand_in)).filter(|_| hand_in != HandIn::Language);
    let mut language = Vec::new();
    let wanted = if hand_in == HandIn::Language {
        let misnamed = contents
            .named(|name| name.contains(".y."))
            .map(|path| path.with_extension(""));
        let grammar = shallowest_grammar(contents)
            .cloned()
            .into_iter()
            .chain(misnamed)
            .next();
        language.extend(grammar.iter().flat_map(|grammar| files_of(grammar)));
        let name = |path: &PathBuf| (name_of(path).into_owned(), !contents.holds(path));
        Wanted {
            names: language.iter().map(name).collect(),
            ..Wanted::default()
        }
    } else if hand_in == HandIn::Exercises {
        let files = asked.exercise_files.iter();
        let name = |name: &String| (name.clone(), contents.called(name).is_empty());
        Wanted {
            answers: files.clone().map(|name| folded(name)).collect(),
            names: files.map(name).collect(),
        }
    } else {
        Wanted::of_phases(contents, hand_in, folder, &asked.questions)
    };
    let is_unused = |path: &&PathBuf| {
        let is_tool_file = path
            .iter()
            .any(|part| part.as_encoded_bytes().starts_with(b"."));
        !(is_tool_file
            || path.ends_with(FOLDER_SETTINGS)
            || language.contains(path)
            || wanted.answers.contains(&folded_name(path))
            || wanted.serves_psm(&folded_name(path))
            || handout.holds(&contents.root.join(path)))
    };
    let may_serve_program = |path: &Path| {
        let name = folded_name(path);
        folder.is_some_and(|folder| match hand_in.is_program(&name) {
            true => path.starts_with(folder) && !is_starter(path, folder),
            false if hand_in.is_work(&name) => name.ends_with(PLAIN_OUTPUT) && !wanted.lacks(&name),
            false => !DOCUMENTS.iter().any(|ending| name.ends_with(ending)),
        })
    };

    let (mut notes, mut others) = (Vec::new(), Vec::new());
    let files = contents
        .paths()
        .chain(&contents.set_aside)
        .filter(is_unused);
    let shallowest_first = files.sorted_by_key(|path| (path.components().count(), *path));
    for (index, path) in shallowest_first.enumerate() {
        let name = folded_name(path);
        let is_compared = index < limits::COMPARED_UNUSED_FILES && !hand_in.is_program(&name);
        match is_compared.then(|| wanted.nearest(&name)).flatten() {
            Some(meant) if notes.len() < limits::SHOWN_UNUSED_FILES => {
                notes.push(format!(
                    "{} was not used: the name that counts is `{meant}`",
                    shown(path)
                ));
            }
            None if may_serve_program(path) && !contents.set_aside.contains(path) => {}
            _ => others.push(path),
        }
    }
    notes.extend(listed("not used", &others));
    notes
}

/// A note that names the first of `files`, if there are any.
pub(super) fn listed(heading: &str, files: &[impl AsRef<Path>]) -> Option<String> {
    let first = files.iter().take(limits::SHOWN_UNUSED_FILES);
    let mut note = format!(
        "{heading}: {}",
        first.map(|file| shown(file.as_ref())).join(", ")
    );
    if let more @ 1.. = files.len().saturating_sub(limits::SHOWN_UNUSED_FILES) {
        note += &format!(" and {more} more");
    }
    (!files.is_empty()).then_some(note)
}

fn shown(path: &Path) -> String {
    format!("`{}`", shortened(&path_as_typed(path), limits::SHOWN_LINE))
}

impl Wanted {
    /// Whether this is the name of a map, or of a function's file, for an answer in PSM.
    fn serves_psm(&self, name: &str) -> bool {
        let of_function = name.split_once('$').filter(|_| name.ends_with(".postfix"));
        let stem = of_function
            .map(|(stem, _)| stem)
            .or(name.strip_suffix(".map"));
        stem.is_some_and(|stem| stem == "psm" || self.answers.contains(&format!("{stem}.postfix")))
    }

    /// `folder` is that of the programs, if there are any.
    fn of_phases(
        contents: &Contents,
        hand_in: HandIn,
        folder: Option<&Path>,
        questions: &[Question],
    ) -> Self {
        let folder = folder.map(|folder| contents.root.join(folder));
        let runs = |phase: Phase| {
            let folder = folder.as_ref()?;
            Manifest::read(folder)
                .ok()?
                .command(hand_in, phase, folder)?
                .ok()
        };
        let phases = questions.iter().map(|question| question.phase).dedup();
        let without_program = Vec::from_iter(phases.filter(|&phase| runs(phase).is_none()));
        let mut wanted = Self::default();
        for question in questions.iter().filter(|_| hand_in == HandIn::Phases) {
            if without_program.contains(&question.phase) {
                wanted.add_answers(contents, question, folder.is_some());
            }
        }
        // A build may make its programs from sources of any name.
        if without_program.is_empty() || !contents.called(MANIFEST).is_empty() {
            return wanted;
        }
        wanted.names.push((MANIFEST.to_owned(), true));
        for (phase, (extension, _)) in iproduct!(without_program, INTERPRETERS) {
            let name = match hand_in {
                HandIn::Program => format!("{WHOLE_PROGRAM}.{extension}"),
                _ => format!("{phase}-phase.{extension}"),
            };
            wanted
                .names
                .push((name.trim_end_matches('.').to_owned(), true));
        }
        wanted
    }

    fn add_answers(&mut self, contents: &Contents, question: &Question, has_programs: bool) {
        let stem = question.case.name.rsplit('/').next().unwrap_or_default();
        let endings = ENDINGS[question.phase as usize].iter();
        let endings = endings.filter(|ending| !has_programs || **ending != PLAIN_OUTPUT);
        let names = Vec::from_iter(endings.map(|ending| format!("{stem}{ending}")));
        self.answers.extend(names.iter().map(|name| folded(name)));
        if !question.case.is_hidden() {
            let is_lacking = names.iter().all(|name| contents.called(name).is_empty());
            self.names
                .extend(names.into_iter().map(|name| (name, is_lacking)));
        }
    }

    /// Whether the case that this `NAME.out` is for has no other answer.
    fn lacks(&self, output: &str) -> bool {
        let run_file = output.replace(PLAIN_OUTPUT, ENDINGS[Phase::Exec as usize][0]);
        (self.names.iter()).any(|(name, is_lacking)| *is_lacking && folded(name) == run_file)
    }

    fn nearest(&self, name: &str) -> Option<&str> {
        // Browsers and file managers add ` (1)` and ` - copy`.
        let name: String = name
            .replace(" copy", "")
            .split(['(', ')'])
            .step_by(2)
            .collect();
        let (own, phase) = (spellings(&name), phase_answered_by(&name));
        let scored = self.names.iter().filter_map(|(wanted, is_lacking)| {
            let folded = folded(wanted);
            if phase.is_some() && phase != phase_answered_by(&folded) {
                return None;
            }
            let forms = spellings(&folded);
            let slips = strsim::osa_distance(&own[0], &forms[0]);
            let allowed = if *is_lacking {
                (forms[0].chars().count() / 4).min(2)
            } else {
                0
            };
            // `p.tokens` and `p.json` are near to `p.tokens.json`, but `p` is near to nothing.
            // And `sets.docx` is near to `sets.txt`.
            let has_telling_stem =
                folded.matches('.').count() > 1 || folded.ends_with(EXERCISE_ENDING);
            let is_shortened = has_telling_stem && own.iter().any(|form| forms[1..].contains(form));
            let distance = match () {
                _ if slips == 0 => 0,
                _ if own.contains(&forms[0]) => 1,
                _ if slips <= allowed => 1 + slips,
                _ if is_shortened && *is_lacking => 4,
                _ => return None,
            };
            Some((distance, wanted.as_str()))
        });
        scored
            .min_by_key(|(distance, _)| *distance)
            .map(|(_, name)| name)
    }
}

/// The letters and digits of a name; then those of the name less each of its extensions in turn.
fn spellings(name: &str) -> Vec<String> {
    let parts = Vec::from_iter(name.split('.'));
    let without = |dropped: usize| {
        let kept = (0..parts.len()).filter(|&index| index == 0 || index != dropped);
        let letters = kept.flat_map(|index| parts[index].chars());
        letters.filter(|letter| letter.is_alphanumeric()).collect()
    };
    (0..parts.len()).map(without).collect()
}
