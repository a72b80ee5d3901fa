//! Reads a roster's CSV file as a spreadsheet or a course site saved it, and finds its columns by
//! their headings.

use std::path::Path;

use itertools::Itertools;

use super::keys::letters_of;
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Error, Position, Source, limits};

/// The rows that may be the headings. Those above them are a title, or Excel's `sep=;`.
const TOP_ROWS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Column {
    Id,
    Email,
    FullName,
    FirstName,
    LastName,
    Variant,
    Grade,
    MaximumGrade,
    Scale,
    Feedback,
    OnlineText,
}

/// Only the letters of a heading count. Of several columns of one kind, the earlier here leads.
const HEADINGS: [(Column, &str); 11] = [
    (
        Column::Id,
        "identifier ідентифікатор id studentid studentnumber studentno idnumber sisuserid userid \
         canvasid moodleid ід код кодстудента idстудента залікова заліковакнижка номерзаліковки \
         номерзаліковоїкнижки sisloginid loginid login username netid логін",
    ),
    (
        Column::Email,
        "email emailaddress studentemail mail пошта електроннапошта елпошта епошта \
         електроннаадреса адресаелектронноїпошти",
    ),
    (
        Column::FullName,
        "fullname studentname student піб пібстудента повнеімя студент прізвищеімя \
         прізвищетаімя прізвищеімяпобатькові",
    ),
    (Column::FirstName, "firstname givenname first name імя"),
    (
        Column::LastName,
        "lastname surname familyname last прізвище",
    ),
    (
        Column::Variant,
        "variant languagevariant variantnumber variantno варіант номерваріанта номерваріанту \
         варіанта варіанту language мова",
    ),
    (Column::Grade, "grade оцінка"),
    (Column::MaximumGrade, "maximumgrade максимальнаоцінка"),
    (Column::Scale, "scale шкала"),
    (Column::Feedback, "feedbackcomments"),
    (Column::OnlineText, "onlinetext"),
];

pub(crate) struct Sheet {
    file: Source,
    pub separator: u8,
    pub headings: Row,
    /// Those below the headings that are not blank.
    pub rows: Vec<Row>,
    known: Vec<(Column, usize)>,
}

#[derive(Clone, Default)]
pub(crate) struct Row {
    pub line: u32,
    pub cells: Vec<String>,
}

impl Sheet {
    pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<Self, Error> {
        let file = Source::open_within(path, encoding, limits::ROSTER)?;
        if file.text().contains('\0') {
            let message = format!("the roster `{}` is not text", file.name);
            let hint = "in the spreadsheet, save it as \"CSV UTF-8\"";
            return Err(fault(message).hint(hint).into());
        }
        file.expect_valid(file.text(), || Position::new(1, 1))?;
        let readings = [b',', b';', b'\t'].into_iter().flat_map(|separator| {
            let top = rows_of(&file, separator).take(TOP_ROWS).enumerate();
            top.map(move |(place, row)| (separator, place, known_columns(&row), row))
        });
        let best = readings.min_by_key(|(_, place, known, _)| (-(known.len() as isize), *place));
        let (separator, place, known, headings) = best.unwrap_or_default();
        let rows = rows_of(&file, separator).skip(place + 1);
        let rows = rows.filter(|row| row.cells != headings.cells).collect();
        let sheet = Self {
            file,
            separator,
            headings,
            rows,
            known,
        };
        sheet.require_headings()?;
        sheet.require_aligned_rows()?;
        Ok(sheet)
    }

    pub fn name(&self) -> &str {
        &self.file.name
    }

    pub fn columns(&self, wanted: Column) -> impl Iterator<Item = usize> {
        let known = self.known.iter();
        known.filter_map(move |&(kind, column)| (kind == wanted).then_some(column))
    }

    /// The cell of the leading column of this kind. Without one, it is empty.
    pub fn cell<'a>(&self, row: &'a Row, kind: Column) -> &'a str {
        (self.columns(kind).next()).map_or("", |column| row.cell(column))
    }

    pub fn has_heading(&self, letters: &str) -> bool {
        let mut headings = self.headings.cells.iter();
        headings.any(|heading| letters_of(heading) == letters)
    }

    pub fn error(&self, row: &Row, fault: Diagnostic) -> Error {
        Error::within(&self.file, vec![fault.on_line(row.line)])
    }

    fn require_headings(&self) -> Result<(), Error> {
        use Column::*;
        let tells_who = |kind| matches!(kind, Id | Email | FullName | FirstName | LastName);
        if !self.known.iter().any(|&(kind, _)| tells_who(kind)) {
            let message = format!("`{}` has no column of names, ids or e-mails", self.name());
            let hint = "start the roster with a row of headings, such as `id,name,email,variant`";
            return Err(self.error(&self.headings, fault(message).hint(hint)));
        }
        let headings = (self.known.iter()).map(|&(_, column)| self.headings.cell(column));
        let mut pairs = headings.tuple_windows();
        if let Some((_, again)) = pairs.find(|(one, next)| letters_of(one) == letters_of(next)) {
            let message = format!("two columns are headed {}", quoted(again));
            return Err(self.error(&self.headings, fault(message).hint("keep one")));
        }
        Ok(())
    }

    /// A stray separator would give a student another's cell, and an open quote would swallow rows.
    fn require_aligned_rows(&self) -> Result<(), Error> {
        let has_open_quote = self.file.text().matches('"').count() % 2 == 1;
        for row in &self.rows {
            let mut beyond = row.cells.iter().skip(self.headings.cells.len());
            if has_open_quote && row.cells.iter().any(|cell| cell.contains('\n')) {
                return Err(self.error(row, fault("a `\"` in this row is not closed")));
            }
            if beyond.any(|cell| !cell.trim().is_empty()) {
                let hint =
                    "give each column a heading, and put a name like \"Doe, Jane\" in quotes";
                let message = "this row has more cells than there are headings";
                return Err(self.error(row, fault(message).hint(hint)));
            }
        }
        Ok(())
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }
}

pub(crate) fn fault(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("bad-roster", message)
}

fn rows_of(file: &Source, separator: u8) -> impl Iterator<Item = Row> {
    let text = file.text().as_bytes();
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false);
    // Valid text in rows of any length cannot fail.
    let records = reader.flexible(true).from_reader(text).into_records();
    let rows = records.flatten().filter_map(move |record| {
        // A record's position is that of the empty lines before it.
        let start = record.position()?;
        let rest = text[start.byte() as usize..].iter();
        let line = start.line() as usize + rest.take_while(|&&byte| byte == b'\n').count();
        let (line, cells) = (line as u32, record.iter().map(str::to_owned).collect());
        Some(Row { line, cells })
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()))
}

/// In the order of [`HEADINGS`].
fn known_columns(row: &Row) -> Vec<(Column, usize)> {
    let headings = row.cells.iter().map(|cell| letters_of(cell)).collect_vec();
    let mut known = Vec::new();
    for (kind, spellings) in HEADINGS {
        for spelling in spellings.split(' ') {
            let columns = headings.iter().positions(|heading| heading == spelling);
            known.extend(columns.map(|column| (kind, column)));
        }
    }
    known
}
