//! A folder of pages: one for each student, and `index.html` for the class.
//!
//! A student's page stands alone and links to no other, so it can be mailed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::iter::zip;
use std::path::Path;

use itertools::Itertools;
use minijinja::value::{Serde, Value};
use minijinja::{HtmlEscape, context};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::feedback::{points, share};
use super::overview::{self, Tally};
use super::targets::INDEX;
use crate::grader::results::{About, PhaseResult, StudentResult, Summary};
use crate::marking::{Verdict, title_of};
use crate::outline::Outline;
use crate::paths::{entries_of, name_of};
use base::files::destination::{PAGE_SIGNATURE, opening_of};
use base::source::{Error, limits};
use page::{Pages, Template};

/// Keeps a student's page apart from the index, and from names that Windows reserves.
const STUDENT_PREFIX: &str = "student-";

const TEMPLATES: [Template; 4] = [
    ("overview.html", include_str!("overview.html")),
    ("student.html", include_str!("student.html")),
    ("sort.js", include_str!("sort.js")),
    ("reports.css", include_str!("reports.css")),
];

pub(super) struct Html<'a> {
    folder: &'a Path,
    outline: &'a Outline,
    pages: Pages,
    file_names: FileNames,
    tally: Tally,
}

impl<'a> Html<'a> {
    pub fn new(folder: &'a Path, outline: &'a Outline) -> Result<Self, Error> {
        let mut pages = Pages::new(&TEMPLATES)?;
        let templates = pages.templates();
        templates.add_filter("points", points);
        templates.add_function("share", share);
        templates.add_function("split_at_difference", split_at_difference);
        Ok(Self {
            folder,
            outline,
            pages,
            file_names: FileNames::default(),
            tally: Tally::default(),
        })
    }

    pub fn add(&mut self, result: &StudentResult) -> Result<(), Error> {
        self.tally.add(result);
        let About {
            id,
            variant,
            is_late,
            ..
        } = &result.about;
        // With the id, a page never passes to a namesake, whoever is graded first.
        let suffix = format!(" ({id})");
        let owner = match id.is_empty() || *id == result.student {
            true => result.student.clone(),
            false => result.student.trim_end_matches(&suffix).to_owned() + &suffix,
        };
        let data = context! {
            owner => owner.as_str(),
            id => id.as_str(),
            variant => variant.as_str(),
            is_late => *is_late,
            notes => Serde(result.notes()),
            reason => Serde(result.main_reason()),
            assignment => self.outline.title.as_str(),
            student => result.student.as_str(),
            score => result.score(),
            max_score => self.outline.max_score,
            unmarked => Serde(result.marks.as_ref().err()),
            refusal => Serde(result.refusal()),
            warning => result.warning(),
            phases => result.phases().iter().map(phase_section).collect::<Value>(),
        };
        // A page of that name may be another student's, from an earlier run, or not ours at all.
        let title = format!("<title>{}: ", HtmlEscape(&owner));
        let is_free = |name: &str| {
            let opening = opening_of(&self.folder.join(name));
            opening.is_empty() || opening.contains(PAGE_SIGNATURE) && opening.contains(&title)
        };
        let name = self.file_names.add(&owner, is_free);
        let path = self.folder.join(name);
        self.pages.write(&path, "student.html", data)
    }

    /// `class` has a summary for each call of `add`, in the same order.
    pub fn finish(
        self,
        class: &[Summary],
        absent: &[(String, About)],
        strays: &[String],
    ) -> Result<(), Error> {
        // The pages of students whom this run did not grade.
        let earlier = entries_of(self.folder)
            .map(|path| name_of(&path).into_owned())
            .filter(|name| name.starts_with(STUDENT_PREFIX))
            .filter(|name| !self.file_names.taken.contains(&name.to_uppercase()))
            .filter(|name| opening_of(&self.folder.join(name)).contains(PAGE_SIGNATURE));
        let data = context! {
            absent => Serde(absent),
            strays => Serde(strays),
            earlier => earlier.sorted().collect_vec(),
            pages => self.file_names.in_order,
            ..overview::figures(self.outline, class, self.tally)
        };
        let path = self.folder.join(INDEX);
        self.pages.write(&path, "overview.html", data)
    }
}

/// One mistake often fails many cases, so they are grouped by it, the commonest first.
fn phase_section(result: &PhaseResult) -> Value {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for case in &result.cases {
        if let Some(mistake) = case.mistake() {
            groups.entry(mistake.code).or_default().push(case);
        }
    }
    let mistakes = (groups.into_iter())
        .sorted_by_key(|(_, cases)| Reverse(cases.len()))
        .map(|(code, cases)| context! { title => title_of(code), cases => Serde(cases) });
    let names = |verdict| {
        let cases = result.cases.iter().filter(|case| case.verdict == verdict);
        cases.map(|case| &*case.name).collect::<Value>()
    };
    context! {
        name => result.phase.name(),
        score => result.score,
        max_score => result.max_score,
        is_handed_in => result.is_handed_in,
        skills => Serde(&result.skills),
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
    let from_end = zip(words[start..].iter().rev(), others[start..].iter().rev());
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
        // Composed, since macOS takes both forms of `й` for the same file.
        let start: String = student.nfc().take(limits::PAGE_NAME).collect();
        let words = start.split(|it: char| !it.is_alphanumeric() && !is_combining_mark(it));
        let stem = words.filter(|word| !word.is_empty()).join("-");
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
        assert_eq!(add("Андрій"), "student-Андрій.html");
        assert_eq!(add("Андріи\u{306}"), "student-Андрій-2.html");
        assert_eq!(add("लक्ष्मी (7)"), "student-लक्ष्मी-7.html");
        assert!(add(&"𝔸".repeat(300)).len() < 255);
    }
}
