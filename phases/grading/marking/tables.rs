//! Compares the tables of two RPN files, row by row and in any order.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::finding::Finding;
use super::identities::{Identities, Identity, declared};
use base::files::rpn::{Identifier, Mode};
use base::files::{RpnFile, Token};
use base::source::names::quoted;
use base::words::{Literal, Type};
use pipeline::Compiled;
use pipeline::alignment::{Alignment, compare_rows};

/// A row of any table, as far as it is not free to choose.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    table: Table,
    name: SmolStr,
    meaning: Identity,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Table {
    Routines,
    Types,
    Identifiers,
}

/// The rows of a file, each with its index in its table.
pub(super) struct Tables(Vec<(Row, usize)>);

impl Tables {
    pub fn new(file: &RpnFile) -> Self {
        let mut identities = Identities::new(file);
        let mut rows = Vec::new();
        let mut add = |table, name: &str, meaning, index| {
            let row = Row {
                table,
                name: name.into(),
                meaning,
            };
            rows.push((row, index));
        };
        for (index, row) in file.routines.iter().enumerate() {
            let scope = identities.scope(Some(&row.scope));
            add(Table::Routines, declared(&row.name), scope, index);
        }
        // A nameless type counts in the rows that use it.
        let types = file.types.iter().enumerate();
        for (index, row) in types.filter(|(_, row)| row.scope.is_some()) {
            let meaning = Identity::of((identities.of_type(&row.name), identities.structure(row)));
            add(Table::Types, declared(&row.name), meaning, index);
        }
        let mut parameters: HashMap<Identity, usize> = HashMap::new();
        let identifiers = file.identifiers.iter().enumerate();
        for (index, row) in identifiers.filter(|(_, row)| row.mode != Mode::Temporary) {
            let scope = identities.scope(row.scope.as_deref());
            let place = row.mode.is_parameter().then(|| {
                let count = parameters.entry(scope).or_default();
                *count += 1;
                *count
            });
            let value = row
                .value
                .as_deref()
                .map(|text| Literal::of_file(text, Type::Any, file).map_err(|_| text));
            // A value may be the scope of a default, whose name is free.
            let value = match pipeline::vocabulary(file).looks_up_names {
                false => Identity::of(value),
                true => identities.scope(row.value.as_deref()),
            };
            let of = identities.of_type(&row.type_name);
            let meaning = Identity::of((scope, of, row.mode, row.shared, place, value));
            add(Table::Identifiers, &row.name, meaning, index);
        }
        Self(rows)
    }

    /// Each wrong row costs one. `self` is of `compiled`, and `alignment` is that of the code,
    /// which moves the routines with it.
    pub fn compare(
        &self,
        compiled: &Compiled,
        found: &RpnFile,
        alignment: &Alignment,
    ) -> (usize, Option<Finding>) {
        let (expected, theirs) = (&compiled.rpn, &Self::new(found));
        let [our_rows, their_rows] =
            [self, theirs].map(|Self(rows)| rows.iter().map(|(row, _)| row).collect());
        let (cost, missing, extra) = compare_rows(our_rows, their_rows);
        let wrong_row = missing.or(extra).map(|wrong: &Row| {
            let is_about_it = |row: &&Row| (row.table, &row.name) == (wrong.table, &wrong.name);
            let ours = self.describe(missing.filter(is_about_it), expected);
            let theirs = theirs.describe(extra.filter(is_about_it), found);
            wrong_about(wrong, compiled).contrast(ours, theirs)
        });

        let is_routine = |(row, _): &&(Row, usize)| row.table == Table::Routines;
        let addresses: HashMap<Identity, usize> = (theirs.0.iter().filter(is_routine))
            .map(|(row, index)| (row.meaning, found.routines[*index].address as usize))
            .collect();
        let mut misplaced = self.0.iter().filter(is_routine).filter_map(|(row, index)| {
            let given = addresses.get(&row.meaning)?;
            let places = alignment.places_of(expected.routines[*index].address as usize);
            (!places.contains(given)).then_some((row, places.start, given))
        });
        let cost = cost + misplaced.clone().count();
        let wrong_address = misplaced.next().map(|(row, wanted, given)| {
            let finding = wrong_about(row, compiled);
            finding.contrast(format!("address {wanted}"), format!("address {given}"))
        });

        let wrong_settings = (expected.settings != found.settings).then(|| {
            let show = |file: &RpnFile| serde_json::to_string(&file.settings).unwrap_or_default();
            Finding::new("wrong-table", "the machine is given other `settings`")
                .contrast(show(expected), show(found))
        });
        let cost = cost + usize::from(wrong_settings.is_some());
        (cost, wrong_row.or(wrong_address).or(wrong_settings))
    }

    fn describe(&self, row: Option<&Row>, file: &RpnFile) -> String {
        let Some(&(ref row, index)) = self.0.iter().find(|(other, _)| Some(other) == row) else {
            return "no such row".to_owned();
        };
        match row.table {
            Table::Routines => {
                let routine = &file.routines[index];
                format!("{}, with the scope {}", routine.name, routine.scope)
            }
            Table::Types => serde_json::to_string(&file.types[index]).unwrap_or_default(),
            Table::Identifiers => describe_identifier(&file.identifiers[index]),
        }
    }
}

fn wrong_about(Row { table, name, .. }: &Row, compiled: &Compiled) -> Finding {
    let table = ["routines", "types", "identifiers"][*table as usize];
    let message = format!("the {table} table is wrong about {}", quoted(name));
    let tokens = compiled.tokens.tokens();
    let first_use = tokens.iter().find(|token| token.text == *name);
    Finding::new("wrong-table", message).at(first_use.map(Token::position).unwrap_or_default())
}

fn describe_identifier(row: &Identifier) -> String {
    let details = [
        row.value.as_ref().map(|value| format!(" = {value}")),
        (row.mode != Mode::Variable).then(|| format!(", mode {}", row.mode)),
        row.shared.then(|| ", shared".into()),
        row.scope.as_ref().map(|scope| format!(", in {scope}")),
    ];
    let details: String = details.into_iter().flatten().collect();
    format!("{}: {}{details}", row.name, row.type_name)
}
