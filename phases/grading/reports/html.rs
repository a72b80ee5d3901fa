//! Results go in; a folder comes out, with a page for each student and `index.html` for the class.
//!
//! A student's page stands alone and links to no other, so it can be mailed.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use minijinja::value::{Serde, Value};
use minijinja::{HtmlEscape, context};

use super::overview::{Overview, Tally};
use super::{Report, points, share};
use crate::grader::results::{
    CaseResult, Outline, PhaseResult, StudentResult, Summary, Verdict, title_of,
};
use base::files::destination::{PAGE_SIGNATURE, opening_of};
use base::source::{Error, limits};
use page::{Pages, Template};

pub(super) const INDEX: &str = "index.html";
/// Keeps a student's page apart from the index, and from names that Windows reserves.
const STUDENT_PREFIX: &str = "student-";

const TEMPLATES: [Template; 3] = [
    ("overview.html", include_str!("overview.html")),
    ("student.html", include_str!("student.html")),
    ("reports.css", include_str!("reports.css")),
];

pub(super) struct Html {
    folder: PathBuf,
    title: String,
    pages: Pages,
    file_names: FileNames,
    tally: Tally,
}

impl Html {
    pub fn new(folder: &Path, outline: &Outline) -> Result<Self, Error> {
        let mut pages = Pages::new(&TEMPLATES)?;
        pages.templates().add_filter("points", points);
        pages.templates().add_function("share", share);
        pages
            .templates()
            .add_function("split_at_difference", split_at_difference);
        Ok(Self {
            folder: folder.to_owned(),
            title: outline.title.clone(),
            pages,
            file_names: FileNames::default(),
            tally: Tally::default(),
        })
    }

    /// The pages of students whom this run did not grade.
    fn earlier_pages(&self) -> Result<Vec<String>, Error> {
        let entries =
            fs::read_dir(&self.folder).map_err(|cause| Error::io("read", &self.folder, &cause))?;
        let mut names: Vec<String> = (entries.flatten())
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(|name| name.starts_with(STUDENT_PREFIX))
            .filter(|name| !self.file_names.taken.contains(&name.to_uppercase()))
            .filter(|name| opening_of(&self.folder.join(name)).contains(PAGE_SIGNATURE))
            .collect();
        names.sort();
        Ok(names)
    }
}

impl Report for Html {
    fn add(&mut self, result: &StudentResult) -> Result<(), Error> {
        self.tally.add(result);
        let data = context! {
            assignment => self.title.as_str(),
            student => result.student.as_str(),
            score => result.marks.as_ref().ok().map(|marks| marks.score),
            max_score => result.max_score,
            unmarked => Serde(result.marks.as_ref().err()),
            refusal => Serde(result.refusal()),
            phases => result.phases().iter().map(phase_section).collect::<Value>(),
        };
        // A page of that name may be another student's, from an earlier run, or not ours at all.
        let title = format!("<title>{}: ", HtmlEscape(&result.student));
        let is_free = |name: &str| {
            let opening = opening_of(&self.folder.join(name));
            opening.is_empty() || opening.contains(PAGE_SIGNATURE) && opening.contains(&title)
        };
        let path = self
            .folder
            .join(self.file_names.add(&result.student, is_free));
        self.pages.write(&path, "student.html", data)
    }

    fn finish(&mut self, outline: &Outline, class: &[Summary]) -> Result<(), Error> {
        let overview = Overview::new(outline, class, &self.file_names.in_order, &self.tally);
        let path = self.folder.join(INDEX);
        let data = context! { earlier => self.earlier_pages()?, ..Value::from(Serde(overview)) };
        self.pages.write(&path, "overview.html", data)
    }
}

/// One mistake often fails many cases, so they are grouped by it, the costliest first.
fn phase_section(result: &PhaseResult) -> Value {
    let code = |case: &CaseResult| case.mistake().map(|finding| finding.code);
    let loss = |cases: &[&CaseResult]| -> f64 {
        cases.iter().map(|case| case.max_score - case.score).sum()
    };
    let with = |verdict| {
        result
            .cases
            .iter()
            .filter(move |case| case.verdict == verdict)
    };
    let names = |verdict| with(verdict).map(|case| &*case.name).collect::<Value>();

    let mut faulty: Vec<_> = result
        .cases
        .iter()
        .filter(|case| code(case).is_some())
        .collect();
    faulty.sort_by_key(|case| code(case));
    let mut groups: Vec<_> = faulty
        .chunk_by(|one, next| code(one) == code(next))
        .collect();
    groups.sort_by(|one, other| loss(other).total_cmp(&loss(one)));
    let mistakes = groups.into_iter().map(|cases| {
        context! { title => code(cases[0]).map(title_of), loss => loss(cases), cases => Serde(cases) }
    });
    context! {
        name => result.phase.name(),
        score => result.score,
        max_score => result.max_score,
        is_handed_in => result.is_handed_in,
        case_count => result.cases.len(),
        passed => names(Verdict::Passed),
        missing => names(Verdict::Missing),
        mistakes => mistakes.collect::<Value>(),
        hunted => Serde(&result.hunted),
    }
}

/// `text` in three parts: the words that `other` starts with too, those that differ, and the rest.
fn split_at_difference(text: &str, other: &str) -> Vec<String> {
    let words: Vec<&str> = text.split_inclusive(' ').collect();
    let others: Vec<&str> = other.split_inclusive(' ').collect();
    let is_same = |(one, other): &(&&str, &&str)| one.trim_end() == other.trim_end();
    let start = words.iter().zip(&others).take_while(is_same).count();
    let from_end = words[start..]
        .iter()
        .rev()
        .zip(others[start..].iter().rev());
    let end = words.len() - from_end.take_while(is_same).count();
    let before = words[..start].concat();
    let differing = words[start..end].concat().trim_end().to_owned();
    let after = text[before.len() + differing.len()..].to_owned();
    vec![before, differing, after]
}

/// The names of the students' pages: only letters, digits and `-`, whatever a student is called.
#[derive(Default)]
struct FileNames {
    in_order: Vec<String>,
    /// In capitals, since Windows and macOS take `A` and `a` for the same file.
    taken: HashSet<String>,
}

impl FileNames {
    fn add(&mut self, student: &str, is_free: impl Fn(&str) -> bool) -> String {
        let start: String = student.chars().take(limits::PAGE_NAME).collect();
        let words = start.split(|character: char| !character.is_alphanumeric());
        let stem = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("-");
        let mut name = format!("{STUDENT_PREFIX}{stem}.html");
        let mut copy = 1;
        while !(is_free(&name) && self.taken.insert(name.to_uppercase())) {
            copy += 1;
            name = format!("{STUDENT_PREFIX}{stem}-{copy}.html");
        }
        self.in_order.push(name.clone());
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_words_that_differ_are_set_apart() {
        assert_eq!(
            split_at_difference("a b - c", "b a - c"),
            ["", "a b", " - c"]
        );
        assert_eq!(split_at_difference("1 1 1", "1 1"), ["1 1 ", "1", ""]);
        assert_eq!(split_at_difference("1 1", "1 1 1"), ["1 1", "", ""]);
    }

    #[test]
    fn a_name_cannot_choose_its_file() {
        let mut names = FileNames::default();
        let mut add = |student: &str| names.add(student, |_| true);
        assert_eq!(add("../../index"), "student-index.html");
        assert_eq!(add("Index"), "student-Index-2.html");
        assert_eq!(add("index 2"), "student-index-2-2.html");
        assert_eq!(add("без помилок"), "student-без-помилок.html");
        assert!(add(&"𝔸".repeat(300)).len() < 255);
    }
}
