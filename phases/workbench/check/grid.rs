//! An LL(1) table that is typed as a grid: a top row of terminals, and a rule first in each row.

use unicode_width::UnicodeWidthChar;

use super::answers::Typed;
use super::cell::ARROWS;
use super::names::{Fault, Names, Read};
use super::{Member, Place};
use base::source::names::quoted;

pub(super) struct Grid<'t> {
    borders: Borders,
    /// What stands above the rules.
    corner: &'t str,
    /// None under a blank heading. There are none at all in the form that we print a wide table in,
    /// whose rows are a rule, a terminal and a cell.
    columns: Vec<Option<Member>>,
}

/// What parts the cells of a row.
enum Borders {
    Tabs,
    Bars,
    /// Spaces, in a table of ours. These are the widths after which its columns start.
    Aligned(Vec<usize>),
}

impl<'t> Grid<'t> {
    /// The grid whose top row is `line`, if it is one.
    pub fn headed_by(
        line: &'t str,
        below: impl Iterator<Item = &'t str> + Clone,
        names: &Names,
    ) -> Result<Option<Self>, Fault<'t>> {
        let next = below.clone().find(|line| !is_ruler(line));
        let ruler = below
            .take(1)
            .find(|line| line.trim_start().starts_with("--") && !line.contains(['|', '+']));
        let mut fault = None;
        for borders in [Borders::Tabs, Borders::Bars]
            .into_iter()
            .chain(ruler.map(Borders::under))
        {
            let cells = borders.cells(line, names);
            // A title may quote the grammar, with its bars.
            let is_rule = ARROWS[..4].iter().any(|arrow| cells[0].contains(arrow));
            if cells.len() < 2 || filled(&cells).is_empty() || is_rule {
                continue;
            }
            let rule_at = next.and_then(|next| borders.rule_at(next, names));
            let is_above_row = rule_at.is_some();
            let has_blank_corner = rule_at.is_some_and(|at| cells.get(at) == Some(&""));
            match Self::new(borders, filled(&cells), has_blank_corner, names) {
                Ok(grid) if !grid.columns.is_empty() || is_above_row => return Ok(Some(grid)),
                // Without a row below it, this may be a title with a tab in it.
                Err(found) if is_above_row => fault = Some(found),
                _ => {}
            }
        }
        fault.map_or(Ok(None), Err)
    }

    fn new(
        borders: Borders,
        cells: &[&'t str],
        has_blank_corner: bool,
        names: &Names,
    ) -> Result<Self, Fault<'t>> {
        let is_heading = |cell: &&str| whole(names.member(cell)).is_ok();
        let (corner, headings) = match cells {
            ["rule", "on", "entry"] => ("rule", &[][..]),
            // The corner may be left out altogether.
            [first, others @ ..]
                if has_blank_corner || is_heading(first) && !others.contains(first) =>
            {
                ("", cells)
            }
            [first, others @ ..]
                if whole(names.rule(first)).is_err() || others.iter().all(is_heading) =>
            {
                (*first, others)
            }
            _ => {
                let hint = "put a row of terminals above it";
                return Err(Fault::new(cells[0], "this row is in no grid", hint));
            }
        };
        let column = |text: &&'t str| match *text {
            "" => Ok(None),
            _ => whole(names.member(text)).map(Some),
        };
        let columns = headings.iter().map(column).collect::<Result<_, _>>()?;
        Ok(Self {
            borders,
            corner,
            columns,
        })
    }

    /// Whether `line` has cells, and is not the top row of another part of the table.
    pub fn has_row(&self, line: &str, names: &Names) -> bool {
        let cells = self.borders.cells(line, names);
        let is_heading = |cell: &&str| *cell == self.corner || whole(names.member(cell)).is_ok();
        match filled(&cells) {
            [only] if whole(names.rule(only)).is_ok() => true,
            [first, others @ ..] if cells.len() > 1 => {
                let is_repeated = *first == self.corner && others.iter().all(is_heading);
                !is_repeated && (whole(names.rule(first)).is_ok() || !is_heading(first))
            }
            _ => false,
        }
    }

    pub fn row(&self, line: &'t str, names: &Names) -> Result<Vec<Typed<'t>>, Fault<'t>> {
        let cells = self.borders.cells(line, names);
        let (first, cells) = filled(&cells).split_first().expect("a row has a cell");
        let rule = whole(names.rule(first))?;
        if let ([], [column, cell]) = (&self.columns[..], cells) {
            return Ok(vec![(
                Place::cell(rule, whole(names.member(column))?),
                cell,
            )]);
        }
        let mut typed = Vec::new();
        for index in 0..cells.len().max(self.columns.len()) {
            let cell = cells.get(index).copied().unwrap_or(&first[..0]);
            match self.columns.get(index).copied().flatten() {
                Some(column) => typed.push((Place::cell(rule, column), cell)),
                None if cell.is_empty() => {}
                None => {
                    let hint = "one tab or `|` parts two cells; among bars, the terminal `|` is written `'|'`";
                    return Err(Fault::new(
                        cell,
                        "no terminal heads the column of this cell",
                        hint,
                    ));
                }
            }
        }
        Ok(typed)
    }
}

