//! The gradebook of a course site: its own sheet, with the marks filled in and ready to upload.

use std::path::Path;

use itertools::Itertools;

use super::comment;
use super::feedback::points;
use super::gradebook::write_rows;
use crate::grader::Variants;
use crate::grader::results::StudentResult;
use crate::outline::hundredths;
use crate::paths::name_of;
use crate::roster::keys::{letters_of, whole_number};
use crate::roster::sheet::{Column, Row, Sheet, fault};
use crate::roster::{Roster, Site, is_points_possible};
use base::files::document::spreadsheet::as_text;
use base::source::Error;
use base::source::names::{one_of, quoted};
use base::source::system::absolute;

pub(super) struct Upload<'a> {
    roster: &'a Roster,
    sheet: &'a Sheet,
    headings: Row,
    rows: Vec<Row>,
    marks_column: usize,
    /// For each row, the points that the site has for full marks.
    scales: Vec<Scale>,
    max_score: f64,
}

#[derive(Clone, Copy)]
struct Scale {
    points: f64,
    has_decimal_comma: bool,
}

impl<'a> Upload<'a> {
    /// `column` is the user's choice among the assignments of Canvas's sheet.
    pub fn new(
        roster: &'a Roster,
        variants: &Variants,
        column: Option<&str>,
    ) -> Result<Self, Error> {
        let (sheet, max_score) = (&roster.sheets[0], variants.outline.max_score);
        let (mut headings, mut rows) = (sheet.headings.clone(), sheet.rows.clone());
        let (marks_column, scales) = if let Some(grades) =
            (sheet.columns(Column::Grade).next()).filter(|_| roster.site == Some(Site::Moodle))
        {
            let scale = |row| moodle_scale(sheet, row, max_score);
            (grades, sheet.rows.iter().map(scale).try_collect()?)
        } else {
            let marks_column = canvas_column(sheet, variants, column)?.unwrap_or_else(|| {
                let title = column.unwrap_or(&variants.outline.title);
                headings.cells.push(as_text(title));
                headings.cells.len() - 1
            });
            let Some(row) = rows.iter_mut().find(|row| is_points_possible(row)) else {
                let message = "the export has no row `Points Possible` to scale the marks to";
                let hint = "export the gradebook from Canvas again, and keep that row";
                return Err(sheet.error(&sheet.headings, fault(message).hint(hint)));
            };
            let scale = Scale::read(sheet, row, row.cell(marks_column), max_score)?;
            if marks_column == sheet.headings.cells.len() {
                *cell_of(row, marks_column) = points(max_score);
            }
            (marks_column, vec![scale; rows.len()])
        };
        Ok(Self {
            roster,
            sheet,
            headings,
            rows,
            marks_column,
            scales,
            max_score,
        })
    }

    pub fn heading(&self) -> &str {
        self.headings.cell(self.marks_column)
    }

    /// An unmarked student's cells stay as they were.
    pub fn add(&mut self, result: &StudentResult) {
        let (Some(place), Ok(marks)) = (result.about.place, &result.marks) else {
            return;
        };
        let (_, number) = self.roster.students[place].origin;
        let row = &mut self.rows[number];
        *cell_of(row, self.marks_column) = self.scales[number].show(marks.score, self.max_score);
        if let Some(column) = self.sheet.columns(Column::Feedback).next() {
            *cell_of(row, column) = comment::after(row.cell(column), marks, self.max_score);
        }
    }

    pub fn write(mut self, path: &Path) -> Result<(), Error> {
        // Students type these themselves, and neither site reads them back.
        use Column::{FirstName, FullName, LastName, OnlineText, Variant};
        let typed = [FullName, FirstName, LastName, OnlineText].map(|it| self.sheet.columns(it));
        for column in typed.into_iter().flatten() {
            for row in &mut self.rows {
                *cell_of(row, column) = as_text(cell_of(row, column));
            }
        }
        // Canvas would take a column that it does not know for a new assignment.
        let variant = self.sheet.columns(Variant).next();
        let variant = variant.filter(|_| self.roster.site == Some(Site::Canvas));
        let rows = || [&self.headings].into_iter().chain(&self.rows);
        let is_used = |&column: &usize| rows().any(|row| !row.cell(column).is_empty());
        let columns = (0..self.headings.cells.len()).filter(|&column| Some(column) != variant);
        let columns = columns.filter(is_used).collect_vec();
        let cells = |row: &Row| {
            let cell = |&column: &usize| row.cells.get(column).cloned().unwrap_or_default();
            columns.iter().map(cell).collect()
        };
        let separator = if self.sheet.separator == b';' {
            b';'
        } else {
            b','
        };
        write_rows(path, separator, rows().map(cells))
    }
}

