//! An assignment's `assignment.ron` goes in; its [`Settings`] come out, checked.

use std::path::Path;

use serde::{Deserialize, Deserializer, de};

use super::results::Visibility;
use crate::marking::Strictness;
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
///     weights: (lex: 1, parse: 3),
///     hidden: ["cases/extra", "secret-*"],
///     hidden_visibility: "after_published",
///     limits: (seconds: 5),
///     strictness: (positions: true),
/// )
/// ```
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The folder's name, unless given.
    pub title: Option<String>,
    /// A built-in name, or a path from the assignment's folder.
    pub language: Option<String>,
    pub hand_in: HandIn,
    /// All that some case reaches, unless given.
    pub phases: Option<Vec<Phase>>,
    #[serde(deserialize_with = "points")]
    pub max_score: f64,
    pub weights: Weights,
    /// Names of cases or of folders of cases, in which `*` stands for any text. A folder
    /// named `hidden` need not be listed.
    pub hidden: Vec<String>,
    #[serde(deserialize_with = "not_visible")]
    pub hidden_visibility: Visibility,
    pub limits: Limits,
    pub strictness: Strictness,
}

/// The graded phases share the points in these proportions.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Weights {
    #[serde(deserialize_with = "points")]
    lex: f64,
    #[serde(deserialize_with = "points")]
    parse: f64,
    #[serde(deserialize_with = "points")]
    rpn: f64,
    #[serde(deserialize_with = "points")]
    exec: f64,
}

impl Settings {
    pub fn read(file: &Path) -> Result<Self, Error> {
        read_ron(&Source::open_within(file, None, limits::SETTINGS_FILE)?)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            title: None,
            language: None,
            hand_in: HandIn::Phases,
            phases: None,
            max_score: 100.0,
            weights: Weights::default(),
            hidden: Vec::new(),
            hidden_visibility: Visibility::AfterPublished,
            limits: Limits::default(),
            strictness: Strictness::default(),
        }
    }
}

impl Weights {
    pub fn of(&self, phase: Phase) -> f64 {
        [self.lex, self.parse, self.rpn, self.exec][phase as usize]
    }
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            lex: 1.0,
            parse: 1.0,
            rpn: 1.0,
            exec: 1.0,
        }
    }
}

fn points<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    let (number, most) = (f64::deserialize(from)?, limits::POINTS);
    if (0.0..=most).contains(&number) {
        return Ok(number);
    }
    Err(de::Error::custom(format!(
        "expected a number from 0 to {most}, found {number}"
    )))
}

fn not_visible<'de, D: Deserializer<'de>>(from: D) -> Result<Visibility, D::Error> {
    let visibility = Some(Visibility::deserialize(from)?).filter(|when| when.is_hidden());
    visibility.ok_or_else(|| de::Error::custom("to show a case, take it out of `hidden`"))
}
