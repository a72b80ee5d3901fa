//! A class's summaries go in; the figures of its overview page come out.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::share;
use crate::grader::results::{CaseOutline, Outline, StudentResult, Summary, Verdict, title_of};
use crate::submission::Unmarked;
use base::source::{Phase, limits};

/// Bars in the chart of scores.
const BANDS: usize = 10;

#[derive(Serialize)]
pub(super) struct Overview<'a> {
    outline: &'a Outline,
    students: Vec<Student<'a>>,
    /// How many have a mark. The figures are of these alone.
    marked: usize,
    mean: f64,
    median: f64,
    full_marks: usize,
    phase_means: Vec<f64>,
    /// How many students scored within each tenth of the points. Full marks are in the last.
    bands: [usize; BANDS],
    mistakes: Vec<Mistake>,
    hardest: Vec<HardCase<'a>>,
}

#[derive(Serialize)]
struct Student<'a> {
    name: &'a str,
    page: &'a str,
    score: Option<f64>,
    unmarked: Option<&'a Unmarked>,
    phase_scores: &'a [f64],
    refusal: Option<&'a str>,
}

#[derive(Serialize)]
struct Mistake {
    phase: Phase,
    title: &'static str,
    /// Places in [`Overview::students`].
    students: Vec<usize>,
}

#[derive(Serialize)]
struct HardCase<'a> {
    phase: Phase,
    case: &'a CaseOutline,
    attempts: Attempts,
}

/// How each case went for those who handed its phase in, by phase and label.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<(Phase, String), Attempts>);

#[derive(Clone, Copy, Default, Serialize)]
struct Attempts {
    all: usize,
    failed: usize,
}

impl<'a> Overview<'a> {
    /// `pages` has the file name of each student's page.
    pub fn new(
        outline: &'a Outline,
        class: &'a [Summary],
        pages: &'a [String],
        tally: &Tally,
    ) -> Self {
        let mut scores: Vec<f64> = class
            .iter()
            .flat_map(|student| &student.score)
            .copied()
            .collect();
        scores.sort_by(f64::total_cmp);
        let mut bands = [0; BANDS];
        for score in &scores {
            let band = share(score * BANDS as f64, outline.max_score) as usize;
            bands[band.min(BANDS - 1)] += 1;
        }
        let mean = |sum| share(sum, scores.len() as f64);
        let phase_mean = |phase: usize| {
            mean(
                class
                    .iter()
                    .filter_map(|student| student.phase_scores.get(phase))
                    .sum(),
            )
        };
        let students = class.iter().zip(pages).map(|(student, page)| Student {
            name: &student.student,
            page,
            score: student.score.as_ref().ok().copied(),
            unmarked: student.score.as_ref().err(),
            phase_scores: &student.phase_scores,
            refusal: student.refusal.as_deref(),
        });
        Self {
            outline,
            students: students.collect(),
            marked: scores.len(),
            mean: mean(scores.iter().sum()),
            median: median(&scores),
            full_marks: scores
                .iter()
                .filter(|&&score| score >= outline.max_score)
                .count(),
            phase_means: (0..outline.phases.len()).map(phase_mean).collect(),
            bands,
            mistakes: commonest_mistakes(class),
            hardest: tally.hardest(outline),
        }
    }
}

fn median(sorted: &[f64]) -> f64 {
    match sorted.len() {
        0 => 0.0,
        count => sorted[(count - 1) / 2].midpoint(sorted[count / 2]),
    }
}

fn commonest_mistakes(class: &[Summary]) -> Vec<Mistake> {
    let mut makers: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (place, student) in class.iter().enumerate() {
        for &mistake in &student.mistakes {
            makers.entry(mistake).or_default().push(place);
        }
    }
    let mistakes = makers.into_iter().map(|((phase, code), students)| Mistake {
        phase,
        title: title_of(code),
        students,
    });
    let mut mistakes: Vec<_> = mistakes.collect();
    mistakes.sort_by_key(|mistake| Reverse(mistake.students.len()));
    mistakes
}

impl Tally {
    pub fn add(&mut self, result: &StudentResult) {
        for phase in result.phases().iter().filter(|phase| phase.is_handed_in) {
            for case in &phase.cases {
                let attempts = self.0.entry((phase.phase, case.name.clone())).or_default();
                attempts.all += 1;
                attempts.failed += usize::from(case.verdict != Verdict::Passed);
            }
        }
    }

    fn hardest<'a>(&self, outline: &'a Outline) -> Vec<HardCase<'a>> {
        let mut failed: Vec<_> = self
            .0
            .iter()
            .filter(|(_, tried)| tried.failed > 0)
            .collect();
        failed.sort_by_key(|(_, attempts)| Reverse(attempts.failed));
        let hardest = failed
            .into_iter()
            .filter_map(|((phase, label), &attempts)| {
                Some(HardCase {
                    phase: *phase,
                    case: outline.cases.iter().find(|case| case.label == *label)?,
                    attempts,
                })
            });
        hardest.take(limits::HARDEST_CASES).collect()
    }
}