impl Scale {
    /// `text` is like `10`, `10,00` or `1,000.00`. Without points, the marks stay as they are.
    fn read(sheet: &Sheet, row: &Row, text: &str, max_score: f64) -> Result<Self, Error> {
        let (whole, decimals) = match text.rsplit_once(['.', ',']) {
            Some((whole, decimals)) if decimals.len() != 3 => (whole, decimals),
            _ => (text, "0"),
        };
        let digits = whole.replace(|it: char| it.is_whitespace() || ".,'".contains(it), "");
        let number = format!("0{digits}.{decimals}").parse::<f64>().ok();
        let is_ambiguous = whole == text && text.contains(['.', ',']);
        let Some(points) = number.filter(|number| number.is_finite() && !is_ambiguous) else {
            let message = format!("cannot read {} as the points for full marks", quoted(text));
            return Err(sheet.error(row, fault(message).hint("write them like `10.00`")));
        };
        Ok(Self {
            points: if points > 0.0 { points } else { max_score },
            has_decimal_comma: text[whole.len()..].starts_with(','),
        })
    }

    /// Rounding never turns work with a mistake into full marks.
    fn show(self, score: f64, max_score: f64) -> String {
        let most = self.points - if score < max_score { 0.01 } else { 0.0 };
        let scaled = hundredths((score / max_score * self.points).min(most));
        format!("{scaled:.2}").replace('.', if self.has_decimal_comma { "," } else { "." })
    }
}

fn moodle_scale(sheet: &Sheet, row: &Row, max_score: f64) -> Result<Scale, Error> {
    if !sheet.cell(row, Column::Scale).is_empty() {
        let hint = "in Moodle, set the assignment's type of grade to \"Point\"";
        let message = "this assignment is graded on a scale of words, not in points";
        return Err(sheet.error(row, fault(message).hint(hint)));
    }
    Scale::read(sheet, row, sheet.cell(row, Column::MaximumGrade), max_score)
}

/// The column of our assignment. None if the sheet has no assignment yet, and it must be added.
fn canvas_column(
    sheet: &Sheet,
    variants: &Variants,
    chosen: Option<&str>,
) -> Result<Option<usize>, Error> {
    // Canvas heads an assignment's column `Lab 1 (12345)`, and has no number in that of a total.
    let assignments = (sheet.headings.cells.iter().enumerate()).filter_map(|(column, heading)| {
        let (name, id) = heading.trim().strip_suffix(')')?.rsplit_once('(')?;
        whole_number(id).map(|id| (column, name, id))
    });
    let assignments = assignments.collect_vec();
    let named = |wanted: &str| {
        let fits = assignments.iter().filter(|&&(column, name, id)| {
            let names = [sheet.headings.cell(column), name, before_colon(name), id];
            names.map(letters_of).contains(&letters_of(wanted))
        });
        fits.exactly_one().ok().map(|&(column, ..)| column)
    };
    let is_unmarked = |column| {
        let mut students = (sheet.rows.iter()).filter(|it| !sheet.cell(it, Column::Id).is_empty());
        students.all(|row| row.cell(column).is_empty())
    };
    let (title, folder) = (&variants.outline.title, absolute(&variants.folder));
    let found = match (chosen, &assignments[..]) {
        (_, []) => {
            let wanted = letters_of(chosen.unwrap_or(title));
            let mut headings = sheet.headings.cells.iter();
            return Ok(headings.position(|heading| letters_of(heading) == wanted));
        }
        (Some(chosen), _) => named(chosen),
        (None, &[(only, ..)]) if is_unmarked(only) => Some(only),
        _ => [title, before_colon(title), &name_of(&folder)]
            .into_iter()
            .find_map(named),
    };
    found.map(Some).ok_or_else(|| {
        let message = format!(
            "cannot tell which column is for {}",
            quoted(chosen.unwrap_or(title))
        );
        let headings = assignments
            .iter()
            .map(|it| quoted(sheet.headings.cell(it.0)));
        let hint = format!(
            "give `--column` the name or the number of {}",
            one_of(headings)
        );
        sheet.error(&sheet.headings, fault(message).hint(hint))
    })
}

/// The `Lab 2` of `Lab 2: the parser`.
fn before_colon(title: &str) -> &str {
    title.split_once(':').map_or(title, |(start, _)| start)
}

fn cell_of(row: &mut Row, column: usize) -> &mut String {
    if row.cells.len() <= column {
        row.cells.resize(column + 1, String::new());
    }
    &mut row.cells[column]
}
