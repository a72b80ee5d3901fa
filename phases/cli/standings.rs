//! The table of marks that `phasekit grade` prints. A lone student's feedback stands above it.

use std::io;

use base::files::document::Document;
use base::files::table::{Table, printable};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Error, limits};
use grading::grader::Variants;
use grading::grader::results::{About, PhaseResult, StudentResult};
use grading::marking::Verdict;
use grading::outline::Outline;
use grading::reports::{UNMARKED, feedback};

pub(super) struct Standings {
    outline: Outline,
    /// How many variants the roster names.
    variants: usize,
    /// The heading under which a course site's sheet has the marks.
    column: Option<String>,
    pub absent: Vec<(String, About)>,
    /// The groups of students whose submissions have the same bytes.
    pub twins: Vec<Vec<String>>,
    is_for_one: bool,
    feedback: String,
    rows: Vec<Vec<String>>,
    /// Lines that stand below the table.
    notes: Vec<String>,
    total: f64,
    /// Why each unmarked student is so.
    unmarked: Vec<Diagnostic>,
}

impl Standings {
    pub fn new(variants: &Variants, students: usize, column: Option<&str>) -> Self {
        Self {
            outline: variants.outline.clone(),
            variants: variants.all.iter().filter(|it| !it.name.is_empty()).count(),
            column: column.map(quoted),
            absent: Vec::new(),
            twins: Vec::new(),
            is_for_one: students == 1,
            feedback: String::new(),
            rows: Vec::new(),
            notes: Vec::new(),
            total: 0.0,
            unmarked: Vec::new(),
        }
    }

    pub fn add(&mut self, result: &StudentResult) {
        let mut row = vec![result.student.clone()];
        row.extend((self.variants > 0).then(|| result.about.variant.clone()));
        match &result.marks {
            Ok(marks) => {
                if self.is_for_one {
                    let refusal = marks.refusal.as_ref().map(feedback::of_refusal);
                    let phases = marks.phases.iter().flat_map(feedback_on);
                    let graded =
                        || feedback::paragraphs(result.warning().into_iter().chain(phases));
                    self.feedback = refusal.unwrap_or_else(graded);
                }
                let scores = marks.phases.iter().map(|phase| phase.score);
                row.extend(
                    scores
                        .chain([marks.score])
                        .map(|score| format!("{score:.2}")),
                );
                let reason = marks.main_reason();
                row.push(reason.map(|it| it.to_string()).unwrap_or_default());
                self.total += marks.score;
                let named = |note| format!("{}: {note}", result.student);
                self.notes.extend(marks.notes.iter().map(named));
            }
            Err(unmarked) => {
                row.extend(vec![String::new(); self.outline.phases.len() + 1]);
                row.push(UNMARKED.to_owned());
                let message = format!("`{}` is {UNMARKED}: {}", result.student, unmarked.message);
                let fault = Diagnostic::new(unmarked.cause.name(), message);
                let notes = result.about.private_notes.iter();
                self.unmarked.push(notes.fold(fault, Diagnostic::note));
            }
        }
        self.rows.push(row);
    }

    /// An error for each student who is unmarked.
    pub fn into_errors(self) -> impl Iterator<Item = Error> {
        self.unmarked.into_iter().map(Error::from)
    }

    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        if !self.feedback.is_empty() {
            // What a student's program printed must not steer the instructor's terminal.
            let feedback = self.feedback.replace('\t', "    ");
            let lines = feedback.lines().map(|line| printable(line) + "\n");
            document.preformatted(&String::from_iter(lines))?;
        }
        let phases = self.outline.phases.iter().map(|share| share.phase.name());
        let headings = ["student"].into_iter();
        let headings = (headings.chain((self.variants > 0).then_some("variant"))).chain(phases);
        let has_remarks = self
            .rows
            .iter()
            .any(|row| row.last().is_some_and(|remark| !remark.is_empty()));
        let headings: Vec<_> = headings
            .chain(["score"])
            .chain(has_remarks.then_some("note"))
            .collect();
        document.table(&Table::new(&headings, &self.rows))?;
        if !self.notes.is_empty() {
            document.lines(&self.notes)?;
        }
        if !self.twins.is_empty() {
            let note = "note: byte-identical submissions, as right answers may be; to look for plagiarism, use Dolos:";
            let groups = self
                .twins
                .iter()
                .map(|group| format!("  {}", group.join("; ")));
            document.lines([note.to_owned()].into_iter().chain(groups))?;
        }

        let students = counted(self.rows.len(), "student");
        let cases = match self.variants {
            0 => counted(self.outline.cases.len(), "case"),
            variants => counted(variants, "variant"),
        };
        let marked = self.rows.len() - self.unmarked.len();
        let mut figures = Vec::new();
        if marked > 0 {
            let (mean, most) = (self.total / marked as f64, self.outline.max_score);
            let measure = if self.is_for_one { "" } else { "mean " };
            figures.push(format!("{measure}{mean:.2} of {most}"));
        }
        if !self.unmarked.is_empty() {
            figures.push(format!("{} {UNMARKED}", self.unmarked.len()));
        }
        let mut lines = vec![format!("{students}, {cases}: {}", figures.join(", "))];
        if !self.absent.is_empty() {
            let students = counted(self.absent.len(), "student");
            lines.push(format!("{students} handed in nothing:"));
        }
        for (student, About { email, .. }) in &self.absent {
            lines.push(match email.is_empty() {
                true => format!("  {student}"),
                false => format!("  {student} <{email}>"),
            });
        }
        lines.extend((self.column.iter()).map(|it| format!("the marks are in the column {it}")));
        document.lines(lines)
    }
}

/// A paragraph for each of the first cases that did not pass, and one on how the mark adds up.
fn feedback_on(result: &PhaseResult) -> Vec<String> {
    let phase = result.phase;
    if !result.is_handed_in {
        return Vec::new();
    }
    let titled = |title: &str, text: String| {
        let lines = text
            .lines()
            .map(|line| format!("\n  {line}").trim_end_matches(' ').to_owned());
        format!("{phase}: {title}{}", lines.collect::<String>())
    };
    let cases = result.cases.iter();
    let mut failed = cases.filter(|case| case.verdict != Verdict::Passed);
    let shown = failed.by_ref().take(limits::SHOWN_CASES);
    let mut paragraphs: Vec<_> = shown
        .map(|case| titled(&case.name, feedback::of_case(case)))
        .collect();
    if let more @ 1.. = failed.count() {
        let more = counted(more, "more case");
        paragraphs.push(format!(
            "{phase}: {more} did not pass; `--html DIR` shows all"
        ));
    }
    let hunted = result.hunted.iter().map(feedback::of_hunt);
    paragraphs.extend(hunted.map(|text| titled("a generated program", text)));
    if result.score < result.max_score {
        paragraphs.push(titled(
            &feedback::total_of(result),
            feedback::of_skills(result),
        ));
    }
    paragraphs
}
