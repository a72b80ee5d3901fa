//! What is known of an assignment before anyone is graded: its phases, its cases and their points.

use std::fmt;

use serde::{Serialize, Serializer};

use base::source::Phase;
use base::source::names::named_enum;

#[derive(Clone, Serialize)]
pub struct Outline {
    pub title: String,
    pub max_score: f64,
    pub phases: Vec<PhaseOutline>,
    /// The hidden ones stand last.
    pub cases: Vec<CaseOutline>,
}

#[derive(Clone, Serialize)]
pub struct PhaseOutline {
    pub phase: Part,
    /// The phase's share of the assignment's points, by its weight.
    pub max_score: f64,
}

/// What has a column of its own in the gradebook.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Phase(Phase),
    /// All the exercises on paper, each of which is reported as a case.
    Exercises,
}

#[derive(Clone, Serialize)]
pub struct CaseOutline {
    /// The `NAME` of the case's answer files. For a hidden case, only the instructor may see it.
    pub name: String,
    /// What a student sees: the name, or `hidden case 3`.
    pub label: String,
    pub visibility: Visibility,
    /// How much it counts in each skill that it tests.
    pub weight: f64,
}

named_enum! {
    /// When Gradescope shows a case's mark. Any but `Visible` makes it a hidden case.
    pub enum Visibility as "visibility" {
        Visible = "visible",
        Hidden = "hidden",
        AfterDueDate = "after_due_date",
        AfterPublished = "after_published",
    }
}

impl Outline {
    /// The phases that programs are marked in.
    pub(crate) fn program_phases(&self) -> impl Iterator<Item = Phase> {
        self.phases.iter().filter_map(|share| match share.phase {
            Part::Phase(phase) => Some(phase),
            Part::Exercises => None,
        })
    }
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Phase(phase) => phase.name(),
            Self::Exercises => "exercises",
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl Serialize for Part {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl CaseOutline {
    pub(crate) fn visible(name: String) -> Self {
        Self {
            label: name.clone(),
            name,
            visibility: Visibility::Visible,
            weight: 1.0,
        }
    }

    /// As the class's reports know it, since variants may have cases of one name.
    pub(crate) fn in_variant(&self, variant: &str) -> Self {
        Self {
            name: within(variant, &self.name),
            label: within(variant, &self.label),
            ..*self
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.visibility != Visibility::Visible
    }
}

pub(crate) fn within(variant: &str, case: &str) -> String {
    match variant {
        "" => case.to_owned(),
        _ => format!("{variant}: {case}"),
    }
}

/// Points as a gradebook shows them.
pub(crate) fn hundredths(points: f64) -> f64 {
    // Adding zero turns -0, which would be printed with its sign, into 0.
    (points * 100.0).round() / 100.0 + 0.0
}
