//! The figures of a class that its overview page shows.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::zip;

use itertools::Itertools;
use minijinja::context;
use minijinja::value::{Serde, Value};
use serde::Serialize;

use super::feedback::share;
use crate::grader::results::{About, StudentResult, Summary};
use crate::marking::{Verdict, title_of};
use crate::outline::{Outline, Part, within};
use base::source::limits;

/// Bars in the chart of scores.
const BANDS: usize = 10;

/// How each case and each skill went for those who handed its phase in.
#[derive(Default)]
pub(super) struct Tally {
    students: usize,
    /// By phase and label.
    cases: BTreeMap<(Part, String), Attempts>,
    /// By phase and name, so that variants share the skills that they have in common.
    skills: BTreeMap<(Part, String), Lack>,
}

#[derive(Default)]
struct Lack {
    /// How many students were marked on the skill.
    tested: usize,
    /// The place in the class of each who lacks it, and the points that it cost them.
    students: Vec<(usize, f64)>,
}

#[derive(Default, Serialize)]
struct Attempts {
    all: usize,
    failed: usize,
}

/// Only the students who have a mark count in them.
pub(super) fn figures(outline: &Outline, class: &[Summary], tally: Tally) -> Value {
    let scores = class.iter().filter_map(|student| student.score);
    let scores = scores.sorted_by(f64::total_cmp).collect_vec();
    // How many scored within each tenth of the points. Full marks are in the last.
    let mut bands = [0_usize; BANDS];
    for score in &scores {
        let band = share(score * BANDS as f64, outline.max_score) as usize;
        bands[band.min(BANDS - 1)] += 1;
    }
    let mean = |sum| share(sum, scores.len() as f64);
    let mut phase_sums = vec![0.0; outline.phases.len()];
    for student in class {
        zip(&mut phase_sums, &student.phase_scores).for_each(|(sum, score)| *sum += score);
    }
    let median = match scores.len() {
        0 => 0.0,
        count => scores[(count - 1) / 2].midpoint(scores[count / 2]),
    };
    let has = |text: fn(&About) -> &str| class.iter().any(|it| !text(&it.about).is_empty());
    let columns = [
        has(|about| &about.variant).then_some(["variant", "Variant"]),
        has(|about| &about.id).then_some(["id", "Id"]),
        has(|about| &about.email).then_some(["email", "E-mail"]),
    ];
    let has_notes = |Summary { about, notes, .. }: &Summary| {
        about.is_late || !about.private_notes.is_empty() || !notes.is_empty()
    };
    context! {
        columns => Serde(columns.into_iter().flatten().collect_vec()),
        has_notes => class.iter().any(has_notes),
        outline => Serde(outline),
        students => Serde(class),
        marked => scores.len(),
        mean => mean(scores.iter().sum()),
        median => median,
        full_marks => scores.iter().filter(|&&score| score >= outline.max_score).count(),
        phase_means => phase_sums.into_iter().map(mean).collect::<Value>(),
        bands => Serde(bands),
        mistakes => commonest_mistakes(class),
        hardest => tally.hardest(outline),
        skills => tally.costliest_skills(),
    }
}

/// Each has the places in `class` of the students who made it.
fn commonest_mistakes(class: &[Summary]) -> Value {
    let mut makers: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (place, student) in class.iter().enumerate() {
        for &mistake in &student.mistakes {
            makers.entry(mistake).or_default().push(place);
        }
    }
    let commonest = makers
        .into_iter()
        .sorted_by_key(|(_, students)| Reverse(students.len()));
    let rows = commonest.map(|((phase, code), students)| {
        context! { phase => phase.name(), title => title_of(code), students => students }
    });
    rows.collect()
}

impl Tally {
    pub fn add(&mut self, result: &StudentResult) {
        for phase in result.phases().iter().filter(|phase| phase.is_handed_in) {
            for case in &phase.cases {
                let label = within(&result.about.variant, &case.name);
                let attempts = self.cases.entry((phase.phase, label)).or_default();
                attempts.all += 1;
                attempts.failed += usize::from(case.verdict != Verdict::Passed);
            }
            for skill in &phase.skills {
                let lack = self
                    .skills
                    .entry((phase.phase, skill.name.clone()))
                    .or_default();
                lack.tested += 1;
                if skill.is_lacking {
                    lack.students
                        .push((self.students, skill.max_score - skill.score));
                }
            }
        }
        self.students += 1;
    }

    /// Each row is made as the page asks for it, since a template's values take much room.
    fn costliest_skills(mut self) -> Value {
        self.skills.retain(|_, lack| !lack.students.is_empty());
        let cost = |lack: &Lack| lack.students.iter().map(|(_, cost)| cost).sum::<f64>();
        let skills = self.skills.into_iter();
        let skills = skills.sorted_by(|(_, one), (_, other)| cost(other).total_cmp(&cost(one)));
        Value::make_object_iterable(skills.collect_vec(), move |skills| {
            Box::new(skills.iter().map(move |((phase, name), lack)| {
                let students = lack.students.iter();
                let students = students.sorted_by(|one, other| other.1.total_cmp(&one.1));
                context! {
                    phase => phase.name(),
                    name => name.as_str(),
                    tested => lack.tested,
                    cost => cost(lack),
                    students => Serde(students.collect_vec()),
                }
            }))
        })
    }

    fn hardest(&self, outline: &Outline) -> Value {
        let failed = self
            .cases
            .iter()
            .filter(|(_, attempts)| attempts.failed > 0);
        let hardest = failed.sorted_by_key(|(_, attempts)| Reverse(attempts.failed));
        let rows = hardest.map(|((phase, label), attempts)| {
            let case = outline.cases.iter().find(|case| case.label == *label);
            context! { phase => phase.name(), case => Serde(case), attempts => Serde(attempts) }
        });
        rows.take(limits::HARDEST_CASES).collect()
    }
}
