//! Lists a lexer's transitions as tables for a reader.

use std::io;

use super::{EOF, OTHER, Start, State, Transitions};
use base::files::document::Document;
use base::files::table::Table;

/// The moves on more classes are listed an arrow to a row, since a grid would fit no page.
const WIDEST_GRID: usize = 12;

impl Transitions {
    /// Writes the classes, the moves, the final states and the keywords.
    pub fn write(&self, document: &mut Document, heading_level: usize) -> io::Result<()> {
        let tables = [
            ("Classes of characters", self.class_table()),
            ("Start states", self.start_table()),
            ("Moves", self.move_table()),
            ("Final states", self.final_table()),
            ("Keywords", self.keyword_table()),
        ];
        for (title, table) in tables.iter().filter(|(_, table)| table.rows().len() > 0) {
            document.caption(heading_level, title)?;
            document.table(table)?;
        }
        Ok(())
    }

    fn class_table(&self) -> Table {
        let named = self.classes.iter().map(|it| [&*it.name, &*it.characters]);
        let rest = [[OTHER, "any other character"], [EOF, "the end of the text"]];
        let rows = named.chain(rest).map(|row| row.map(str::to_owned));
        Table::new(&["class", "characters"], rows)
    }

    fn start_table(&self) -> Table {
        let row = |start: &Start| [self.title(start), start.state.to_string()];
        let several = self.starts.iter().filter(|_| self.starts.len() > 1);
        Table::new(&["start", "state"], several.map(row))
    }

    fn move_table(&self) -> Table {
        let is_grid = self.columns().count() <= WIDEST_GRID;
        let mut headings = vec!["state", "on", "next"];
        if is_grid {
            headings.splice(1.., self.columns());
        }
        let mut rows = Vec::new();
        for (number, state) in self.states.iter().enumerate() {
            let State::Reading { moves } = state else {
                continue;
            };
            if is_grid {
                let cell = |class| moves.get(class).map(usize::to_string).unwrap_or_default();
                let cells = self.columns().map(cell);
                rows.push([number.to_string()].into_iter().chain(cells).collect());
            } else {
                let row = |(next, on): (usize, _)| vec![number.to_string(), on, next.to_string()];
                rows.extend(self.arrows(moves).map(row));
            }
        }
        Table::new(&headings, rows)
    }

    fn final_table(&self) -> Table {
        let row = |(number, state): (usize, &State)| {
            let State::Final(end) = state else {
                return None;
            };
            let put_back = match (end.back_to, end.put_back) {
                (Some(state), _) => format!("to state {state}"),
                (None, 0) => String::new(),
                (None, count) => count.to_string(),
            };
            Some([number.to_string(), put_back, end.outcome.in_full()])
        };
        let rows = self.states.iter().enumerate().filter_map(row);
        Table::new(&["final", "put back", "makes"], rows)
    }

    fn keyword_table(&self) -> Table {
        let headings = ["keyword", "case", "makes", "start"];
        let mut table = Table::new(&headings[..2 + self.starts.len().min(2)], [[]; 0]);
        for start in &self.starts {
            for keyword in &start.keywords {
                let case = if keyword.ignore_case { "any" } else { "exact" };
                let (text, makes) = (keyword.text.clone(), keyword.outcome.in_full());
                table.push(&[text, case.to_owned(), makes, self.title(start)]);
            }
        }
        table
    }
}
