//! The reference's tables and an answer's go in; the cost of their differences comes out, with
//! the first of them.

use std::collections::HashMap;

use super::identities::{Identities, Identity, declared, given_name};
use super::{Finding, Reference};
use base::files::RpnFile;
use base::files::rpn::{Identifier, Mode, TypeRow};
use base::source::names::quoted;
use base::words::{Literal, Type};
use pipeline::alignment::{Alignment, compare_rows};

/// A row of any table, as far as it is not free to choose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row<'a> {
    table: Table,
    name: &'a str,
    meaning: Identity,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Table {
    Routines,
    Types,
    Identifiers,
}

/// The rows of a file.
pub(super) struct Tables {
    /// Each row's table, name and meaning, and its index in its table.
    rows: Vec<(Table, String, Identity, usize)>,
}

impl Tables {
    pub fn new(file: &RpnFile) -> Self {
        let mut identities = Identities::new(file);
        let mut rows = Vec::new();
        for (index, row) in file.routines.iter().enumerate() {
            let scope = identities.scope(Some(&row.scope));
            rows.push((Table::Routines, declared(&row.name).into(), scope, index));
        }
        // A nameless type counts in the rows that use it.
        let types = file.types.iter().enumerate();
        for (index, row) in types.filter(|(_, row)| row.scope.is_some()) {
            let meaning = Identity::of((identities.of_type(&row.name), identities.structure(row)));
            rows.push((Table::Types, declared(&row.name).into(), meaning, index));
        }
        let mut parameters: HashMap<Identity, usize> = HashMap::new();
        for (index, row) in file.identifiers.iter().enumerate() {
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
            let meaning = Identity::of((scope, of, row.mode, place, value));
            rows.push((Table::Identifiers, given_name(row).into(), meaning, index));
        }
        Self { rows }
    }

    fn rows(&self) -> impl Iterator<Item = (Row<'_>, usize)> {
        self.rows.iter().map(|&(table, ref name, meaning, index)| {
            let row = Row {
                table,
                name,
                meaning,
            };
            (row, index)
        })
    }

    fn describe(&self, row: Option<Row>, file: &RpnFile) -> String {
        let Some((row, index)) = self.rows().find(|(other, _)| Some(*other) == row) else {
            return "no such row".to_owned();
        };
        match row.table {
            Table::Routines => {
                let routine = &file.routines[index];
                format!("{}, with the scope {}", routine.name, routine.scope)
            }
            Table::Types => describe_type(&file.types[index]),
            Table::Identifiers => describe_identifier(&file.identifiers[index]),
        }
    }
}

/// Each wrong row costs one. `alignment` is that of the code, which moves the routines with it.
pub(super) fn compare(
    reference: &Reference,
    found: &RpnFile,
    alignment: &Alignment,
) -> (usize, Option<Finding>) {
    let expected = &reference.outcome.compiled.rpn;
    let (ours, theirs) = (&reference.tables, &Tables::new(found));
    let [our_rows, their_rows] =
        [ours, theirs].map(|tables| tables.rows().map(|(row, _)| row).collect());
    let (cost, missing, extra) = compare_rows(our_rows, their_rows);
    let wrong_row = missing.or(extra).map(|wrong| {
        let is_about_it = |row: &Row| (row.table, row.name) == (wrong.table, wrong.name);
        wrong_about(reference, wrong)
            .expected(ours.describe(missing.filter(is_about_it), expected))
            .found(theirs.describe(extra.filter(is_about_it), found))
    });

    let is_routine = |(row, _): &(Row, usize)| row.table == Table::Routines;
    let addresses: HashMap<Identity, usize> = (theirs.rows().filter(is_routine))
        .map(|(row, index)| (row.meaning, found.routines[index].address as usize))
        .collect();
    let misplaced = ours.rows().filter(is_routine).filter_map(|(row, index)| {
        let given = addresses.get(&row.meaning)?;
        let places = alignment.places_of(expected.routines[index].address as usize);
        (!places.contains(given)).then_some((row, places.start, given))
    });
    let misplaced: Vec<_> = misplaced.collect();
    let wrong_address = misplaced.first().map(|&(row, wanted, given)| {
        wrong_about(reference, row)
            .expected(format!("address {wanted}"))
            .found(format!("address {given}"))
    });

    let wrong_settings = (expected.settings != found.settings).then(|| {
        let show = |file: &RpnFile| serde_json::to_string(&file.settings).unwrap_or_default();
        Finding::new("wrong-table", "the machine is given other `settings`")
            .expected(show(expected))
            .found(show(found))
    });
    let cost = cost + misplaced.len() + usize::from(wrong_settings.is_some());
    (cost, wrong_row.or(wrong_address).or(wrong_settings))
}

fn wrong_about(reference: &Reference, row: Row) -> Finding {
    let table = match row.table {
        Table::Routines => "routines",
        Table::Types => "types",
        Table::Identifiers => "identifiers",
    };
    let subject = match row.name {
        "" => "a temporary".to_owned(),
        name => quoted(name),
    };
    let message = format!("the {table} table is wrong about {subject}");
    let first_use = (reference.tokens().iter()).find(|token| token.text() == row.name);
    Finding::new("wrong-table", message)
        .at(first_use.map(|token| token.position()).unwrap_or_default())
}

fn describe_identifier(row: &Identifier) -> String {
    let details = [
        row.value.as_ref().map(|value| format!(" = {value}")),
        (row.mode != Mode::Variable).then(|| format!(", mode {}", row.mode)),
        row.scope.as_ref().map(|scope| format!(", in {scope}")),
    ];
    let details: String = details.into_iter().flatten().collect();
    format!("{}: {}{details}", row.name, row.type_name)
}

fn describe_type(row: &TypeRow) -> String {
    serde_json::to_string(row).unwrap_or_default()
}
