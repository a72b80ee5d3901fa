//! Calls the roll: finds each submission's student in the roster, and who has handed in nothing.
//!
//! Where there is a doubt nobody is chosen, since a mark in the wrong row would go unnoticed.

use std::iter::zip;

use super::keys::{Key, letters_of, whole_number};
use super::{Roster, Site};
use crate::grader::Variants;
use crate::grader::results::{About, StudentResult};
use crate::submission::{Cause, Entry, Unmarked};
use base::source::names::{one_of, quoted};

/// Namesakes that a message lists.
const SHOWN_STUDENTS: usize = 5;

/// A class, divided for grading.
pub struct Roll {
    /// For each variant, its submissions and their students' places in the roster.
    pub groups: Vec<(Vec<Entry>, Vec<Option<usize>>)>,
    /// The submissions whose student or variant is unknown.
    pub unmarked: Vec<StudentResult>,
    /// Those who have no submission, in the roster's order.
    pub absent: Vec<(String, About)>,
}

impl Roll {
    pub fn call(roster: &Roster, entries: Vec<Entry>, variants: &Variants) -> Self {
        let mut roll = Self {
            groups: Vec::from_iter(variants.all.iter().map(|_| Default::default())),
            unmarked: Vec::new(),
            absent: Vec::new(),
        };
        if roster.students.is_empty() {
            let places = vec![None; entries.len()];
            roll.groups = vec![(entries, places)];
            return roll;
        }
        let found = Vec::from_iter(entries.iter().map(|entry| roster.find(entry)));
        let mut claims = vec![Vec::new(); roster.students.len()];
        for (entry, found) in zip(&entries, &found) {
            if let &Ok(place) = found {
                claims[place].push(quoted(&entry.student));
            }
        }
        let about = |place: Option<usize>| {
            let mut about = About::default();
            roster.describe(place, &mut about);
            let variant = place.and_then(|place| variants.of(&roster.students[place]));
            about.variant = variant.map_or("", |it| &variants.all[it].name).to_owned();
            about
        };
        for (mut entry, found) in zip(entries, found) {
            let mut about = about(found.as_ref().ok().copied());
            let found = found.and_then(|place| match &claims[place][..] {
                [one, other, ..] => Err(format!("both {one} and {other} fit one student")),
                _ => Ok(&roster.students[place]),
            });
            let unmarked = match found {
                Ok(student) => {
                    // The name on a download says more than a bare id.
                    if student.name != student.id || entry.site_id.is_none() {
                        entry.student = student.name.clone();
                    }
                    if let Some(variant) = variants.of(student) {
                        let (entries, places) = &mut roll.groups[variant];
                        entries.push(entry);
                        places.push(about.place);
                        continue;
                    }
                    Unmarked::new(Cause::NoVariant, "the roster gives this student no variant")
                }
                Err(doubt) => {
                    about.private_notes.push(doubt);
                    Unmarked::new(Cause::Unmatched, "it could not be matched with the roster")
                }
            };
            about.is_late = entry.is_late;
            roll.unmarked.push(StudentResult {
                student: entry.student,
                about,
                marks: Err(unmarked),
            });
        }
        for (place, student) in roster.students.iter().enumerate() {
            // Canvas lists the account with which an instructor sees a student's view.
            let is_nobody =
                roster.site == Some(Site::Canvas) && letters_of(&student.name) == "studenttest";
            if claims[place].is_empty() && !is_nobody {
                roll.absent.push((student.name.clone(), about(Some(place))));
            }
        }
        roll
    }
}

impl Roster {
    /// The student's place, or else the doubt.
    fn find(&self, entry: &Entry) -> Result<usize, String> {
        let by_name = self.index.bearers(&Key::sought(without_number(entry)));
        let students = match (&entry.site_id, self.site) {
            // The sheet has everyone's id, so one who is not in it is at best a namesake.
            (Some(id), Some(_)) => match self.index.bearers(&[Key::site(id)]) {
                [] => return Err(format!("the roster has no id {}", quoted(id))),
                students => students,
            },
            // These ids need not be the site's, so the name must not point elsewhere.
            (Some(id), None) => match self.index.bearers(&[Key::id(id)]) {
                by_id @ [place] if by_name.is_empty() || by_name.binary_search(place).is_ok() => {
                    by_id
                }
                &[place] => {
                    let (id, name) = (quoted(id), quoted(&self.students[place].name));
                    return Err(format!("the roster gives the id {id} to {name}"));
                }
                _ => by_name,
            },
            (None, _) => by_name,
        };
        match students {
            &[place] => Ok(place),
            [] => Err("the roster has nobody of this name, id or e-mail".to_owned()),
            _ => {
                let shown = students.iter().take(SHOWN_STUDENTS);
                let names = one_of(shown.map(|&place| quoted(&self.students[place].name)));
                let cure = match &entry.site_id {
                    Some(id) => format!("give the right one the id {}", quoted(id)),
                    None => "name it by the student's id or e-mail".to_owned(),
                };
                Err(format!("it may be {names}; {cure}"))
            }
        }
    }
}

/// The name without the `(123456)` that sets it apart from a namesake's.
fn without_number(entry: &Entry) -> &str {
    let parts = (entry.student.strip_suffix(')')).and_then(|rest| rest.rsplit_once(" ("));
    let numbered = parts.filter(|(_, number)| whole_number(number).is_some());
    numbered.map_or(&entry.student, |(name, _)| name)
}
