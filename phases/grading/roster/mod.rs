//! The instructor's list of a class: each student's name, id, e-mail and variant.
//!
//! It may be a course site's own sheet, which then becomes the gradebook.

pub(crate) mod keys;
mod roll;
pub(crate) mod sheet;

use std::collections::HashMap;
use std::path::PathBuf;

use itertools::Itertools;

use crate::grader::results::About;
use crate::paths::folded;
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Error};
use keys::{Index, Key, letters_of};
pub use roll::Roll;
use sheet::{Column, Row, Sheet, fault};

/// Without a file it is empty, and a student is whoever handed something in.
#[derive(Default)]
pub struct Roster {
    /// A site's sheet stands first.
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) site: Option<Site>,
    pub(crate) students: Vec<Student>,
    index: Index,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Site {
    Canvas,
    Moodle,
}

pub(crate) struct Student {
    /// No classmate has the same.
    pub name: String,
    pub id: String,
    pub email: String,
    /// As it was typed. It may be empty.
    pub variant: String,
    /// The sheet and the row that list the student.
    pub origin: (usize, usize),
    /// Those that give the variant.
    variant_origin: (usize, usize),
}

impl Roster {
    /// A further file adds to what is known of each student, or lists further students.
    pub fn read(paths: &[PathBuf], encoding: Option<Encoding>) -> Result<Self, Error> {
        let sheets = paths.iter().map(|path| Sheet::read(path, encoding));
        let mut sheets: Vec<_> = sheets.try_collect()?;
        sheets.sort_by_key(|sheet| Site::of(sheet).is_none());
        if let Some(second) = sheets.get(1).filter(|sheet| Site::of(sheet).is_some()) {
            let message = "two rosters are sheets of a course site, and only one can be filled in";
            return Err(second.error(&second.headings, fault(message)));
        }
        let mut roster = Self {
            site: sheets.first().and_then(Site::of),
            ..Self::default()
        };
        for sheet in sheets {
            roster.add(&sheet)?;
            roster.sheets.push(sheet);
        }
        let bearers = (roster.students.iter()).map(|student| student.name.clone());
        let namesakes = bearers.sorted().dedup_with_count();
        let bearers: HashMap<_, _> = namesakes.map(|(count, name)| (name, count)).collect();
        for (student, number) in roster.students.iter_mut().zip(1..) {
            if bearers[&student.name] > 1 {
                let mark = first_of([&student.id, &student.email, &number.to_string()]);
                student.name += &format!(" ({mark})");
            }
        }
        Ok(roster)
    }

    /// Adds what the roster knows of the student at `place`.
    pub fn describe(&self, place: Option<usize>, about: &mut About) {
        about.place = place;
        if let Some(student) = place.map(|place| &self.students[place]) {
            (about.id, about.email) = (student.id.clone(), student.email.clone());
        }
    }

    pub(crate) fn variant_error(&self, student: &Student, fault: Diagnostic) -> Error {
        let (sheet, row) = student.variant_origin;
        self.sheets[sheet].error(&self.sheets[sheet].rows[row], fault)
    }

    fn add(&mut self, sheet: &Sheet) -> Result<(), Error> {
        let is_of_site = self.site.is_some() && self.sheets.is_empty();
        let mut lines_of_ids = HashMap::new();
        let mut newcomers = Vec::new();
        for (number, row) in sheet.rows.iter().enumerate() {
            let student = Student::read(sheet, row, (self.sheets.len(), number));
            let is_nobody =
                letters_of(&student.name).is_empty() && letters_of(&student.id).is_empty();
            if is_nobody || is_of_site && student.id.is_empty() {
                continue;
            }
            require_sound_id(sheet, row, &student.id, &mut lines_of_ids)?;
            let mut keys = keys_of(sheet, row);
            keys.extend(is_of_site.then(|| Key::site(&student.id)));
            match self.earlier_row(&student, &keys) {
                &[place] => {
                    let merged = self.students[place].merge(student);
                    merged.map_err(|fault| sheet.error(row, fault))?;
                    self.index.add(place, keys);
                }
                // A site's sheet has all who are still on the course.
                [] if self.site.is_some() && !is_of_site => {}
                [] => newcomers.push((student, keys)),
                _ => {
                    let message = format!("{} may be several students", quoted(&student.name));
                    let hint = "give the row an id or an e-mail that the other roster has";
                    return Err(sheet.error(row, fault(message).hint(hint)));
                }
            }
        }
        for (student, keys) in newcomers {
            self.index.add(self.students.len(), keys);
            self.students.push(student);
        }
        if self.students.is_empty() {
            let message = format!("the roster `{}` lists no student", sheet.name());
            return Err(sheet.error(&sheet.headings, fault(message)));
        }
        Ok(())
    }

