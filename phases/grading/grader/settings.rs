//! The fields of `assignment.ron`, each checked as it is read.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Deserializer, de};

use super::exercises::Listed;
use crate::marking::{Strictness, skills};
use crate::outline::Visibility;
use crate::sandbox::Limits;
use crate::submission::HandIn;
use base::source::{Error, Phase, Source, limits, read_ron};

/// Every field is optional, and so is the file.
///
/// ```ron
/// (
///     title: "Lab 2: the parser",
///     language: "z99",
///     hand_in: "phases",
///     phases: ["lex", "parse"],
///     max_score: 100,
///     weights: (lex: 1, parse: 3, skills: {"precedence": 4}, cases: {"long-*": 2}),
///     hidden: ["cases/extra", "secret-*"],
///     hidden_visibility: "after_published",
///     limits: (seconds: 5),
///     strictness: (positions: true),
/// )
/// ```
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The folder's name, unless given.
    pub title: Option<String>,
    /// A built-in name, or a path from the assignment's folder.
    pub language: Option<String>,
    pub hand_in: HandIn,
    /// All that some case reaches, unless given.
    pub phases: Option<Vec<Phase>>,
    pub(super) max_score: Option<Points>,
    pub weights: Weights,
    /// Whether each case earns all its points or none, in place of marks by skill.
    pub all_or_nothing: bool,
    /// Names of cases or of folders of cases, in which `*` stands for any text. A folder
    /// named `hidden` need not be listed.
    pub hidden: Vec<String>,
    #[serde(deserialize_with = "not_visible")]
    hidden_visibility: Option<Visibility>,
    pub limits: Limits,
    pub strictness: Strictness,
    /// Homework on paper, in place of programs.
    pub(super) exercises: Vec<Listed>,
}

/// The graded phases share the points in these proportions, and so do the skills of a phase.
#[derive(Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Weights {
    lex: Option<Points>,
    parse: Option<Points>,
    rpn: Option<Points>,
    exec: Option<Points>,
    /// By name. A last `*` stands for any text.
    skills: BTreeMap<String, Points>,
    /// By patterns, as in `hidden`.
    cases: BTreeMap<String, Points>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Points(pub f64);

impl Settings {
    pub fn read(file: &Path) -> Result<Self, Error> {
        read_ron(&Source::open_within(file, None, limits::SETTINGS_FILE)?)
    }

    pub fn max_score(&self) -> f64 {
        self.max_score.map_or(100.0, |Points(points)| points)
    }

    pub fn hidden_visibility(&self) -> Visibility {
        self.hidden_visibility.unwrap_or(Visibility::AfterPublished)
    }
}

impl Weights {
    pub fn of(&self, phase: Phase) -> f64 {
        [self.lex, self.parse, self.rpn, self.exec][phase as usize]
            .map_or(1.0, |Points(weight)| weight)
    }

    pub fn of_skill(&self, skill: &str) -> f64 {
        most_specific(&self.skills, |pattern| names_skill(pattern, skill))
            .unwrap_or(skills::default_weight(skill))
    }

    pub fn of_case(&self, is_listed: impl Fn(&str) -> bool) -> f64 {
        most_specific(&self.cases, is_listed).unwrap_or(1.0)
    }

    pub fn case_patterns(&self) -> impl Iterator<Item = &String> {
        self.cases.keys()
    }

    /// A pattern that names none of `skills`.
    pub fn unknown_skill(&self, skills: &[&str]) -> Option<&String> {
        (self.skills.keys()).find(|pattern| !skills.iter().any(|skill| names_skill(pattern, skill)))
    }
}

/// The weight of the longest pattern that matches.
fn most_specific(
    weights: &BTreeMap<String, Points>,
    matches: impl Fn(&str) -> bool,
) -> Option<f64> {
    let matching = weights.iter().filter(|(pattern, _)| matches(pattern));
    let longest = matching.max_by_key(|(pattern, _)| pattern.len());
    longest.map(|(_, Points(weight))| *weight)
}

/// A skill may itself end in `*`, so `word *` names that one alone, and `word*` all words.
fn names_skill(pattern: &str, skill: &str) -> bool {
    let start = pattern
        .strip_suffix('*')
        .filter(|start| !start.ends_with([' ', '*']));
    pattern == skill || start.is_some_and(|start| skill.starts_with(start))
}

impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let (number, most) = (f64::deserialize(from)?, limits::POINTS);
        if (0.0..=most).contains(&number) {
            return Ok(Self(number));
        }
        let message = format!("expected a number from 0 to {most}, found {number}");
        Err(de::Error::custom(message))
    }
}

fn not_visible<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Visibility>, D::Error> {
    match Visibility::deserialize(from)? {
        Visibility::Visible => Err(de::Error::custom("to show a case, take it out of `hidden`")),
        visibility => Ok(Some(visibility)),
    }
}