impl Borders {
    /// The columns that a line such as `----  --  ---` underlines.
    fn under(ruler: &str) -> Self {
        let starts = ruler.match_indices(" -").map(|(at, _)| at + 1);
        Self::Aligned(
            starts
                .filter(|&at| !ruler[..at].trim().is_empty())
                .collect(),
        )
    }

    fn cells<'t>(&self, line: &'t str, names: &Names) -> Vec<&'t str> {
        let (mut cells, mut start) = (Vec::new(), 0);
        let (mut width, mut name_end) = (0, 0);
        for (at, character) in line.char_indices() {
            let border = match self {
                Self::Tabs => (character == '\t').then_some(1),
                Self::Bars if at < name_end => None,
                Self::Bars if character == '|' => Some(1),
                Self::Bars => {
                    // The bar in `'|'` or `\|` is part of a name.
                    name_end = names
                        .longest(&line[at..])
                        .map_or(at, |(_, rest)| line.len() - rest.len());
                    None
                }
                Self::Aligned(starts) => starts
                    .get(cells.len())
                    .filter(|&&it| it <= width)
                    .map(|_| 0),
            };
            if let Some(length) = border {
                cells.push(bare(&line[start..at]));
                start = at + length;
            }
            width += character.width().unwrap_or(0);
        }
        cells.push(bare(&line[start..]));
        cells
    }

    /// The index of the cell with the rule, if `line` is a row.
    fn rule_at(&self, line: &str, names: &Names) -> Option<usize> {
        let cells = self.cells(line, names);
        let at = cells.iter().position(|cell| !cell.is_empty())?;
        (cells.len() > 1 && whole(names.rule(cells[at])).is_ok()).then_some(at)
    }
}

/// Whether `line` only draws a grid, or is a row with nothing in it.
pub(super) fn is_ruler(line: &str) -> bool {
    // Without a run of dashes, `+` and `=` may be the terminals of a top row.
    let signs = if line.contains("---") || line.contains("===") {
        "-:|+="
    } else {
        "-:|"
    };
    line.chars()
        .all(|it| it.is_whitespace() || signs.contains(it))
}

/// Without Markdown's marks for bold text and for code.
fn bare(cell: &str) -> &str {
    ["**", "`"].into_iter().fold(cell.trim(), |cell, mark| {
        let inside = cell.strip_prefix(mark).and_then(|it| it.strip_suffix(mark));
        inside.filter(|it| !it.is_empty()).unwrap_or(cell)
    })
}

/// Without the blank cells at either end, which a border or an empty corner leaves.
fn filled<'c, 't>(mut cells: &'c [&'t str]) -> &'c [&'t str] {
    while let ["", rest @ ..] | [rest @ .., ""] = cells {
        cells = rest;
    }
    cells
}

/// The name that was read, if it fills its cell.
fn whole<T>(read: Read<'_, T>) -> Result<T, Fault<'_>> {
    match read? {
        (value, "") => Ok(value),
        (_, rest) => {
            let message = format!("expected the end of the cell, found {}", quoted(rest));
            Err(Fault::new(
                rest,
                message,
                "put a tab or `|` between two cells",
            ))
        }
    }
}