    /// The students of earlier files that a row may be. An unknown id or e-mail is a newcomer's.
    fn earlier_row(&self, student: &Student, keys: &[Key]) -> &[usize] {
        let ids = keys.iter().filter(|key| matches!(key, Key::Id(_)));
        let mut sought = ids.cloned().collect_vec();
        if sought.is_empty() {
            sought = Key::sought(&student.name);
        }
        sought.push(Key::Mailbox(folded(&student.id)));
        // Canvas has no column of e-mails, but a login is often the start of one.
        sought.extend((student.email.split_once('@')).map(|(mailbox, _)| Key::id(mailbox)));
        self.index.bearers(&sought)
    }
}

impl Site {
    fn of(sheet: &Sheet) -> Option<Self> {
        let has = |heading| sheet.has_heading(heading);
        let has_points = sheet.rows.iter().any(is_points_possible);
        if has("id") && (has_points || has("sisloginid") || has("sisuserid")) {
            return Some(Self::Canvas);
        }
        let has_grades = sheet.columns(Column::Grade).next().is_some();
        ((has("identifier") || has("ідентифікатор")) && has_grades).then_some(Self::Moodle)
    }
}

impl Student {
    fn read(sheet: &Sheet, row: &Row, origin: (usize, usize)) -> Self {
        let id = id_in(sheet.cell(row, Column::Id)).to_owned();
        let email = sheet.cell(row, Column::Email).to_owned();
        let longest = names_in(sheet, row).into_iter().max_by_key(String::len);
        Self {
            name: first_of([&longest.unwrap_or_default(), &id, &email]),
            id,
            email,
            variant: sheet.cell(row, Column::Variant).to_owned(),
            origin,
            variant_origin: origin,
        }
    }

    fn merge(&mut self, other: Self) -> Result<(), Diagnostic> {
        if self.variant.is_empty() {
            (self.variant, self.variant_origin) = (other.variant, other.variant_origin);
        } else if !other.variant.is_empty() && other.variant != self.variant {
            let (name, variant) = (quoted(&self.name), quoted(&self.variant));
            return Err(fault(format!("{name} already has the variant {variant}")));
        }
        self.id = first_of([&self.id, &other.id]);
        self.email = first_of([&self.email, &other.email]);
        Ok(())
    }
}

/// Whether it is the row in which Canvas gives each assignment's points.
pub(crate) fn is_points_possible(row: &Row) -> bool {
    (row.cells.iter()).any(|cell| letters_of(cell) == "pointspossible")
}

fn require_sound_id(
    sheet: &Sheet,
    row: &Row,
    id: &str,
    lines_of_ids: &mut HashMap<Key, u32>,
) -> Result<(), Error> {
    if id.contains("E+") {
        let message = format!("a spreadsheet has rounded the id {}", quoted(id));
        let hint = "format the column as text, and paste the ids in again";
        return Err(sheet.error(row, fault(message).hint(hint)));
    }
    match lines_of_ids.insert(Key::id(id), row.line) {
        Some(line) if !letters_of(id).is_empty() => {
            let message = format!("the id {} is also on line {line}", quoted(id));
            Err(sheet.error(row, fault(message).hint("keep one row for each student")))
        }
        _ => Ok(()),
    }
}

fn keys_of(sheet: &Sheet, row: &Row) -> Vec<Key> {
    let columns = sheet
        .columns(Column::Id)
        .chain(sheet.columns(Column::Email));
    let ids = columns.map(|column| id_in(row.cell(column)));
    let mut keys = Vec::new();
    for id in ids.filter(|id| !letters_of(id).is_empty()) {
        keys.push(Key::id(id));
        keys.extend((id.split_once('@')).map(|(mailbox, _)| Key::Mailbox(folded(mailbox))));
    }
    let names = names_in(sheet, row);
    keys.extend(names.iter().flat_map(|name| Key::of_name(name)));
    keys
}

/// The full name, and the one that is made of its parts. Either may be empty.
fn names_in(sheet: &Sheet, row: &Row) -> [String; 2] {
    let words = |kind| sheet.cell(row, kind).split_whitespace();
    let mut parts = words(Column::FirstName).chain(words(Column::LastName));
    [parts.join(" "), words(Column::FullName).join(" ")]
}

/// Moodle writes `Participant 123456`, in the instructor's language.
fn id_in(cell: &str) -> &str {
    match cell.rsplit_once(char::is_whitespace) {
        Some((word, number)) if ["participant", "учасник"].contains(&&*letters_of(word)) => {
            number
        }
        _ => cell,
    }
}

fn first_of<const N: usize>(texts: [&String; N]) -> String {
    let found = texts.into_iter().find(|text| !text.is_empty());
    found.cloned().unwrap_or_default()
}
